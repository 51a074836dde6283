// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_AUDIENCE_H
#define STREAMING_AUDIENCE_H

#include "fetcher.h"

namespace ns3::streaming
{

/// Keeps track of who listens to which stream, and creates and ends streams to match.
class Audience
{
  public:
    /// @param onAlarm runs a stream whose timer has rung
    Audience(ProxyState& state, Fetcher& fetcher, std::function<void(Stream&)> onAlarm)
        : m_state(state),
          m_fetcher(fetcher),
          m_onAlarm(std::move(onAlarm))
    {
    }

    /// Starts a stream on the session's schedule.
    Stream& Start(Session& session, StreamKind kind, const RangeSet& bytes);
    void Listen(Session& session, Stream& stream, const RangeSet& bytes);
    /// Has the session's spare stream send bytes that no other stream will.
    Stream& SendLater(Session& session, const RangeSet& bytes);
    /// Stops sending `range` to the session.
    void Drop(Session& session, ByteRange range);
    void Drop(Session& session, Stream& stream, ByteRange range);
    /// Moves a listener that cannot keep up, or has no channel or room, to its spare stream.
    void Detach(Session& session, Stream& stream);
    /**
     * Moves `bytes` of a session from one stream to another that is to send them, with what is in
     * hand and on its way of them.
     */
    void HandOver(Session& session, Stream& from, Stream& to, const RangeSet& bytes);
    /// Takes the session out of a stream.
    void Leave(Session& session, Stream& stream);
    /// Takes out the listeners that have all that they wanted.
    void RemoveServed(Stream& stream);
    /// Ends a stream that has no listeners, and destroys it once its history is of no use.
    void End(Stream& stream);

    static Listener* Find(Stream& stream, const Session& session);

  private:
    /// Lets go of what the stream's listeners no longer want.
    void Shrink(Stream& stream);

    ProxyState& m_state;
    Fetcher& m_fetcher;
    std::function<void(Stream&)> m_onAlarm;
    StreamId m_lastId{0};
};

} // namespace ns3::streaming

#endif // STREAMING_AUDIENCE_H
