// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DATAGRAM_SENDER_H
#define STREAMING_DATAGRAM_SENDER_H

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"
#include "ns3/socket.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::streaming
{

constexpr double ROUTE_LIFETIME = 0.5; ///< seconds after which a route is looked up again

/**
 * Sends datagrams from a socket's port to one peer. Where routing is static or global, it looks
 * the route up only now and then and hands packets straight to UDP, which saves a tenth of a run.
 * Other routing protocols must see every packet, and get the socket's usual path.
 */
class DatagramSender
{
  public:
    explicit DatagramSender(Ptr<Socket> socket);

    void operator()(Ptr<Packet> packet, const InetSocketAddress& remote, double now);

  private:
    Ptr<Socket> m_socket;
    Ptr<Ipv4> m_ipv4;
    uint16_t m_port;
    Ptr<UdpL4Protocol> m_udp;
    Ptr<Ipv4Route> m_route;
    Ipv4Address m_destination{0U};
    uint32_t m_interface{0};
    double m_routeExpiry{0};
};

/// @return the first address of each of the node's interfaces, but for the loopback
std::vector<Ipv4Address> ListAddresses(Ptr<Node> node);
/// @return the node's unicast route to an address, or null
Ptr<Ipv4Route> FindRoute(Ptr<Ipv4> ipv4, Ipv4Address destination);
/// @return the neighbour that a route leads to; the loopback address while it is being sought
Ipv4Address GetNextHop(const Ipv4Route& route, Ipv4Address destination);

} // namespace ns3::streaming

#endif // STREAMING_DATAGRAM_SENDER_H
