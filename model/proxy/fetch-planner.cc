// SPDX-License-Identifier: GPL-2.0-only

#include "fetch-planner.h"

#include <tuple>

namespace ns3::streaming
{

namespace
{

constexpr double LONGEST_PLAN = 10; ///< seconds before a plan is checked against new measurements
constexpr double SHORTEST_PLAN = 0.01;
constexpr double FALLBACK_SPAN = 10; ///< seconds fetched when a prefetcher leaves out a due byte
constexpr double LONGEST_BLOCK = 2;  ///< seconds that a follower waits for a leader's slow link
/// Seconds ahead of a fast course that bytes are asked for, as upstream hears of it once a second.
constexpr double HURRY_MARGIN = 1.25;
constexpr double HURRIED_PLAN = 0.25; ///< seconds

/// @return the seconds by which a stream needs its bytes before play does, by its packets
double
GetHurry(const ProxyState& state, const Stream& stream)
{
    const double now = state.now;
    const SendSchedule& schedule = stream.schedule;
    const double onCourse =
        std::min(schedule.GetOnCourse(now), stream.object.TimeAt(stream.GetNext()) + schedule.lead);
    const double margin = schedule.course.speed > 1 ? HURRY_MARGIN : 0;
    // The second packet of a pair goes early.
    const double pairing = stream.IsMeasured()
                               ? 8 * state.downstream->bufferMargin / stream.object.GetBitRate() +
                                     state.upstream->GetPath(stream.object.id).roundTrip
                               : 0;
    return std::max(0.0, onCourse + margin - stream.GetPlaying(now) - schedule.lead) + pairing;
}

/// @return whether the cache keeps what the leader sends, a few seconds before the other needs it
bool
LeavesClose(const Stream& leader, const Stream& other)
{
    constexpr double CLOSE = 5; // seconds
    const auto [behind, ahead] = std::minmax({leader.GetNext(), other.GetNext()});
    return leader.outlook.keptLeaving && !leader.IsChunked() && !other.IsChunked() &&
           (ahead - behind) * leader.object.duration <= CLOSE * leader.object.size;
}

} // namespace

bool
FetchPlanner::IsAhead(const Stream& leader, const Stream& follower) const
{
    const double now = m_state.now;
    // Schedules cannot break a tie: each slips as its stream runs, so each would see the other
    // lead.
    const auto place = [now](const Stream& stream) {
        return std::tuple(
            std::min(stream.schedule.GetDue(now), stream.object.TimeAt(stream.GetNext())),
            stream.fetches.GetOwed().Contains(stream.GetNext()),
            ~stream.id);
    };
    // A chunk must not wait for what comes at the pace of play.
    return (leader.IsChunked() || !follower.IsChunked()) && !leader.schedule.IsHeld() &&
           place(leader) > place(follower) && now - leader.outlook.blockedSince < LONGEST_BLOCK;
}

bool
FetchPlanner::Leads(const Stream& leader, const Stream& follower, const MemoryBuffer& buffer) const
{
    const double distance = leader.GetPlaying(m_state.now) - follower.GetPlaying(m_state.now);
    return distance <= buffer.length + follower.schedule.lead + SHORTEST_PLAN &&
           IsAhead(leader, follower);
}

bool
FetchPlanner::Feeds(const Stream& leader, const Stream& follower) const
{
    const std::vector<BufferId>& ids = m_state.memory->GetBuffers(leader.object.id);
    const bool cached = leader.outlook.keptArriving || LeavesClose(leader, follower);
    return (cached && IsAhead(leader, follower)) ||
           std::any_of(ids.begin(), ids.end(), [&](BufferId id) {
               const MemoryBuffer& buffer = m_state.memory->Get(id);
               return buffer.HasReader(leader.id) && buffer.HasReader(follower.id) &&
                      follower.IsWithin(buffer, m_state.now) && Leads(leader, follower, buffer);
           });
}

RangeSet
FetchPlanner::GetPromise(const MemoryBuffer& buffer, const Stream* follower) const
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
            promise.Add(reader.GetWanted().Intersect(ByteRange{buffer.window.begin, NO_BYTE}));
        }
    }
    return promise;
}

