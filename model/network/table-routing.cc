// SPDX-License-Identifier: GPL-2.0-only

#include "table-routing.h"

#include "ns3/ipv4-route.h"
#include "ns3/output-stream-wrapper.h"

#include <map>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(TableRouting);

TypeId
TableRouting::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::TableRouting")
                            .SetParent<Ipv4ListRouting>()
                            .SetGroupName("Streaming");
    return tid;
}

void
TableRouting::SetTable(std::shared_ptr<const Places> places, std::vector<uint16_t> interfaces)
{
    m_places = std::move(places);
    m_interfaces = std::move(interfaces);
}

void
TableRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = ipv4;
    Ipv4ListRouting::SetIpv4(ipv4);
}

void
TableRouting::DoDispose()
{
    m_ipv4 = nullptr;
    Ipv4ListRouting::DoDispose();
}

Ptr<Ipv4Route>
TableRouting::Find(Ipv4Address destination) const
{
    const auto place = m_places->find(destination.Get());
    const uint32_t interface = place == m_places->end() ? 0 : m_interfaces[place->second];
    if (interface == 0 || !m_ipv4->IsUp(interface))
    {
        return nullptr;
    }
    const Ipv4Address source = m_ipv4->GetAddress(interface, 0).GetLocal();
    const auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetSource(source);
    // A link's two ends are hosts 1 and 2 of a subnet of four addresses.
    route->SetGateway(Ipv4Address(source.Get() ^ 3));
    route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    return route;
}

Ptr<Ipv4Route>
TableRouting::RouteOutput(Ptr<Packet> packet,
                          const Ipv4Header& header,
                          Ptr<NetDevice> device,
                          Socket::SocketErrno& error)
{
    const Ptr<Ipv4Route> route = Find(header.GetDestination());
    if (!route || (device && device != route->GetOutputDevice()))
    {
        return Ipv4ListRouting::RouteOutput(packet, header, device, error);
    }
    error = Socket::ERROR_NOTERROR;
    return route;
}

bool
TableRouting::RouteInput(Ptr<const Packet> packet,
                         const Ipv4Header& header,
                         Ptr<const NetDevice> device,
                         RouteInputParameter<3> unicast,
                         RouteInputParameter<4> multicast,
                         RouteInputParameter<5> local,
                         RouteInputParameter<6> error)
{
    const Ptr<Ipv4Route> route = Find(header.GetDestination());
    if (!route || !m_ipv4->IsForwarding(m_ipv4->GetInterfaceForDevice(device)))
    {
        return Ipv4ListRouting::RouteInput(packet,
                                           header,
                                           device,
                                           unicast,
                                           multicast,
                                           local,
                                           error);
    }
    unicast(route, packet, header);
    return true;
}

void
TableRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    for (const auto& [address, place] :
         std::map<uint32_t, uint32_t>(m_places->begin(), m_places->end()))
    {
        if (const Ptr<Ipv4Route> route = Find(Ipv4Address(address)))
        {
            *stream->GetStream() << route->GetDestination() << " by " << route->GetGateway()
                                 << '\n';
        }
    }
    Ipv4ListRouting::PrintRoutingTable(stream, unit);
}

} // namespace ns3::streaming
