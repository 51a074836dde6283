// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STREAMER_H
#define STREAMING_STREAMER_H

#include "proxy-engine.h"

namespace ns3::streaming
{

/// What every Downstream does to send a stream's bytes: find them, cut a piece, and account for it.
class Streamer : public Downstream, protected ProxyParts
{
  public:
    struct Location
    {
        uint64_t end; ///< of the run that is there
        Source source;
    };

    /// @return the run of `set` from `byte` on, if there is one
    static std::optional<Location> Look(const RangeSet& set, uint64_t byte, Source source);

  protected:
    /// Bytes that each listener wants all or none of, and has had all or none of fetched for it.
    struct Piece
    {
        Message frame;                ///< as the multicast group gets it
        const ServedViewing* viewing; ///< that it was fetched for, or else the first that wants it
        bool shared;
    };

    explicit Streamer(ProxyEngine& engine);

    /**
     * @param position of the stream, by which it may be too far behind a memory buffer to read it
     * @return where the stream can take its next byte from
     */
    std::optional<Location> Locate(const Stream& stream,
                                   std::optional<uint64_t> position = {}) const;
    /// @return a piece from the stream's next byte on
    Piece Cut(const Stream& stream, Location location) const;
    /// @return the piece as a listener gets it by unicast
    static Message Address(const Stream& stream, const Listener& listener, const Piece& piece);
    /// Notes that a listener has been sent `range`. @return whether it wants no more
    bool Serve(Stream& stream, const Listener& listener, ByteRange range);
    /// Notes that the stream has sent a piece, and offers it to the cache. @return whether to keep
    /// it as history
    bool Pass(Stream& stream, const Message& frame);
    /// Lets the history, from media time `from` on, and the memory buffers keep a piece.
    void Keep(Stream& stream, ByteRange range, bool asHistory, double from);

  private:
    /// Passes `range` on to the streams that it feeds, and notes if its own merge needs a step.
    void FollowMerges(const Stream& stream, ByteRange range);
};

} // namespace ns3::streaming

#endif // STREAMING_STREAMER_H
