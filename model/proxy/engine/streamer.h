// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STREAMER_H
#define STREAMING_STREAMER_H

#include "proxy-engine.h"

namespace ns3::streaming
{

/// What every Downstream does to send a stream's bytes: cut a slice, and account for it.
class Streamer : public Downstream,
                 protected Uses<Agenda,
                                StreamTable,
                                const Inventory,
                                Keeper,
                                Fetcher,
                                FetchPlanner,
                                Viewings,
                                Audience,
                                Merges,
                                Memory,
                                const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Reports a frame as sent for a viewing. @param stream null for a repair
    void TraceSend(const Stream* stream, const ServedViewing& viewing, const Message& frame) const;

  protected:
    /// Bytes that each listener wants all or none of, and has had all or none of fetched for it.
    struct Slice
    {
        Message frame;                ///< as the multicast group gets it
        const ServedViewing* viewing; ///< that it was fetched for, or else the first that wants it
        bool shared;
    };

    /// @return a slice from the stream's next byte on
    static Slice Cut(const Stream& stream, Inventory::Location location);
    /// @return the slice as a listener gets it by unicast
    /// @param last whether to mark it as the stream's last for now, even if more is wanted
    static Message Address(const Stream& stream,
                           const Listener& listener,
                           const Slice& slice,
                           bool last = false);
    /// Notes that a listener has been sent `range`. @return whether it wants no more
    bool Serve(Stream& stream, const Listener& listener, ByteRange range);
    /// Notes that the stream has sent a slice. @return whether to keep it as history
    bool Pass(Stream& stream, const Message& frame);
    /// Lets the history, from media time `from` on, and the memory buffers keep a slice.
    void Keep(Stream& stream, ByteRange range, bool asHistory, double from);
};

} // namespace ns3::streaming

#endif // STREAMING_STREAMER_H
