// SPDX-License-Identifier: GPL-2.0-only

// ns-3's own instruments on a streaming run: FlowMonitor, pcap files and printed packets.

#include "ns3/core-module.h"
#include "ns3/flow-monitor-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"

#include <filesystem>
#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    std::string pcap = "streaming-backbone.pcap";
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("pcap", "The file for the backbone's packets", pcap);
    commandLine.Parse(argc, argv);
    Packet::EnablePrinting();

    Workload workload;
    workload.viewings = {{0, workload.catalog->Add("film", 10, 500e3)}};
    StreamingHelper streaming(workload);
    const Topology topology;
    topology.Install(streaming);

    FlowMonitorHelper flows;
    const Ptr<FlowMonitor> monitor = flows.InstallAll();
    PointToPointHelper().EnablePcap(pcap, topology.GetLinks().front().Get(1), false, true);
    std::string firstPacket;
    const Ptr<NetDevice> hostDevice = topology.GetLinks().at(2).Get(1);
    hostDevice->TraceConnectWithoutContext(
        "PhyTxEnd",
        Callback<void, Ptr<const Packet>>([&firstPacket](Ptr<const Packet> packet) {
            firstPacket = firstPacket.empty() ? packet->ToString() : firstPacket;
        }));
    // FlowMonitor's timer never ends, so this simulation needs a stop time.
    Simulator::Stop(Seconds(20));
    Simulator::Run();

    uint64_t receivedBytes = 0;
    for (const auto& [id, flow] : monitor->GetFlowStats())
    {
        std::cout << "flow " << id << ": " << flow.rxPackets << " packets, " << flow.rxBytes
                  << " bytes\n";
        receivedBytes += flow.rxBytes;
    }
    std::cout << "The host's first packet: " << firstPacket << '\n';
    Simulator::Destroy();

    // The film crosses the backbone and the access side once each, with headers and replies.
    const uint64_t size = workload.catalog->GetTotalBytes();
    NS_ABORT_UNLESS(receivedBytes > 2 * size && receivedBytes < 2.2 * size);
    NS_ABORT_UNLESS(firstPacket.find("REQUEST transfer=1 object=0") != std::string::npos);
    NS_ABORT_UNLESS(std::filesystem::file_size(pcap) > size);
}
