// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"
#include "../support/program.h"

#include "ns3/mobility-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/ssid.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::streaming::test
{

namespace
{

/// What users' own programs do, on origin(0) - (1) - (2) - (3), with a further host (4) at (2).
class OwnPrograms : public ProgramTest
{
  protected:
    void Begin(Workload workload)
    {
        m_run.emplace(std::move(workload)).Use("none", "on-demand");
        StockNetwork& network = m_network.emplace(5);
        for (uint32_t node = 1; node < 5; ++node)
        {
            network.Link(std::min(node - 1, 2U), node);
        }
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        m_run->applications.origins = {m_run->helper.InstallOrigin(network.nodes.Get(0))};
    }

    InetSocketAddress GetAddress(uint32_t node, uint16_t port = DEFAULT_PORT) const
    {
        return {m_network->GetAddress(node == 0 ? 0 : node - 1, node == 0 ? 0 : 1), port};
    }

    Ptr<ProxyApplication> AddProxy(uint32_t node, uint32_t upstream, uint16_t port = DEFAULT_PORT)
    {
        m_run->SetProxy("Port", std::to_string(port));
        return m_run->applications.proxy =
                   m_run->helper.InstallProxy(m_network->nodes.Get(node), GetAddress(upstream));
    }

    Ptr<ClientApplication> AddClient(uint32_t node, uint32_t server, uint16_t port = DEFAULT_PORT)
    {
        return m_run->helper.InstallClients(m_network->nodes.Get(node), GetAddress(server, port))
            .front();
    }

    /// Runs and writes the files. @return all that was printed
    std::string Run(double longest = 1000)
    {
        ::testing::internal::CaptureStderr();
        Simulator::Stop(Seconds(longest));
        std::cerr << m_run->Run();
        m_run->helper.GetMetrics()->Write(m_folder / "o");
        return ::testing::internal::GetCapturedStderr();
    }

    std::optional<Simulation> m_run;
    std::optional<StockNetwork> m_network;
};

} // namespace

TEST_F(OwnPrograms, AParentThatRestartsTakesNoNumbersOfItsPredecessor)
{
    // The origin still owes the old parent much of the first viewing, on a connection that is dead.
    Begin(MakeArrivals(200, 400e3, {0, 30}));
    m_run->Use("none", "eager");
    AddProxy(1, 0)->SetStopTime(Seconds(0.5));
    AddProxy(1, 0)->SetStartTime(Seconds(1));
    AddProxy(2, 1);
    AddClient(3, 2);
    Run();
    EXPECT_EQ(m_run->viewings.at(1).outcome, ViewingRecord::COMPLETED);
    EXPECT_LT(m_run->viewings[1].startup + m_run->viewings[1].stallSeconds, 1);
}

TEST_F(OwnPrograms, TwoProxiesOfOneNodeDoNotHearEachOther)
{
    // Each has two viewers, 5 s apart, of a film of its own.
    Workload workload = MakeArrivals(50, 80e3, {});
    workload.catalog->Add("other", 50, 80e3);
    workload.viewings = {{0, 0}, {2, 1}, {5, 0}, {7, 1}};
    Begin(workload);
    m_run->Use("none", "on-demand", "none", "greedy");
    for (uint16_t port : {6000, 6001})
    {
        AddProxy(1, 0, port);
        AddClient(3, 1, port);
    }
    uint64_t wire = 0;
    Listen<Ptr<const Packet>>(m_network->links[0].Get(1),
                              "PhyRxEnd",
                              [&wire](Ptr<const Packet> packet) { wire += packet->GetSize(); });
    Run();
    m_run->ExpectClean();
    for (const ProxySummary& proxy : m_run->helper.GetMetrics()->GetProxies())
    {
        EXPECT_NEAR(proxy.backboneBytes, (50 + 5) * 10'000, 2'000);
        EXPECT_NEAR(proxy.sentBytes, (50 + 5 + 2) * 10'000, 10'000);
    }
    EXPECT_EQ(m_run->summary.backboneWireBytes, wire);
}

TEST_F(OwnPrograms, AProxyThatRestartsDoesNotDoubleTheWireBytesOrTheCapacity)
{
    Begin(MakeArrivals(20, 400e3, {0, 40}));
    AddProxy(2, 0)->SetStopTime(Seconds(30));
    AddProxy(2, 0)->SetStartTime(Seconds(31));
    AddClient(3, 2);
    Run();
    EXPECT_NEAR(m_run->summary.backboneWireBytes, 1.06 * 2e6, 0.03 * 2e6);
    for (const ProxySummary& proxy : m_run->helper.GetMetrics()->GetProxies())
    {
        EXPECT_NEAR(proxy.backboneWireBytes, 1.06e6, 0.03e6);
    }
    EXPECT_EQ(ReadCsv("o/backbone.csv").at(5).at("capacity_bps"), "20000000");
}

TEST_F(OwnPrograms, WireBytesAreEmptyOnADeviceThatCannotBeWatched)
{
    m_run.emplace(MakeArrivals(5, 80e3, {0}));
    StockNetwork& network = m_network.emplace(2);
    const Ipv4Address origin = Ipv4AddressHelper("10.9.0.0", "255.255.255.0")
                                   .Assign(SimpleNetDeviceHelper().Install(network.nodes))
                                   .GetAddress(0);
    m_run->helper.InstallOrigin(network.nodes.Get(0));
    m_run->applications.proxy = m_run->helper.InstallProxy(network.nodes.Get(1), origin);
    m_run->helper.AttachClients(network.nodes.Get(1), 1);
    Run();
    EXPECT_EQ(m_run->summary.backboneBytes, 50'000U);
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("backbone_wire_bytes"), "");
    EXPECT_EQ(ReadCsv("o/proxies.csv").at(0).at("backbone_wire_bytes"), "");
    EXPECT_EQ(ReadCsv("o/backbone.csv").at(0).at("wire_bps"), "");
}

TEST_F(OwnPrograms, ViewingsFailInARingOfProxies)
{
    for (const std::string cache : {"none", "lru"})
    {
        for (const uint32_t size : {1, 2, 3})
        {
            Begin(MakeArrivals(20, 80e3, {0, 0, 10}));
            m_run->Use(cache);
            m_run->SetProxy("CacheSize", "100%");
            for (uint32_t node = 1; node <= size; ++node)
            {
                AddProxy(node, node % size + 1);
            }
            // One is served by a proxy that is no part of the ring.
            AddProxy(4, 1);
            AddClient(3, size);
            AddClient(4, 4);
            EXPECT_TRUE(Contains(
                Run(20),
                "3 of 3 viewings failed: 3 had a proxy whose servers lead round in a ring"))
                << cache << size;
            EXPECT_EQ(ReadCsv("o/sessions.csv").at(0).at("cause"), "proxy_loop");
            EXPECT_EQ(m_run->applications.proxy->GetActivity().fetches, 0U);
            Simulator::Run();
        }
    }
}

TEST_F(OwnPrograms, AViewingOfAnObjectThatIsShorterAtTheServerFails)
{
    for (const uint32_t shorter : {0, 1})
    {
        Begin(MakeArrivals(20, 80e3, {0}));
        AddProxy(1, 0);
        AddClient(3, 1);
        m_network->nodes.Get(shorter)->GetApplication(0)->SetAttribute(
            "Catalog",
            PointerValue(MakeArrivals(15, 80e3, {}).catalog));
        Run(100);
        EXPECT_EQ(m_run->viewings.at(0).failure, Failure::UNKNOWN_OBJECT) << shorter;
    }
}

TEST_F(OwnPrograms, ThePortOfMulticastRoutingIsRefused)
{
    Begin(MakeArrivals(20, 80e3, {0}));
    EXPECT_TRUE(Contains(GetError([this] { AddProxy(1, 0, 5541); }), "has port 5541"));
    EXPECT_TRUE(Contains(GetError([this] { AddClient(3, 1, 5541); }), "has port 5541"));
    m_run->applications.origins[0]->SetAttribute("Port", UintegerValue(5541));
    AddProxy(2, 0);
    EXPECT_TRUE(Contains(Run(), "does not start: it has port 5541"));
}

TEST_F(OwnPrograms, AServerDoesNotAnswerInThePlaceOfOneThatCouldNotStart)
{
    Begin(MakeArrivals(20, 80e3, {1}));
    AddProxy(1, 0);
    m_run->Use("lru");
    AddProxy(1, 0);
    AddClient(3, 1);
    EXPECT_TRUE(Contains(Run(), "would answer in its place; the simulation stops"));
    EXPECT_EQ(m_run->summary.sessionsNotBegun, 1U);
    EXPECT_FALSE(m_run->summary.backboneSaving);
}

TEST_F(OwnPrograms, AdaptivePlayersKeepToTcpWhenSavedDefaultsAreLoaded)
{
    const auto getTransport = [this] {
        Workload workload = MakeArrivals(20, 80e3, {0});
        workload.ApplyLadder(ParseLadder("40kbps,80kbps", 4));
        Begin(workload);
        m_run->helper.SetAdaptation("bba");
        StringValue transport;
        AddClient(3, 0)->GetAttribute("Transport", transport);
        return transport.Get();
    };
    // This is what ConfigStore does for each attribute.
    TypeId::AttributeInformation saved;
    ClientApplication::GetTypeId().LookupAttributeByName("Transport", &saved);
    const std::string name = "ns3::streaming::ClientApplication::Transport";
    Config::SetDefault(name, StringValue(saved.initialValue->SerializeToString(saved.checker)));
    EXPECT_EQ(getTransport(), "tcp");
    Config::SetDefault(name, StringValue("udp"));
    EXPECT_EQ(getTransport(), "udp");
    Config::Reset();
}

TEST_F(OwnPrograms, AnAttributeThatIsSetInMidRunSaysThatItCannotChange)
{
    Begin(MakeArrivals(20, 80e3, {0}));
    m_run->Use("chunk-lru");
    const Ptr<ProxyApplication> proxy = AddProxy(1, 0);
    const Ptr<ClientApplication> client = AddClient(3, 1);
    Simulator::Schedule(Seconds(5), Callback<void>([=] {
                            proxy->SetAttribute("CacheSize", StringValue("90%"));
                            proxy->SetAttribute("MemorySize", StringValue("5%"));
                            proxy->SetAttribute("Transport", StringValue("udp"));
                            proxy->GetCachePolicy()->SetAttribute("Length", StringValue("3s"));
                            client->SetAttribute("Remote", AddressValue(Ipv4Address("10.1.1.1")));
                            Config::Set("/NodeList/0/ApplicationList/0/PacketSize",
                                        UintegerValue(500));
                        }));
    const std::string printed = Run();
    for (const char* part :
         {"CacheSize of a running ns3::streaming::ProxyApplication cannot be changed",
          "Transport of a running ns3::streaming::ProxyApplication changes only the connections",
          "Length of a running ns3::streaming::ChunkLruCache cannot",
          "Remote of a running",
          "PacketSize of a running"})
    {
        EXPECT_TRUE(Contains(printed, part));
    }
    EXPECT_FALSE(Contains(printed, "MemorySize"));
    StringValue size;
    proxy->GetAttribute("CacheSize", size);
    EXPECT_EQ(size.Get(), "20%");
}

TEST_F(OwnPrograms, ARunThatIsStoppedEarlySaysSoInPlaceOfASaving)
{
    Begin(MakeArrivals(100, 80e3, {0, 1}));
    m_run->Use("none", "eager");
    AddProxy(1, 0);
    AddClient(3, 1);
    const std::string printed = Run(20);
    EXPECT_TRUE(Contains(printed, "2 (0 failed), 2 cut short by the end of the run"));
    EXPECT_TRUE(Contains(printed, "warning: the run was stopped while viewings were running"));
    EXPECT_FALSE(Contains(printed, "more than was watched"));
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("sessions_running"), "2");
}

