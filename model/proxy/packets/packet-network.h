// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PACKET_NETWORK_H
#define STREAMING_PACKET_NETWORK_H

#include "../../network/peer.h"

namespace ns3::streaming
{

/// The sockets that a proxy with packets runs on.
class ProxySockets
{
  public:
    virtual ~ProxySockets() = default;

    /// Fills in the sender and the group of an invitation to a stream.
    virtual void NameGroup(Message& invitation) = 0;
    /// @return whether anyone has joined the stream's group, so that it was sent
    virtual bool Multicast(const Message& media) = 0;
};

struct PacketNetwork
{
    ProxySockets& sockets;
    uint32_t servers; ///< among which the objects are spread
    uint32_t node;
    uint32_t proxy; ///< its number there
    uint32_t packetSize;
    bool pathPerFetch;
    double repairWindow;
    double topSpeed; ///< of a shared stream, over its bit rate
};

constexpr double LONGEST_BACKLOG = 3; ///< seconds of queue before a listener is too slow to share

} // namespace ns3::streaming

#endif // STREAMING_PACKET_NETWORK_H
