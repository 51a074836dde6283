// SPDX-License-Identifier: GPL-2.0-only

#include "backbone-watch.h"

#include "../../model/common/alarm.h"
#include "../../model/network/datagram-sender.h"
#include "../../model/network/devices.h"

#include "ns3/pointer.h"

#include <set>

namespace ns3::streaming
{

namespace
{

constexpr double SURVEY_INTERVAL = 1; ///< seconds
constexpr uint32_t MOST_HOPS = 255;

/// @return the device on a route's first link that it leads to, or null
Ptr<NetDevice>
FindNextDevice(const Ipv4Route& route, Ipv4Address destination)
{
    const Ptr<Channel> channel = route.GetOutputDevice()->GetChannel();
    for (std::size_t i = 0; channel && i < channel->GetNDevices(); ++i)
    {
        const Ptr<NetDevice> device = channel->GetDevice(i);
        const Ptr<Ipv4> ipv4 = device->GetNode()->GetObject<Ipv4>();
        if (device != route.GetOutputDevice() && ipv4 &&
            ipv4->GetInterfaceForAddress(GetNextHop(route, destination)) >= 0)
        {
            return device;
        }
    }
    return nullptr;
}

/// @return the bit/s that the routes to `servers` can bring to a node, if every link has a rate
std::optional<double>
FindCapacity(Ptr<Node> node,
             const std::vector<Ipv4Address>& servers,
             uint32_t hopsLeft,
             std::set<const NetDevice*>& used)
{
    const Ptr<Ipv4> ipv4 = node->GetObject<Ipv4>();
    // By the node's own device, and then by the device that sends to it.
    std::map<uint32_t, std::map<Ptr<NetDevice>, std::vector<Ipv4Address>>> links;
    for (Ipv4Address server : servers)
    {
        if (ipv4->GetInterfaceForAddress(server) >= 0)
        {
            return UNLIMITED;
        }
        const Ptr<Ipv4Route> route = hopsLeft > 0 ? FindRoute(ipv4, server) : nullptr;
        const Ptr<NetDevice> next = route ? FindNextDevice(*route, server) : nullptr;
        if (!next)
        {
            return std::nullopt;
        }
        links[route->GetOutputDevice()->GetIfIndex()][next].push_back(server);
    }
    double capacity = 0;
    for (const auto& [index, senders] : links)
    {
        std::optional<double> rate;
        double offered = 0;
        for (const auto& [sender, behind] : senders)
        {
            used.insert(PeekPointer(sender));
            const auto further = FindCapacity(sender->GetNode(), behind, hopsLeft - 1, used);
            rate = FindRate(*sender);
            if (!further || !rate)
            {
                return std::nullopt;
            }
            offered += *further;
        }
        capacity += std::min(offered, rate.value_or(0));
    }
    return capacity;
}

} // namespace

bool
ConnectToDevice(Ptr<NetDevice> device,
                const std::string& own,
                const std::string& ofMac,
                const Callback<void, Ptr<const Packet>>& callback)
{
    PointerValue mac;
    return device->TraceConnectWithoutContext(own, callback) ||
           (device->GetAttributeFailSafe("Mac", mac) && mac.Get<Object>() &&
            mac.Get<Object>()->TraceConnectWithoutContext(ofMac, callback));
}

BackboneWatch::BackboneWatch(const ProxyApplication& proxy,
                             Recording& recording,
                             ProxyRecording& seen,
                             const std::optional<RateSchedule>& schedule)
    : m_proxy(proxy),
      m_recording(recording),
      m_seen(seen),
      m_schedule(schedule),
      m_leadsUpstream(proxy.GetNode()->GetNDevices())
{
    for (uint32_t i = 0; i < m_leadsUpstream.size(); ++i)
    {
        const Ptr<NetDevice> device = proxy.GetNode()->GetDevice(i);
        m_isWatched.push_back(
            ConnectToDevice(device,
                            device->IsPointToPoint() ? "PhyRxEnd" : "MacRx",
                            "MacRx",
                            Callback<void, Ptr<const Packet>>(
                                [this, i](Ptr<const Packet> packet) { OnPacket(i, *packet); })));
    }
    Survey(GetNow());
}

void
BackboneWatch::OnPacket(uint32_t device, const Packet& packet)
{
    m_lastDevice = device;
    m_lastSize = packet.GetSize();
    m_lastPacket = packet.GetUid();
    m_lastArrival = GetNow();
    if (m_leadsUpstream[device] && m_proxy.IsRunning())
    {
        Count();
    }
}

void
BackboneWatch::Count()
{
    const uint32_t counted = m_lastArrival >= m_recording.warmup ? m_lastSize : 0;
    m_seen.totals.backboneWireBytes += counted;
    const std::tuple arrival(PeekPointer(m_proxy.GetNode()->GetDevice(m_lastDevice)),
                             m_lastPacket,
                             m_lastArrival);
    if (m_recording.IsEdge(m_seen.totals) &&
        std::exchange(m_recording.lastOnWire, arrival) != arrival)
    {
        m_recording.traffic.wire += counted;
        m_recording.wireBytes.Add(m_lastArrival, m_lastSize);
    }
}

void
BackboneWatch::OnFetch(double now)
{
    if (now == m_lastArrival && !m_leadsUpstream[m_lastDevice] && m_isRemote)
    {
        m_leadsUpstream[m_lastDevice] = true;
        Count();
    }
    if (now >= m_nextSurvey)
    {
        Survey(now);
    }
}

void
BackboneWatch::Survey(double now)
{
    m_nextSurvey = now + SURVEY_INTERVAL;
    const Ptr<Ipv4> ipv4 = m_proxy.GetNode()->GetObject<Ipv4>();
    std::vector<Ipv4Address> servers;
    std::set<uint32_t> devices;
    for (const Address& upstream : m_proxy.GetUpstreams())
    {
        const Ipv4Address server = InetSocketAddress::ConvertFrom(upstream).GetIpv4();
        if (!ipv4 || ipv4->GetInterfaceForAddress(server) >= 0)
        {
            continue;
        }
        servers.push_back(server);
        const Ptr<Ipv4Route> route = FindRoute(ipv4, server);
        if (route && route->GetOutputDevice()->GetIfIndex() < m_leadsUpstream.size())
        {
            devices.insert(route->GetOutputDevice()->GetIfIndex());
            m_leadsUpstream[route->GetOutputDevice()->GetIfIndex()] = true;
        }
    }
    m_isRemote = !servers.empty();
    for (uint32_t device : devices)
    {
        m_seen.totals.knowsWireBytes = m_seen.totals.knowsWireBytes && m_isWatched[device];
    }
    if (m_schedule)
    {
        m_seen.schedules.assign(std::max(m_seen.schedules.size(), devices.size()), *m_schedule);
        m_nextSurvey = m_seen.schedules.empty() ? m_nextSurvey : UNLIMITED;
        return;
    }
    const std::optional<double> capacity =
        m_isRemote ? FindCapacity(m_proxy.GetNode(), servers, MOST_HOPS, m_seen.route)
                   : std::nullopt;
    if (m_seen.capacities.empty() || m_seen.capacities.rbegin()->second != capacity)
    {
        m_seen.capacities[m_seen.capacities.empty() ? 0 : now] = capacity;
    }
}

} // namespace ns3::streaming