TEST_F(OwnPrograms, AreWarnedOfTransitBeyondAFifthOfTheCache)
{
    // The prefix takes 30 s, and the other 70 s wait in transit.
    for (const auto& [size, warns] : std::map<std::string, bool>{{"340%", true}, {"360%", false}})
    {
        Begin(MakeArrivals(100, 80e3, {0}));
        m_run->helper.SetCache("prefix", "Length", StringValue("30s"));
        m_run->helper.SetPrefetch("eager");
        m_run->SetProxy("CacheSize", size);
        AddProxy(1, 0);
        AddClient(3, 1);
        EXPECT_EQ(static_cast<bool>(Contains(Run(), "over a fifth of the cache's size")), warns)
            << size;
    }
}

TEST_F(OwnPrograms, SLOW_AreWarnedOfWifiThatIsTooSlowForAGroup)
{
    // Groups go at 1 Mbit/s by default.
    for (const double bitRate : {0.5e6, 2e6})
    {
        Begin(MakeArrivals(15, bitRate, {2, 2}));
        m_run->helper.SetSharing("batching", "Window", StringValue("1s"));
        const NodeContainer stations(2);
        InternetStackHelper().Install(stations);
        const Ptr<Node> accessPoint = m_network->nodes.Get(1);
        MobilityHelper().Install(NodeContainer(accessPoint, stations));
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211n);
        YansWifiPhyHelper phy;
        phy.SetChannel(YansWifiChannelHelper::Default().Create());
        WifiMacHelper mac;
        mac.SetType("ns3::ApWifiMac", "Ssid", SsidValue(Ssid("home")));
        NetDeviceContainer radios = wifi.Install(phy, mac, accessPoint);
        mac.SetType("ns3::StaWifiMac", "Ssid", SsidValue(Ssid("home")));
        radios.Add(wifi.Install(phy, mac, stations));
        const Ipv4Address address =
            Ipv4AddressHelper("10.9.0.0", "255.255.255.0").Assign(radios).GetAddress(0);
        AddProxy(1, 0);
        m_run->helper.InstallClients(stations, address);
        const std::string printed = Run(30);
        EXPECT_EQ(static_cast<bool>(Contains(printed, "sends multicast too slowly")), bitRate > 1e6)
            << printed;
    }
}

