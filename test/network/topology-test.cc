// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"
#include "../support/network.h"

#include "ns3/applications-module.h"

namespace ns3::streaming::test
{

namespace
{

/// Node 0 is the origin and node 1 the proxy. The parameter is the transport of all connections.
class StockTopologies : public ::testing::TestWithParam<std::string>
{
  protected:
    void TearDown() override
    {
        Config::Reset();
    }

    Simulation& Install(const Workload& workload,
                        const std::string& sharing,
                        const StockNetwork& network,
                        Ipv4Address proxy,
                        const std::vector<uint32_t>& hosts)
    {
        Simulation& run = m_run.emplace(workload);
        run.Use("none", "on-demand", "none", sharing);
        run.SetProxy("Transport", GetParam());
        run.SetClient("Transport", GetParam());
        run.applications = {{run.helper.InstallOrigin(network.nodes.Get(0))},
                            run.helper.InstallProxy(network.nodes.Get(1), network.GetAddress(0, 0)),
                            run.helper.InstallClients(network.Get(hosts), proxy)};
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        return run;
    }

    /// Expects four viewers of 30 s, 2 s apart, to share one stream and never to stall.
    void ExpectFourShare(const StockNetwork& network,
                         Ipv4Address proxy,
                         const std::vector<uint32_t>& hosts)
    {
        Simulation& run =
            Install(MakeArrivals(30, 400e3, {0, 2, 4, 6}), "grace", network, proxy, hosts);
        const Summary& s = run.Run();
        run.ExpectClean();
        EXPECT_EQ(s.stallCount, 0);
        // The patches are 2, 4 and 6 s, each with the 2.1 s that the stream is ahead of play.
        EXPECT_NEAR(s.accessBytes / 50e3, 30 + 12 + 3 * 2.1, 1);
        m_run.reset();
    }

