// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-topology.h"

#include "ns3/csma-helper.h"
#include "ns3/csma-net-device.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv4.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"
#include "ns3/streaming-input-error.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr uint32_t HEADER_ROOM = 100;           ///< for ours, TCP's or UDP's, and IP's
constexpr uint32_t UPPER_NETWORKS = 0x0A000000; ///< 10.0.0.0/9, from the proxy up
constexpr uint32_t HOST_NETWORKS = 0x0A800000;  ///< 10.128.0.0/9
constexpr double TRUNK_DELAY = 0.001;

Ptr<Ipv4StaticRouting>
GetRouting(Ptr<Node> node)
{
    return Ipv4StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv4>());
}

uint32_t
GetInterface(Ptr<NetDevice> device)
{
    return device->GetNode()->GetObject<Ipv4>()->GetInterfaceForDevice(device);
}

DataRateValue
ToRate(double rate)
{
    return DataRate(std::max<uint64_t>(std::llround(rate), 1));
}

} // namespace

Topology::Topology(const TopologyOptions& options)
    : m_options(options),
      m_proxy(CreateObject<Node>())
{
    TopologyOptions& o = m_options;
    if (o.hosts == 0 || o.origins == 0)
    {
        throw InputError("a topology needs a host and an origin");
    }
    o.shape = o.backboneOnly ? TopologyOptions::STAR : o.shape;
    if (o.shape == TopologyOptions::LAN && o.accessSchedule)
    {
        throw InputError("a LAN cannot follow a rate file; use the tree or the star");
    }
    o.backboneRate = o.backboneSchedule ? o.backboneSchedule->GetMeanRate() : o.backboneRate;
    o.accessRate = o.accessSchedule ? o.accessSchedule->GetMeanRate() : o.accessRate;
    m_origins.Create(o.origins);
    m_hosts.Create(o.backboneOnly ? 0 : o.hosts);
    const Ptr<Node> edge = o.shape == TopologyOptions::TREE ? CreateObject<Node>() : m_proxy;
    m_all = NodeContainer(m_origins, m_proxy, m_hosts);
    if (edge != m_proxy)
    {
        m_all.Add(edge);
    }
    Ipv4ListRoutingHelper routing;
    routing.Add(Ipv4StaticRoutingHelper(), 0);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(m_all);

    const auto routeBy = [this](std::size_t link, uint32_t end, uint32_t network, uint32_t mask) {
        const Ptr<NetDevice> device = m_links[link].Get(end);
        GetRouting(device->GetNode())
            ->AddNetworkRouteTo(Ipv4Address(network),
                                Ipv4Mask(mask),
                                GetAddress(link, end == 0 ? 1 : 0),
                                GetInterface(device));
    };
    for (uint32_t i = 0; i < o.origins; ++i)
    {
        AddLink(m_origins.Get(i), m_proxy, o.backboneRate, o.backboneDelay, o.backboneSchedule);
        routeBy(i, 0, 0, 0);
    }
    if (edge != m_proxy)
    {
        // Hosts that follow a schedule can all be well above its mean at once.
        const double ample = o.hosts * o.accessRate * (o.accessSchedule ? 100 : 1);
        AddLink(m_proxy, edge, o.trunkRate > 0 ? o.trunkRate : ample, TRUNK_DELAY, std::nullopt);
        routeBy(o.origins, 0, HOST_NETWORKS, 0xFF800000);
        routeBy(o.origins, 1, 0, 0);
    }
    if (o.shape == TopologyOptions::LAN)
    {
        AddLan();
    }
    for (uint32_t i = 0; i < m_hosts.GetN(); ++i)
    {
        if (o.shape != TopologyOptions::LAN)
        {
            AddLink(edge, m_hosts.Get(i), o.accessRate, o.accessDelay, o.accessSchedule);
        }
        routeBy(m_links.size() - 1, o.shape == TopologyOptions::LAN ? i + 1 : 1, 0, 0);
    }
}

uint16_t
Topology::GetMtu() const
{
    return std::max(m_options.packetSize + HEADER_ROOM, 1500U);
}

