// SPDX-License-Identifier: GPL-2.0-only

#include "streamer.h"

namespace ns3::streaming
{

Streamer::Streamer(ProxyEngine& engine)
    : ProxyParts(engine.GetParts())
{
}

std::optional<Streamer::Location>
Streamer::Look(const RangeSet& set, uint64_t byte, Source source)
{
    const uint64_t end = set.NextAbsent(byte);
    return end > byte ? std::optional(Location{end, source}) : std::nullopt;
}

std::optional<Streamer::Location>
Streamer::Locate(const Stream& stream, std::optional<uint64_t> position) const
{
    const uint64_t byte = stream.GetNext();
    auto found = Look(stream.transit.GetFetched(), byte, Source::TRANSIT);
    if (found)
    {
        return found;
    }
    const RangeSet& cached = state.store->GetCached(stream.object.id);
    found = Look(cached, byte, Source::CACHE);
    const std::vector<BufferId>& buffers = state.memory->GetBuffers(stream.object.id);
    for (auto id = buffers.begin(); !found && stream.outlook.isReader && id != buffers.end(); ++id)
    {
        const MemoryBuffer& buffer = state.memory->Get(*id);
        if (buffer.HasReader(stream.id) &&
            (!position || *position + buffer.size >= buffer.window.end))
        {
            found = Look(buffer.content, byte, Source::BUFFER);
        }
    }
    found = found ? found : Look(stream.transit.GetCopies(), byte, Source::TRANSIT);
    if (found)
    {
        found->end =
            std::min({found->end,
                      stream.transit.GetFetched().NextPresent(byte),
                      found->source == Source::CACHE ? NO_BYTE : cached.NextPresent(byte)});
    }
    return found;
}

Streamer::Piece
Streamer::Cut(const Stream& stream, Location location) const
{
    Piece piece{Message::Make(Message::MEDIA, 0, stream.id, {stream.GetNext(), location.end}),
                nullptr,
                false};
    ByteRange& range = piece.frame.range;
    for (const Listener& listener : stream.GetListeners())
    {
        const ByteRange run = listener.wanted.Front();
        if (run.begin > range.begin)
        {
            range.end = std::min(range.end, run.begin);
            continue;
        }
        const ServedViewing& viewing = listener.transfer->viewing;
        const uint64_t fetchedUpTo = viewing.fetched.NextAbsent(range.begin);
        const bool fetched = fetchedUpTo > range.begin;
        range.end = std::min(
            {range.end, run.end, fetched ? fetchedUpTo : viewing.fetched.NextPresent(range.begin)});
        piece.shared = piece.viewing != nullptr;
        if (!piece.viewing || (fetched && !piece.frame.Has(Message::PAID)))
        {
            piece.viewing = &viewing;
            piece.frame.transfer = fetched ? viewing.id : 0;
            piece.frame.Set(Message::PAID, fetched);
        }
    }
    piece.frame.source = location.source;
    piece.frame.Set(Message::HELD, stream.GetDueTime(range.begin) >= state.now - INSTANT);
    return piece;
}

Message
Streamer::Address(const Stream& stream, const Listener& listener, const Piece& piece)
{
    const Transfer& transfer = *listener.transfer;
    Message frame = piece.frame;
    frame.transfer = transfer.number;
    // To a proxy, a stream's number would name the path that carried the packet.
    frame.stream = transfer.kind == Transfer::PLAY ? stream.id : 0;
    if (transfer.kind == Transfer::FETCH && stream.outlook.arrivesPaced)
    {
        frame.Set(Message::HELD);
    }
    frame.Set(Message::FOREIGN, stream.starter != transfer.viewing.id);
    frame.Set(Message::PAID, transfer.viewing.fetched.Contains(frame.range.begin));
    frame.Set(Message::LAST, frame.range.end == listener.wanted.Front().end);
    return frame;
}

bool
Streamer::Serve(Stream& stream, const Listener& listener, ByteRange range)
{
    ServedViewing& viewing = listener.transfer->viewing;
    const bool served = stream.Serve(listener, range);
    bool progress = state.followsBytes && viewing.running && !viewing.paused;
    if (const Transfer& transfer = *listener.transfer; transfer.kind == Transfer::FETCH)
    {
        // A child may drop these bytes unplayed, and it also fetches some that its viewer has
        // passed.
        viewing.fetched.Remove(range);
        progress = progress && !transfer.unhurried && range.Contains(viewing.GetReached());
    }
    viewing.sent.Add(range);
    if (state.followsBytes)
    {
        state.cache->OnSending(viewing.record, range, state.now);
    }
    // A patch brings the viewing up to the end of what it has stored from other streams.
    if (progress && viewing.GetReached() >= range.end)
    {
        state.cache->OnProgress(viewing.record, {range.begin, viewing.GetReached()}, state.now);
    }
    return served;
}

bool
Streamer::Pass(Stream& stream, const Message& frame)
{
    stream.Pass(frame.range);
    const bool fetched = stream.transit.Send(frame.range);
    state.objects[stream.object.id].unsent.Remove(frame.range);
    if (frame.source != Source::CACHE)
    {
        fetcher.Offer(stream.object.id, frame.range, CachePolicy::Passage::LEAVING);
    }
    FollowMerges(stream, frame.range);
    return fetched && (stream.kind != StreamKind::PRIVATE || stream.GetListeners().size() > 1 ||
                       stream.outlook.isReader);
}

void
Streamer::FollowMerges(const Stream& stream, ByteRange range)
{
    for (StreamId id : stream.merging.feeds)
    {
        if (Stream* follower = state.FindStream(id))
        {
            follower->transit.PutCopies(follower->GetWanted().Intersect(
                range.Intersect({follower->merging.fedFrom, NO_BYTE})));
            follower->transit.Report();
        }
    }
    // The times of these steps cannot be foreseen to the packet.
    const Stream::Merging& merging = stream.merging;
    const Stream* target = merging.IsFed() ? state.FindStream(merging.target) : nullptr;
    if ((target && stream.GetNext() >= target->GetJoinPoint(state.now)) ||
        (merging.Hears() && stream.IsOffCourse(state.now)))
    {
        state.Touch(stream.object.id);
    }
}

void
Streamer::Keep(Stream& stream, ByteRange range, bool asHistory, double from)
{
    // A buffer has been quicker than the stream's own fetch.
    if (stream.fetches.GetOwed().Overlaps(range))
    {
        fetcher.Cancel(stream, {range});
        stream.outlook.nextPlan = -UNLIMITED;
    }
    if (asHistory || !stream.transit.GetHistory().IsEmpty())
    {
        stream.transit.Remember(asHistory ? range : ByteRange{}, stream.object.ByteAt(from));
    }
    state.memory->Capture(stream.object.id, range, stream.id, stream.kind != StreamKind::PRIVATE);
}

} // namespace ns3::streaming
