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

constexpr double ROUTE_LIFETIME = 0.5; ///< seconds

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

Ptr<Ipv4Route>
FindRoute(Ptr<Ipv4> ipv4, Ipv4Address destination)
{
    Ipv4Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error;
    return ipv4->GetRoutingProtocol()->RouteOutput(Create<Packet>(), header, nullptr, error);
}

DatagramSender::DatagramSender(Ptr<Socket> socket, InetSocketAddress remote)
    : m_socket(socket),
      m_remote(remote)
{
    Address local;
    socket->GetSockName(local);
    m_port = InetSocketAddress::ConvertFrom(local).GetPort();
    if (IsPlain(socket->GetNode()->GetObject<Ipv4>()->GetRoutingProtocol()))
    {
        m_udp = socket->GetNode()->GetObject<UdpL4Protocol>();
    }
}

void
DatagramSender::Send(Ptr<Packet> packet, double now)
{
    if (m_udp && (!m_route || now >= m_routeExpiry))
    {
        m_route = FindRoute(m_socket->GetNode()->GetObject<Ipv4>(), m_remote.GetIpv4());
        m_routeExpiry = now + ROUTE_LIFETIME;
    }
    if (m_route)
    {
        m_udp->Send(packet,
                    m_route->GetSource(),
                    m_remote.GetIpv4(),
                    m_port,
                    m_remote.GetPort(),
                    m_route);
    }
    else
    {
        m_socket->SendTo(packet, 0, m_remote);
    }
}

} // namespace ns3::streaming
