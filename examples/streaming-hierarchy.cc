// SPDX-License-Identifier: GPL-2.0-only

// Edge proxies under one parent; with --edges=1, two proxies in a chain.
//
//   origin -- parent -+- edge -- host
//                     +- edge -- host

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    uint32_t edges = 3;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("edges", "Proxies under the parent", edges);
    commandLine.Parse(argc, argv);

    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("20Mbps"));
    link.SetChannelAttribute("Delay", StringValue("5ms"));
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.255.0");
    // Hangs a new node below another, and gives the address by which it reaches that one.
    const auto addBelow = [&](Ptr<Node> upper) {
        const auto node = CreateObject<Node>();
        InternetStackHelper().Install(node);
        addresses.NewNetwork();
        return std::pair(node, addresses.Assign(link.Install(upper, node)).GetAddress(0));
    };

    // Hosts take viewings in turn, so each watches the film twice.
    Workload workload;
    const ObjectId film = workload.catalog->Add("film", 30, 500e3);
    for (uint32_t i = 0; i < 2 * edges; ++i)
    {
        workload.viewings.push_back({40.0 * i, film});
    }
    StreamingHelper streaming(workload);
    streaming.SetProxyAttribute("CacheSize", StringValue("100%"));

    const auto origin = CreateObject<Node>();
    InternetStackHelper().Install(origin);
    streaming.InstallOrigin(origin);
    const auto [parent, originAddress] = addBelow(origin);
    streaming.SetCache("lru");
    streaming.InstallProxy(parent, originAddress);
    streaming.SetCache("prefix", "Length", StringValue("10s"));
    for (uint32_t i = 0; i < edges; ++i)
    {
        const auto [edge, parentAddress] = addBelow(parent);
        streaming.InstallProxy(edge, parentAddress);
        const auto [host, edgeAddress] = addBelow(edge);
        streaming.InstallClients(host, edgeAddress);
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    Simulator::Run();

    std::cout << streaming.GetMetrics()->GetSummary();
    const uint64_t size = workload.catalog->Get(film).size;
    for (const ProxySummary& proxy : streaming.GetMetrics()->GetProxies())
    {
        std::cout << "node " << proxy.node << " fetched " << proxy.backboneBytes
                  << " bytes and sent " << proxy.sentBytes << '\n';
        // The parent fetches the film once; an edge its first 10 s once, and the rest twice.
        NS_ABORT_UNLESS(proxy.backboneBytes ==
                        (proxy.node == parent->GetId() ? size : size * 5 / 3));
    }
    Simulator::Destroy();
}
