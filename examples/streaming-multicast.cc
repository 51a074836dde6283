// SPDX-License-Identifier: GPL-2.0-only

// Multicast to a CSMA LAN behind any number of routers; with --routers=0 the proxy is on the LAN.
//
//   origin -- proxy -- router -- router ==LAN== hosts

#include "ns3/core-module.h"
#include "ns3/csma-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    uint32_t routers = 2;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("routers", "Routers between the proxy and the LAN", routers);
    commandLine.Parse(argc, argv);

    NodeContainer chain;
    chain.Create(2 + routers);
    NodeContainer hosts;
    hosts.Create(4);
    InternetStackHelper().InstallAll();
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("20Mbps"));
    link.SetChannelAttribute("Delay", StringValue("5ms"));
    Ipv4AddressHelper addresses("10.1.1.0", "255.255.255.0");
    for (uint32_t i = 1; i < chain.GetN(); ++i)
    {
        addresses.Assign(link.Install(chain.Get(i - 1), chain.Get(i)));
        addresses.NewNetwork();
    }
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", StringValue("100Mbps"));
    const NetDeviceContainer onLan = lan.Install(NodeContainer(chain.Get(chain.GetN() - 1), hosts));
    addresses.Assign(onLan);
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    Workload workload;
    const ObjectId film = workload.catalog->Add("film", 60, 500e3);
    workload.viewings = {{0, film}, {3, film}, {6, film}, {9, film}};
    StreamingHelper streaming(workload);
    streaming.SetCache("none");
    streaming.SetSharing("grace");
    streaming.InstallOrigin(chain.Get(0));
    streaming.InstallProxy(chain.Get(1), Ipv4Address("10.1.1.1"));
    streaming.InstallClients(hosts, Ipv4Address("10.1.2.1"));

    uint64_t lanBytes = 0;
    onLan.Get(0)->TraceConnectWithoutContext(
        "PhyTxEnd",
        Callback<void, Ptr<const Packet>>(
            [&lanBytes](Ptr<const Packet> packet) { lanBytes += packet->GetSize(); }));
    Simulator::Run();

    const Summary summary = streaming.GetMetrics()->GetSummary();
    const double carried = lanBytes * 8 / 500e3;
    std::cout << summary << "The LAN carried " << carried << " s of media, headers included.\n";
    NS_ABORT_UNLESS(summary.viewedBytes == workload.GetViewedBytes() && summary.stallCount == 0);
    // One stream and patches of 3, 6 and 9 s, plus headers and the 2 s that a stream runs ahead.
    NS_ABORT_UNLESS(carried > 78 && carried < 1.1 * (78 + 3 * 2));
    Simulator::Destroy();
}
