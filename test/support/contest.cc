// SPDX-License-Identifier: GPL-2.0-only

#include "contest.h"

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"
#include "ns3/traffic-control-helper.h"

namespace ns3::streaming::test
{

Contest::Result
Contest::Run(double seconds) const
{
    // TCP gets packets of the same size, and buffers that do not limit it.
    Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue(tcp));
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1400));
    Config::SetDefault("ns3::TcpSocket::SndBufSize", UintegerValue(1 << 20));
    Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(1 << 26));
    NodeContainer nodes;
    nodes.Create(3);
    InternetStackHelper().Install(nodes);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    link.SetChannelAttribute("Delay", TimeValue(Seconds(roundTrip / 4)));
    const NetDeviceContainer feeder = link.Install(nodes.Get(0), nodes.Get(1));
    link.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
    link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(std::to_string(queue) + 'p'));
    const NetDeviceContainer shared = link.Install(nodes.Get(1), nodes.Get(2));
    Ipv4AddressHelper addresses("10.1.1.0", "255.255.255.0");
    const Ipv4Address server = addresses.Assign(feeder).GetAddress(0);
    addresses.NewNetwork();
    const InetSocketAddress sinkAddress(addresses.Assign(shared).GetAddress(1), 9);
    if (!fqCoDel)
    {
        TrafficControlHelper().Uninstall(shared);
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    Workload workload;
    workload.viewings = {{1, workload.catalog->Add("film", 2 * seconds, 20e6)}};
    StreamingHelper streaming(workload);
    const Ptr<OriginApplication> origin = streaming.InstallOrigin(nodes.Get(0));
    streaming.InstallClients(nodes.Get(2), server);
    const auto sink = DynamicCast<PacketSink>(
        PacketSinkHelper("ns3::TcpSocketFactory", sinkAddress).Install(nodes.Get(2)).Get(0));
    BulkSendHelper sender("ns3::TcpSocketFactory", sinkAddress);
    sender.SetAttribute("SendSize", UintegerValue(14'000));
    for (uint32_t flow = 0; flow < flows; ++flow)
    {
        sender.Install(nodes.Get(0)).Start(Seconds(0.3 * flow));
    }

    // With fixed delays, TCP's packets reach a full queue at one phase of the link's packet time,
    // and the phase decides whose are dropped. So the round trip drifts by one packet time, to and
    // fro.
    for (int step = 0; step < 10 * seconds; ++step)
    {
        const double delay = roundTrip / 4 + 0.0006 * std::abs(step % 34 - 17) / 17;
        Simulator::Schedule(Seconds(0.1 * step),
                            Callback<void>([channel = feeder.Get(0)->GetChannel(), delay] {
                                channel->SetAttribute("Delay", TimeValue(Seconds(delay)));
                            }));
    }
    double sent = 0;
    double control = 0;
    origin->TraceConnectWithoutContext(
        "Send",
        Callback<void, const MediaEvent&>(
            [&sent](const MediaEvent& event) { sent += event.range.GetSize(); }));
    nodes.Get(2)->GetObject<Ipv4>()->TraceConnectWithoutContext(
        "SendOutgoing",
        Callback<void, const Ipv4Header&, Ptr<const Packet>, uint32_t>(
            [&control](const Ipv4Header& header, Ptr<const Packet>, uint32_t) {
                control += header.GetProtocol() == UdpL4Protocol::PROT_NUMBER;
            }));
    Simulator::Stop(Seconds(seconds / 5));
    Simulator::Run();
    sent = control = 0;
    const double before = sink->GetTotalRx();
    Simulator::Stop(Seconds(seconds * 4 / 5));
    Simulator::Run();
    const double all = sent + sink->GetTotalRx() - before;
    Simulator::Destroy();
    Config::Reset();
    return {sent / (all / (flows + 1)), control / (control + sent / 1400)};
}

} // namespace ns3::streaming::test
