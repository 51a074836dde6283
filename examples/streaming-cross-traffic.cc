// SPDX-License-Identifier: GPL-2.0-only

// A 2 Mbit/s video over a 3 Mbit/s backbone, first alone and then against bulk TCP flows.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/streaming-proxy-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

namespace
{

Summary
Run(uint32_t competitors)
{
    Workload workload;
    workload.viewings = {{5, workload.catalog->Add("film", 40, 2e6)}};
    StreamingHelper streaming(workload);
    TopologyOptions options;
    options.backboneRate = 3e6;
    const Topology topology(options);
    topology.Install(streaming);

    const InetSocketAddress sink(topology.GetAddress(0, 1), 9);
    PacketSinkHelper("ns3::TcpSocketFactory", sink).Install(topology.GetProxy());
    for (uint32_t i = 0; i < competitors; ++i)
    {
        BulkSendHelper("ns3::TcpSocketFactory", sink)
            .Install(topology.GetOrigins())
            .Stop(Seconds(45));
    }
    Simulator::Run();

    Summary summary = streaming.GetMetrics()->GetSummary();
    Simulator::Destroy();
    std::cout << "With " << competitors << " competing flows:\n" << summary;
    NS_ABORT_UNLESS(summary.viewedBytes == workload.GetViewedBytes());
    return summary;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string tcp = "ns3::streaming::RfcCubic";
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("tcp", "The congestion control of all flows", tcp);
    commandLine.Parse(argc, argv);
    Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue(tcp));
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1400));
    Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(1 << 20));

    NS_ABORT_UNLESS(Run(0).stallCount == 0);
    // A fair share of a fifth of the link is far below the bit rate.
    NS_ABORT_UNLESS(Run(4).stallSeconds > 10);
}
