// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MULTICASTER_H
#define STREAMING_MULTICASTER_H

#include "../engine/streamer.h"
#include "packet-network.h"

namespace ns3::streaming
{

/// Invites listeners to their streams' multicast groups, and makes up for what they miss.
class Multicaster : Uses<Agenda, StreamTable, const Inventory, Audience>
{
  public:
    Multicaster(ProxyEngine& engine, const Streamer& streamer, const PacketNetwork& network)
        : Uses(&engine),
          m_streamer(streamer),
          m_network(network)
    {
    }

    /// A listener wants the next packet. @return whether it needs a copy by unicast
    bool Include(const Stream& stream, const Listener& listener, bool shared);
    void NoteSent(const Stream& stream, const Listener& listener, ByteRange range);
    /// Sends that packet to the group, if any who were included are in it. @return whether so
    bool Send(const Message& frame);
    /// Tells a member of the stream's group its pace, so that a lull is not taken for a fault.
    void Announce(const Stream& stream, const Listener& listener) const;
    /// A listener hears a group, or has ceased to.
    void OnReport(Transfer& transfer, const Message& report);
    /// Sends bytes again that a client lost from a multicast stream, or had no room for.
    void Repair(Transfer& transfer, const Message& request);

  private:
    /// Moves a listener that loses too much to a stream of its own.
    void CountLosses(Transfer& transfer, const RangeSet& bytes, bool noRoom);
    /// Sends at once those of `bytes` that are at hand. @return the others
    RangeSet Resend(Transfer& transfer, RangeSet bytes);

    const Streamer& m_streamer;
    const PacketNetwork& m_network;
    bool m_anyInGroup{false};
    std::vector<std::pair<Peer*, Message>> m_ending; ///< to follow the packet being sent
};

} // namespace ns3::streaming

#endif // STREAMING_MULTICASTER_H
