// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"
#include "../support/simulation.h"

#include <list>

namespace ns3::streaming::test
{

namespace
{

/// Notes where the chunks begin that are used.
class WatchedChunkCache : public ChunkLruCache
{
  public:
    std::vector<uint64_t> uses;

  protected:
    void OnHit(const MediaChunk& chunk) override
    {
        uses.push_back(chunk.range.begin);
        ChunkLruCache::OnHit(chunk);
    }

    void OnMiss(const MediaChunk& chunk) override
    {
        uses.push_back(chunk.range.begin);
        ChunkLruCache::OnMiss(chunk);
    }
};

/// @return the bytes that an LRU cache misses, if each chunk of 4 s is asked for as it begins to
/// play
uint64_t
CountLruMisses(const Workload& workload, uint64_t capacity)
{
    using Key = std::tuple<ObjectId, uint64_t, uint64_t>; // the object, the first byte, the size
    std::multimap<double, Key> requests;
    for (const Viewing& viewing : workload.viewings)
    {
        const MediaObject& object = workload.catalog->Get(viewing.object);
        for (int at = 0; at < std::min(viewing.pieces[0].watch, object.duration); at += 4)
        {
            requests.emplace(
                viewing.time + at,
                Key{object.id, object.ByteAt(at), object.ByteAt(at + 4) - object.ByteAt(at)});
        }
    }
    std::list<Key> order;
    uint64_t held = 0;
    uint64_t missed = 0;
    for (const auto& [time, key] : requests)
    {
        if (std::find(order.begin(), order.end(), key) == order.end())
        {
            held += std::get<2>(key);
            missed += std::get<2>(key);
        }
        order.remove(key);
        order.push_back(key);
        for (; held > capacity; order.pop_front())
        {
            held -= std::get<2>(order.front());
        }
    }
    return missed;
}

} // namespace

class ChunkCaches : public ::testing::TestWithParam<std::string>
{
  protected:
    void Prepare(Simulation& run,
                 const std::string& prefetcher,
                 const std::string& sharing = "unicast")
    {
        run.ideal = GetParam() == "ideal";
        run.options.backboneOnly = GetParam() == "backbone";
        run.options.backboneRate = 1e9;
        run.options.backboneDelay = run.options.accessDelay = 0.001;
        run.helper.SetProxyAttribute("Cache", PointerValue(cache));
        run.helper.SetPrefetch(prefetcher);
        run.helper.SetSharing(sharing);
        run.SetProxy("CacheSize", "100%");
    }