RangeSet
FetchPlanner::GetRelayed(const Stream& stream) const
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
    if (const Stream* target =
            stream.merging.IsFed() ? m_state.FindStream(stream.merging.target) : nullptr)
    {
        relayed.Add(target->GetWanted().Intersect(ByteRange{stream.merging.fedFrom, NO_BYTE}));
    }
    // A fetch of its own would be overtaken packet by packet, and cancelled too late each time.
    for (const Stream* leader : m_state.objects[stream.object.id].streams)
    {
        const bool close = LeavesClose(*leader, stream);
        if ((close || leader->outlook.keptArriving) && IsAhead(*leader, stream))
        {
            relayed.Add(close ? leader->GetWanted() : leader->fetches.GetOwed());
        }
    }
    return relayed;
}

void
FetchPlanner::PassOn(Stream& stream, const RangeSet& bytes)
{
    for (Stream* leader : m_state.objects[stream.object.id].streams)
    {
        if (leader->HasWork() && LeavesClose(*leader, stream) && IsAhead(*leader, stream))
        {
            RangeSet lacking = leader->GetWanted().Intersect(bytes);
            lacking.Remove(leader->fetches.GetOwed());
            lacking.Remove(leader->transit.GetFetched());
            lacking.Remove(leader->transit.GetCopies());
            m_fetcher.HandOver(stream, *leader, lacking);
        }
    }
}

uint64_t
FetchPlanner::GetHorizon(Stream& stream, double position)
{
    constexpr double SHORTEST_VIEW = 1; // seconds
    const Stream* target = m_state.FindStream(stream.merging.target);
    if (!target || stream.merging.Hears())
    {
        return NO_BYTE;
    }
    const double horizon = std::max(target->GetRecentFrom(m_state.now), position + SHORTEST_VIEW);
    // It goes at most twice as fast as play.
    stream.outlook.nextPlan =
        std::min(stream.outlook.nextPlan,
                 m_state.now + std::min((horizon - position) / 2, LONGEST_PLAN));
    return stream.object.ByteAt(horizon);
}

RangeSet
FetchPlanner::GetMissing(Stream& stream)
{
    RangeSet missing = stream.GetWanted().Without(m_state.store->GetCached(stream.object.id));
    missing.Remove(stream.transit.GetFetched());
    missing.Remove(stream.transit.GetCopies());
    if (missing.IsEmpty())
    {
        return missing;
    }
    RangeSet relayed = GetRelayed(stream);
    missing.Remove(relayed);
    if (!relayed.IsEmpty() && !stream.fetches.GetOwed().IsEmpty())
    {
        // The leader may be counting on this stream's fetch for what the store has room for.
        relayed.Remove(m_state.store->GetAdmitted(stream.object.id));
        PassOn(stream, relayed);
        m_fetcher.Cancel(stream, relayed);
    }
    missing.Remove(stream.fetches.GetOwed());
    missing.Remove(m_fetcher.GetComing(stream.object.id));
    // Asking again at once for what may be on its way could fetch it twice for one viewing.
    if (m_state.now + INSTANT < stream.outlook.cancelledUntil)
    {
        const uint64_t before = missing.GetSize();
        const uint64_t due = stream.GetDue(m_state.now);
        missing.Remove(stream.outlook.cancelled.Intersect(ByteRange{due, NO_BYTE}));
        stream.outlook.nextPlan =
            missing.GetSize() < before ? stream.outlook.cancelledUntil : stream.outlook.nextPlan;
    }
    return missing;
}

void
FetchPlanner::Request(Stream& stream, const FetchOrder& order)
{
    // Two streams that have caught up take turns at being ahead, and the fetch goes with the lead.
    RangeSet bytes{order.range};
    for (Stream* other : m_state.objects[stream.object.id].streams)
    {
        if (other->fetches.GetOwed().Overlaps(order.range) && Feeds(stream, *other))
        {
            const RangeSet taken = other->fetches.GetOwed().Intersect(bytes);
            m_fetcher.HandOver(*other, stream, taken);
            bytes.Remove(taken);
        }
    }
    for (ByteRange run : bytes)
    {
        m_fetcher.Ask(stream, {run, order.paced});
    }
}