TEST_F(OwnPrograms, AndTheSimulatorsUsersAreWarnedOfALossOnLinksThatAreLeftOut)
{
    const std::string flags = "--sessions=1 --packetSize=8000 --loss=0.1% --network=";
    EXPECT_TRUE(Contains(Sim(flags + "backbone").err, "--loss applies to the backbone alone"));
    EXPECT_FALSE(Contains(Sim(flags + "packet").err, "--loss"));
}

TEST_F(OwnPrograms, EndHoweverLongTheWayToAViewerIs)
{
    Write("one.csv", "time,object,duration\n0,x,1\n");
    for (const std::string delay : {"4s", "6s", "20s", "50s"})
    {
        const Outcome run = Shell(
            "timeout 60 '" PROGRAM_FOLDER "/streaming-sim' --trace=one.csv --accessDelay=" + delay);
        EXPECT_TRUE(Contains(run.out, "1 (0 failed)")) << delay;
    }
}

TEST_F(OwnPrograms, AndOfClientsThatWouldStallButForTheIdealNetwork)
{
    EXPECT_TRUE(Contains(Sim("--network=ideal --clientRate=400kbps").err, "--clientRate is below"));
    EXPECT_FALSE(Contains(Sim("--network=ideal --clientRate=500kbps").err, "--clientRate"));
}

} // namespace ns3::streaming::test
