// SPDX-License-Identifier: GPL-2.0-only

// One helper for each application, start and stop times, and a trace source by its Config path.
//
//   origin -- proxy -- router -+- host
//                              +- host

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

static void
PrintAdmission(ObjectId object, ByteRange range)
{
    std::cout << Simulator::Now().As(Time::S) << ": room for " << range << " of object " << object
              << '\n';
}

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    const NodeContainer nodes(5);
    InternetStackHelper().Install(nodes);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("20Mbps"));
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.255.0");
    const auto connect = [&](uint32_t upper, uint32_t lower) {
        addresses.NewNetwork();
        return addresses.Assign(link.Install(nodes.Get(upper), nodes.Get(lower))).GetAddress(0);
    };
    const Ipv4Address originAddress = connect(0, 1);
    const Ipv4Address proxyAddress = connect(1, 2);
    connect(2, 3);
    connect(2, 4);
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    MulticastRouting::InstallAll();

    const auto workload = std::make_shared<Workload>();
    const ObjectId film = workload->catalog->Add("film", 60, 400e3);
    workload->viewings = {{0, film}, {15, film}};

    ApplicationContainer servers = OriginHelper(workload->catalog).Install(nodes.Get(0));
    ProxyHelper proxy(workload->catalog, originAddress);
    proxy.SetCache("prefix", "Length", StringValue("10s"));
    proxy.SetSharing("optimal");
    servers.Add(proxy.Install(nodes.Get(1)));
    ApplicationContainer clients =
        ClientHelper(workload, proxyAddress).Install({nodes.Get(3), nodes.Get(4)});
    servers.Start(Seconds(1));
    clients.Start(Seconds(2));
    servers.Stop(Seconds(100));

    const auto metrics = CreateObject<Metrics>(workload);
    metrics->Watch(servers);
    metrics->Watch(clients);
    Config::ConnectWithoutContext(
        "/NodeList/*/ApplicationList/*/$ns3::streaming::ProxyApplication/Store/Admit",
        MakeCallback(&PrintAdmission));
    Simulator::Run();

    // The second viewer has 10 s from the cache, needs a patch of 5 s, and shares the rest.
    const Summary summary = metrics->GetSummary();
    std::cout << summary;
    NS_ABORT_UNLESS(std::abs(summary.backboneBytes / 50e3 - 65) < 0.5);
    NS_ABORT_UNLESS(summary.accessBytes < 0.7 * summary.viewedBytes);
    Simulator::Destroy();
}
