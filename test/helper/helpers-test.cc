// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"

namespace ns3::streaming::test
{

/// An origin, a proxy, a router and two hosts, with applications from the three helpers.
class Helpers : public ::testing::Test
{
  protected:
    Helpers()
    {
        for (const auto& [upper, lower] : {std::pair{0, 1}, {1, 2}, {2, 3}, {2, 4}})
        {
            network.Link(upper, lower);
        }
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    }

    void TearDown() override
    {
        Simulator::Destroy();
        Names::Clear();
    }

    /// Viewings of 20 s at 10,000 bytes a second.
    void Install(const std::vector<double>& arrivals,
                 const std::string& cache,
                 const std::string& sharing = "unicast")
    {
        const auto workload = std::make_shared<Workload>(MakeArrivals(20, 80e3, arrivals));
        origins = OriginHelper(workload->catalog).Install(network.nodes.Get(0));
        ProxyHelper proxyHelper(workload->catalog, network.GetAddress(0, 0));
        proxyHelper.SetCache(cache);
        proxyHelper.SetSharing(sharing);
        proxyHelper.SetAttribute("CacheSize", StringValue("100%"));
        proxies = proxyHelper.Install(network.nodes.Get(1));
        ClientHelper clientHelper(workload, network.GetAddress(1, 0));
        clients = clientHelper.Install(network.nodes.Get(3));
        Names::Add("last", network.nodes.Get(4));
        clients.Add(clientHelper.Install("last"));
        EXPECT_TRUE(Contains(GetError([&] { clientHelper.Install("nobody"); }), "'nobody'"));
        metrics = CreateObject<Metrics>(workload);
        // What is watched twice still counts once.
        for (const ApplicationContainer& applications : {origins, proxies, clients, proxies})
        {
            metrics->Watch(applications);
        }
    }

