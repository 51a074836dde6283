// SPDX-License-Identifier: GPL-2.0-only

#include "../support/cache-bench.h"
#include "worked-example.h"

namespace ns3::streaming::test
{

namespace
{

void
None(Checks& check)
{
    check.Equal(CacheBench("none", 100, {10}).Watch('A', 0, 10), "");
}

void
Lru(Checks& check)
{
    CacheBench bench("lru", 250, {100, 100, 100, 300, 200});
    check.Equal(bench.Watch('A', 0, 1), "A:100");
    check.Equal(bench.Watch('B', 0, 1), "A:100 B:100");
    check.Equal(bench.Watch('A', 0, 1), "A:100 B:100");
    check.Equal(bench.Watch('C', 1, 1), "A:100 C:100");
    check.Equal(bench.Watch('D', 2, 1), "A:100 C:100"); // larger than the cache
    const CacheViewing running = bench.Request('A', 3);
    check.Equal(bench.Watch('C', 4, 1), "A:100 C:100");
    check.Equal(bench.Watch('E', 5, 1), "A:100 C:100"); // C alone would not make room, so it stays
    check.Equal(bench.Watch('B', 6, 1), "A:100 B:100"); // A is older, but watched
    bench.End(running, 1, 7);
    check.Equal(bench.Watch('E', 8, 1), "E:200");
}

void
Prefix(Checks& check)
{
    CacheBench bench("prefix", 70, {100, 20, 100, 100}, "Length", StringValue("30s"));
    check.Equal(bench.Watch('A', 0, 1), "A:30");
    check.Equal(bench.Watch('B', 1, 1), "A:30 B:20");
    check.Equal(bench.Watch('C', 2, 1), "B:20 C:30");
    check.Equal(bench.Watch('D', 3, 1), "C:30 D:30");
}

// Utility is U = Lsum / max(Tr - T1, n (Tc - Tr)) / cached.
void
Lazy(Checks& check)
{
    CacheBench bench("lazy", 240, {100, 100, 100});
    check.Equal(bench.Watch('A', 0, 20), "A:100");
    check.Equal(bench.Watch('B', 10, 30), "A:100 B:100");
    // 60 must go. U(A) = 20/20/100 is below U(B) = 30/10/100: A gets Lb = 20 and keeps two.
    check.Equal(bench.Watch('C', 20, 10), "A:40 B:100 C:100");
    check.Equal(bench.policy->GetSegment(0, 45).value(), ByteRange{40, 60});
    check.Equal(!bench.policy->GetSegment(1, 45), true);
    // Lavg = 20/2 is below (2 + 1) 20/2, so no segment is considered.
    check.Equal(bench.Watch('A', 30, 100), "A:40 B:100 C:100");
    // Lavg = 120/3 passes. A would have U = 120/40/60 = .05, against U(B) = 30/30/100 = .01 and
    // U(C) = 10/20/100 = .005. C gets Lb = 10.
    check.Equal(bench.Watch('A', 40, 100), "A:60 B:100 C:20");
    // Lavg = 220/4 passes 4 * 20/2, and there is free room.
    check.Equal(bench.Watch('A', 50, 20), "A:80 B:100 C:20");
}

void
RevisedLazy(Checks& check)
{
    CacheBench bench("revised-lazy", 100, {100, 90, 10});
    bench.Watch('A', 0, 20);
    check.Equal(bench.Watch('B', 1000, 90), "A:5 B:90");
    // U(A) = 20/1001/5 is below U(B) = 90/1/90.
    check.Equal(bench.Watch('C', 1001, 1), "B:90 C:10");

    CacheBench shortSegments("revised-lazy", 100, {100, 99});
    shortSegments.Watch('A', 0, 4);
    check.Equal(shortSegments.Watch('B', 1, 1), "B:99");
}

void
Hyper(Checks& check)
{
    CacheBench bench("hyper", 200, {100, 100, 50, 60, 45});
    bench.slowness['A'] = 1.8; // a prefetching length of 100 (1 - 1/1.8) = 44
    bench.Watch('A', 0, 10);
    bench.Watch('B', 10, 20);
    // A has the least utility, gets Lb = 10, and keeps ceil(44/10) segments.
    check.Equal(bench.Watch('C', 20, 50), "A:50 B:100 C:50");
    // A is premium now, so although U(A) = 10/30/50 is the least, B goes, down to 2 Lb.
    check.Equal(bench.Watch('D', 30, 60), "A:50 B:40 C:50 D:60");
    // C and D are one segment each, and become premium without loss. Then A has the least
    // utility, 10/40/50, and at 20 bytes 10/40/20 it is still below U(B) = 20/30/40. At 10 bytes
    // it is above, so B loses a segment.
    check.Equal(bench.Watch('E', 40, 1), "A:10 B:20 C:50 D:60 E:45");
}

// A later segment i is worth 1 / ((Tc - Tr) i); the comments give the denominators.
void
Exponential(Checks& check)
{
    CacheBench bench = MakeBench("exponential", 200, 0.2, {160, 160, 160});
    check.Equal(bench.policy->GetSegment(0, 5).value(), ByteRange{0, 10});
    check.Equal(bench.policy->GetSegment(0, 100).value(), ByteRange{80, 160});
    check.Equal(Play(bench, 'A', 0), "A:20");
    check.Equal(Play(bench, 'A', 10), "A:160");
    check.Equal(Play(bench, 'B', 20), "A:160 B:20");
    // B's segment 2 fits. Its segment 3 (20 * 3) displaces A's segment 4 (30 * 4); its segment 4
    // (20 * 4) displaces A's segment 3 (30 * 3).
    check.Equal(Play(bench, 'B', 40), "A:40 B:160");
    // The reserve holds two heads, and A's is the least recently requested.
    check.Equal(Play(bench, 'C', 41), "A:20-40 B:160 C:20");
    // A's segment 3 (32 * 3) is worth less than B's last (2 * 4).
    check.Equal(Play(bench, 'A', 42), "A:40 B:20-160 C:20");
}

void
Uniform(Checks& check)
{
    CacheBench bench = MakeBench("uniform", 140, 40.0 / 140, {120, 120});
    Play(bench, 'A', 0);
    check.Equal(Play(bench, 'A', 10), "A:120");
    Play(bench, 'B', 18);
    // B's segments cost 12, 24, 36, 48; A's last ones 100, 80, 60, 40. Three change hands.
    check.Equal(Play(bench, 'B', 30), "A:60 B:80");
}

void
Section(Checks& check)
{
    CacheBench bench("section", 1000, {100});
    const CacheViewing first = bench.Request('A', 0);
    check.Equal(bench.GetContent(), "A:20");
    bench.End(first, 60, 1);
    const CacheViewing second = bench.Request('A', 2);
    check.Equal(bench.GetContent(), "A:60");
    bench.End(second, 10, 3);
    check.Equal(bench.GetContent(), "A:35");
}

void
FineGrained(Checks& check)
{
    CacheBench bench("fine-grained", 60, {100, 100}, "Window", UintegerValue(2));
    check.Equal(bench.Watch('A', 0, 30), "A:60");      // free room is filled greedily
    check.Equal(bench.Watch('B', 1, 20), "A:40 B:20"); // 50 watched seconds, and 10 that were there
    check.Equal(bench.Watch('B', 2, 50), "A:30 B:30"); // B's first 20 lead; A's 30 were there first
    check.Equal(bench.Watch('B', DAY, 50), "A:10 B:50");
    // On the third day, the first is forgotten, and with it all of A.
    check.Equal(bench.Watch('B', 2 * DAY, 5), "B:60");
}

void
ExponentialPopularity(Checks& check)
{
    // Segments end at 1, 3, 7, 15, 31. With 5 and 2 viewers, A's are worth 5, 2.5, 1.67, 1.25, 1
    // and B's 2, 1, 0.67, so the best 16 bytes are A's four and B's one.
    CacheBench bench("exponential-popularity", 16, {100, 100});
    WatchRecords(bench, 'A', {1}, {5});
    WatchRecords(bench, 'B', {100}, {2});
    check.Equal(bench.GetContent(), "A:15 B:1");
}

void
Zipf(Checks& check)
{
    // Records are seconds 1, 4, 7 and 10. A has 140/x viewers and B a flat 25, so A's first five
    // seconds (140/5 = 28) rank above all of B, and its sixth (23.3) below.
    CacheBench bench("zipf", 15, {10, 10}, "GoodFit", DoubleValue(1));
    WatchRecords(bench, 'A', {1, 4, 7, 10}, {140, 35, 20, 14});
    WatchRecords(bench, 'B', {10}, {25});
    check.Equal(bench.GetContent(), "A:5 B:10");

    check.Equal(bench.policy->GetStatistics().at("cache_fit_share"), 1);
}

void
Ipb(Checks& check)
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
    check.Near(run("ipb"), 69, 1);
    check.Near(run("zipf"), 31, 1);
}

void
ChunkLru(Checks& check)
{
    // Chunks of 4 bytes; A's last has 2.
    CacheBench bench("chunk-lru", 12, {10, 8});
    const CacheViewing a = Arrive(bench, 'A', 0, 0);
    const CacheViewing b = Arrive(bench, 'B', 0, 0);
    check.Equal(bench.GetContent(), "");
    Send(bench, a, {0, 1}, 0);
    check.Equal(bench.GetContent(), "A:4");
    Send(bench, a, {1, 9}, 0);
    check.Equal(bench.GetContent(), "A:10");
    Send(bench, b, {0, 1}, 0);
    check.Equal(bench.GetContent(), "A:4-10 B:4");
    Send(bench, Arrive(bench, 'A', 5, 0), {5, 6}, 0); // a start within a chunk uses it too
    Send(bench, b, {1, 5}, 0);
    check.Equal(bench.GetContent(), "A:4-8 B:8");
}

/// Uses objects of one chunk each, in turn. @return those that are then cached, as in "ABD"
std::string
UseChunks(CacheBench& bench, const std::string& objects)
{
    for (char object : objects)
    {
        Send(bench, Arrive(bench, object, 0, 0), {0, 4}, 0);
    }
    std::string cached = bench.GetContent();
    cached.erase(std::remove_if(cached.begin(), cached.end(), [](char c) { return c < 'A'; }),
                 cached.end());
    return cached;
}

void
ChunkLfu(Checks& check)
{
    const std::vector<uint64_t> sizes(4, 4);
    CacheBench bench("chunk-lfu", 8, sizes, "HalfLife", TimeValue(Seconds(100)));
    check.Equal(UseChunks(bench, "AAABBC"),
                "AB");                        // C's one use is the fewest, so it passes through
    check.Equal(UseChunks(bench, "C"), "AC"); // but it counted, and of equals the older goes
    // After 90 s, C's two uses count 1.07, and after 110 s two count 0.93.
    Send(bench, Arrive(bench, 'D', 0, 90), {0, 4}, 90);
    check.Equal(UseChunks(bench, ""), "AC");
    CacheBench later("chunk-lfu", 8, sizes, "HalfLife", TimeValue(Seconds(100)));
    UseChunks(later, "AAABB");
    Send(later, Arrive(later, 'D', 0, 110), {0, 4}, 110);
    check.Equal(UseChunks(later, ""), "AD");

    // An offer is no use, so C takes free room only, and loses it to any chunk that has had one.
    CacheBench offered("chunk-lfu", 8, sizes);
    UseChunks(offered, "A");
    offered.policy->OnWantedAgain(2, {0, 4}, 0);
    check.Equal(UseChunks(offered, ""), "AC");
    check.Equal(UseChunks(offered, "B"), "AB");
}

void
S3Fifo(Checks& check)
{
    // Room for four chunks, of which one is the small queue's; two are remembered.
    const std::vector<uint64_t> sizes(7, 4);
    CacheBench bench("s3-fifo",
                     16,
                     sizes,
                     "SmallShare",
                     DoubleValue(0.25),
                     "GhostShare",
                     DoubleValue(0.5));
    check.Equal(UseChunks(bench, "ABCDAAB"), "ABCD");
    check.Equal(UseChunks(bench, "E"), "ACDE"); // A had two hits and moves on; B had one
    check.Equal(UseChunks(bench, "B"), "ABDE"); // remembered, so it joins the main queue
    check.Equal(UseChunks(bench, "F"), "ABEF");
    check.Equal(UseChunks(bench, "G"), "ABFG");
    check.Equal(UseChunks(bench, "C"), "ABCG"); // forgotten by now
    check.Equal(UseChunks(bench, "E"), "ABCE");
    check.Equal(UseChunks(bench, "AF"), "ACEF"); // the main queue is too long, and A has a hit left
    check.Equal(UseChunks(bench, "G"), "ACFG");

    // Five hits carry A round the main queue three times.
    CacheBench rounds("s3-fifo", 8, sizes, "PromotionHits", UintegerValue(1));
    check.Equal(UseChunks(rounds, "AABCAAAAA"), "AC");
    check.Equal(UseChunks(rounds, "CDDEEF"), "AF");
    check.Equal(UseChunks(rounds, "FG"), "FG");

    // After an offer, A's first use is no hit. So one more does not earn it the main queue.
    CacheBench offered("s3-fifo", 8, sizes);
    offered.policy->OnWantedAgain(0, {0, 4}, 0);
    check.Equal(UseChunks(offered, ""), "A");
    check.Equal(UseChunks(offered, "AABC"), "BC");
}

void
TinyLfu(Checks& check)
{
    // Room for four chunks: one in the window, and at most two protected.
    const std::vector<uint64_t> sizes(7, 4);
    CacheBench bench("tiny-lfu", 16, sizes, "WindowShare", DoubleValue(0.25));
    check.Equal(UseChunks(bench, "ABCDE"), "ABCE"); // D was used no more often than A
    check.Equal(UseChunks(bench, "D"), "ABCD");
    check.Equal(UseChunks(bench, "F"), "BCDF"); // now it was, counting the use before its eviction
    check.Equal(UseChunks(bench, "BFG"), "BDFG");   // B is protected, so F meets C
    check.Equal(UseChunks(bench, "DFGGA"), "ADFG"); // D and F have pushed B out of protection

    // With one protected chunk, B pushes A back, where it is met before the newer D.
    CacheBench one("tiny-lfu",
                   16,
                   sizes,
                   "WindowShare",
                   DoubleValue(0.25),
                   "ProtectedShare",
                   DoubleValue(0.4));
    check.Equal(UseChunks(one, "ABCDABDDEEEF"), "BDEF");

    // Counts are halved at the eighth use, so B's five uses count 3, and A's earlier five 2.
    CacheBench halved("tiny-lfu", 8, sizes, "SampleSize", DoubleValue(4));
    check.Equal(UseChunks(halved, "AAAAABBBBBC"), "BC");
    CacheBench capped("tiny-lfu", 8, sizes, "MaxCount", UintegerValue(2));
    check.Equal(UseChunks(capped, "AABBBC"), "AC");

    // B's offer is not counted, so with one use it does not beat A.
    CacheBench offered("tiny-lfu", 8, std::vector<uint64_t>(3, 4));
    UseChunks(offered, "A");
    offered.policy->OnWantedAgain(1, {0, 4}, 0);
    check.Equal(UseChunks(offered, ""), "AB");
    check.Equal(UseChunks(offered, "BC"), "AC");
}

void
Lookahead(Checks& check)
{
    // Blocks of 30 bytes, and room for one. Future viewings are at least 3000 s from these.
    CacheBench bench("lookahead", 30, {9000, 9000});
    bench.startupBytes = 30;
    const CacheViewing leaderA = Arrive(bench, 'A', 3000, 0);
    const CacheViewing leaderB = Arrive(bench, 'B', 3000, 0);
    const CacheViewing farA = Arrive(bench, 'A', 2500, 0);
    const CacheViewing nearB = Arrive(bench, 'B', 2900, 0);
    Send(bench, leaderA, {3000, 3030}, 0);
    check.Equal(bench.GetContent(), "A:3000-3030");
    Send(bench, leaderB, {3000, 3030}, 0); // needed in 100 s, against 500 s
    check.Equal(bench.GetContent(), "B:3000-3030");
    Send(bench, leaderB, {3030, 3060}, 0); // needed in 130 s
    check.Equal(bench.GetContent(), "B:3000-3030");
    bench.End(nearB, 1, 0); // now nobody is coming for it
    Send(bench, leaderA, {3030, 3060}, 0);
    check.Equal(bench.GetContent(), "A:3030-3060");
    Send(bench, farA, {2500, 3040}, 0); // a viewer is inside the block
    Arrive(bench, 'B', 3059, 0);
    Send(bench, leaderB, {3060, 3090}, 0);
    check.Equal(bench.GetContent(), "A:3030-3060");
}

} // namespace

