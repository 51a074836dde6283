// SPDX-License-Identifier: GPL-2.0-only

#include "streamer.h"

#include "../fetching/fetch-planner.h"

namespace ns3::streaming
{

void
Streamer::TraceSend(const Stream* stream, const ServedViewing& viewing, const Message& frame) const
{
    const StreamKind kind = !stream            ? StreamKind::PRIVATE
                            : stream->steering ? StreamKind::PATCH
                                               : stream->role.kind;
    const bool paid = frame.Has(Message::PAID);
    traces.send({viewing.object.id,
                 frame.range,
                 viewing.cause,
                 stream ? stream->id : 0,
                 kind,
                 frame.source,
                 paid});
}

Streamer::Slice
Streamer::Cut(const Stream& stream, Inventory::Location location)
{
    Slice slice{Message::Make(Message::MEDIA, 0, stream.id, {stream.GetNext(), location.end}),
                nullptr,
                false};
    ByteRange& range = slice.frame.range;
    for (const Listener& listener : stream.GetListeners())
    {
        const ByteRange run = listener.wanted.Front();
        if (run.begin > range.begin)
        {
            range.end = std::min(range.end, run.begin);
            continue;
        }
        const ServedViewing& viewing = listener.transfer->viewing;
        const uint64_t fetchedUpTo = viewing.GetFetched().NextAbsent(range.begin);
        const bool fetched = fetchedUpTo > range.begin;
        range.end =
            std::min({range.end,
                      run.end,
                      fetched ? fetchedUpTo : viewing.GetFetched().NextPresent(range.begin)});
        slice.shared = slice.viewing != nullptr;
        if (!slice.viewing || (fetched && !slice.frame.Has(Message::PAID)))
        {
            slice.viewing = &viewing;
            slice.frame.token = fetched ? viewing.id : 0;
            slice.frame.Set(Message::PAID, fetched);
        }
    }
    slice.frame.source = location.source;
    slice.frame.Set(Message::TO_GROUP);
    return slice;
}

Message
Streamer::Address(const Stream& stream, const Listener& listener, const Slice& slice, bool last)
{
    const Transfer& transfer = *listener.transfer;
    Message frame = slice.frame;
    frame.transfer = transfer.GetNumber();
    frame.token = 0;
    frame.Set(Message::TO_GROUP, false);
    frame.Set(Message::FOREIGN, stream.starter != transfer.viewing.id);
    frame.Set(Message::PAID, transfer.viewing.GetFetched().Contains(frame.range.begin));
    frame.Set(Message::LAST, last || frame.range.end == listener.wanted.Front().end);
    transfer.handler.Relabel(frame, stream);
    return frame;
}

bool
Streamer::Serve(Stream& stream, const Listener& listener, ByteRange range)
{
    Transfer& transfer = *listener.transfer;
    const bool served = stream.Serve(listener, range);
    viewings.OnSending(transfer.viewing, range, transfer.handler.OnSending(transfer, range));
    return served;
}

bool
Streamer::Pass(Stream& stream, const Message& frame)
{
    stream.Pass(frame.range);
    streams.Move(stream, stream.GetNext());
    const bool fetched = keeper.OnSent(stream, frame.range, frame.source);
    if (frame.source != Source::CACHE)
    {
        fetchPlanner.OnMiss(stream, frame.range.end);
    }
    merges.OnSent(stream, frame.range);
    return fetched && (stream.role.kind != StreamKind::PRIVATE ||
                       stream.GetListeners().size() > 1 || stream.IsReader());
}

void
Streamer::Keep(Stream& stream, ByteRange range, bool asHistory, double from)
{
    // A buffer has been quicker than the stream's own fetch.
    if (stream.fetches.GetOwed().Overlaps(range))
    {
        fetcher.Cancel(stream, {range});
        stream.fetches.PlanBy(-UNLIMITED);
    }
    if (asHistory || !stream.transit.GetHistory().IsEmpty())
    {
        stream.transit.Remember(asHistory ? range : ByteRange{}, stream.object.ByteAt(from));
    }
    memory.Capture(stream.object.id, range, stream.id, stream.role.kind != StreamKind::PRIVATE);
}

} // namespace ns3::streaming