    StockNetwork network{5};
    ApplicationContainer origins;
    ApplicationContainer proxies;
    ApplicationContainer clients;
    Ptr<Metrics> metrics;
};

TEST_F(Helpers, CountAClientsViewingsFromItsStartAndFailThemAtItsStop)
{
    Install({0, 1, 15, 16, 40, 41}, "none");
    clients.Start(Seconds(100));
    clients.Get(0)->SetStopTime(Seconds(130));
    Simulator::Run();
    // The first host has every other viewing. It stops during its second, and before its third.
    std::vector<std::tuple<int64_t, uint32_t, Failure>> viewings;
    for (const ViewingRecord& viewing : metrics->GetViewings())
    {
        viewings.emplace_back(std::llround(viewing.time), viewing.host, viewing.failure);
    }
    EXPECT_EQ(viewings,
              decltype(viewings)({{100, 0, Failure::NONE},
                                  {101, 1, Failure::NONE},
                                  {115, 0, Failure::CLIENT_STOPPED},
                                  {116, 1, Failure::NONE},
                                  {141, 1, Failure::NONE}}));
    EXPECT_EQ(metrics->GetSummary().sessionsNotBegun, 1U);
    metrics->SetWarmup(Seconds(135));
    EXPECT_EQ(metrics->GetSummary().sessionsNotBegun, 1U);
}

TEST_F(Helpers, LetViewersWaitForALateProxyAndKeepTheStoreOfAStoppedOne)
{
    Install({0, 60}, "lru");
    proxies.Start(Seconds(10));
    proxies.Stop(Seconds(50));
    Simulator::Run();
    // The UDP connection asks again every 2 s.
    const std::vector<ViewingRecord> viewings = metrics->GetViewings();
    EXPECT_NEAR(viewings.at(0).startup, 11.1, 1.1);
    EXPECT_EQ(viewings.at(1).failure, Failure::NO_ANSWER);
    Store& store = *DynamicCast<ProxyApplication>(proxies.Get(0))->GetStore();
    EXPECT_EQ(store.GetCachedBytes(), 200'000U);
    store.Evict(0);
    EXPECT_EQ(store.GetCachedBytes(), 0U);
}

TEST_F(Helpers, GiveUnicastCopiesBehindARouterWithoutMulticastRouting)
{
    Install({0, 0}, "none", "optimal");
    ::testing::internal::CaptureStderr();
    Simulator::Run();
    EXPECT_TRUE(Contains(::testing::internal::GetCapturedStderr(), "MulticastRouting"));
    EXPECT_EQ(metrics->GetSummary().backboneBytes, 200'000U);
    EXPECT_EQ(metrics->GetSummary().accessBytes, 400'000U);
}

TEST_F(Helpers, TraceEachPacketAtBothEnds)
{
    MulticastRouting::InstallAll();
    Install({0, 0, 0}, "none", "optimal");
    // With nothing lost, what one end of a UDP or TCP connection sends is what the other receives.
    std::map<std::string, uint64_t> bytes;
    std::map<uint32_t, std::multiset<uint64_t>> received;
    std::set<uint64_t> sentByProxy;
    for (const char* source : {"Tx", "Rx"})
    {
        for (uint32_t node : {0, 1, 3, 4})
        {
            const std::string name = source + std::to_string(node);
            Config::ConnectWithoutContext(
                "/NodeList/" + std::to_string(node) + "/ApplicationList/*/" + source,
                Callback<void, Ptr<const Packet>>([&, name, node](Ptr<const Packet> packet) {
                    bytes[name] += packet->GetSize();
                    if (name == "Tx1")
                    {
                        sentByProxy.insert(packet->GetUid());
                    }
                    else if (name[0] == 'R' && node > 1)
                    {
                        received[node].insert(packet->GetUid());
                    }
                }));
        }
    }
    Simulator::Run();
    EXPECT_EQ(bytes["Rx1"], bytes["Tx0"] + bytes["Tx3"] + bytes["Tx4"]);
    EXPECT_GT(bytes["Rx0"], 0U);
    for (uint32_t node : {3, 4})
    {
        // The first host's two viewings hear one packet of the group, not two.
        const std::set<uint64_t> distinct(received[node].begin(), received[node].end());
        EXPECT_EQ(distinct.size(), received[node].size());
        EXPECT_TRUE(std::includes(sentByProxy.begin(),
                                  sentByProxy.end(),
                                  distinct.begin(),
                                  distinct.end()));
        EXPECT_NEAR(bytes["Rx" + std::to_string(node)], 215'000, 15'000);
    }
}

TEST_F(Helpers, ReachTheStoreAndTheMemoryByConfigPaths)
{
    Install({0}, "none");
    const std::string proxy = "/NodeList/1/ApplicationList/0/$ns3::streaming::ProxyApplication/";
    std::string story;
    for (const char* source : {"Admit", "Evict"})
    {
        Config::ConnectWithoutContext(
            proxy + "Store/" + source,
            Callback<void, ObjectId, ByteRange>([&story, source](ObjectId, ByteRange range) {
                story +=
                    source[0] + std::to_string(range.begin) + '-' + std::to_string(range.end) + ' ';
            }));
    }
    const auto application = DynamicCast<ProxyApplication>(proxies.Get(0));
    EXPECT_EQ(Config::LookupMatches(proxy + "Memory").Get(0), application->GetMemory());
    Simulator::Run();
    Store& store = *application->GetStore();
    store.Reserve(0, {10, 20});
    store.Reserve(0, {0, 30});
    store.Evict(0, {25, 100});
    store.Evict(0, {25, 100});
    EXPECT_EQ(story, "A10-20 A0-10 A20-30 E25-30 ");
}

namespace
{

/// A scheme that takes two random streams.
template <typename Scheme>
struct Random : Scheme
{
    int64_t AssignStreams(int64_t stream) override
    {
        first = stream;
        return 2;
    }

    int64_t first{-1};
};

} // namespace

TEST_F(Helpers, GiveEverySlotRandomStreamsOfItsOwn)
{
    Install({0}, "none");
    const auto cache = CreateObject<Random<NoneCache>>();
    const auto prefetch = CreateObject<Random<EagerPrefetch>>();
    const auto buffer = CreateObject<Random<NoneBuffer>>();
    const auto sharing = CreateObject<Random<UnicastSharing>>();
    proxies.Get(0)->SetAttribute("Cache", PointerValue(cache));
    proxies.Get(0)->SetAttribute("Prefetch", PointerValue(prefetch));
    proxies.Get(0)->SetAttribute("Buffer", PointerValue(buffer));
    proxies.Get(0)->SetAttribute("Sharing", PointerValue(sharing));
    EXPECT_EQ(ProxyHelper::AssignStreams(network.nodes, 50), 8);
    EXPECT_EQ(std::vector({cache->first, prefetch->first, buffer->first, sharing->first}),
              std::vector<int64_t>({50, 52, 54, 56}));
}

} // namespace ns3::streaming::test
