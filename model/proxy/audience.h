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
    Audience(ProxyState& state, Fetcher& fetcher)
        : m_state(state),
          m_fetcher(fetcher)
    {
    }

    /// Starts a stream on the transfer's schedule.
    Stream& Start(Transfer& transfer,
                  StreamKind kind,
                  const RangeSet& bytes,
                  bool joinable = false);
    void Listen(Transfer& transfer, Stream& stream, const RangeSet& bytes);
    /// Has the transfer's fallback stream send bytes that no other stream will.
    Stream& SendLater(Transfer& transfer, const RangeSet& bytes);
    /// Stops sending `range` to the transfer.
    void Drop(Transfer& transfer, ByteRange range);
    void Drop(Transfer& transfer, Stream& stream, ByteRange range = {0, NO_BYTE});
    /// Tells a listener that the stream falls silent for it, and takes it out of the group.
    static void Dismiss(const Listener& listener, const Stream& stream);
    /// Tells a member of the stream's group its pace, so that a lull is not taken for a fault.
    static void Announce(const Listener& listener, const Stream& stream, double now);
    /// Moves a listener that cannot keep up, or has no channel or room, to its fallback stream.
    void Detach(Transfer& transfer, Stream& stream);
    /**
     * Moves `bytes` of a transfer from one stream to another that is to send them, with what is in
     * hand and on its way of them.
     */
    void HandOver(Transfer& transfer, Stream& from, Stream& to, const RangeSet& bytes);
    /// Takes out the listeners that want no more. @param ending the stage if none is left
    void RemoveIdle(Stream& stream, Stream::Stage ending);
    /// Ends a stream that has no listeners, and destroys it once its history is of no use.
    void End(Stream& stream);

  private:
    /// Lets go of what the stream's listeners no longer want.
    void Shrink(Stream& stream);

    ProxyState& m_state;
    Fetcher& m_fetcher;
    StreamId m_lastId{0};
};

} // namespace ns3::streaming

#endif // STREAMING_AUDIENCE_H
