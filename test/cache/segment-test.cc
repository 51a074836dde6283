// SPDX-License-Identifier: GPL-2.0-only

#include "../support/cache-bench.h"

namespace ns3::streaming::test
{

namespace
{

// Blocks of 10 bytes and two initial segments: heads of 20, then segments that end at 40, 80, 160.
CacheBench
MakeBench(const std::string& scheme,
          uint64_t capacity,
          double reserve,
          const std::vector<uint64_t>& sizes)
{
    Config::SetDefault("ns3::streaming::UniformCache::SegmentSize", UintegerValue(20));
    return {scheme,
            capacity,
            sizes,
            "BlockSize",
            UintegerValue(10),
            "InitialSegments",
            UintegerValue(2),
            "ReservedShare",
            DoubleValue(reserve)};
}

} // namespace

// A later segment i is worth 1 / ((Tc - Tr) i); the comments give the denominators.
TEST(Exponential, FollowsAWorkedExample)
{
    CacheBench bench = MakeBench("exponential", 200, 0.2, {160, 160, 160});
    EXPECT_EQ(bench.policy->GetSegment(0, 5), (ByteRange{0, 10}));
    EXPECT_EQ(bench.policy->GetSegment(0, 100), (ByteRange{80, 160}));
    EXPECT_EQ(bench.Watch('A', 0, 1), "A:20");
    EXPECT_EQ(bench.Watch('A', 10, 1), "A:160");
    EXPECT_EQ(bench.Watch('B', 20, 1), "A:160 B:20");
    // B's segment 2 fits. Its segment 3 (20 * 3) displaces A's segment 4 (30 * 4); its segment 4
    // (20 * 4) displaces A's segment 3 (30 * 3).
    EXPECT_EQ(bench.Watch('B', 40, 1), "A:40 B:160");
    // The reserve holds two heads, and A's is the least recently requested.
    EXPECT_EQ(bench.Watch('C', 41, 1), "A:20-40 B:160 C:20");
    // A's segment 3 (32 * 3) is worth less than B's last (2 * 4).
    EXPECT_EQ(bench.Watch('A', 42, 1), "A:40 B:20-160 C:20");
}

TEST(Exponential, SparesAnObjectThatIsWatched)
{
    CacheBench bench = MakeBench("exponential", 200, 0.2, {160, 160});
    bench.Watch('A', 0, 1);
    bench.Request('A', 1);
    bench.Watch('B', 100, 1);
    EXPECT_EQ(bench.Watch('B', 101, 1), "A:160 B:40");
}

TEST(Exponential, LetsAllSegmentsCompeteWithoutAReserve)
{
    CacheBench bench = MakeBench("exponential", 50, 0, {160, 160, 160});
    bench.Watch('A', 0, 1);
    EXPECT_EQ(bench.Watch('A', 1, 1), "A:40");
    EXPECT_EQ(bench.Watch('B', 2, 1), "A:20 B:20");
    // Initial segments are always admitted. A's segment 1 (9 * 1) goes before B's (8 * 1).
    EXPECT_EQ(bench.Watch('C', 10, 1), "A:10 B:20 C:20");
}

TEST(Uniform, FollowsAWorkedExample)
{
    CacheBench bench = MakeBench("uniform", 140, 40.0 / 140, {120, 120});
    bench.Watch('A', 0, 1);
    EXPECT_EQ(bench.Watch('A', 10, 1), "A:120");
    bench.Watch('B', 18, 1);
    // B's segments cost 12, 24, 36, 48; A's last ones 100, 80, 60, 40. Three change hands.
    EXPECT_EQ(bench.Watch('B', 30, 1), "A:60 B:80");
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
                     DoubleValue(0));
    bench.Watch('A', 0, 1);
    bench.Watch('A', 10, 1);
    bench.Watch('B', 20, 1);
    bench.Watch('B', 30, 1);
    EXPECT_NEAR(bench.store->GetAdmitted(0).GetSize(), size / 3.0, 0.03 * size);
    EXPECT_NEAR(bench.store->GetAdmitted(1).GetSize(), size * 2 / 3.0, 0.03 * size);
}

TEST(Section, FollowsTheMeanWatchedLength)
{
    CacheBench bench("section", 1000, {100});
    const CacheViewing first = bench.Request('A', 0);
    EXPECT_EQ(bench.GetContent(), "A:20");
    bench.End(first, 60, 1);
    const CacheViewing second = bench.Request('A', 2);
    EXPECT_EQ(bench.GetContent(), "A:60");
    bench.End(second, 10, 3);
    EXPECT_EQ(bench.GetContent(), "A:35");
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