    const Ptr<WatchedChunkCache> cache{CreateObject<WatchedChunkCache>()};
};

TEST_P(ChunkCaches, FetchAMissingChunkWhole)
{
    // A viewer of 2.5 s is sent 4.5 s, and so uses two chunks.
    Workload workload = MakeArrivals(100, 80e3, {0});
    workload.viewings[0].pieces[0].watch = 2.5;
    Simulation run(workload);
    Prepare(run, "on-demand");
    EXPECT_EQ(run.Run().backboneBytes, 8U * 10'000);
    EXPECT_EQ(run.summary.cachePeakBytes, 8U * 10'000);
}

TEST_P(ChunkCaches, LeaveAPrefetchedChunkInTransitUntilItIsSent)
{
    Workload workload = MakeArrivals(100, 80e3, {0});
    workload.viewings[0].pieces[0].watch = 2.5;
    Simulation run(workload);
    Prepare(run, "eager");
    EXPECT_EQ(run.Run().backboneBytes, 100U * 10'000);
    EXPECT_EQ(run.summary.cachePeakBytes, 8U * 10'000);
}

TEST_P(ChunkCaches, AreUsedOnceAcrossAPauseAndAgainAfterAJumpBack)
{
    // It pauses at 3 s, having been sent 5 s, plays on to 11 s, and then watches 0 to 3 s again.
    Workload workload = MakeArrivals(100, 80e3, {0});
    workload.viewings[0].pieces = {{0, 3}, {3, 8, 10}, {0, 3, 1}};
    Simulation run(workload);
    Prepare(run, "on-demand");
    run.Run();
    EXPECT_EQ(cache->uses, (std::vector<uint64_t>{0, 40'000, 80'000, 120'000, 0, 40'000}));
}

TEST_P(ChunkCaches, FetchNothingAgainThatAJoinerHasHeard)
{
    // The cache holds two chunks. So it takes one full stream, and a patch of up to 42 s in chunks.
    Simulation run(MakeArrivals(100, 80e3, {0, 40}));
    Prepare(run, "on-demand", "greedy");
    run.SetProxy("CacheSize", "8%");
    EXPECT_LE(run.Run().backboneBytes, (100U + 44) * 10'000);
    run.ExpectClean();
}

TEST_P(ChunkCaches, MissWhatAModelOfLruMisses)
{
    Workload workload = MakeSmallDemo({{"Viewings", "150"}, {"Objects", "12"}});
    workload.ApplyProfile(ReadSegmentSizes(SOURCE_FOLDER "/examples/data/segments.csv"), true);
    Simulation run(workload);
    Prepare(run, "on-demand");
    run.SetProxy("CacheSize", "30%");
    run.SetClient("Startup", "0s");
    const Summary& summary = run.Run();
    const double missed = CountLruMisses(workload, summary.catalogBytes * 3 / 10);
    // Packets are sent 0.1 s ahead, so now and then a viewer reaches one more chunk.
    EXPECT_NEAR(summary.backboneBytes, missed, (run.ideal ? 0.001 : 0.02) * missed);
}

INSTANTIATE_TEST_SUITE_P(,
                         ChunkCaches,
                         ::testing::Values("ideal", "backbone", "packet"),
                         NameByScheme);

using OwnEviction = ProgramTest;

TEST_F(OwnEviction, IsFoundByName)
{
    // With room for two, a's second use spares it when c comes, though b is more recent.
    Write("log.csv", "time,object,duration\n0,a,4\n10,a,4\n20,b,4\n30,c,4\n40,a,4\n");
    const auto getSeconds = [this](const std::string& cache) {
        const Outcome outcome =
            Shell(PROGRAM_FOLDER "/streaming-own-eviction --trace=log.csv --network=ideal "
                                 "--cacheSize=1MB --out=out --cache=" +
                  cache);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return std::stod(ReadCsv("out/summary.csv").at(0).at("backbone_bytes")) / 125e3;
    };
    EXPECT_EQ(getSeconds("clock"), 12);
    EXPECT_EQ(getSeconds("chunk-lru"), 16);
}

/// A cache, its size, its saving and the tolerance.
using RealDataSavings =
    ::testing::TestWithParam<std::tuple<std::string, std::string, double, double>>;

TEST_P(RealDataSavings, AreLibCacheSimsOnKuaiRand)
{
    const auto& [cache, size, saving, tolerance] = GetParam();
    const std::optional<std::string> path = FindRealData("kuairand.csv");
    if (!path)
    {
        GTEST_SKIP() << "../shared/data is absent";
    }
    Simulation run(ReadTrace(*path));
    run.ideal = true;
    run.helper.SetCache(cache, "Length", StringValue("1s"));
    run.helper.SetPrefetch("on-demand");
    run.SetProxy("CacheSize", size);
    run.SetClient("Startup", "0s");
    EXPECT_NEAR(run.Run().backboneSaving.value(), saving, tolerance);
}

// At 10%, libCacheSim's W-TinyLFU was given its size in chunks; in bytes it overflows.
INSTANTIATE_TEST_SUITE_P(,
                         RealDataSavings,
                         ::testing::ValuesIn(std::vector<RealDataSavings::ParamType>{
                             {"chunk-lru", "2%", 0.204, 0.01},
                             {"chunk-lru", "10%", 0.540, 0.01},
                             {"chunk-lru", "20%", 0.712, 0.01},
                             {"s3-fifo", "2%", 0.297, 0.02},
                             {"s3-fifo", "10%", 0.603, 0.02},
                             {"s3-fifo", "20%", 0.740, 0.02},
                             {"tiny-lfu", "2%", 0.301, 0.02},
                             {"tiny-lfu", "10%", 0.601, 0.02},
                             {"tiny-lfu", "20%", 0.741, 0.02}}));

} // namespace ns3::streaming::test
