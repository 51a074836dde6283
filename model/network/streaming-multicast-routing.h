// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MULTICAST_ROUTING_H
#define STREAMING_MULTICAST_ROUTING_H

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/node.h"

namespace ns3::streaming
{

/// @addtogroup streaming-network
/// @{

/**
 * Source-specific IPv4 multicast, which ns-3 lacks. A join travels hop by hop along the unicast
 * route to the sender, and each node forwards a group only where a neighbour has joined it. It
 * must be on every node from the proxy to the clients; StreamingHelper sees to that, and
 * otherwise InstallAll does.
 */
class MulticastRouting : public Ipv4RoutingProtocol
{
  public:
    static TypeId GetTypeId();
    /// @return the node's instance, added beside its unicast routing if there is none yet
    static Ptr<MulticastRouting> Install(Ptr<Node> node);
    /// Adds it to every node that exists now and has Ipv4ListRouting.
    static void InstallAll();

    /// @return the groups that the node hears or forwards
    virtual std::size_t GetGroupCount() const = 0;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_MULTICAST_ROUTING_H
