// SPDX-License-Identifier: GPL-2.0-only

#include "../support/cache-bench.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

TEST(FineGrained, KeepsAPopularMiddle)
{
    CacheBench bench("fine-grained", 20, {100});
    bench.Watch('A', 0, 100);
    CacheViewing viewing = bench.Request('A', 1);
    viewing.played.Add({40, 60});
    bench.policy->NotifyEnd(viewing, 2);
    EXPECT_EQ(bench.GetContent(), "A:40-60");
}

TEST(Zipf, FitsALevelLineWhereTheCountsRise)
{
    // A's records have 4, 4, 16 and 16 viewers. Their geometric mean of 8 is above B's 3.
    CacheBench bench("zipf", 10, {10, 10}, "GoodFit", DoubleValue(1));
    WatchRecords(bench, 'B', {10}, {3});
    for (int viewer = 0; viewer < 16; ++viewer)
    {
        CacheViewing viewing = bench.Request('A', 0);
        viewing.played.Add({viewer < 4 ? 0U : 5U, 10});
        bench.policy->NotifyEnd(viewing, 0);
    }
    EXPECT_EQ(bench.GetContent(), "A:10");
}

TEST(Zipf, RefitsOnlyWhenTheFitIsPoor)
{
    // A's line, 140/x, is last fitted when its counts are 140, 35, 20 and 14; four more complete
    // viewings leave R squared at 0.96. A refit would lift its tenth second from 14 to 17.6, above
    // B.
    const auto run = [](double goodFit) {
        CacheBench bench("zipf", 10, {10, 10}, "GoodFit", DoubleValue(1));
        WatchRecords(bench, 'A', {1, 4, 7, 10}, {140, 35, 20, 14});
        bench.policy->SetAttribute("GoodFit", DoubleValue(goodFit));
        WatchRecords(bench, 'B', {10}, {16});
        WatchRecords(bench, 'A', {10}, {4});
        return bench.GetContent();
    };
    EXPECT_EQ(run(0.9), "A:8 B:2");
    EXPECT_EQ(run(0.99), "A:10");
}

TEST(Ipb, WeighsEachVideosFitByItsViewers)
{
    // R squared under (kx, ky) = (1, 1), (1, 50), (50, 1) and (50, 50) is .869, .914, .994 and 1
    // for A, and 1, .974, .964 and .880 for C. With 351 viewers against 12, the last wins, and A's
    // line meets B's at 69 s. Unweighted, (50, 1) would win, with 63 s.
    CacheBench bench("ipb",
                     100,
                     {151, 100, 4},
                     "GoodFit",
                     DoubleValue(1),
                     "UpdateFrequency",
                     UintegerValue(1),
                     "KSteps",
                     UintegerValue(1));
    WatchRecords(bench, 'A', {1, 51, 101, 151}, {351, 151, 84, 51});
    WatchRecords(bench, 'C', {1, 2, 3, 4}, {12, 6, 4, 3});
    WatchRecords(bench, 'B', {100}, {120});
    EXPECT_NEAR(bench.store->GetAdmitted(0).GetSize(), 69, 1);
}

TEST(PopularityCaches, ReportThePapersStateSizes)
{
    // 150 videos of 324,510 s in all, and 7 days.
    std::vector<uint64_t> sizes(150, 2163);
    sizes[0] += 60;
    for (const auto& [scheme, values] :
         std::map<std::string, double>{{"ipb", 4800},
                                       {"zipf", 4800},
                                       {"fine-grained", 2271870},
                                       {"exponential-popularity", 1350}})
    {
        CacheBench bench(scheme, 1000, sizes);
        for (ObjectId object = 0; object < sizes.size(); ++object)
        {
            bench.policy->NotifyRequest({object, object, 0, 0, {}, 0}, 0);
        }
        EXPECT_EQ(bench.policy->GetStatistics().at("cache_state_values"), values) << scheme;
    }
}

TEST(PopularityCaches, FillTheirRoomOnlyAsBytesPass)
{
    Workload workload = MakeArrivals(100, 8000, {0, 200});
    workload.viewings[0].pieces[0].watch = 30;
    Simulation run(workload);
    run.ideal = true;
    run.Use("ipb", "on-demand");
    run.SetProxy("CacheSize", "100%");
    run.Run();
    // The first viewer was sent its 30 s and the 2 s of its playout buffer.
    EXPECT_EQ(run.viewings[1].cacheBytes, 32'000U);
    EXPECT_EQ(run.summary.backboneBytes, 100'000U);
}

} // namespace ns3::streaming::test
