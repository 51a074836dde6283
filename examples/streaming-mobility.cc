// SPDX-License-Identifier: GPL-2.0-only

// Three Wi-Fi stations move while they watch one shared stream. Two stroll about the access point.
// The third drives out of range and comes back, and so stalls for about as long as it is away.
//
//   origin -- proxy and access point ))) stations

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    double away = 10;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("away", "Seconds that the third station spends out of range", away);
    commandLine.Parse(argc, argv);

    const auto origin = CreateObject<Node>();
    const auto proxy = CreateObject<Node>();
    NodeContainer stations;
    stations.Create(3);
    InternetStackHelper().InstallAll();

    MobilityHelper mobility;
    mobility.Install(proxy);
    mobility.SetMobilityModel("ns3::RandomWalk2dMobilityModel",
                              "Bounds",
                              RectangleValue(Rectangle(-15, 15, -15, 15)));
    mobility.Install(NodeContainer(stations.Get(0), stations.Get(1)));
    const auto trip = CreateObject<WaypointMobilityModel>();
    stations.Get(2)->AggregateObject(trip);
    trip->AddWaypoint({Seconds(10), {5, 0, 0}});
    trip->AddWaypoint({Seconds(15), {150, 0, 0}});
    trip->AddWaypoint({Seconds(15 + away), {150, 0, 0}});
    trip->AddWaypoint({Seconds(20 + away), {5, 0, 0}});

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::ApWifiMac");
    NetDeviceContainer radios = wifi.Install(phy, mac, proxy);
    mac.SetType("ns3::StaWifiMac");
    radios.Add(wifi.Install(phy, mac, stations));
    PointToPointHelper backbone;
    backbone.SetDeviceAttribute("DataRate", StringValue("20Mbps"));
    const Ipv4Address originAddress = Ipv4AddressHelper("10.1.1.0", "255.255.255.0")
                                          .Assign(backbone.Install(origin, proxy))
                                          .GetAddress(0);
    const Ipv4Address proxyAddress =
        Ipv4AddressHelper("10.1.2.0", "255.255.255.0").Assign(radios).GetAddress(0);

    Workload workload;
    const ObjectId film = workload.catalog->Add("film", 50, 500e3);
    workload.viewings = {{2, film}, {4, film}, {6, film}};
    StreamingHelper streaming(workload);
    streaming.SetCache("none");
    streaming.SetSharing("grace");
    streaming.InstallOrigin(origin);
    streaming.InstallProxy(proxy, originAddress);
    streaming.InstallClients(stations, proxyAddress);
    // Beacons never end, so this simulation needs a stop time.
    Simulator::Stop(Seconds(80 + away));
    Simulator::Run();

    std::cout << streaming.GetMetrics()->GetSummary();
    for (const ViewingRecord& viewing : streaming.GetMetrics()->GetViewings())
    {
        std::cout << "station " << viewing.host << " stalls for " << viewing.stallSeconds << " s\n";
        NS_ABORT_UNLESS(viewing.outcome == ViewingRecord::COMPLETED);
        NS_ABORT_UNLESS(viewing.host == 2 ? viewing.stallSeconds > away - 6
                                          : viewing.stallCount == 0);
    }
    Simulator::Destroy();
}
