// SPDX-License-Identifier: GPL-2.0-only

#include "../support/cache-bench.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

// A later segment i is worth 1 / ((Tc - Tr) i).
TEST(Exponential, KeepsTheFirstSegmentsOfTheMostRecentlyRequested)
{
    CacheBench bench = MakeBench("exponential", 200, 0.2, {20, 20, 20});
    Play(bench, 'A', 0, 20);
    Play(bench, 'B', 1, 20);
    Play(bench, 'A', 2, 20);
    EXPECT_EQ(Play(bench, 'C', 3, 20), "A:20 C:20");
}

TEST(Exponential, StoresASegmentAndEvictsForItOnlyWhenAViewerGetsThere)
{
    CacheBench bench = MakeBench("exponential", 200, 0.2, {160, 160});
    Play(bench, 'A', 0);
    EXPECT_EQ(Play(bench, 'A', 10, 10), "A:20");
    EXPECT_EQ(Play(bench, 'A', 10, 50), "A:80");
    EXPECT_EQ(Play(bench, 'A', 10), "A:160");
    Play(bench, 'B', 20);
    // B's segment 3 would displace A's last, but this viewer leaves in segment 2.
    EXPECT_EQ(Play(bench, 'B', 40, 30), "A:160 B:40");
    EXPECT_EQ(Play(bench, 'B', 41, 50), "A:80 B:80");
}

TEST(Exponential, FetchesOnlyWhatIsWatchedUnlessToldToFetchOnAdmission)
{
    // The second viewer leaves after 20 of 100 s, and has been sent 22 s. The first segments are
    // 1,024,000 bytes, or 10.24 s.
    for (const auto& [onAdmission, seconds] : {std::pair{false, 22 - 10.24}, {true, 100 - 10.24}})
    {
        Workload workload = MakeArrivals(100, 800e3, {0, 50});
        workload.viewings[0].pieces[0].watch = 1;
        workload.viewings[1].pieces[0].watch = 20;
        Simulation run(workload);
        run.ideal = true;
        run.Use("exponential", "on-demand");
        run.helper.SetCache("exponential", "FetchOnAdmission", BooleanValue(onAdmission));
        run.SetProxy("CacheSize", "200%");
        EXPECT_NEAR(run.Run().backboneBytes / 100e3, 10.24 + seconds, 0.001);
    }
}

TEST(Exponential, WarnsOnceOfFirstSegmentsThatExceedTheReserve)
{
    CacheBench bench = MakeBench("exponential", 100, 0.1, {160, 10});
    ::testing::internal::CaptureStderr();
    EXPECT_EQ(Play(bench, 'B', 0, 10), "B:10");
    EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
    ::testing::internal::CaptureStderr();
    Play(bench, 'A', 1, 10);
    Play(bench, 'A', 2, 10);
    const std::string warning = ::testing::internal::GetCapturedStderr();
    EXPECT_TRUE(Contains(warning, "(20 bytes) exceed the cache's reserve (10 bytes)"));
    EXPECT_EQ(std::count(warning.begin(), warning.end(), '\n'), 1);
}

TEST(Exponential, SparesAnObjectThatIsWatched)
{
    CacheBench bench = MakeBench("exponential", 200, 0.2, {160, 160});
    Play(bench, 'A', 0);
    Play(bench, 'A', 1);
    bench.Request('A', 1);
    Play(bench, 'B', 100);
    EXPECT_EQ(Play(bench, 'B', 101), "A:160 B:40");
}

TEST(Exponential, LetsAllSegmentsCompeteWithoutAReserve)
{
    CacheBench bench = MakeBench("exponential", 50, 0, {160, 160, 160});
    Play(bench, 'A', 0);
    EXPECT_EQ(Play(bench, 'A', 1), "A:40");
    EXPECT_EQ(Play(bench, 'B', 2), "A:20 B:20");
    // Initial segments are always admitted. A's segment 1 (9 * 1) goes before B's (8 * 1).
    EXPECT_EQ(Play(bench, 'C', 10), "A:10 B:20 C:20");
}

TEST(Uniform, HandlesTinySegmentsOfHugeObjects)
{
    // With ages of 20 s and 10 s, the worths meet where A has a third of the room.
    const uint64_t size = 30'000'000;
    CacheBench bench("uniform",
                     size,
                     {size, size},
                     "SegmentSize",
                     UintegerValue(1),
                     "BlockSize",
                     UintegerValue(1),
                     "ReservedShare",
                     DoubleValue(0),
                     "FetchOnAdmission",
                     BooleanValue(true));
    bench.Watch('A', 0, 1);
    bench.Watch('A', 10, 1);
    bench.Watch('B', 20, 1);
    bench.Watch('B', 30, 1);
    EXPECT_NEAR(bench.store->GetAdmitted(0).GetSize(), size / 3.0, 0.03 * size);
    EXPECT_NEAR(bench.store->GetAdmitted(1).GetSize(), size * 2 / 3.0, 0.03 * size);
}

TEST(Section, EvictsTheMostOverdueAndAmongNearTiesTheLeastLoad)
{
    const auto run = [](double margin) {
        CacheBench bench("section", 40, {1000, 100, 100}, "TieMargin", DoubleValue(margin));
        bench.Watch('A', 0, 20);
        bench.Watch('B', 2, 20);
        bench.Watch('A', 10, 20);
        bench.Watch('B', 12, 20);
        // A is overdue by 40/10 and B by 38/10. By formula 2, A loads 980/30 and B 80/30.
        return bench.Watch('C', 50, 20);
    };
    EXPECT_EQ(run(0), "B:20 C:20");
    EXPECT_EQ(run(0.1), "A:20 C:20");
}

TEST(Section, WeighsTheWaitByTheRequestRateOrGoesByTheRateAlone)
{
    // A is requested every 2 s, and B every 10 s. At 50 s, A is overdue by 10/2 and B, although it
    // has waited longer, by 30/10. But B is the less likely to be requested.
    const auto run = [](const char* rule) {
        CacheBench bench("section", 40, {100, 100, 100}, "Victim", StringValue(rule));
        bench.Watch('B', 10, 20);
        bench.Watch('B', 20, 20);
        bench.Watch('A', 38, 20);
        bench.Watch('A', 40, 20);
        return bench.Watch('C', 50, 20);
    };
    EXPECT_EQ(run("MostOverdue"), "B:20 C:20");
    EXPECT_EQ(run("LeastLikely"), "A:20 C:20");
}

TEST(Section, TakesTheRateFromTheGapsBetweenRequests)
{
    // A's one gap gives 1/10 and B's three 3/24, so at 124 s A is overdue by 10 and B by 12.5.
    // Counting requests instead of gaps would give 20 and 16.7.
    CacheBench bench("section", 40, {100, 100, 100});
    bench.Watch('B', 0, 20);
    bench.Watch('B', 8, 20);
    bench.Watch('A', 14, 20);
    bench.Watch('B', 16, 20);
    bench.Watch('A', 24, 20);
    bench.Watch('B', 24, 20);
    EXPECT_EQ(bench.Watch('C', 124, 20), "A:20 C:20");
}

TEST(Section, KeepsStatisticsForEachPeriodOfTheDay)
{
    CacheBench bench("section", 1000, {100}, "Periods", UintegerValue(2));
    bench.Watch('A', 0, 10);
    bench.Watch('A', 50'000, 90);
    bench.Request('A', 86'400);
    EXPECT_EQ(bench.GetContent(), "A:10");
    bench.Request('A', 86'400 + 50'000);
    EXPECT_EQ(bench.GetContent(), "A:90");
}

} // namespace ns3::streaming::test