std::optional<ByteRange>
FetchPlanner::GetSegment(const Stream& stream, uint64_t byte) const
{
    const MediaObject& object = stream.object;
    const std::optional<ByteRange> segment = m_state.cache->GetSegment(object.id, byte);
    if (!stream.IsChunked() || !object.title)
    {
        return segment;
    }
    const ByteRange cached = segment.value_or(ByteRange{byte, byte + 1});
    return {{object.title->FindChunkRange(object, cached.begin).begin,
             object.title->FindChunkRange(object, cached.end - 1).end}};
}

void
FetchPlanner::Plan(Stream& stream)
{
    const MediaObject& object = stream.object;
    const bool first = stream.GetStage() == Stream::STARTING;
    stream.Reach(Stream::SENDING);
    stream.outlook.nextPlan = UNLIMITED;
    RangeSet missing = GetMissing(stream);
    const double hurry = GetHurry(m_state, stream);
    const double position = stream.IsChunked() ? object.TimeAt(stream.askedUpTo - 1)
                                               : stream.GetPlaying(m_state.now) +
                                                     stream.schedule.lead + hurry + INSTANT;
    if (stream.merging.target != 0)
    {
        const uint64_t horizon = GetHorizon(stream, position);
        missing.Remove({horizon, NO_BYTE});
        // It may have asked for more while it had no target.
        RangeSet needless = stream.transit.GetCopies();
        needless.Add({std::max(horizon, object.ByteAt(position + 2 * LONGEST_PLAN)), NO_BYTE});
        m_fetcher.Cancel(stream, needless.Without(m_state.store->GetAdmitted(object.id)));
    }
    if (stream.schedule.course.speed > 1)
    {
        m_fetcher.SetAhead(stream, hurry);
        stream.outlook.nextPlan = std::min(stream.outlook.nextPlan, m_state.now + HURRIED_PLAN);
    }
    if (missing.IsEmpty())
    {
        return;
    }
    const Upstream::Path path = m_state.upstream->GetPath(object.id);
    const PrefetchContext context{
        object,
        missing,
        position,
        object.TimeAt(stream.start),
        first,
        path.bandwidth,
        path.roundTrip,
        static_cast<uint32_t>(stream.fetches.GetIds().size()),
        stream.fetches.GetOwed().GetSize(),
        [this, &stream](uint64_t byte) { return GetSegment(stream, byte); },
        stream.schedule.lead,
        path.load,
        path.lag,
        stream.GetListeners().front().transfer->viewing.adaptive};
    const PrefetchPlan plan = m_state.prefetch->Plan(context);
    m_fetcher.SetAhead(stream, std::max(plan.ahead, 0.0) + hurry);
    for (FetchOrder order : plan.orders)
    {
        order.range = order.range.Intersect({0, order.paced ? stream.askedUpTo : NO_BYTE});
        while (missing.Overlaps(order.range))
        {
            const uint64_t begin = missing.NextPresent(order.range.begin);
            const ByteRange run{begin, std::min(missing.NextAbsent(begin), order.range.end)};
            missing.Remove(run);
            Request(stream, {run, order.paced});
        }
    }
    while (!missing.IsEmpty() && object.TimeAt(missing.Front().begin) <= position)
    {
        const ByteRange piece =
            context.GetPiece(missing.Front().begin, FALLBACK_SPAN).Intersect({0, stream.askedUpTo});
        missing.Remove(piece);
        Request(stream, {piece, true});
    }
    if (!missing.IsEmpty() && !stream.IsChunked())
    {
        const double revisit = std::min(plan.revisitAt, object.TimeAt(missing.Front().begin));
        stream.outlook.nextPlan = std::min(
            stream.outlook.nextPlan,
            m_state.now + std::clamp(revisit - position + INSTANT, SHORTEST_PLAN, LONGEST_PLAN));
    }
}

} // namespace ns3::streaming
