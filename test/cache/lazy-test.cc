// SPDX-License-Identifier: GPL-2.0-only

#include "../support/cache-bench.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

// Utility is U = Lsum / max(Tr - T1, n (Tc - Tr)) / cached.
TEST(Lazy, TakesLastSegmentsAndRemembersTheEvicted)
{
    CacheBench bench("lazy", 100, {100, 70, 30});
    bench.Watch('A', 0, 20);
    // A is cut to two segments, and then loses its last.
    EXPECT_EQ(bench.Watch('B', 10, 70), "A:20 B:70");
    // U(A) = 20/20/20 = .05 is below U(B) = 70/10/70.
    EXPECT_EQ(bench.Watch('C', 20, 30), "B:70 C:30");
    // Its log remains, so A asks for one segment: Lavg = 20/2 just passes 1 * 20/2. With it,
    // U(A) = 20/25/20 = .04, which is below U(B) = 70/15/70 and U(C) = 30/5/30.
    EXPECT_EQ(bench.Watch('A', 25, 100), "B:70 C:30");
    // Now U(A) = 120/100/20 = .06, and U(B) = 70/90/70 is the least. With Lb = 70 it goes whole.
    EXPECT_EQ(bench.Watch('A', 100, 1), "A:20 C:30");
}

TEST(Lazy, PassesThroughWhenOnlyWatchedObjectsCouldMakeRoom)
{
    CacheBench bench("lazy", 150, {100, 100, 30});
    const CacheViewing running = bench.Request('A', 0);
    bench.Watch('C', 1, 5);
    EXPECT_EQ(bench.Watch('B', 2, 100), "A:100 C:30");
    EXPECT_FALSE(bench.policy->GetSegment(2, 0)); // the dry run has left no trace
    bench.End(running, 10, 3);
    // Only a first request admits in full, so B gets Lb = 100/2 and asks for one segment. With it,
    // U(B) = 100/2/50, and U(A) = 10/4/100 is the least.
    EXPECT_EQ(bench.Watch('B', 4, 100), "A:20 B:50 C:30");
    EXPECT_EQ(bench.Watch('B', 5, 100), "A:20 B:100 C:30");
}

TEST(Lazy, WaitsForAnEndedViewingBeforeItSegmentsAnObjectThatFoundNoRoom)
{
    CacheBench bench("lazy", 100, {100, 100});
    const CacheViewing running = bench.Request('A', 0);
    const CacheViewing first = bench.Request('B', 1);
    bench.End(running, 10, 2);
    bench.Request('B', 3);
    EXPECT_EQ(bench.GetContent(), "A:100");
    bench.End(first, 90, 4);
    bench.Request('B', 5); // Lb = 90/3
    EXPECT_EQ(bench.GetContent(), "A:20 B:30");
}

TEST(Lazy, CutsAVictimThatHasGrownBackToTwoSegments)
{
    for (const char* scheme : {"lazy", "hyper"})
    {
        CacheBench bench(scheme, 125, {100, 30, 40});
        bench.Watch('A', 0, 25);
        EXPECT_EQ(bench.Watch('B', 1, 2), "A:50 B:30");
        bench.Watch('A', 100, 100);
        EXPECT_EQ(bench.Watch('A', 101, 100), "A:75 B:30");
        // B gets Lb = 2, and keeps two segments, or under hyper the startup length of 5.
        const std::string kept = scheme == std::string("lazy") ? " B:4" : " B:6";
        EXPECT_EQ(bench.Watch('A', 102, 100), "A:100" + kept);
        // A is the only possible victim, and losing its last segment would be enough.
        bench.Request('B', 103);
        EXPECT_EQ(bench.Watch('C', 104, 1), "A:50" + kept + " C:40");
    }
}

TEST(Lazy, EvictActiveLiftsTheProtection)
{
    CacheBench bench("lazy", 150, {100, 100}, "EvictActive", BooleanValue(true));
    bench.Request('A', 0);
    EXPECT_EQ(bench.Watch('B', 1, 100), "B:100");
}

TEST(Lazy, BreaksTiesByTheLeastRecentRequest)
{
    CacheBench bench("lazy", 200, {100, 100, 20});
    bench.Watch('B', 0, 40);
    bench.Watch('A', 10, 20);
    // U(B) = 40/20/100 = U(A) = 20/10/100.
    EXPECT_EQ(bench.Watch('C', 20, 1), "A:100 B:80 C:20");
}

TEST(Lazy, WeighsByTheExponents)
{
    // At 100 s, A has Lavg = 10, length 100 and a mean gap of 20 s; B has 30, 200 and 1 s.
    // Both were last requested 50 s ago, so U = Lavg^p1 gap^(1 - p2) / 50 / length^p3.
    const auto run = [](const char* exponent, double value) {
        CacheBench bench("lazy", 300, {100, 200, 10}, exponent, DoubleValue(value));
        bench.Watch('A', 10, 10);
        bench.Watch('B', 48, 30);
        bench.Watch('A', 50, 10);
        bench.Watch('B', 50, 30);
        return bench.Watch('C', 100, 1);
    };
    EXPECT_EQ(run("SizeExponent", 1), "A:20 B:200 C:10");        // 10/100 < 30/200
    EXPECT_EQ(run("SizeExponent", 2), "A:100 B:60 C:10");        // 10/100^2 > 30/200^2
    EXPECT_EQ(run("DurationExponent", 0.5), "A:100 B:60 C:10");  // 3.2/100 > 5.5/200
    EXPECT_EQ(run("FrequencyExponent", 0.5), "A:100 B:60 C:10"); // 45/100 > 30/200
}

