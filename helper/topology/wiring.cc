// SPDX-License-Identifier: GPL-2.0-only

#include "wiring.h"

#include "../../model/network/datagram-sender.h"
#include "../metrics/node-label.h"

#include "ns3/csma-helper.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"
#include "ns3/streaming-input-error.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <set>

namespace ns3::streaming
{

namespace
{

constexpr uint32_t HEADER_ROOM = 100;           ///< for ours, TCP's or UDP's, and IP's
constexpr uint32_t UPPER_NETWORKS = 0x0A000000; ///< 10.0.0.0/9, for all links but the hosts'
constexpr uint32_t HOST_NETWORKS = 0x0A800000;  ///< 10.128.0.0/9
constexpr double TRUNK_DELAY = 0.001;
constexpr uint32_t MOST_HOPS = 255; ///< that IP allows

uint32_t
GetInterface(Ptr<NetDevice> device)
{
    return device->GetNode()->GetObject<Ipv4>()->GetInterfaceForDevice(device);
}

/// Routes a network over a link, from one of its ends; by default, all that has no other route.
void
RouteOver(const NetDeviceContainer& link, uint32_t end, uint32_t network = 0, uint32_t mask = 0)
{
    const Ptr<NetDevice> device = link.Get(end);
    Ipv4StaticRoutingHelper()
        .GetStaticRouting(device->GetNode()->GetObject<Ipv4>())
        ->AddNetworkRouteTo(Ipv4Address(network),
                            Ipv4Mask(mask),
                            GetDeviceAddress(link.Get(end == 0 ? 1 : 0)),
                            GetInterface(device));
}

DataRateValue
ToRate(double rate)
{
    return DataRate(std::max<uint64_t>(std::llround(rate), 1));
}

/// Gives a node an empty table, before ns-3's static routing.
struct TableRoutingHelper : Ipv4RoutingHelper
{
    TableRoutingHelper* Copy() const override
    {
        return new TableRoutingHelper;
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        const auto table = CreateObject<TableRouting>();
        table->AddRoutingProtocol(Ipv4StaticRoutingHelper().Create(node), 0);
        return table;
    }
};

Ptr<Node>
MakeNode(const NetworkMap::Site& site)
{
    const auto node = CreateObject<Node>();
    node->AggregateObject(CreateObject<NodeLabel>(site));
    return node;
}

} // namespace

Ipv4Address
GetDeviceAddress(Ptr<NetDevice> device)
{
    return device->GetNode()->GetObject<Ipv4>()->GetAddress(GetInterface(device), 0).GetLocal();
}

Wiring::Wiring(const Layout& layout, const TopologyOptions& options)
    : m_options(options),
      m_accessAddresses(layout.map.nodes.size(), Ipv4Address::GetAny())
{
    const bool isSingle = !options.map && options.edges == 0;
    std::set<std::string> taken;
    for (const NetworkMap::Site& site : layout.map.nodes)
    {
        sites.Add(MakeNode(site));
        taken.insert(site.name);
    }
    for (uint32_t i = 0; !options.backboneOnly && i < options.hosts; ++i)
    {
        std::string name = "host" + std::to_string(i);
        while (taken.count(name) > 0)
        {
            name += '+';
        }
        hosts.Add(MakeNode({name}));
    }
    NodeContainer routers;
    for (uint32_t i = 0; options.shape == TopologyOptions::TREE &&
                         i < std::min<std::size_t>(layout.hostSites.size(), options.hosts);
         ++i)
    {
        routers.Add(MakeNode(
            {isSingle ? "router" : layout.map.nodes[layout.hostSites[i]].name + "-router"}));
    }
    // The first node is the one below the backbones. Random streams go by this order.
    for (uint32_t i = 1; i <= sites.GetN(); ++i)
    {
        all.Add(sites.Get(i % sites.GetN()));
    }
    all.Add(NodeContainer(hosts, routers));
    Ipv4ListRoutingHelper routing;
    routing.Add(Ipv4StaticRoutingHelper(), 0);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    if (!isSingle)
    {
        stack.SetRoutingHelper(TableRoutingHelper());
    }
    stack.Install(all);

    for (const NetworkMap::Link& link : layout.map.links)
    {
        const NetDeviceContainer& devices = AddLink(sites.Get(link.from),
                                                    sites.Get(link.to),
                                                    UPPER_NETWORKS,
                                                    link.rate,
                                                    link.delay);
        AddToSite(link.from, devices.Get(0));
        AddToSite(link.to, devices.Get(1));
        if (links.size() <= layout.backbones)
        {
            RouteOver(devices, 0);
            if (options.backboneSchedule)
            {
                options.backboneSchedule->Install(devices.Get(0));
            }
        }
    }
    AddAccess(layout, routers);
    if (!isSingle)
    {
        RouteByDelay(layout);
    }
}

void
Wiring::AddAccess(const Layout& layout, const NodeContainer& routers)
{
    const TopologyOptions& o = m_options;
    const uint32_t count = std::min<std::size_t>(layout.hostSites.size(), hosts.GetN());
    std::vector<NodeContainer> behind(count);
    for (uint32_t i = 0; i < hosts.GetN(); ++i)
    {
        behind[i % count].Add(hosts.Get(i));
    }
    const auto adopt = [&](uint32_t i, const NetDeviceContainer& link) {
        const uint32_t site = layout.hostSites[i % count];
        AddToSite(site, link);
        if (m_accessAddresses[site].IsAny())
        {
            m_accessAddresses[site] = GetDeviceAddress(link.Get(0));
        }
        for (uint32_t end = 1; end < link.GetN(); ++end)
        {
            RouteOver(link, end);
        }
    };
    for (uint32_t i = 0; i < count; ++i)
    {
        const Ptr<Node> site = sites.Get(layout.hostSites[i]);
        if (o.shape == TopologyOptions::TREE)
        {
            // Hosts that follow a schedule can all be well above its mean at once.
            const double ample = behind[i].GetN() * o.accessRate *
                                 (o.accessSchedule || !o.accessSchedules.empty() ? 100 : 1);
            adopt(i,
                  AddLink(site,
                          routers.Get(i),
                          UPPER_NETWORKS,
                          o.trunkRate > 0 ? o.trunkRate : ample,
                          TRUNK_DELAY));
            RouteOver(links.back(), 0, HOST_NETWORKS, 0xFF800000);
        }
        else if (o.shape == TopologyOptions::LAN)
        {
            const uint32_t maskBits = 9 + std::ceil(std::log2(count));
            adopt(i,
                  AddLan(NodeContainer(site, behind[i]),
                         HOST_NETWORKS + (i << (32 - maskBits)),
                         maskBits));
        }
    }
    for (uint32_t i = 0; o.shape != TopologyOptions::LAN && i < hosts.GetN(); ++i)
    {
        const Ptr<Node> upper = o.shape == TopologyOptions::TREE
                                    ? routers.Get(i % count)
                                    : sites.Get(layout.hostSites[i % count]);
        const std::optional<RateSchedule> schedule = o.GetAccessSchedule(i);
        adopt(i,
              AddLink(upper,
                      hosts.Get(i),
                      HOST_NETWORKS,
                      schedule ? schedule->GetMeanRate() : o.accessRate,
                      o.accessDelay));
        if (schedule)
        {
            schedule->Install(links.back().Get(0));
        }
    }
}

void
Wiring::AddToSite(uint32_t site, const NetDeviceContainer& link)
{
    for (auto device = link.Begin(); device != link.End(); ++device)
    {
        m_places->emplace(GetDeviceAddress(*device).Get(), site);
    }
}

void
Wiring::RouteByDelay(const Layout& layout)
{
    constexpr uint32_t ACCESS_HOPS = 4;
    // An arc's label names the device that sends on it, and the other number of its pair the one
    // that receives.
    std::vector<uint16_t> interfaces;
    for (uint32_t label = 0; label < 2 * layout.map.links.size(); ++label)
    {
        interfaces.push_back(GetInterface(links[label / 2].Get(label % 2)));
    }
    const Graph graph = layout.GetGraph();
    std::vector<std::vector<uint16_t>> tables(sites.GetN());
    uint32_t hops = 0;
    for (uint32_t place = 0; place < sites.GetN(); ++place)
    {
        const std::vector<Graph::Path> paths = graph.FindShortest({place});
        for (uint32_t site = 0; site < sites.GetN(); ++site)
        {
            tables[site].push_back(site == place ? 0 : interfaces[paths[site].last ^ 1]);
            hops = std::max(hops, paths[site].hops + ACCESS_HOPS);
        }
    }
    if (hops > MOST_HOPS)
    {
        throw InputError("the map has a route of more than the " + std::to_string(MOST_HOPS) +
                         " hops that IP allows");
    }
    for (uint32_t site = 0; site < sites.GetN(); ++site)
    {
        DynamicCast<TableRouting>(sites.Get(site)->GetObject<Ipv4>()->GetRoutingProtocol())
            ->SetTable(m_places, std::move(tables[site]));
    }
    for (auto node = all.Begin(); node != all.End(); ++node)
    {
        (*node)->GetObject<Ipv4>()->SetAttribute("DefaultTtl", UintegerValue(MOST_HOPS));
    }
}

Ipv4Address
Wiring::GetAddress(uint32_t node, uint32_t from) const
{
    if (node == from)
    {
        return m_accessAddresses[node];
    }
    // It is the one that the node's answers bear.
    const auto ipv4 = sites.Get(node)->GetObject<Ipv4>();
    return FindRoute(ipv4, ListAddresses(sites.Get(from)).front())->GetSource();
}

uint16_t
Wiring::GetMtu() const
{
    return std::max(m_options.packetSize + HEADER_ROOM, 1500U);
}

uint64_t
Wiring::GetQueueBytes(double rate, double delay) const
{
    // Two round trips' worth, but never so little that one burst overflows it.
    return std::clamp<uint64_t>(rate / 8 * 4 * std::max(delay, 0.01),
                                std::max(16U * GetMtu(), 64'000U),
                                200'000'000);
}

const NetDeviceContainer&
Wiring::AddLink(Ptr<Node> upper, Ptr<Node> lower, uint32_t networks, double rate, double delay)
{
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", ToRate(rate));
    link.SetDeviceAttribute("Mtu", UintegerValue(GetMtu()));
    link.SetChannelAttribute("Delay", TimeValue(Seconds(delay)));
    link.DisableFlowControl();
    return SetUp(link.Install(upper, lower),
                 networks + 4 * links.size(),
                 30,
                 GetQueueBytes(rate, delay));
}

const NetDeviceContainer&
Wiring::AddLan(const NodeContainer& members, uint32_t network, uint32_t maskBits)
{
    // ns-3's CSMA channel stays busy while a frame propagates, so a long delay would cut its rate.
    constexpr double LONGEST_DELAY = 1e-6;
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", ToRate(m_options.accessRate));
    lan.SetChannelAttribute("Delay",
                            TimeValue(Seconds(std::min(m_options.accessDelay, LONGEST_DELAY))));
    lan.SetDeviceAttribute("Mtu", UintegerValue(GetMtu()));
    lan.DisableFlowControl();
    return SetUp(lan.Install(members), network, maskBits, GetQueueBytes(m_options.accessRate, 0));
}

const NetDeviceContainer&
Wiring::SetUp(const NetDeviceContainer& devices,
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
    return links.emplace_back(devices);
}

int64_t
Wiring::AssignStreams(int64_t stream) const
{
    int64_t used = InternetStackHelper().AssignStreams(all, stream);
    for (const NetDeviceContainer& link : links)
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
