// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

namespace ns3::streaming::test
{

namespace
{

const std::string PLAIN = "--cache=none --prefetch=on-demand --memorySize=1GB ";

const std::string BACKBONE = "--network=backbone --packetSize=8000 ";

/// Runs the small traces in cases/, each of which stands for a kind of wrong result.
class Cases : public ProgramTest
{
  protected:
    CsvRow Run(const std::string& trace, const std::string& flags)
    {
        Sim("--trace='" SOURCE_FOLDER "/test/proxy/cases/" + trace + ".csv' --out=o " + flags);
        return ReadCsv("o/summary.csv").at(0);
    }

    double Get(const std::string& column, const std::string& trace, const std::string& flags)
    {
        return std::stod(Run(trace, flags).at(column));
    }

    /// Expects `seconds` of a 64 kbit/s object on the backbone, on both networks.
    void ExpectBackbone(const std::string& trace, const std::string& flags, double seconds)
    {
        for (const char* network : {" --network=packet", " --network=ideal"})
        {
            EXPECT_NEAR(Get("backbone_bytes", trace, PLAIN + flags + network) / 8000, seconds, 1)
                << network;
        }
    }
};

} // namespace

TEST_F(Cases, SLOW_NoPrefetcherOutrunsASlowPath)
{
    // The 600 s take 1200 s. The startup buffer's 2 s take 4 s, which is no stall.
    for (const std::string& prefetcher : ListSchemes(PrefetchPolicy::GetTypeId()))
    {
        EXPECT_NEAR(Get("stall_seconds",
                        "slow-path",
                        "--cache=none --transport=udp --prefetch=" + prefetcher),
                    1200 - 600 - 4,
                    3)
            << prefetcher;
    }
}

TEST_F(Cases, ViewersWhoArriveTogetherShareWhatTheCacheKeeps)
{
    for (const char* cache : {"lru", "lazy", "lookahead", "ipb"})
    {
        const CsvRow summary =
            Run("same-instant", "--cacheSize=100% --cache=" + std::string(cache));
        EXPECT_EQ(summary.at("backbone_bytes"), summary.at("catalog_bytes")) << cache;
    }
}

TEST_F(Cases, ViewersWhoArriveTogetherEachFetchWhatTheCacheDeclines)
{
    for (const char* flags : {"--cache=none", "--cache=lookahead --cacheSize=0"})
    {
        const CsvRow summary = Run("same-instant", flags);
        EXPECT_EQ(summary.at("backbone_bytes"), summary.at("viewed_bytes")) << flags;
    }
}

TEST_F(Cases, AFollowerThatCatchesUpFetchesNothingInVain)
{
    for (const std::string rate : {"60kbps", "70kbps", "80kbps", "90kbps"})
    {
        const CsvRow summary = Run(
            "follower",
            "--cache=lookahead --prefetch=deadline --cacheSize=20% --transport=udp --backbone=" +
                rate);
        EXPECT_LE(std::stod(summary.at("backbone_bytes")),
                  1.03 * std::stod(summary.at("origin_bytes")))
            << rate;
    }
}

TEST_F(Cases, AFollowerUsesItsOwnPathWhenItsLeadersIsBusy)
{
    for (const std::string& buffer : ListSchemes(BufferPolicy::GetTypeId()))
    {
        EXPECT_EQ(Get("stall_count",
                      "seek-back",
                      BACKBONE + "--cache=none --memorySize=100% --buffer=" + buffer),
                  0)
            << buffer;
    }
}

TEST_F(Cases, AStreamDoesNotWaitForTheBusyPathOfOneWhoIsMerging)
{
    EXPECT_EQ(Get("stall_count", "merging-gap", BACKBONE + "--cache=none --sharing=merging"), 0);
}

TEST_F(Cases, SmallPacketsDoNotKeepANearerOneFromItsPath)
{
    EXPECT_EQ(Get("stall_count",
                  "small-packets",
                  BACKBONE + "--cache=none --prefetch=deadline --buffer=srb --sharing=threshold "
                             "--memorySize=100% --backbone=100Mbps"),
              0);
}

TEST_F(Cases, FillsGiveWayToViewersOnOtherConnections)
{
    // Four small windows keep the viewers below the top rate even under a cache that has no fills.
    const std::string flags = "--ladder=300kbps,750kbps,1200kbps,1850kbps,2850kbps "
                              "--abr=throughput --backbone=4Mbps --cacheSize=100% --connections=4 ";
    EXPECT_GE(Get("bitrate_mean_bps", "pair", flags + "--cache=lazy"),
              0.95 * Get("bitrate_mean_bps", "pair", flags + "--cache=chunk-lru"));
}

TEST_F(Cases, FillsTakeNothingFromASecondViewerOfTheSameChunks)
{
    const std::string flags =
        "--ladder=300kbps,750kbps,1200kbps,1850kbps,2850kbps --abr=throughput --backbone=4Mbps "
        "--cacheSize=100% --packetSize=4000 ";
    // Of 15 chunks, the first is at the lowest rate, and the others at the top.
    const CsvRow summary = Run("pair", flags);
    EXPECT_EQ(std::stod(summary.at("bitrate_mean_bps")), (300e3 + 14 * 2850e3) / 15);
    EXPECT_EQ(summary.at("stall_count"), "0");
}

TEST_F(Cases, EveryChunkCacheSharesWhatOneViewerHasPrefetched)
{
    for (const std::string cache : {"chunk-lru", "chunk-lfu", "s3-fifo", "tiny-lfu"})
    {
        EXPECT_EQ(
            Get("backbone_saving",
                "close",
                BACKBONE + "--prefetch=eager --cacheSize=100% --backbone=100Mbps --cache=" + cache),
            0.5)
            << cache;
    }
}

TEST_F(Cases, AChunkThatIsEvictedOnItsWayIsNotFetchedAgain)
{
    EXPECT_EQ(Get("backbone_saving",
                  "chunk-evicted",
                  "--network=backbone --cache=tiny-lfu --prefetch=on-demand --backbone=1Gbps"),
              0);
}

TEST_F(Cases, AByteThatIsWastedIsNoViewersOwn)
{
    const CsvRow summary =
        Run("double-count",
            BACKBONE + "--cache=none --prefetch=deadline --sharing=merging --backbone=6566400");
    const double wasted = std::stod(summary.at("prefetch_wasted_bytes"));
    EXPECT_GT(wasted, 0);
    EXPECT_EQ(std::stod(summary.at("origin_bytes")) + wasted,
              std::stod(summary.at("backbone_bytes")));
}

TEST_F(Cases, AMergingStreamAsksForNoSliversOnAShortRoundTrip)
{
    const CsvRow summary = Run("tiny-fetches",
                               "--network=backbone --cache=none --sharing=merging --startup=5s "
                               "--backbone=1Gbps --transport=udp --backboneDelay=10us");
    EXPECT_LT(std::stod(summary.at("packets")),
              1.1 * std::stod(summary.at("backbone_bytes")) / 1400);
}

TEST_F(Cases, SLOW_CubicCarriesAboutWhatRenoDoesOnALossyLink)
{
    const auto getTime = [this](const std::string& flags) {
        return 60 + Get("stall_seconds",
                        "five",
                        "--cache=none --prefetch=on-demand --topology=star --backbone=1Gbps "
                        "--backboneDelay=1ms --access=5Mbps --accessDelay=20ms --loss=1% " +
                            flags);
    };
    const double reno = getTime("--clientTransport=tcp --tcp=newreno");
    // The last is ns-3's own default, as a user's program has it.
    for (const char* flags :
         {"--clientTransport=tcp",
          "--clientTransport=udp",
          "--clientTransport=tcp --ns3::TcpL4Protocol::SocketType=ns3::TcpCubic"})
    {
        EXPECT_GE(reno / getTime(flags), 0.7) << flags;
    }
}

TEST_F(Cases, AShortPauseCostsNoSecondPatchOrInterval)
{
    // One full stream, and the 100 s that the second viewer has missed.
    ExpectBackbone("pause-patching", "--sharing=greedy", 400 + 100);
    ExpectBackbone("pause-interval", "--buffer=interval", 400 + 100);
}

TEST_F(Cases, AFollowerFetchesOnlyTheGap)
{
    ExpectBackbone("three-viewers", "--buffer=interval --startup=10s", 200 + 10 + 10);
}

TEST_F(Cases, AnEagerFollowerWhoseLeaderLeavesFetchesOnlyTheNewGap)
{
    // The second viewer has been sent up to 52 s when it leaves, and the first then plays 60 s.
    ExpectBackbone("leader-leaves", "--buffer=interval --prefetch=eager", 200 + 10 + 10 + 8);
}

TEST_F(Cases, ARunningBufferWaitsItsLengthForAnotherReader)
{
    ExpectBackbone("reader-leaves", "--buffer=running", 400);
}

TEST_F(Cases, ASharedRunningBufferGrowsIntoTheFreeMemory)
{
    ExpectBackbone("growing", "--buffer=srb --memorySize=1000KB", 400);
}

TEST_F(Cases, TheBoundCountsWhatTheWarmUpMayHaveFetched)
{
    const CsvRow summary =
        Run("warm-up", "--network=ideal --cache=lru --cacheSize=100% --warmup=100s");
    EXPECT_EQ(std::stod(summary.at("backbone_saving")), 1);
    EXPECT_EQ(std::stod(summary.at("offline_bound")), 1);
}

TEST_F(Cases, SLOW_ThereIsNoBoundWhereViewingsAreHeldUpOrShare)
{
    EXPECT_EQ(Run("follower", "").count("offline_bound"), 1U);
    for (const char* flags : {"--backbone=60kbps",
                              "--backboneDelay=300ms --startup=30s",
                              "--sharing=greedy",
                              "--buffer=interval"})
    {
        EXPECT_EQ(Run("follower", flags).count("offline_bound"), 0U) << flags;
    }
}

TEST_F(Cases, ThereIsNoBoundWhereOneViewingCanUseWhatAnotherFetchedAhead)
{
    EXPECT_EQ(Run("pause-patching", "--network=ideal").count("offline_bound"), 0U);
    EXPECT_EQ(Run("pause-patching", "--network=ideal --prefetch=on-demand --startup=0s")
                  .count("offline_bound"),
              1U);
}

TEST_F(Cases, TheIdealNetworkSeesWhatATinyCacheDoesForViewersWhoArriveTogether)
{
    // The cache holds 3 s, less than a block. Without it nothing is saved, and at most 4 in 5 can
    // be.
    for (const char* network : {"ideal", "packet"})
    {
        EXPECT_GT(Get("backbone_saving",
                      "same-instant",
                      "--cache=lookahead --cacheSize=5% --prefetch=on-demand --network=" +
                          std::string(network)),
                  0.4)
            << network;
    }
}

TEST_F(Cases, FixedSegmentsFitAShortObjectsReserve)
{
    // Of 7.5 MB, the second viewing finds the first 32 blocks, and the last two find all.
    EXPECT_NEAR(
        Get("byte_hit_ratio", "repeat", "--network=ideal --cache=exponential --cacheSize=200%"),
        (32 * 32e3 / 7.5e6 + 2) / 4,
        1e-6);
}

} // namespace ns3::streaming::test