TEST(Lazy, CanLimitTheSegment)
{
    CacheBench bench("lazy", 150, {100, 100}, "MaxSegmentLength", StringValue("15s"));
    bench.Watch('A', 0, 100);
    EXPECT_EQ(bench.Watch('B', 1, 100), "A:30 B:100");
}

TEST(Hyper, KeepsTheStartupLength)
{
    CacheBench bench("hyper", 150, {100, 100});
    bench.startupBytes = 25;
    bench.Watch('A', 0, 10);
    EXPECT_EQ(bench.Watch('B', 1, 1), "A:30 B:100");
}

TEST(Hyper, AdmitsThePrefetchingLengthWithPriorityAndProtectsIt)
{
    CacheBench bench("hyper", 120, {100, 120, 40, 40});
    bench.slowness['A'] = 2;
    bench.Watch('A', 0, 10);
    EXPECT_EQ(bench.Watch('B', 1, 30), "B:120");
    // With nothing cached, A has priority: it takes 50 bytes from B, whose utility is higher.
    EXPECT_EQ(bench.Watch('A', 2, 1), "A:50 B:60");
    // Both are premium, and B goes first for lack of priority.
    EXPECT_EQ(bench.Watch('C', 3, 40), "A:50 B:30 C:40");
    // Only an object's first request may take from those with priority.
    bench.Request('B', 4);
    bench.Request('C', 4);
    EXPECT_EQ(bench.Watch('D', 5, 1), "A:10 B:30 C:40 D:40");
}

TEST(Hyper, AdmitsWithoutPriorityOnlyFromTheBasicList)
{
    CacheBench bench("hyper", 140, {100, 100, 100});
    bench.Watch('A', 0, 10);
    bench.Watch('B', 1, 10);
    EXPECT_EQ(bench.Watch('C', 2, 1), "A:20 B:20 C:100");
    const CacheViewing running = bench.Request('C', 3);
    bench.Watch('A', 500, 100);
    // A passes the test of Lavg and is worth more than B, but B is premium.
    EXPECT_EQ(bench.Watch('A', 501, 100), "A:20 B:20 C:100");
    bench.End(running, 1, 502);
    // C is basic and worth less; it gets Lb = 1 and keeps the startup length.
    EXPECT_EQ(bench.Watch('A', 503, 100), "A:30 B:20 C:5");
}

TEST(Hyper, GivesPriorityWhileTheNextSegmentCannotBeInTime)
{
    // A keeps one segment of 10, and with two would have U = 10/2/20 against U(B) = 100/1/100. So
    // it needs priority, ns + 1 < r, and then takes the prefetching length of 100 (1 - 1/2.5).
    const auto run = [](double slowness) {
        CacheBench bench("hyper", 110, {100, 100});
        bench.Watch('A', 0, 10);
        EXPECT_EQ(bench.Watch('B', 1, 25), "A:10 B:100");
        bench.slowness['A'] = slowness;
        return bench.Watch('A', 2, 1);
    };
    EXPECT_EQ(run(1.9), "A:10 B:100");
    EXPECT_EQ(run(2.5), "A:60 B:50");
}

TEST(Hyper, APriorityAdmissionSparesObjectsWithPriority)
{
    CacheBench bench("hyper", 100, {100, 100, 100});
    bench.slowness = {{'A', 2}, {'B', 4}};
    bench.Watch('A', 0, 10);
    bench.Watch('B', 1, 10);
    EXPECT_EQ(bench.Watch('C', 2, 10), "C:100");
    EXPECT_EQ(bench.Watch('A', 3, 1), "A:50 C:20");
    // B's prefetching length of 80 could be had only at A's cost, so it gets one segment.
    EXPECT_EQ(bench.Watch('B', 4, 1), "A:50 B:10 C:20");
}

TEST(Hyper, KeepsPriorityForSlowPathsUnlessToldOtherwise)
{
    // A comes back with U = 10/2/10 against U(B) = 100/1/100, so only priority gets it in.
    const auto run = [](bool onFastPaths, double slowness) {
        CacheBench bench("hyper", 100, {100, 100});
        if (onFastPaths)
        {
            bench.policy->SetAttribute("PriorityOnFastPaths", BooleanValue(true));
        }
        bench.slowness['A'] = slowness;
        bench.Watch('A', 0, 10);
        bench.Watch('B', 1, 100);
        return bench.Watch('A', 2, 1);
    };
    EXPECT_EQ(run(true, 0.5), "A:10");
    EXPECT_EQ(run(false, 0.5), "B:100");
    EXPECT_EQ(run(false, 1.25), "A:20");
}

TEST(Hyper, ForgetsAnOldLog)
{
    const auto comeBackAt = [](double time) {
        CacheBench bench("hyper", 100, {100, 100}, "LogTimeout", StringValue("1000s"));
        bench.Watch('A', 0, 10);
        bench.slowness['A'] = 1.1;
        bench.Watch('B', 1, 10);
        return bench.Watch('A', time, 1);
    };
    // With its log, A has priority for one segment.
    EXPECT_EQ(comeBackAt(999), "A:10 B:20");
    EXPECT_EQ(comeBackAt(1001), "A:100");
}

} // namespace ns3::streaming::test
