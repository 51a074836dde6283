// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"

#include "ns3/lte-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/nix-vector-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/point-to-point-epc-helper.h"
#include "ns3/point-to-point-helper.h"

namespace ns3::streaming::test
{

namespace
{

/// Runs, and expects one warning that multicast does not get through.
void
RunWithOneWarning(Simulation& run)
{
    ::testing::internal::CaptureStderr();
    run.Run();
    const std::string warnings = ::testing::internal::GetCapturedStderr();
    EXPECT_TRUE(Contains(warnings, "warning: multicast does not reach node"));
    EXPECT_EQ(std::count(warnings.begin(), warnings.end(), '\n'), 1) << warnings;
}

/// Installs origin(0) - (1) - (2) - proxy(3) - hosts(4, 5), with another routing protocol.
void
InstallChain(Simulation& run, const Ipv4RoutingHelper& routing, const std::string& transport)
{
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    StockNetwork network(6, stack);
    for (uint32_t node = 0; node < 4; ++node)
    {
        network.Link(node, node + 1);
    }
    network.Link(3, 5);
    run.Use("none", "on-demand", "none", "grace");
    run.SetProxy("Transport", transport);
    run.SetClient("Transport", transport);
    run.helper.InstallOrigin(network.nodes.Get(0));
    run.applications.proxy =
        run.helper.InstallProxy(network.nodes.Get(3), network.GetAddress(0, 0));
    run.helper.InstallClients(network.Get({4, 5}), network.GetAddress(3, 0));
}

} // namespace

using OtherRouting = ::testing::TestWithParam<std::string>;

TEST_P(OtherRouting, NixVectorsGetUnicastCopies)
{
    Simulation run(MakeArrivals(20, 400e3, {0, 2}));
    InstallChain(run, Ipv4NixVectorHelper(), GetParam());
    RunWithOneWarning(run);
    EXPECT_EQ(run.summary.viewedBytes, 2'000'000U);
    EXPECT_EQ(run.summary.accessBytes, 2'000'000U);
    EXPECT_NEAR(run.summary.backboneBytes / 50e3, 20 + 2, 0.1);
}

TEST_P(OtherRouting, OlsrIsWaitedFor)
{
    Simulation run(MakeArrivals(20, 400e3, {0, 15}));
    Ipv4ListRoutingHelper list;
    list.Add(Ipv4StaticRoutingHelper(), 0);
    list.Add(OlsrHelper(), 10);
    InstallChain(run, list, GetParam());
    Simulator::Stop(Seconds(60));
    EXPECT_EQ(run.Run().viewedBytes, 2'000'000U);
    // Neighbours are greeted every 2 s, so no route can be there before that.
    EXPECT_GT(run.viewings[0].startup, 2);
    EXPECT_LT(run.viewings[1].startup, 0.5);
}

INSTANTIATE_TEST_SUITE_P(, OtherRouting, ::testing::Values("tcp", "udp"), NameByScheme);

TEST(Lte, GetsUnicastCopiesAndNoMulticastThatNobodyHears)
{
    Simulation run(MakeArrivals(30, 100e3, {1, 3}));
    const auto lte = CreateObject<LteHelper>();
    const auto core = CreateObject<PointToPointEpcHelper>();
    lte->SetEpcHelper(core);
    StockNetwork network(4);
    network.nodes.Add(core->GetPgwNode());
    network.Link(0, 1);
    const std::size_t toGateway = network.Link(1, 4);
    const auto getRouting = [&network](uint32_t node) {
        return Ipv4StaticRoutingHelper().GetStaticRouting(
            network.nodes.Get(node)->GetObject<Ipv4>());
    };
    getRouting(1)->AddNetworkRouteTo("7.0.0.0", "255.0.0.0", network.GetAddress(toGateway, 1), 2);
    const NodeContainer station(CreateObject<Node>());
    const NodeContainer phones = network.Get({2, 3});
    MobilityHelper().Install(NodeContainer(station, phones));
    const NetDeviceContainer cell = lte->InstallEnbDevice(station);
    const NetDeviceContainer radios = lte->InstallUeDevice(phones);
    core->AssignUeIpv4Address(radios);
    lte->Attach(radios, cell.Get(0));
    for (uint32_t phone : {2, 3})
    {
        getRouting(phone)->SetDefaultRoute(core->GetUeDefaultGatewayAddress(), 1);
    }
    run.Use("none", "on-demand", "none", "grace");
    run.helper.InstallOrigin(network.nodes.Get(0));
    run.applications.proxy =
        run.helper.InstallProxy(network.nodes.Get(1), network.GetAddress(0, 0));
    run.helper.InstallClients(phones, network.GetAddress(toGateway, 0));
    Simulator::Stop(Seconds(34));
    RunWithOneWarning(run);
    EXPECT_EQ(run.summary.viewedBytes, 750'000U);
    // The group is tried for 3 s. Going on to the end would make it 60 + 26 s.
    EXPECT_NEAR(run.summary.accessBytes / 12'500.0, 60 + 3, 0.5);
}

} // namespace ns3::streaming::test
