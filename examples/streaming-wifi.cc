// SPDX-License-Identifier: GPL-2.0-only

// Multicast to Wi-Fi stations. Group frames have no acknowledgements and go at a fixed rate, so
// the clients' repairs matter here.
//
//   origin -- proxy -- access point ))) stations

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-helper.h"
#include "ns3/point-to-point-module.h"
#include "ns3/ssid.h"
#include "ns3/streaming-proxy-module.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    NodeContainer wired;
    wired.Create(3);
    NodeContainer stations;
    stations.Create(3);
    InternetStackHelper().InstallAll();
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(3));
    mobility.Install(NodeContainer(wired.Get(2), stations));

    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("20Mbps"));
    link.SetChannelAttribute("Delay", StringValue("5ms"));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate24Mbps"),
                                 "NonUnicastMode",
                                 StringValue("OfdmRate12Mbps"));
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::ApWifiMac", "Ssid", SsidValue(Ssid("home")));
    NetDeviceContainer radios = wifi.Install(phy, mac, wired.Get(2));
    mac.SetType("ns3::StaWifiMac", "Ssid", SsidValue(Ssid("home")));
    radios.Add(wifi.Install(phy, mac, stations));

    Ipv4AddressHelper addresses("10.1.1.0", "255.255.255.0");
    for (const NetDeviceContainer& devices : {link.Install(wired.Get(0), wired.Get(1)),
                                              link.Install(wired.Get(1), wired.Get(2)),
                                              radios})
    {
        addresses.Assign(devices);
        addresses.NewNetwork();
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    // The stations have associated by the time of the first viewing.
    Workload workload;
    const ObjectId film = workload.catalog->Add("film", 40, 500e3);
    workload.viewings = {{2, film}, {5, film}, {8, film}};
    StreamingHelper streaming(workload);
    streaming.SetCache("none");
    streaming.SetSharing("optimal");
    streaming.InstallOrigin(wired.Get(0));
    streaming.InstallProxy(wired.Get(1), Ipv4Address("10.1.1.1"));
    streaming.InstallClients(stations, Ipv4Address("10.1.2.1"));
    // Beacons never end, so this simulation needs a stop time.
    Simulator::Stop(Seconds(60));
    Simulator::Run();

    const Summary summary = streaming.GetMetrics()->GetSummary();
    std::cout << summary;
    NS_ABORT_UNLESS(summary.viewedBytes == workload.GetViewedBytes());
    // One stream and patches of 3 and 6 s are 41% of what is played; unicast would be all of it.
    NS_ABORT_UNLESS(summary.accessBytes < summary.viewedBytes / 2);
    Simulator::Destroy();
}
