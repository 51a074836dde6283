// SPDX-License-Identifier: GPL-2.0-only

#include "datagram-sender.h"

#include "ns3/boolean.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/streaming-multicast-routing.h"

namespace ns3::streaming
{

namespace
{

bool
IsPlain(Ptr<Ipv4RoutingProtocol> routing)
{
    if (const auto list = DynamicCast<Ipv4ListRouting>(routing))
    {
        int16_t priority = 0;
        for (uint32_t i = 0; i < list->GetNRoutingProtocols(); ++i)
        {
            if (!IsPlain(list->GetRoutingProtocol(i, priority)))
            {
                return false;
            }
        }
        return true;
    }
    // Its header has changed its name between releases.
    if (routing->GetInstanceTypeId().GetName() == "ns3::Ipv4GlobalRouting")
    {
        BooleanValue perPacket;
        routing->GetAttribute("RandomEcmpRouting", perPacket);
        return !perPacket;
    }
    return DynamicCast<Ipv4StaticRouting>(routing) || DynamicCast<MulticastRouting>(routing);
}

} // namespace

std::vector<Ipv4Address>
ListAddresses(Ptr<Node> node)
{
    std::vector<Ipv4Address> addresses;
    const auto ipv4 = node->GetObject<Ipv4>();
    for (uint32_t i = 0; i < ipv4->GetNInterfaces(); ++i)
    {
        if (ipv4->GetNAddresses(i) > 0 && !ipv4->GetAddress(i, 0).GetLocal().IsLocalhost())
        {
            addresses.push_back(ipv4->GetAddress(i, 0).GetLocal());
        }
    }
    return addresses;
}

Ptr<Ipv4Route>
FindRoute(Ptr<Ipv4> ipv4, Ipv4Address destination)
{
    Ipv4Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error;
    return ipv4 ? ipv4->GetRoutingProtocol()->RouteOutput(Create<Packet>(), header, nullptr, error)
                : nullptr;
}

Ipv4Address
GetNextHop(const Ipv4Route& route, Ipv4Address destination)
{
    return route.GetGateway().IsAny() ? destination : route.GetGateway();
}

DatagramSender::DatagramSender(Ptr<Socket> socket)
    : m_socket(socket),
      m_ipv4(socket->GetNode()->GetObject<Ipv4>())
{
    Address local;
    socket->GetSockName(local);
    m_port = InetSocketAddress::ConvertFrom(local).GetPort();
    if (IsPlain(m_ipv4->GetRoutingProtocol()))
    {
        m_udp = socket->GetNode()->GetObject<UdpL4Protocol>();
    }
}

void
DatagramSender::operator()(Ptr<Packet> packet, const InetSocketAddress& remote, double now)
{
    if (m_udp && (!m_route || now >= m_routeExpiry || remote.GetIpv4() != m_destination ||
                  !m_ipv4->IsUp(m_interface)))
    {
        m_destination = remote.GetIpv4();
        m_route = FindRoute(m_ipv4, m_destination);
        m_interface = m_route ? m_ipv4->GetInterfaceForDevice(m_route->GetOutputDevice()) : 0;
        m_routeExpiry = now + ROUTE_LIFETIME;
    }
    if (m_route)
    {
        m_udp->Send(packet, m_route->GetSource(), m_destination, m_port, remote.GetPort(), m_route);
    }
    else
    {
        m_socket->SendTo(packet, 0, remote);
    }
}

} // namespace ns3::streaming
