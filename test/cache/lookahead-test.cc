// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/cache/block-layout.h"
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
    run.Use(cache, "on-demand");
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

TEST(Lookahead, RequestRatesDiscountABurstOverALongHorizon)
{
    // A request a second. Objects take turns at bursts of 100, and object 0 has all between them.
    RequestRates rates;
    rates.Reset(41);
    for (int second = 0; second < 8000; ++second)
    {
        rates.Add(second % 2 == 0 ? 0 : 1 + second / 200, second);
    }
    RequestRates later = rates;
    later.SetHorizon(1e6);
    // Both have had half of the latest requests, but object 40 has had only 100 in all.
    EXPECT_NEAR(rates.Get(0), 0.5, 0.02);
    EXPECT_GT(rates.Get(40), rates.Get(0) / 2);
    EXPECT_LT(later.Get(40), later.Get(0) / 2);
}

TEST(Lookahead, RequestRatesCountRequestsAtOneInstantOnce)
{
    RequestRates rates;
    rates.Reset(2);
    for (int second = 0; second < 1000; ++second)
    {
        for (int copy = 0; copy < (second % 2 == 0 ? 1 : 3); ++copy)
        {
            rates.Add(second % 2, second);
        }
    }
    EXPECT_NEAR(rates.Get(0), 0.5, 0.01);
    EXPECT_NEAR(rates.Get(1), 0.5, 0.01);
}

TEST(Lookahead, BlocksGrowWithTheRootOfTheirPosition)
{
    // At a byte a second, the block at x of 1,600 has sqrt(x / 1600) * 1600 / 16 = 2.5 sqrt(x).
    const MediaObject object = MakeArrivals(1600, 8, {0}).catalog->Get(0);
    const BlockLayout layout(object, 4, 30, 16);
    const std::vector<uint64_t> starts{0, 4, 9, 17, 27, 40, 56, 75, 97, 122, 150, 180, 210};
    for (uint32_t index = 0; index + 1 < starts.size(); ++index)
    {
        EXPECT_EQ(layout.GetRange(index), (ByteRange{starts[index], starts[index + 1]}));
        EXPECT_EQ(layout.GetIndex(starts[index]), index);
        EXPECT_EQ(layout.GetIndex(starts[index + 1] - 1), index);
    }
}

TEST(Lookahead, SLOW_TakesAJamOnTheBackboneForNoSlowPath)
{
    // Each object is fetched alone at ten times its rate, before a crowd overloads the link.
    const auto run = [](double jitterValue) {
        Workload workload =
            MakeSmallDemo({{"Viewings", "100"}, {"Objects", "5"}, {"MeanGap", "0.5s"}});
        std::vector<Viewing> viewings;
        viewings.reserve(105);
        for (ObjectId object = 0; object < 5; ++object)
        {
            viewings.push_back({200.0 * object, object});
        }
        for (Viewing viewing : workload.viewings)
        {
            viewing.time += 1000;
            viewings.push_back(viewing);
        }
        workload.viewings = viewings;
        Simulation simulation(workload);
        simulation.options.backboneOnly = true;
        simulation.options.backboneRate = 10 * workload.catalog->Get(0).GetBitRate();
        simulation.helper.SetCache("lookahead", "JitterValue", DoubleValue(jitterValue));
        simulation.SetProxy("CacheSize", "10%");
        EXPECT_GT(simulation.Run().jitterByteRatio, 0.1);
        return simulation.summary.backboneBytes;
    };
    EXPECT_EQ(run(20), run(0));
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

TEST(Lookahead, SLOW_SavesMoreThanAllOtherCachesUnderDrift)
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