std::vector<WorkedExample>
ListCacheExamples()
{
    return {
        {CachePolicy::GetTypeId(), "none", None},
        {CachePolicy::GetTypeId(), "lru", Lru},
        {CachePolicy::GetTypeId(), "prefix", Prefix},
        {CachePolicy::GetTypeId(), "lazy", Lazy},
        {CachePolicy::GetTypeId(), "revised-lazy", RevisedLazy},
        {CachePolicy::GetTypeId(), "hyper", Hyper},
        {CachePolicy::GetTypeId(), "exponential", Exponential},
        {CachePolicy::GetTypeId(), "uniform", Uniform},
        {CachePolicy::GetTypeId(), "section", Section},
        {CachePolicy::GetTypeId(), "fine-grained", FineGrained},
        {CachePolicy::GetTypeId(), "exponential-popularity", ExponentialPopularity},
        {CachePolicy::GetTypeId(), "zipf", Zipf},
        {CachePolicy::GetTypeId(), "ipb", Ipb},
        {CachePolicy::GetTypeId(), "chunk-lru", ChunkLru},
        {CachePolicy::GetTypeId(), "chunk-lfu", ChunkLfu},
        {CachePolicy::GetTypeId(), "s3-fifo", S3Fifo},
        {CachePolicy::GetTypeId(), "tiny-lfu", TinyLfu},
        {CachePolicy::GetTypeId(), "lookahead", Lookahead},
    };
}

} // namespace ns3::streaming::test
