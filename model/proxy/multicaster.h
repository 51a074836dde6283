// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MULTICASTER_H
#define STREAMING_MULTICASTER_H

#include "packet-network.h"

namespace ns3::streaming
{

/// Invites listeners to their streams' multicast groups, and makes up for what they miss.
class Multicaster : private ProxyParts
{
  public:
    Multicaster(ProxyParts parts, const PacketNetwork& network)
        : ProxyParts(parts),
          m_network(network)
    {
    }

    /// A listener wants the next packet. @return whether it needs a copy by unicast
    bool Include(const Stream& stream, const Listener& listener, bool shared);
    void NoteSent(const Stream& stream, const Listener& listener, ByteRange range);
    /// Sends that packet to the group, if any who were included are in it. @return whether so
    bool Send(const Message& frame);
    /// A listener hears a group, or has ceased to.
    void OnReport(Transfer& transfer, const Message& report);
    /// Sends bytes again that a client lost from a multicast stream, or had no room for.
    void Repair(Transfer& transfer, const Message& request);

  private:
    /// Moves a listener that loses too much to a stream of its own.
    void CountLosses(Transfer& transfer, const RangeSet& bytes, bool noRoom);

    const PacketNetwork m_network;
    bool m_anyInGroup{false};
    std::vector<std::pair<Peer*, Message>> m_ending; ///< to follow the packet being sent
};

} // namespace ns3::streaming

#endif // STREAMING_MULTICASTER_H