uint64_t
Topology::GetQueueBytes(double rate, double delay) const
{
    // Two round trips' worth, but never so little that one burst overflows it.
    return std::clamp<uint64_t>(rate / 8 * 4 * std::max(delay, 0.01),
                                std::max(16U * GetMtu(), 64'000U),
                                200'000'000);
}

void
Topology::AddLink(Ptr<Node> upper,
                  Ptr<Node> lower,
                  double rate,
                  double delay,
                  const std::optional<RateSchedule>& schedule)
{
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", ToRate(rate));
    link.SetDeviceAttribute("Mtu", UintegerValue(GetMtu()));
    link.SetChannelAttribute("Delay", TimeValue(Seconds(delay)));
    link.DisableFlowControl();
    const NetDeviceContainer devices = link.Install(upper, lower);
    if (schedule)
    {
        schedule->Install(devices.Get(0));
    }
    const bool toHost =
        m_links.size() >= m_options.origins + (m_options.shape == TopologyOptions::TREE);
    SetUp(devices,
          (toHost ? HOST_NETWORKS : UPPER_NETWORKS) + 4 * m_links.size(),
          30,
          GetQueueBytes(rate, delay));
}

void
Topology::AddLan()
{
    // ns-3's CSMA channel stays busy while a frame propagates, so a long delay would cut its rate.
    constexpr double LONGEST_DELAY = 1e-6;
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", ToRate(m_options.accessRate));
    lan.SetChannelAttribute("Delay",
                            TimeValue(Seconds(std::min(m_options.accessDelay, LONGEST_DELAY))));
    lan.SetDeviceAttribute("Mtu", UintegerValue(GetMtu()));
    lan.DisableFlowControl();
    SetUp(lan.Install(NodeContainer(m_proxy, m_hosts)),
          HOST_NETWORKS,
          9,
          GetQueueBytes(m_options.accessRate, 0));
}

void
Topology::SetUp(const NetDeviceContainer& devices,
                uint32_t network,
                uint32_t maskBits,
                uint64_t queueBytes)
{
    // Ipv4AddressHelper would add a queue disc, and register the addresses for the whole process.
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const Ptr<NetDevice> device = devices.Get(i);
        const Ptr<Ipv4> ipv4 = device->GetNode()->GetObject<Ipv4>();
        const uint32_t interface = ipv4->AddInterface(device);
        ipv4->AddAddress(
            interface,
            Ipv4InterfaceAddress(Ipv4Address(network + i + 1), Ipv4Mask(~0U << (32 - maskBits))));
        ipv4->SetUp(interface);
        PointerValue queue;
        device->GetAttribute("TxQueue", queue);
        queue.Get<QueueBase>()->SetMaxSize(QueueSize(QueueSizeUnit::BYTES, queueBytes));
        if (m_options.loss > 0)
        {
            const auto errors = CreateObject<RateErrorModel>();
            errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
            errors->SetRate(m_options.loss);
            device->SetAttribute("ReceiveErrorModel", PointerValue(errors));
        }
    }
    m_links.push_back(devices);
}

Ipv4Address
Topology::GetAddress(std::size_t link, uint32_t end) const
{
    const Ptr<NetDevice> device = m_links.at(link).Get(end);
    return device->GetNode()->GetObject<Ipv4>()->GetAddress(GetInterface(device), 0).GetLocal();
}

uint32_t
Topology::GetBackboneWindow() const
{
    const TopologyOptions& o = m_options;
    return std::min<double>(o.backboneRate / 8 * 2 * o.backboneDelay +
                                0.75 * GetQueueBytes(o.backboneRate, o.backboneDelay),
                            1 << 28);
}

Topology::Applications
Topology::Install(StreamingHelper& helper) const
{
    const TopologyOptions& o = m_options;
    // ns-3's TCP walks its whole window for each segment, so a long fat backbone gets several
    // connections, each still many times faster than any object plays.
    double fastest = 0;
    bool hasTitles = false;
    for (const MediaObject& object : helper.GetWorkload().catalog->GetObjects())
    {
        fastest = std::max(fastest, object.GetBitRate());
        hasTitles = hasTitles || object.title;
    }
    const double ample =
        o.tcpWindow > 0 ? o.tcpWindow
                        : std::max(128.0 * o.packetSize, 16 * fastest / 8 * 2 * o.backboneDelay);
    const uint32_t connections =
        o.connections > 0 ? o.connections
                          : std::clamp(std::floor(GetBackboneWindow() / ample), 1.0, 256.0);
    const UintegerValue window(o.tcpWindow > 0 ? o.tcpWindow
                                               : std::max(GetBackboneWindow() / connections, 1U));
    helper.SetProxyAttribute("Connections", UintegerValue(connections));
    helper.SetPacketSize(o.packetSize);
    helper.SetOriginAttribute("TcpWindow", window);
    // The proxy's own window is for its clients, which the backbone says nothing of.
    if (o.tcpWindow > 0)
    {
        helper.SetProxyAttribute("TcpWindow", window);
    }
    if (o.backboneSchedule)
    {
        helper.GetMetrics()->SetBackboneCapacity(*o.backboneSchedule);
    }
    Applications applications;
    applications.proxy = helper.InstallProxy(m_proxy, GetAddress(0, 0));
    for (uint32_t i = 0; i < o.origins; ++i)
    {
        applications.origins.push_back(helper.InstallOrigin(m_origins.Get(i)));
        if (i > 0)
        {
            applications.proxy->AddUpstream(GetAddress(i, 0));
        }
    }
    applications.clients = o.backboneOnly
                               ? helper.AttachClients(m_proxy, o.hosts)
                               : helper.InstallClients(m_hosts, GetAddress(o.origins, 0));
    for (const Ptr<ClientApplication>& client : applications.clients)
    {
        // Fixed-rate players get the same links as the adaptive ones that they are compared with.
        if (client && o.backboneOnly && hasTitles)
        {
            client->SetAttachedRate(
                o.accessSchedule.value_or(RateSchedule(std::vector<RateStep>{{0, o.accessRate}})));
        }
    }
    return applications;
}

int64_t
Topology::AssignStreams(int64_t stream)
{
    int64_t used = InternetStackHelper().AssignStreams(m_all, stream);
    for (const NetDeviceContainer& link : m_links)
    {
        used += CsmaHelper().AssignStreams(link, stream + used);
        for (uint32_t i = 0; m_options.loss > 0 && i < link.GetN(); ++i)
        {
            PointerValue errors;
            link.Get(i)->GetAttribute("ReceiveErrorModel", errors);
            used += errors.Get<RateErrorModel>()->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3::streaming
