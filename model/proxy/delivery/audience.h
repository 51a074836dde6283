// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_AUDIENCE_H
#define STREAMING_AUDIENCE_H

#include "../fetching/leaders.h"

namespace ns3::streaming
{

/// Keeps track of who listens to which stream, and creates, holds and ends streams to match.
class Audience : Uses<Agenda,
                      StreamTable,
                      Keeper,
                      Fetcher,
                      Leaders,
                      BufferPolicy,
                      NodeNumbers,
                      Downstream* const,
                      const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Starts a stream on the transfer's schedule; by default, one for its viewing alone.
    Stream& Start(Transfer& transfer, const RangeSet& bytes, std::optional<Stream::Role> role = {});
    /// Has a transfer listen, or listen for more.
    void Listen(Transfer& transfer, Stream& stream, const RangeSet& bytes);
    /// Has the transfer's fallback stream send bytes that no other stream will.
    Stream& SendLater(Transfer& transfer, const RangeSet& bytes);
    /// Makes the fallback an ordinary stream. @return it, or null
    static Stream* TakeFallback(Transfer& transfer);
    /// Tells the buffer scheme of a stream. @param found the buffer that the scheme has named
    void AddReader(Stream& stream, std::optional<BufferId> found);

    /// Stops the stream's clock, or lets it run on from where it stood.
    void SetHeld(Stream& stream, bool held);
    /// Lets a stream wait for a listener that is full, if it has no other. @return whether it does
    static bool WaitFor(const Transfer& transfer, Stream& stream);

    /// Stops sending `range` to the transfer.
    void Drop(Transfer& transfer, ByteRange range = {0, NO_BYTE});
    void Drop(Transfer& transfer, Stream& stream, ByteRange range = {0, NO_BYTE});
    /// Tells a listener that the stream falls silent for it, and takes it out of the group.
    static void Dismiss(const Listener& listener, const Stream& stream);
    /// Moves a listener that cannot keep up, or has no channel or room, to its fallback stream.
    void Detach(Transfer& transfer, Stream& stream);
    /// Moves a transfer's `bytes` to a stream that is to send them, with what is in hand or coming.
    void HandOver(Transfer& transfer, Stream& from, Stream& to, const RangeSet& bytes);
    /// Takes out the listeners that want no more. @param ending the stage if none is left
    void RemoveIdle(Stream& stream, Stream::Stage ending);
    /// Ends a stream that has no listeners, and destroys it once its history is of no use.
    void End(Stream& stream);

  private:
    /// @return whether the transfer wanted any of `bytes` from the stream
    bool Unwant(const Transfer& transfer, Stream& stream, const RangeSet& bytes);
    /// Lets go of what the stream's listeners no longer want.
    void Shrink(Stream& stream);
};

} // namespace ns3::streaming

#endif // STREAMING_AUDIENCE_H
