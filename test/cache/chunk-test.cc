// SPDX-License-Identifier: GPL-2.0-only

#include "../support/chunk-model.h"
#include "../support/program.h"
#include "../support/simulation.h"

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

/// @return the saving of a cache of 1 s chunks, and that of the separate model
std::pair<double, double>
CompareWithModel(const Workload& workload, const std::string& cache, const std::string& size)
{
    Simulation run(workload);
    run.ideal = true;
    run.helper.SetCache(cache, "Length", StringValue("1s"));
    run.helper.SetPrefetch("on-demand");
    run.SetProxy("CacheSize", size);
    run.SetClient("Startup", "0s");
    const Summary& summary = run.Run();
    const double missed =
        CountChunkMisses(cache, workload, 1, ParseSize(size, summary.catalogBytes));
    return {summary.backboneSaving.value(), 1 - missed / summary.viewedBytes};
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

TEST_P(ChunkCaches, AreOfferedWhatASecondViewerWantsOfTheFirstsPrefetching)
{
    Simulation run(MakeArrivals(100, 80e3, {0, 10}));
    Prepare(run, "eager");
    EXPECT_EQ(run.Run().backboneBytes, 100U * 10'000);
}

TEST_P(ChunkCaches, LeaveWhatTheyCannotKeepOfAnOfferToTheFirstViewer)
{
    // It holds two chunks. Each viewer fetches at most the whole, and the offers come to an end.
    Simulation run(MakeArrivals(100, 80e3, {0, 10}));
    Prepare(run, "eager");
    run.SetProxy("CacheSize", "8%");
    EXPECT_LE(run.Run().backboneBytes, 2U * 100 * 10'000);
    EXPECT_GE(run.summary.backboneBytes, (2U * 100 - 16) * 10'000);
    run.ExpectClean();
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

TEST_P(ChunkCaches, SLOW_MissWhatAModelOfLruMisses)
{
    Workload workload = MakeSmallDemo({{"Viewings", "150"}, {"Objects", "12"}});
    workload.ApplyProfile(ReadSegmentSizes(SOURCE_FOLDER "/examples/data/segments.csv"), true);
    Simulation run(workload);
    Prepare(run, "on-demand");
    run.SetProxy("CacheSize", "30%");
    run.SetClient("Startup", "0s");
    const Summary& summary = run.Run();
    const double missed = CountChunkMisses("chunk-lru", workload, 4, summary.catalogBytes * 3 / 10);
    // Packets are sent 0.1 s ahead, so now and then a viewer reaches one more chunk.
    EXPECT_NEAR(summary.backboneBytes, missed, (run.ideal ? 0.001 : 0.005) * missed);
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

TEST(MadeUpLog, SLOW_EachChunkCacheSavesWhatItsModelDoesAndNoOthers)
{
    constexpr double TOLERANCE = 0.0005;
    const Workload workload =
        MakeSmallDemo({{"Viewings", "800"}, {"Objects", "100"}, {"MeanGap", "20s"}});
    for (const char* size : {"2%", "10%"})
    {
        std::vector<double> others;
        for (const char* cache : {"chunk-lru", "chunk-lfu", "s3-fifo", "tiny-lfu"})
        {
            const auto [saving, model] = CompareWithModel(workload, cache, size);
            EXPECT_NEAR(saving, model, TOLERANCE) << cache << ' ' << size;
            for (double other : others)
            {
                EXPECT_GT(std::abs(model - other), 2 * TOLERANCE) << "one could pass for another";
            }
            others.push_back(model);
        }
    }
}

/// A cache, its size, and what libCacheSim saves; for chunk-lfu, which it lacks, another model.
using RealDataSavings = ::testing::TestWithParam<std::tuple<std::string, std::string, double>>;

TEST_P(RealDataSavings, AreLibCacheSimsOnKuaiRand)
{
    const auto& [cache, size, libCacheSim] = GetParam();
    const std::optional<std::string> path = FindRealData("kuairand.csv");
    if (!path)
    {
        GTEST_SKIP() << "the real data sets are absent";
    }
    const auto [saving, model] = CompareWithModel(ReadTrace(*path), cache, size);
    // A chunk that chunk-lfu has declined is still in transit for a second, which the model omits.
    EXPECT_NEAR(saving, model, cache == "chunk-lfu" ? 0.001 : 0.0005);
    // Its W-TinyLFU counts in a sketch, and ours exactly. Only the model tells that one from
    // S3-FIFO.
    EXPECT_NEAR(saving, libCacheSim, cache == "tiny-lfu" ? 0.02 : 0.001);
}

// At 10%, libCacheSim's W-TinyLFU was given its size in chunks; in bytes it overflows.
INSTANTIATE_TEST_SUITE_P(SLOW,
                         RealDataSavings,
                         ::testing::ValuesIn(std::vector<RealDataSavings::ParamType>{
                             {"chunk-lru", "2%", 0.204},
                             {"chunk-lru", "10%", 0.540},
                             {"chunk-lru", "20%", 0.712},
                             {"chunk-lfu", "2%", 0.316},
                             {"chunk-lfu", "10%", 0.623},
                             {"chunk-lfu", "20%", 0.753},
                             {"s3-fifo", "2%", 0.297},
                             {"s3-fifo", "10%", 0.603},
                             {"s3-fifo", "20%", 0.740},
                             {"tiny-lfu", "2%", 0.301},
                             {"tiny-lfu", "10%", 0.601},
                             {"tiny-lfu", "20%", 0.741}}));

} // namespace ns3::streaming::test
