// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STREAMER_H
#define STREAMING_STREAMER_H

#include "audience.h"
#include "supply.h"

namespace ns3::streaming
{

/// Moves streams forward: packet by packet, or on the ideal network in long steps.
class Streamer
{
  public:
    Streamer(ProxyState& state, Fetcher& fetcher, Supply& supply, Audience& audience)
        : m_state(state),
          m_fetcher(fetcher),
          m_supply(supply),
          m_audience(audience)
    {
    }

    /// Sends what is due and at hand, and arranges for the stream to run again.
    void Run(Stream& stream);
    /// On the ideal network, has all streams of an object send what has fallen due.
    void CatchUp(ObjectId object);
    /// A listener hears the stream's group, or has ceased to.
    void OnGroupReport(Stream& stream, Listener& listener, const Message& report);
    /// Sends bytes again that a client lost from a multicast stream, or had no room for.
    void Repair(Session& session, const Message& request);
    /// Reports a frame as sent. @param stream null for a repair
    void Trace(const Stream* stream, const Session& session, const Message& frame, bool paid);

  private:
    void RunPackets(Stream& stream);
    /// @return when the stream may send its next packet; UNLIMITED if its connection will call
    double GetSendTime(Stream& stream);
    void Starve(Stream& stream);
    /// On the ideal network, sends all that has fallen due.
    void Advance(Stream& stream);
    /// On the ideal network, runs the prefetcher and sets the end of the next step.
    void Prepare(Stream& stream);
    /// Sends from the stream's next byte on, up to `end` at most.
    void SendPiece(Stream& stream, uint64_t end, Source source);
    /// @return whether the piece should go to the group for this listener
    bool Serve(Stream& stream, Listener& listener, Message frame, bool shared);
    /// Notes that the stream has sent `piece`, and lets the cache and the buffers keep it.
    void Pass(Stream& stream, ByteRange piece, Source source);

    ProxyState& m_state;
    Fetcher& m_fetcher;
    Supply& m_supply;
    Audience& m_audience;
    bool m_catchingUp{false};
    std::vector<std::pair<Session*, Message>> m_ending; ///< to follow the packet being sent
};

} // namespace ns3::streaming

#endif // STREAMING_STREAMER_H
