// SPDX-License-Identifier: GPL-2.0-only

#include "../support/cache-bench.h"

namespace ns3::streaming::test
{

namespace
{

constexpr double DAY = 86400;

/// Has viewers stop so that the four record seconds get these counts.
void
WatchRecords(CacheBench& bench,
             char object,
             const std::vector<uint64_t>& ends,
             const std::vector<int>& counts)
{
    for (std::size_t i = 0; i < counts.size(); ++i)
    {
        for (int n = i + 1 < counts.size() ? counts[i + 1] : 0; n < counts[i]; ++n)
        {
            bench.Watch(object, 0, ends[i]);
        }
    }
}

} // namespace

TEST(FineGrained, KeepsTheMostWatchedSecondsWithinTheWindow)
{
    CacheBench bench("fine-grained", 60, {100, 100}, "Window", UintegerValue(2));
    EXPECT_EQ(bench.Watch('A', 0, 30), "A:60");      // free room is filled greedily
    EXPECT_EQ(bench.Watch('B', 1, 20), "A:40 B:20"); // 50 watched seconds, and 10 that were there
    EXPECT_EQ(bench.Watch('B', 2, 50), "A:30 B:30"); // B's first 20 lead; A's 30 were there first
    EXPECT_EQ(bench.Watch('B', DAY, 50), "A:10 B:50");
    // On the third day, the first is forgotten, and with it all of A.
    EXPECT_EQ(bench.Watch('B', 2 * DAY, 5), "B:60");
}

TEST(FineGrained, KeepsAPopularMiddle)
{
    CacheBench bench("fine-grained", 20, {100});
    bench.Watch('A', 0, 100);
    CacheViewing viewing = bench.Request('A', 1);
    viewing.played.Add({40, 60});
    bench.policy->NotifyEnd(viewing, 2);
    EXPECT_EQ(bench.GetContent(), "A:40-60");
}

TEST(ExponentialPopularity, DividesTheViewersByTheSegmentNumber)
{
    // Segments end at 1, 3, 7, 15, 31. With 5 and 2 viewers, A's are worth 5, 2.5, 1.67, 1.25, 1
    // and B's 2, 1, 0.67, so the best 16 bytes are A's four and B's one.
    CacheBench bench("exponential-popularity", 16, {100, 100});
    WatchRecords(bench, 'A', {1}, {5});
    WatchRecords(bench, 'B', {100}, {2});
    EXPECT_EQ(bench.GetContent(), "A:15 B:1");
}

TEST(Zipf, ExtrapolatesFromTheRecordSeconds)
{
    // Records are seconds 1, 4, 7 and 10. A has 140/x viewers and B a flat 25, so A's first five
    // seconds (140/5 = 28) rank above all of B, and its sixth (23.3) below.
    CacheBench bench("zipf", 15, {10, 10}, "GoodFit", DoubleValue(1));
    WatchRecords(bench, 'A', {1, 4, 7, 10}, {140, 35, 20, 14});
    WatchRecords(bench, 'B', {10}, {25});
    EXPECT_EQ(bench.GetContent(), "A:5 B:10");

    EXPECT_EQ(bench.policy->GetStatistics().at("cache_fit_share"), 1);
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

TEST(Ipb, LearnsTheTransformationThatZipfLacks)
{
    // With kx = ky = 50 and a = -1, second x has 400 * 50 / (x + 49) - 49 viewers: 351, 151, 84
    // and 51 at the records 1, 51, 101 and 151. That is 120 at x = 69, where B's flat line cuts.
    // A straight line through the untransformed logarithms reaches 120 at x = 31.
    const auto run = [](const std::string& scheme) {
        Config::SetDefault("ns3::streaming::IpbCache::UpdateFrequency", UintegerValue(1));
        CacheBench bench(scheme, 100, {151, 100}, "GoodFit", DoubleValue(1));
        WatchRecords(bench, 'A', {1, 51, 101, 151}, {351, 151, 84, 51});
        WatchRecords(bench, 'B', {100}, {120});
        return bench.store->GetAdmitted(0).GetSize();
    };
    EXPECT_NEAR(run("ipb"), 69, 1);
    EXPECT_NEAR(run("zipf"), 31, 1);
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
