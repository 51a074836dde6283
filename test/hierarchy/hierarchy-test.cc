// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"

namespace ns3::streaming::test
{

namespace
{

/// Keeps nothing, and writes down what it is told.
class WitnessCache : public CachePolicy
{
  public:
    static TypeId GetTypeId()
    {
        // Without a constructor, tests that try every scheme pass it by.
        static TypeId tid = TypeId("WitnessCache").SetParent<CachePolicy>();
        return tid;
    }

    bool FollowsBytes() const override
    {
        return true;
    }

    using CachePolicy::GetBandwidth;

    uint32_t requests{0};
    uint64_t progress{0};
    uint32_t pauses{0};
    std::vector<uint64_t> moves;
    std::map<double, CacheViewing> ended; ///< by arrival
    double bandwidth{0};

  private:
    void OnRequest(const CacheViewing&, double) override
    {
        ++requests;
    }

    void OnProgress(const CacheViewing&, ByteRange range, double) override
    {
        progress += range.GetSize();
        if (range.IsEmpty())
        {
            moves.push_back(range.begin);
        }
    }

    void OnPause(const CacheViewing&, double) override
    {
        ++pauses;
    }

    void OnEnd(const CacheViewing& viewing, double) override
    {
        ended[viewing.arrival] = viewing;
        bandwidth = GetBandwidth(viewing.object);
    }
};

/// An origin, a chain of proxies, and under the last some edge proxies with a host each. With no
/// edges, the last of the chain has a host.
class Hierarchy
{
  public:
    Hierarchy(const Workload& workload, uint32_t chain, uint32_t edges, const std::string& prefetch)
        : helper(workload),
          m_network(chain + 1 + std::max(2 * edges, 1U))
    {
        helper.SetCache("none");
        helper.SetPrefetch(prefetch);
        helper.SetProxyAttribute("CacheSize", StringValue("30%"));
        helper.InstallOrigin(m_network.nodes.Get(0));
        for (uint32_t node = 1; node <= chain + edges; ++node)
        {
            proxies.push_back(helper.InstallProxy(m_network.nodes.Get(node),
                                                  Link(std::min(node - 1, chain), node)));
        }
        for (uint32_t host = chain + edges + 1; host < m_network.nodes.GetN(); ++host)
        {
            helper.InstallClients(m_network.nodes.Get(host),
                                  Link(host - std::max(edges, 1U), host));
        }
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    }

    ~Hierarchy()
    {
        Simulator::Destroy();
    }

    void SetCache(std::size_t proxy, const std::string& name) const
    {
        const TypeId type = FindScheme(CachePolicy::GetTypeId(), name);
        proxies[proxy]->SetAttribute("Cache", PointerValue(ObjectFactory(type.GetName()).Create()));
    }

    Ptr<WitnessCache> Witness(std::size_t proxy) const
    {
        const auto witness = CreateObject<WitnessCache>();
        proxies[proxy]->SetAttribute("Cache", PointerValue(witness));
        return witness;
    }

    /// @return the summary, with the saving of the link to the origin
    Summary Run()
    {
        Simulator::Run();
        for (const auto& proxy : proxies)
        {
            EXPECT_EQ(proxy->GetActivity().sessions + proxy->GetActivity().streams, 0U);
        }
        Summary summary = helper.GetMetrics()->GetSummary();
        const double fetched = helper.GetMetrics()->GetProxies().front().backboneBytes;
        summary.backboneSaving = 1 - fetched / summary.viewedBytes;
        return summary;
    }

    StreamingHelper helper;
    std::vector<Ptr<ProxyApplication>> proxies;

  private:
    Ipv4Address Link(uint32_t upper, uint32_t lower)
    {
        return m_network.GetAddress(m_network.Link(upper, lower, "100Mbps", 0.001), 0);
    }

