// SPDX-License-Identifier: GPL-2.0-only

#include "supply.h"

#include <tuple>

namespace ns3::streaming
{

namespace
{

constexpr double LONGEST_PLAN = 10; ///< seconds before a plan is checked against new measurements
constexpr double SHORTEST_PLAN = 0.01;
constexpr double FALLBACK_SPAN = 10; ///< seconds fetched when a prefetcher leaves out a due byte
constexpr double LONGEST_BLOCK = 2;  ///< seconds that a follower waits for a leader's slow link

std::optional<Supply::Location>
Look(const RangeSet& set, uint64_t byte, Source source)
{
    const uint64_t end = set.NextAbsent(byte);
    return end > byte ? std::optional(Supply::Location{end, source}) : std::nullopt;
}

} // namespace

bool
Supply::Reads(const Stream& stream, const MemoryBuffer& buffer) const
{
    // A step of the ideal network fills a buffer before it slides, so it holds too much meanwhile.
    return buffer.HasReader(stream.id) &&
           (!m_state.IsIdeal() ||
            stream.object.ByteAt(stream.GetDue(m_state.now)) + buffer.size >= buffer.window.end);
}

std::optional<Supply::Location>
Supply::Locate(const Stream& stream, uint64_t byte) const
{
    auto found = Look(stream.transit, byte, Source::TRANSIT);
    if (found)
    {
        return found;
    }
    const RangeSet& cached = m_state.store->GetCached(stream.object.id);
    found = Look(stream.overdue.Contains(byte) ? stream.overdue : cached, byte, Source::CACHE);
    const std::vector<BufferId>& buffers = m_state.memory->GetBuffers(stream.object.id);
    for (auto id = buffers.begin(); !found && stream.isReader && id != buffers.end(); ++id)
    {
        const MemoryBuffer& buffer = m_state.memory->Get(*id);
        if (Reads(stream, buffer))
        {
            found = Look(buffer.content, byte, Source::BUFFER);
        }
    }
    if (!found)
    {
        found = Look(stream.borrowed, byte, Source::TRANSIT);
    }
    if (found)
    {
        found->end =
            std::min({found->end,
                      stream.transit.NextPresent(byte),
                      found->source == Source::CACHE ? NO_BYTE : cached.NextPresent(byte)});
    }
    return found;
}

uint64_t
Supply::FindNextAtHand(const Stream& stream, uint64_t byte) const
{
    uint64_t next = std::min({stream.transit.NextPresent(byte),
                              stream.borrowed.NextPresent(byte),
                              stream.overdue.NextPresent(byte),
                              m_state.store->GetCached(stream.object.id).NextPresent(byte)});
    for (BufferId id : m_state.memory->GetBuffers(stream.object.id))
    {
        const MemoryBuffer& buffer = m_state.memory->Get(id);
        if (Reads(stream, buffer))
        {
            next = std::min(next, buffer.content.NextPresent(byte));
        }
    }
    return next;
}

std::optional<Supply::Location>
Supply::LocateAnywhere(ObjectId object, uint64_t byte) const
{
    for (const Stream* stream : m_state.objects[object].streams)
    {
        if (const auto found = Look(stream->history, byte, Source::TRANSIT))
        {
            return found;
        }
    }
    for (BufferId id : m_state.memory->GetBuffers(object))
    {
        if (const auto found = Look(m_state.memory->Get(id).content, byte, Source::BUFFER);
            found && !m_state.store->GetCached(object).Contains(byte))
        {
            return found;
        }
    }
    return Look(m_state.store->GetCached(object), byte, Source::CACHE);
}

bool
Supply::IsAhead(const Stream& leader, const Stream& follower) const
{
    const double now = m_state.now;
    // Schedules cannot break a tie: each slips as its stream runs, so each would see the other
    // lead.
    const auto place = [now](const Stream& stream) {
        return std::tuple(std::min(stream.GetDue(now), stream.object.TimeAt(stream.GetNext())),
                          stream.asked.Contains(stream.GetNext()),
                          ~stream.id);
    };
    return !leader.IsHeld() && place(leader) > place(follower) &&
           now - leader.blockedSince < LONGEST_BLOCK;
}

bool
Supply::Leads(const Stream& leader, const Stream& follower, const MemoryBuffer& buffer) const
{
    const double distance = leader.GetPlaying(m_state.now) - follower.GetPlaying(m_state.now);
    return distance <= buffer.length + follower.lead + SHORTEST_PLAN && IsAhead(leader, follower);
}

bool
Supply::Feeds(const Stream& leader, const Stream& follower) const
{
    const std::vector<BufferId>& ids = m_state.memory->GetBuffers(leader.object.id);
    const bool cached = leader.keptArriving || (leader.keptLeaving && leader.IsCloseTo(follower));
    return (cached && IsAhead(leader, follower)) ||
           std::any_of(ids.begin(), ids.end(), [&](BufferId id) {
               const MemoryBuffer& buffer = m_state.memory->Get(id);
               return buffer.HasReader(leader.id) && buffer.HasReader(follower.id) &&
                      follower.IsWithin(buffer, m_state.now) && Leads(leader, follower, buffer);
           });
}

RangeSet
Supply::GetPromise(const MemoryBuffer& buffer, const Stream* follower) const
{
    if (follower && !follower->IsWithin(buffer, m_state.now))
    {
        return {};
    }
    RangeSet promise = buffer.content;
    for (StreamId id : buffer.readers)
    {
        const Stream& reader = m_state.streams.at(id);
        if (!follower || Leads(reader, *follower, buffer))
        {
            promise.Add(reader.wanted.Intersect(ByteRange{buffer.window.begin, NO_BYTE}));
        }
    }
    return promise;
}

RangeSet
Supply::GetRelayed(const Stream& stream) const
{
    RangeSet relayed;
    for (BufferId id : m_state.memory->GetBuffers(stream.object.id))
    {
        const MemoryBuffer& buffer = m_state.memory->Get(id);
        if (buffer.HasReader(stream.id))
        {
            relayed.Add(GetPromise(buffer, &stream));
        }
    }
    // A fetch of its own would be overtaken packet by packet, and cancelled too late each time.
    for (const Stream* leader : m_state.objects[stream.object.id].streams)
    {
        const bool close = leader->keptLeaving && leader->IsCloseTo(stream);
        if ((close || leader->keptArriving) && IsAhead(*leader, stream))
        {
            relayed.Add(close ? leader->wanted : leader->asked);
        }
    }
    return relayed;
}

RangeSet
Supply::GetMissing(Stream& stream)
{
    RangeSet missing = stream.wanted;
    missing.Remove(m_state.store->GetCached(stream.object.id));
    missing.Remove(stream.transit);
    missing.Remove(stream.borrowed);
    if (missing.IsEmpty())
    {
        return missing;
    }
    RangeSet relayed = GetRelayed(stream);
    missing.Remove(relayed);
    if (!relayed.IsEmpty() && !stream.asked.IsEmpty())
    {
        // The leader may be counting on this stream's fetch for what the store has room for.
        relayed.Remove(m_state.store->GetAdmitted(stream.object.id));
        m_fetcher.Cancel(stream, relayed);
    }
    missing.Remove(stream.asked);
    missing.Remove(m_fetcher.GetComing(stream.object.id));
    // Asking again at once for what may be on its way could fetch it twice for one viewing.
    if (m_state.now + INSTANT < stream.cancelledUntil)
    {
        const uint64_t before = missing.GetSize();
        const uint64_t due = stream.object.ByteAt(stream.GetDue(m_state.now));
        missing.Remove(stream.cancelled.Intersect(ByteRange{due, NO_BYTE}));
        stream.nextPlan = missing.GetSize() < before ? stream.cancelledUntil : stream.nextPlan;
    }
    return missing;
}

void
Supply::Request(Stream& stream, const FetchOrder& order)
{
    // Two streams that have caught up take turns at being ahead, and the fetch goes with the lead.
    RangeSet bytes{order.range};
    for (Stream* other : m_state.objects[stream.object.id].streams)
    {
        if (other->asked.NextPresent(order.range.begin) < order.range.end && Feeds(stream, *other))
        {
            const RangeSet taken = other->asked.Intersect(bytes);
            m_fetcher.HandOver(*other, stream, taken);
            bytes.Remove(taken);
        }
    }
    for (ByteRange run : bytes)
    {
        m_fetcher.Ask(stream, {run, order.paced});
    }
}

void
Supply::Plan(Stream& stream)
{
    const MediaObject& object = stream.object;
    const bool first = !stream.planned;
    stream.planned = true;
    stream.nextPlan = UNLIMITED;
    RangeSet missing = GetMissing(stream);
    if (missing.IsEmpty())
    {
        return;
    }
    const double position = stream.GetPlaying(m_state.now) + stream.lead + INSTANT;
    const PrefetchContext context{
        object,
        missing,
        position,
        object.TimeAt(stream.start),
        first,
        m_fetcher.GetUplink().GetBandwidth(object.id),
        m_fetcher.GetUplink().GetRoundTrip(object.id),
        static_cast<uint32_t>(stream.fetches.size()),
        stream.asked.GetSize(),
        [this, &object](uint64_t byte) { return m_state.cache->GetSegment(object.id, byte); }};
    const PrefetchPlan plan = m_state.prefetch->Plan(context);
    for (const FetchOrder& order : plan.orders)
    {
        while (missing.NextPresent(order.range.begin) < order.range.end)
        {
            const uint64_t begin = missing.NextPresent(order.range.begin);
            const ByteRange run{begin, std::min(missing.NextAbsent(begin), order.range.end)};
            missing.Remove(run);
            Request(stream, {run, order.paced});
        }
    }
    while (!missing.IsEmpty() && object.TimeAt(missing.Front().begin) <= position)
    {
        const ByteRange piece = context.GetPiece(missing.Front().begin, FALLBACK_SPAN);
        missing.Remove(piece);
        Request(stream, {piece, true});
    }
    if (!missing.IsEmpty())
    {
        const double revisit = std::min(plan.revisitAt, object.TimeAt(missing.Front().begin));
        stream.nextPlan = std::min(
            stream.nextPlan,
            m_state.now + std::clamp(revisit - position + INSTANT, SHORTEST_PLAN, LONGEST_PLAN));
    }
}

} // namespace ns3::streaming