    std::optional<Simulation> m_run;
};

/// Where a link fails, on the way from the proxy to the hosts or to the origin.
struct Break
{
    std::size_t link;
    std::optional<uint32_t> end;
};

/**
 * @return a network in which links 0, 1 and 2 each have a detour that takes 40 ms longer
 *
 *     origin(0) -0- proxy(1) -1- (2) -2- (3) - hosts(4, 5)
 *          \- (6) -/     \- (7) -/ \- (8) -/
 */
StockNetwork
MakeDetours()
{
    StockNetwork network(9);
    for (uint32_t node = 0; node < 3; ++node)
    {
        network.Link(node, node + 1);
    }
    for (uint32_t node = 0; node < 3; ++node)
    {
        network.Link(node, 6 + node, "20Mbps", 0.021);
        network.Link(6 + node, node + 1, "20Mbps", 0.021);
    }
    network.Link(3, 4);
    network.Link(3, 5);
    return network;
}

} // namespace

TEST_P(StockTopologies, AStarsHostsAllNameOneAddress)
{
    // The proxy's address on the first host's link, and its far one.
    for (std::size_t link : {1, 0})
    {
        StockNetwork network(6);
        network.Link(0, 1);
        for (uint32_t host = 2; host < 6; ++host)
        {
            network.Link(1, host);
        }
        Simulation& run = Install(MakeArrivals(20, 400e3, {0, 1, 2, 3}),
                                  "grace",
                                  network,
                                  network.GetAddress(link, link == 0 ? 1 : 0),
                                  {2, 3, 4, 5});
        EXPECT_EQ(run.Run().stallCount, 0);
        run.ExpectClean();
        m_run.reset();
    }
}

TEST_P(StockTopologies, AGridCarriesOneStreamWithOrWithoutRandomEcmp)
{
    for (bool random : {false, true})
    {
        SCOPED_TRACE(random);
        Config::SetDefault("ns3::Ipv4GlobalRouting::RandomEcmpRouting", BooleanValue(random));
        // Nodes 1 to 9 are the grid, with the proxy in a corner.
        StockNetwork network(10);
        network.Link(0, 1);
        for (uint32_t i = 0; i < 9; ++i)
        {
            if (i % 3 < 2)
            {
                network.Link(1 + i, 2 + i);
            }
            if (i < 6)
            {
                network.Link(1 + i, 4 + i);
            }
        }
        ExpectFourShare(network, network.GetAddress(1, 0), {3, 5, 7, 9});
    }
}

TEST_P(StockTopologies, SLOW_ViewingsKeepTheirRateBesideBulkTcp)
{
    for (double tcpStart : {0, 6})
    {
        StockNetwork network(3);
        network.Link(0, 1, "100Mbps");
        network.Link(1, 2, "10Mbps");
        const InetSocketAddress sink(network.GetAddress(1, 1), 9);
        PacketSinkHelper("ns3::TcpSocketFactory", sink).Install(network.nodes.Get(2));
        ApplicationContainer bulk =
            BulkSendHelper("ns3::TcpSocketFactory", sink).Install(network.nodes.Get(1));
        bulk.Start(Seconds(tcpStart));
        bulk.Stop(Seconds(30));
        Simulation& run = Install(MakeArrivals(25, 1e6, {3, 4, 5}),
                                  "unicast",
                                  network,
                                  network.GetAddress(1, 0),
                                  {2});
        EXPECT_EQ(run.Run().stallCount, 0) << tcpStart;
        run.ExpectClean();
        m_run.reset();
    }
}

TEST_P(StockTopologies, AClientCanRunOnTheProxysOwnNode)
{
    StockNetwork network(2);
    network.Link(0, 1);
    Simulation& run =
        Install(MakeArrivals(20, 1e6, {0}), "unicast", network, network.GetAddress(0, 1), {1});
    EXPECT_EQ(run.Run().stallCount, 0);
    run.ExpectClean();
}

TEST_P(StockTopologies, AViewingWaitsUntilItsTimeoutForAFirstAnswer)
{
    // Only the proxy's end is down, so the client has a route all along.
    for (double back : {100, 122})
    {
        StockNetwork network(3);
        network.Link(0, 1);
        network.Link(1, 2);
        network.Switch(1, 0.5, false, 0);
        network.Switch(1, back, true, 0);
        Simulation& run = Install(MakeArrivals(20, 400e3, {1}),
                                  "unicast",
                                  network,
                                  network.GetAddress(1, 0),
                                  {2});
        run.Run();
        EXPECT_EQ(run.viewings.at(0).failure, back < 121 ? Failure::NONE : Failure::NO_ANSWER);
        EXPECT_LT(run.viewings[0].startup, 99 + 7);
        m_run.reset();
    }
}

TEST_P(StockTopologies, SLOW_ViewingsFollowADetour)
{
    // At links 0 and 1, the address that the server is known by goes down too.
    for (const Break& broken : {Break{0, {}}, Break{1, {}}, Break{2, {}}, Break{2, 0}, Break{2, 1}})
    {
        SCOPED_TRACE(broken.link);
        const StockNetwork network = MakeDetours();
        network.Switch(broken.link, 10, false, broken.end);
        Simulation& run = Install(MakeArrivals(30, 3e6, {0, 1}),
                                  "unicast",
                                  network,
                                  network.GetAddress(1, 0),
                                  {4});
        run.Run();
        run.ExpectClean();
        // A window that suited 12 ms must grow eightfold, which takes CUBIC a few seconds.
        for (const ViewingRecord& viewing : run.viewings)
        {
            EXPECT_LT(viewing.stallSeconds, 5);
        }
        m_run.reset();
    }
}

TEST_P(StockTopologies, TheTreeFollowsADetourAndTheLinksReturn)
{
    for (const Break& broken : {Break{1, {}}, Break{1, 1}, Break{2, {}}, Break{2, 0}})
    {
        SCOPED_TRACE(broken.link);
        const StockNetwork network = MakeDetours();
        network.Switch(broken.link, 10, false, broken.end);
        network.Switch(broken.link, 20, true, broken.end);
        Simulation& run = Install(MakeArrivals(30, 1e6, {0, 2}),
                                  "grace",
                                  network,
                                  network.GetAddress(1, 0),
                                  {4, 5});
        double last = 2.5;
        double longestGap = 0;
        Listen<Ptr<const Packet>>(
            network.links.back().Get(0),
            "PhyTxEnd",
            [&](Ptr<const Packet> packet) {
                if (Unwrap(*packet).destination.IsMulticast())
                {
                    longestGap = std::max(longestGap, Simulator::Now().GetSeconds() - last);
                    last = Simulator::Now().GetSeconds();
                }
            });
        const Summary& s = run.Run();
        run.ExpectClean();
        EXPECT_LT(longestGap, 2);
        EXPECT_GT(last, 27);
        EXPECT_LT(s.stallSeconds, 2);
        EXPECT_NEAR(s.backboneBytes / 125e3, 30 + 2, 0.5);
        m_run.reset();
    }
}

TEST_P(StockTopologies, ViewingsSurviveALinkThatOnlyTheProxyKnowsToBeDown)
{
    // The route to the proxy's address still leads into the link, so the client must try another.
    const StockNetwork network = MakeDetours();
    network.Switch(1, 10, false, 0);
    Simulation& run = Install(MakeArrivals(30, 400e3, {0, 2}),
                              "grace",
                              network,
                              network.GetAddress(1, 0),
                              {4, 5});
    run.Run();
    run.ExpectClean();
    EXPECT_LT(run.viewings[0].stallSeconds, 2);
}

INSTANTIATE_TEST_SUITE_P(, StockTopologies, ::testing::Values("tcp", "udp"), NameByScheme);

using RandomTopologies = ::testing::TestWithParam<int>;

TEST_P(RandomTopologies, CarryEveryViewingUnderEverySharingScheme)
{
    for (const std::string& sharing : ListSchemes(SharingPolicy::GetTypeId()))
    {
        Mix mix(GetParam(), {{"Viewings", "12"}});
        mix.Choose("sharing", {sharing});
        Config::SetDefault("ns3::Ipv4GlobalRouting::RandomEcmpRouting",
                           StringValue(mix.Choose("ecmp", {"false", "true"})));
        Simulation run(mix.workload);
        mix.Apply(run);
        run.SetClient("Transport", mix.Choose("clientTransport", {"udp", "tcp"}));
        SCOPED_TRACE(mix.story);

        // A random tree connects all, and further links close cycles.
        std::mt19937 random(GetParam());
        const uint32_t count = 5 + random() % 8;
        StockNetwork network(count);
        std::vector<std::vector<Ipv4Address>> addresses(count);
        for (uint32_t i = 1; i < count + count / 2; ++i)
        {
            const uint32_t a = i < count ? i : 1 + random() % (count - 1);
            std::vector<uint32_t> members{a, static_cast<uint32_t>(random() % a)};
            const uint32_t third = random() % (3 * count);
            const bool lan = third < count && third != members[0] && third != members[1];
            members.resize(2 + lan, third);
            const std::size_t link =
                lan ? network.Lan(members)
                    : network.Link(members[0], members[1], "20Mbps", 0.001 * (1 + random() % 10));
            for (uint32_t end = 0; end < members.size(); ++end)
            {
                addresses[members[end]].push_back(network.GetAddress(link, end));
            }
        }
        // One link at a time fails for up to 10 s, which may cut the network in two.
        for (int i = 0; i < 4; ++i)
        {
            const std::size_t link = random() % network.links.size();
            network.Switch(link, 5 + 15 * i, false);
            network.Switch(link, 6 + 15 * i + random() % 10, true);
        }
        const auto anyAddress = [&](uint32_t node) {
            return addresses[node][random() % addresses[node].size()];
        };
        const uint32_t origin = random() % count;
        const uint32_t proxy = (origin + 1 + random() % (count - 1)) % count;
        run.applications.origins = {run.helper.InstallOrigin(network.nodes.Get(origin))};
        run.applications.proxy =
            run.helper.InstallProxy(network.nodes.Get(proxy), anyAddress(origin));
        for (int host = 0; host < 4; ++host)
        {
            const uint32_t node = (proxy + 1 + random() % (count - 1)) % count;
            run.helper.InstallClients(network.nodes.Get(node), anyAddress(proxy));
        }
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        run.Run();
        run.ExpectClean();
    }
}

INSTANTIATE_SEEDS(RandomTopologies, 3, 20);

} // namespace ns3::streaming::test