    StockNetwork m_network;
};

constexpr uint64_t SECOND = 8000; ///< bytes

} // namespace

using Parent = ::testing::TestWithParam<std::string>;

TEST_P(Parent, DoesWhatASingleProxyDoesIfItsChildrenKeepNothing)
{
    // The first segments must fit their reserve, and be evicted from it while they are watched.
    Config::SetDefault("ns3::streaming::SegmentCache::BlockSize", UintegerValue(3000));
    Config::SetDefault("ns3::streaming::UniformCache::SegmentSize", UintegerValue(100'000));
    // In one such small run, a close decision can move either figure by several points.
    constexpr int RUNS = 4;
    std::map<uint32_t, double> saving;
    std::map<uint32_t, double> late;
    std::map<uint32_t, double> stalled; ///< over the time played, at the mean bit rate
    for (int run = 1; run <= RUNS; ++run)
    {
        const Workload workload =
            MakeSmallDemo({{"Objects", "8"}, {"MinPathRatio", "0.5"}, {"MaxPathRatio", "1.5"}},
                          run);
        for (const uint32_t edges : {0, 2})
        {
            Hierarchy network(workload, 1, edges, "on-demand");
            network.SetCache(0, GetParam());
            const Summary summary = network.Run();
            EXPECT_EQ(summary.viewedBytes, workload.GetViewedBytes());
            saving[edges] += *summary.backboneSaving / RUNS;
            late[edges] += *summary.jitterByteRatio / RUNS;
            stalled[edges] += *summary.stallSeconds * 90e3 / 8 / summary.viewedBytes / RUNS;
        }
    }
    Config::Reset();
    EXPECT_NEAR(saving[2], saving[0], 0.02);
    EXPECT_NEAR(stalled[2], stalled[0], 0.02);
    EXPECT_NEAR(late[2], late[0], 0.02);
    // Otherwise there would be little to agree on.
    EXPECT_GT(late[0], 0.04);
    EXPECT_EQ(saving[0] > 0.1, GetParam() != "none");
}

INSTANTIATE_TEST_SUITE_P(SLOW,
                         Parent,
                         ::testing::ValuesIn(ListSchemes(CachePolicy::GetTypeId())),
                         NameByScheme);

TEST(Hierarchies, CountNothingThatAParentsChunkCacheFetchesInTheSummary)
{
    Hierarchy network(MakeArrivals(60, 8 * SECOND, {0}), 1, 1, "on-demand");
    network.SetCache(0, "chunk-lru");
    EXPECT_EQ(network.Run().backboneBytes, 60 * SECOND);
}

TEST(Hierarchies, KeepForAChildsViewingWhatWasFetchedForItAndEvicted)
{
    // The cache has room for one film. The child has asked for 10 s of it when another evicts it.
    Workload workload = MakeArrivals(60, 8 * SECOND, {0});
    workload.viewings.push_back({5, workload.catalog->Add("other", 60, 8 * SECOND)});
    Hierarchy network(workload, 1, 1, "on-demand");
    network.SetCache(0, "lru");
    network.proxies[0]->GetCachePolicy()->SetAttribute("EvictActive", BooleanValue(true));
    network.proxies[0]->SetAttribute("CacheSize", StringValue("50%"));
    EXPECT_EQ(network.Run().backboneSaving, 0);
}

TEST(Hierarchies, GiveAllFetchesOfAViewingOnePath)
{
    // At half the bit rate, 100 s take 200 s to come, however many fetches are open.
    Workload workload;
    MediaObject film = MakeArrivals(100, 8 * SECOND, {}).catalog->Get(0);
    film.pathRate = 4 * SECOND;
    workload.viewings.push_back({0, workload.catalog->Add(film)});
    const Summary summary = Hierarchy(workload, 2, 1, "deadline").Run();
    EXPECT_NEAR(*summary.startupMean + *summary.stallSeconds, 100, 1);
}

TEST(Hierarchies, TellEachCacheOnTheWayWhatWasPlayed)
{
    Workload workload = MakeArrivals(100, 8 * SECOND, {0, 1});
    workload.viewings[0].pieces = {{0, 35}};
    workload.viewings[1].pieces = {{10, 15}, {25, 5, 20}, {70, 12, 1}};
    for (const char* prefetch : {"on-demand", "active", "deadline"})
    {
        Hierarchy network(workload, 2, 1, prefetch);
        network.proxies[2]->SetAttribute("Connections", UintegerValue(3));
        const std::vector witnesses{network.Witness(0), network.Witness(1)};
        network.Run();
        for (const auto& cache : witnesses)
        {
            EXPECT_EQ(cache->requests, 2U) << prefetch;
            EXPECT_EQ(cache->pauses, 2U) << prefetch;
            EXPECT_EQ(std::count(cache->moves.begin(), cache->moves.end(), 70 * SECOND), 1)
                << prefetch;
            ASSERT_EQ(cache->ended.size(), 2U) << prefetch;
            EXPECT_EQ(cache->ended.begin()->second.playedBytes, 35 * SECOND) << prefetch;
            EXPECT_EQ(cache->ended.rbegin()->second.played,
                      RangeSet({{10 * SECOND, 30 * SECOND}, {70 * SECOND, 82 * SECOND}}))
                << prefetch;
        }
    }
}

TEST(Hierarchies, CountAnAdmissionThatOutlivesItsViewerAsNoViewing)
{
    Workload workload;
    MediaObject film = MakeArrivals(100, 8 * SECOND, {}).catalog->Get(0);
    film.pathRate = 16 * SECOND;
    workload.viewings.push_back({0, workload.catalog->Add(film), {{0, 10}}});
    Hierarchy network(workload, 2, 1, "active");
    network.SetCache(2, "lru");
    network.proxies[2]->SetAttribute("CacheSize", StringValue("100%"));
    const std::vector witnesses{network.Witness(0), network.Witness(1)};
    network.Run();
    EXPECT_EQ(network.proxies[2]->GetStore()->GetCachedBytes(), film.size);
    for (const auto& cache : witnesses)
    {
        EXPECT_EQ(cache->requests, 1U);
        EXPECT_EQ(cache->ended.begin()->second.playedBytes, 10 * SECOND);
    }
}

TEST(Hierarchies, FollowAViewerPastWhatTheChildHasCached)
{
    // The child keeps the first 30 s of the first viewing, so the second asks from there on.
    Hierarchy network(MakeArrivals(60, 8 * SECOND, {0, 100}), 1, 1, "on-demand");
    network.SetCache(1, "prefix");
    network.proxies[1]->GetCachePolicy()->SetAttribute("Length", StringValue("30s"));
    network.proxies[1]->SetAttribute("CacheSize", StringValue("100%"));
    const auto cache = network.Witness(0);
    network.Run();
    EXPECT_EQ(cache->moves, (std::vector<uint64_t>{0, 30 * SECOND}));
    EXPECT_EQ(cache->ended.rbegin()->second.playedBytes, 60 * SECOND);
}

TEST(Hierarchies, EndTheViewingsOfAChildThatVanishes)
{
    Hierarchy network(MakeArrivals(100, 8 * SECOND, {0}), 1, 1, "active");
    network.proxies[1]->SetStopTime(Seconds(15));
    const auto cache = network.Witness(0);
    network.Run();
    // The two segments of 10 s that it has been sent stand in for what was played.
    ASSERT_EQ(cache->ended.size(), 1U);
    EXPECT_EQ(cache->ended.begin()->second.playedBytes, 20 * SECOND);
}

TEST(Hierarchies, DoNotTakeTheOriginsPacingForASlowPath)
{
    Hierarchy network(MakeArrivals(60, 8 * SECOND, {0}), 1, 1, "on-demand");
    const auto cache = network.Witness(1);
    network.Run();
    EXPECT_GT(cache->bandwidth, 10 * 8 * SECOND);
}

TEST(Hierarchies, TellOfPiecesPlayedBeforeTheChildsFirstFetch)
{
    Workload workload = MakeArrivals(60, 8 * SECOND, {0, 100});
    workload.viewings[1].pieces = {{0, 10}, {0, 5}, {40, 10}};
    Hierarchy network(workload, 2, 1, "on-demand");
    network.SetCache(2, "prefix");
    network.proxies[2]->GetCachePolicy()->SetAttribute("Length", StringValue("18s"));
    const std::vector witnesses{network.Witness(0), network.Witness(1)};
    network.Run();
    for (const auto& cache : witnesses)
    {
        EXPECT_EQ(cache->ended.rbegin()->second.playedBytes, 25 * SECOND);
    }
}

TEST(Hierarchies, CountNoProgressForBytesBehindTheViewer)
{
    Workload workload = MakeArrivals(60, 8 * SECOND, {0});
    workload.viewings[0].pieces = {{30}};
    Hierarchy network(workload, 1, 1, "active");
    network.SetCache(1, "lru");
    network.proxies[1]->SetAttribute("CacheSize", StringValue("100%"));
    const auto cache = network.Witness(0);
    network.Run();
    EXPECT_EQ(cache->progress, 30 * SECOND);
}

TEST(Hierarchies, CountAsAHitWhatAChildAsksForAgain)
{
    // The child drops what the viewer skips, and later asks for 10 to 50 s, at least, once more.
    Workload workload = MakeArrivals(60, 8 * SECOND, {0});
    workload.viewings[0].pieces = {{0, 5}, {50, 5}, {10}};
    Hierarchy network(workload, 1, 1, "eager");
    network.SetCache(0, "lru");
    network.proxies[0]->SetAttribute("CacheSize", StringValue("100%"));
    network.Run();
    const ProxySummary parent = network.helper.GetMetrics()->GetProxies().front();
    EXPECT_EQ(parent.backboneBytes, 60 * SECOND);
    EXPECT_EQ(parent.sentHitBytes, parent.sentBytes - 60 * SECOND);
    EXPECT_GE(parent.sentHitBytes, 40 * SECOND);
}

TEST(Hierarchies, LeaveOutAViewingOfTheWarmUpThatReachesTheParentAfterIt)
{
    Hierarchy network(MakeArrivals(60, 8 * SECOND, {0, 100, 200}), 1, 1, "on-demand");
    network.SetCache(1, "prefix");
    network.proxies[1]->GetCachePolicy()->SetAttribute("Length", StringValue("18s"));
    network.helper.GetMetrics()->SetWarmup(Seconds(105));
    network.Run();
    EXPECT_EQ(network.helper.GetMetrics()->GetProxies().front().backboneBytes, 42 * SECOND);
}

TEST(Hierarchies, LetTheCacheOfAStoppedProxyAskForItsLastBandwidth)
{
    Hierarchy network(MakeArrivals(60, 8 * SECOND, {0}), 1, 0, "eager");
    network.proxies[0]->SetStopTime(Seconds(100));
    const auto cache = network.Witness(0);
    network.Run();
    EXPECT_LT(cache->bandwidth, 100e6);
    EXPECT_EQ(cache->GetBandwidth(0), cache->bandwidth);
}

} // namespace ns3::streaming::test
