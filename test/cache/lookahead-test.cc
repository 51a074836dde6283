// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/cache/request-rates.h"
#include "../../model/cache/survival-curves.h"
#include "../support/cache-bench.h"
#include "../support/simulation.h"

#include <random>

namespace ns3::streaming::test
{

namespace
{

double
GetSaving(const Workload& workload, const std::string& cache)
{
    Simulation run(workload);
    run.ideal = true;
    run.Use(cache);
    return run.Run().backboneSaving.value();
}

} // namespace

TEST(Lookahead, CountsOnNoViewerThatHasPaused)
{
    CacheBench bench("lookahead", 30, {9000, 9000});
    bench.startupBytes = 30;
    const CacheViewing leaderA = Arrive(bench, 'A', 3000, 0);
    const CacheViewing leaderB = Arrive(bench, 'B', 3000, 0);
    Arrive(bench, 'A', 2500, 0);
    const CacheViewing nearB = Arrive(bench, 'B', 2900, 0);
    Send(bench, leaderB, {3000, 3030}, 0);
    bench.policy->OnPause(nearB, 0);
    Send(bench, leaderA, {3000, 3030}, 0);
    EXPECT_EQ(bench.GetContent(), "A:3000-3030");
}

TEST(Lookahead, ValuesStartupAndSlowPathsByItsAttributes)
{
    // B's block is needed in 100 s. A's first block waits about 250 s for a request.
    const auto run = [](double startupValue, double jitterValue) {
        CacheBench bench("lookahead",
                         30,
                         {9000, 9000},
                         "StartupValue",
                         DoubleValue(startupValue),
                         "JitterValue",
                         DoubleValue(jitterValue));
        bench.startupBytes = 30;
        bench.slowness['A'] = 2;
        const CacheViewing leader = Arrive(bench, 'B', 3000, 0);
        Arrive(bench, 'B', 2900, 280);
        Send(bench, leader, {3000, 3030}, 280);
        Send(bench, Arrive(bench, 'A', 0, 280), {0, 30}, 280);
        return bench.GetContent();
    };
    EXPECT_EQ(run(0, 0), "B:3000-3030");
    EXPECT_EQ(run(0.05, 0), "A:30"); // 1 + 0.05 * 9000/30 times its worth
    EXPECT_EQ(run(0, 4), "A:30");
}

TEST(Lookahead, RequestRatesFollowADrift)
{
    std::mt19937 random(3);
    RequestRates rates;
    rates.Reset(10);
    // A request a second, of which the favourite gets 55%; it changes every 1000 s.
    for (int second = 0; second < 8000; ++second)
    {
        rates.Add(random() % 2 == 0 ? second / 1000 : random() % 10, second);
    }
    // The shortest memory weighs like 256 requests, so three standard deviations are 0.093 for
    // the favourite or for the others together, and 0.041 for one of those.
    EXPECT_NEAR(rates.Get(7), 0.55, 0.093);
    double others = 0;
    for (ObjectId object : {0, 1, 2, 3, 4, 5, 6, 8, 9})
    {
        EXPECT_NEAR(rates.Get(object), 0.05, 0.041) << object;
        others += rates.Get(object);
    }
    EXPECT_NEAR(others, 0.45, 0.093);
}

TEST(Lookahead, SurvivalFollowsTheViewers)
{
    const MediaObject object = MakeArrivals(1000, 8, {0}).catalog->Get(0);
    SurvivalCurves curves;
    curves.Reset(1);
    for (int viewer = 0; viewer < 1000; ++viewer)
    {
        const bool leaves = viewer % 4 != 0;
        const std::size_t last = SurvivalCurves::GetBin(object, leaves ? 100 : 1000);
        for (std::size_t bin = 0; bin <= last; ++bin)
        {
            curves.CountEntry(object, bin);
        }
        if (leaves)
        {
            curves.CountStop(object, last);
        }
    }
    curves.Refresh(object);
    EXPECT_NEAR(curves.Get(object, 50).reach, 1, 0.001);
    EXPECT_NEAR(curves.Get(object, 500).reach, 0.25, 0.001);
    EXPECT_NEAR(curves.Get(object, 1000).played, 0.75 * 100 + 0.25 * 1000, 10);
}

TEST(Lookahead, SeesOnlyThePast)
{
    // Viewings that end before the two workloads part must be served alike.
    Workload shorter = MakeSmallDemo({{"Viewings", "400"}});
    const Workload longer = shorter;
    const double parting = shorter.viewings[200].time;
    shorter.viewings.resize(200);
    std::vector<std::vector<uint64_t>> hits;
    for (const Workload& workload : {shorter, longer})
    {
        Simulation run(workload);
        run.ideal = true;
        run.Use("lookahead");
        run.Run();
        hits.emplace_back();
        for (const ViewingRecord& viewing : run.viewings)
        {
            if (viewing.end < parting)
            {
                hits.back().push_back(viewing.cacheBytes);
            }
        }
    }
    EXPECT_GT(hits[0].size(), 150U);
    EXPECT_EQ(hits[0], hits[1]);
}

TEST(Lookahead, SavesMoreThanThePublishedCachesUnderDrift)
{
    const Workload workload =
        MakeSmallDemo({{"Viewings", "2000"}, {"Objects", "60"}, {"DriftTime", "1000s"}});
    const double ours = GetSaving(workload, "lookahead");
    for (const std::string& cache : ListSchemes(CachePolicy::GetTypeId()))
    {
        if (cache != "lookahead")
        {
            EXPECT_GT(ours, GetSaving(workload, cache) + 0.01) << cache;
        }
    }
}

} // namespace ns3::streaming::test
