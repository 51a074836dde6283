// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include <cmath>
#include <random>
#include <tuple>

namespace ns3::streaming::test
{

TEST(SharingModel, GivesTheTabulatedLoads)
{
    const SharingModel plain{3600, 1.0 / 60, 0};
    const SharingModel cached{3600, 1.0 / 60, 300};
    EXPECT_DOUBLE_EQ(plain.GetUnicastLoad(), 60);
    EXPECT_DOUBLE_EQ(cached.GetUnicastLoad(), 55);
    EXPECT_DOUBLE_EQ(plain.GetBatchingLoad(60), 30);
    EXPECT_DOUBLE_EQ(cached.GetBatchingLoad(60), 27.5);
    EXPECT_DOUBLE_EQ(plain.GetThresholdLoad(plain.GetOptimalThreshold()), 10);
    EXPECT_NEAR(cached.GetThresholdLoad(cached.GetOptimalThreshold()), 6.08, 0.005);
    EXPECT_NEAR(cached.GetThresholdLoad(0), 9.17, 0.005);
    EXPECT_NEAR(cached.GetThresholdLoad(cached.GetBreakEvenThreshold()), 9.17, 0.005);
    EXPECT_NEAR(plain.GetOptimalLoad(), 4.11, 0.005);
    EXPECT_NEAR(cached.GetOptimalLoad(), 2.32, 0.005);
}

TEST(SharingModel, SLOW_PredictsTheBuffers)
{
    // 5,000 requests make 800 buffers or more, so three standard deviations are under 5%.
    const Workload workload = MakeSmallDemo({{"Viewings", "5000"},
                                             {"Objects", "1"},
                                             {"MinLength", "240s"},
                                             {"MaxLength", "240s"},
                                             {"MeanGap", "12s"},
                                             {"Watching", "complete"}});
    const SharingModel model{240, 1.0 / 12, 0};
    for (const auto& [buffer, load] :
         std::map<std::string, double>{{"running", model.GetRunningBufferLoad(60)},
                                       {"interval", model.GetIntervalLoad(240)}})
    {
        Simulation run(workload);
        run.ideal = true;
        run.Use("none", "on-demand", buffer);
        run.SetProxy("MemorySize", "1000%");
        run.SetClient("Startup", "0s"); // the formulas have no stream run ahead of play
        EXPECT_NEAR(run.Run().backboneBytes * 8 / workload.catalog->Get(0).GetBitRate() /
                        workload.viewings.back().time,
                    load,
                    0.05 * load)
            << buffer;
    }
}

TEST(OfflineBound, SpendsTheCacheOnTheShortestGaps)
{
    // A byte a second. The first 40 bytes are used at 0, 10 and 100; the other 60 at 0 and 100.
    Workload workload = MakeArrivals(100, 8, {0, 10, 100});
    workload.viewings[1].pieces[0].watch = 40;
    // The run lasts 200 s, so 10 bytes give 2000 byte-seconds: 40 gaps of 10 s and 1600/90 of 90 s.
    EXPECT_DOUBLE_EQ(GetOfflineBound(workload, 10), (40 + 1600.0 / 90) / 240);
    EXPECT_DOUBLE_EQ(GetOfflineBound(workload, 100), 140.0 / 240);
    EXPECT_DOUBLE_EQ(GetOfflineBound(workload, 0), 0);
    EXPECT_DOUBLE_EQ(GetOfflineBound(workload, 100, 50), 1);
}

TEST(OfflineBound, AgreesWithACountByteByByte)
{
    std::mt19937 random(6);
    Workload workload = MakeArrivals(50, 8, {});
    std::vector<std::vector<double>> uses(50);
    for (int time = 0; time < 600; time += 1 + random() % 30)
    {
        const int start = random() % 40;
        const int watch = 1 + random() % (50 - start);
        workload.viewings.push_back({1.0 * time, 0, {{1.0 * start, 1.0 * watch}}});
        for (int byte = start; byte < start + watch; ++byte)
        {
            uses[byte].push_back(time + byte - start);
        }
    }
    std::multiset<double> gaps;
    for (std::vector<double>& times : uses)
    {
        std::sort(times.begin(), times.end());
        for (std::size_t i = 1; i < times.size(); ++i)
        {
            gaps.insert(times[i] - times[i - 1]);
        }
    }
    double budget = 12 * workload.GetEndTime();
    double saved = 0;
    for (double gap : gaps)
    {
        saved += (budget -= gap) >= 0;
    }
    EXPECT_NEAR(GetOfflineBound(workload, 12) * workload.GetViewedBytes(), saved + 0.5, 0.5);
}

TEST(OfflineBound, LetsTheWarmUpFetchAllOfItsObjects)
{
    // The first viewer leaves at 1 s. Its object's byte x may have been cached from then until it
    // is used at 200 + x, and the model counts the shortest of these gaps, 199 s.
    Workload workload = MakeArrivals(100, 8, {0, 200});
    workload.viewings[0].pieces[0].watch = 1;
    EXPECT_DOUBLE_EQ(GetOfflineBound(workload, 100, 100), 1);
    EXPECT_DOUBLE_EQ(GetOfflineBound(workload, 10, 100), 10 * 300 / 199.0 / 100);
}

TEST(OfflineBound, SLOW_AndLazyMatchTheSeparateModel)
{
    // The tabulated values of another implementation, on its own draws. With a cache of 10%, lru
    // is six points below lazy on part, so it would not pass.
    for (const auto& [name, percent, bound, lazy] : {std::tuple{"web", 20, 0.64, 0.33},
                                                     {"part", 10, 0.54, 0.28},
                                                     {"part", 20, 0.68, 0.40},
                                                     {"vod", 20, 0.69, 0.49}})
    {
        Simulation run(WorkloadGenerator::FromPreset(name)->Generate());
        run.ideal = true;
        run.Use("lazy");
        run.SetProxy("CacheSize", std::to_string(percent) + '%');
        EXPECT_NEAR(run.Run().byteHitRatio.value(), lazy, 0.02) << name;
        EXPECT_NEAR(
            GetOfflineBound(run.helper.GetWorkload(), run.summary.catalogBytes * percent / 100),
            bound,
            0.02)
            << name;
    }
}

TEST(IdealModel, FollowsAWorkedExample)
{
    // The four objects have 12, 6, 4 and 3 of 25 requests. Half of two objects' room holds all
    // four startup lengths, and the other half one remainder.
    const IdealModel model{4, 1, 2, 0.25, 0.5};
    EXPECT_DOUBLE_EQ(model.GetLazyHitRatio().value, 18.0 / 25);
    EXPECT_DOUBLE_EQ(model.GetLazyDelayedRatio().value, 7.0 / 25);
    EXPECT_DOUBLE_EQ(model.GetExponentialHitRatio().value, 0.25 + 0.75 * 12 / 25);
    EXPECT_DOUBLE_EQ(model.GetExponentialDelayedRatio().value, 0);
    EXPECT_DOUBLE_EQ(model.GetLazyHitRatio().lower, std::log(3) / (1 + std::log(4)));
}

TEST(IdealModel, LiesWithinItsBounds)
{
    for (double skew : {0.0, 0.47, 0.73, 1.0, 1.3})
    {
        const IdealModel model{10000, skew, 2000};
        for (const Bounded& b : {model.GetLazyHitRatio(),
                                 model.GetLazyDelayedRatio(),
                                 model.GetExponentialHitRatio(),
                                 model.GetExponentialDelayedRatio()})
        {
            EXPECT_LE(b.lower, b.value + 1e-12);
            EXPECT_GE(b.upper, b.value - 1e-12);
            EXPECT_LT(b.upper - b.lower, skew < 1 ? 0.05 : 0.5);
        }
    }
}

TEST(Statistics, UseStudentsT)
{
    for (const auto& [degrees, t] : std::map<unsigned, double>{{1, 12.7062},
                                                               {2, 4.3027},
                                                               {4, 2.7764},
                                                               {9, 2.2622},
                                                               {30, 2.0423},
                                                               {1000, 1.9623}})
    {
        EXPECT_NEAR(GetStudentT95(degrees), t, 1e-4);
    }
    const Estimate estimate = EstimateMean({1, 2, 3, 4, 5});
    EXPECT_DOUBLE_EQ(estimate.mean, 3);
    EXPECT_NEAR(estimate.halfWidth.value(), 2.7764 * std::sqrt(2.5 / 5), 1e-4);
    EXPECT_FALSE(EstimateMean({1}).halfWidth);
    EXPECT_EQ(GetQuantile({1, 2, 3, 4}, 0.75), 3);
}

} // namespace ns3::streaming::test
