// SPDX-License-Identifier: GPL-2.0-only

// An origin, a proxy and two hosts in a topology of your own:
//
//   origin --8 Mbit/s-- proxy ==LAN== hosts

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
    std::string out;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("out", "A folder for the tables and the report", out);
    commandLine.Parse(argc, argv);

    const auto origin = CreateObject<Node>();
    const auto proxy = CreateObject<Node>();
    NodeContainer hosts;
    hosts.Create(2);
    InternetStackHelper().InstallAll();

    PointToPointHelper backbone;
    backbone.SetDeviceAttribute("DataRate", StringValue("8Mbps"));
    backbone.SetChannelAttribute("Delay", StringValue("20ms"));
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", StringValue("100Mbps"));
    Ipv4AddressHelper addresses("10.1.1.0", "255.255.255.0");
    const auto upper = addresses.Assign(backbone.Install(origin, proxy));
    addresses.NewNetwork();
    const auto lower = addresses.Assign(lan.Install(NodeContainer(proxy, hosts)));
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    const auto generator = WorkloadGenerator::FromPreset("demo");
    generator->SetAttribute("Viewings", UintegerValue(30));
    StreamingHelper streaming(generator->Generate());
    streaming.SetCache("prefix", "Length", StringValue("10s"));
    streaming.SetSharing("threshold");
    streaming.InstallOrigin(origin);
    streaming.InstallProxy(proxy, upper.GetAddress(0));
    streaming.InstallClients(hosts, lower.GetAddress(0));
    Simulator::Run();

    const Summary summary = streaming.GetMetrics()->GetSummary();
    std::cout << summary;
    if (!out.empty())
    {
        streaming.GetMetrics()->Write(out);
    }
    NS_ABORT_UNLESS(summary.viewedBytes == streaming.GetWorkload().GetViewedBytes());
    Simulator::Destroy();
}
