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

/**
 * Sends datagrams from a socket's port to one peer. Where routing is static or global, it looks
 * the route up only now and then and hands packets straight to UDP, which saves a tenth of a run.
 * Other routing protocols must see every packet, and get the socket's usual path.
 */
class DatagramSender
{
  public:
    DatagramSender(Ptr<Socket> socket, InetSocketAddress remote);

    void Send(Ptr<Packet> packet, double now);

  private:
    Ptr<Socket> m_socket;
    InetSocketAddress m_remote;
    uint16_t m_port;
    Ptr<UdpL4Protocol> m_udp;
    Ptr<Ipv4Route> m_route;
    double m_routeExpiry{0};
};

/// @return the node's unicast route to an address, or null
Ptr<Ipv4Route> FindRoute(Ptr<Ipv4> ipv4, Ipv4Address destination);

} // namespace ns3::streaming

#endif // STREAMING_DATAGRAM_SENDER_H
