// SPDX-License-Identifier: GPL-2.0-only

#include "fetch-planner.h"

namespace ns3::streaming
{

namespace
{

constexpr double LONGEST_PLAN = 10; ///< seconds before a plan is checked against new measurements
constexpr double SHORTEST_PLAN = 0.01;
constexpr double FALLBACK_SPAN = 10; ///< seconds fetched when a prefetcher leaves out a due byte
/// Seconds ahead of a fast course that bytes are asked for, as upstream hears of it once a second.
constexpr double HURRY_MARGIN = 1.25;
constexpr double HURRIED_PLAN = 0.25; ///< seconds

/// @return where a stream plays. A child's notice and fetches on one schedule count as one stream.
double
GetPlaying(const Stream& stream, double now)
{
    constexpr double SAME_SCHEDULE = 0.1; // seconds
    double playing = stream.GetPlaying(now);
    if (!stream.handler.HoldsItsStreams())
    {
        return playing;
    }
    for (const Transfer* transfer : stream.GetListeners().front().transfer->viewing.GetTransfers())
    {
        for (const Stream* other : transfer->GetStreams())
        {
            const double apart = std::abs(other->clock.GetTimeZero() - stream.clock.GetTimeZero());
            if (!other->unhurried && !other->isSilent && (stream.isSilent || apart < SAME_SCHEDULE))
            {
                playing = std::min(playing, stream.object.TimeAt(other->GetNext()));
            }
        }
    }
    return playing;
}

} // namespace

double
FetchPlanner::GetHurry(const Stream& stream) const
{
    const double now = agenda.Now();
    const double lead = stream.clock.GetLead();
    const double onCourse =
        std::min(stream.clock.GetOnCourse(now), stream.object.TimeAt(stream.GetNext()) + lead);
    const double margin = stream.clock.GetSpeed() > 1 ? HURRY_MARGIN : 0;
    // The second packet of a pair goes early.
    const double pairing = stream.IsMeasured()
                               ? 8 * downstream->bufferMargin / stream.object.GetBitRate() +
                                     upstream->GetPath(stream.object.id).roundTrip
                               : 0;
    return std::max(0.0, onCourse + margin - stream.GetPlaying(now) - lead) + pairing;
}

uint64_t
FetchPlanner::LimitToHorizon(Stream& stream, double position)
{
    constexpr double SHORTEST_VIEW = 1; // seconds
    const MediaObject& object = stream.object;
    // A horizon that moved all the time would have each round trip ask for a sliver.
    constexpr double GRAIN = 0.25; // seconds
    const double horizon =
        GRAIN * std::max(std::floor(stream.steering->GetHorizon(agenda.Now()) / GRAIN),
                         std::ceil((position + SHORTEST_VIEW) / GRAIN));
    if (horizon != UNLIMITED)
    {
        // It goes at most twice as fast as play.
        stream.fetches.PlanBy(agenda.Now() + std::min((horizon - position) / 2, LONGEST_PLAN));
    }
    // It may have asked for more before it was steered.
    RangeSet needless = stream.transit.GetCopies();
    needless.Add({object.ByteAt(std::max(horizon, position + 2 * LONGEST_PLAN)), NO_BYTE});
    fetcher.Cancel(stream, needless.Without(store.GetAdmitted(object.id)));
    return object.ByteAt(horizon);
}

RangeSet
FetchPlanner::GetMissing(Stream& stream)
{
    const ObjectId object = stream.object.id;
    RangeSet missing =
        stream.transit.GetLacking(stream.GetWanted().Without(store.GetCached(object)));
    if (missing.IsEmpty())
    {
        return missing;
    }
    RangeSet relayed = leaders.GetRelayed(stream);
    missing.Remove(relayed);
    if (!relayed.IsEmpty() && !stream.fetches.GetOwed().IsEmpty())
    {
        // The leader may be counting on this stream's fetch for what the store has room for.
        relayed.Remove(store.GetAdmitted(object));
        leaders.PassOn(stream, relayed.Intersect(stream.fetches.GetOwed()));
        fetcher.Cancel(stream, relayed);
    }
    missing.Remove(stream.fetches.GetOwed());
    // A fill gives way to all else, until a prefetcher asks for its bytes.
    missing.Remove(inventory.GetComing(object, missing, stream.clock.IsFill()));
    stream.fetches.DeferCancelled(missing, stream.clock.GetDue(agenda.Now()), agenda.Now());
    return missing;
}

void
FetchPlanner::Request(Stream& stream, const FetchOrder& order)
{
    for (ByteRange run : leaders.TakeOver(stream, order.range))
    {
        fetcher.Ask(stream, {run, order.paced});
    }
}

std::optional<ByteRange>
FetchPlanner::GetSegment(const Stream& stream, uint64_t byte) const
{
    const MediaObject& object = stream.object;
    const std::optional<ByteRange> segment =
        keeper.IsCaching(object.id) ? cache.GetSegment(object.id, byte) : std::nullopt;
    if (stream.clock.KeepsTime() || !object.title)
    {
        return segment;
    }
    const ByteRange cached = segment.value_or(ByteRange{byte, byte + 1});
    return {{object.title->FindChunkRange(object, cached.begin).begin,
             object.title->FindChunkRange(object, cached.end - 1).end}};
}

void
FetchPlanner::OnMiss(Stream& stream, uint64_t end)
{
    if (cache.FetchesSegmentsWhole() && keeper.IsCaching(stream.object.id) &&
        !stream.fetches.m_begun.Contains(end - 1))
    {
        stream.fetches.m_begun = cache.GetSegment(stream.object.id, end - 1).value_or(ByteRange{});
        stream.fetches.PlanBy(-UNLIMITED);
    }
}

void
FetchPlanner::Plan(Stream& stream)
{
    const double now = agenda.Now();
    const MediaObject& object = stream.object;
    const StreamClock& clock = stream.clock;
    const bool first = stream.GetStage() == Stream::STARTING;
    stream.Reach(Stream::SENDING);
    stream.fetches.BeginPlan();
    RangeSet missing = GetMissing(stream);
    missing.Remove(upstream->Subscribe(stream, missing));
    const double hurry = GetHurry(stream);
    const double position = clock.KeepsTime()
                                ? GetPlaying(stream, now) + clock.GetLead() + hurry + INSTANT
                                : object.TimeAt(clock.GetLimit() - 1);
    if (stream.steering)
    {
        missing.Remove({LimitToHorizon(stream, position), NO_BYTE});
    }
    if (clock.GetSpeed() > 1)
    {
        fetcher.SetAhead(stream, hurry);
        stream.fetches.PlanBy(now + HURRIED_PLAN);
    }
    fetcher.Unpace(stream, stream.fetches.m_begun);
    for (ByteRange run : missing.Intersect(stream.fetches.m_begun))
    {
        missing.Remove(run);
        Request(stream, {run});
    }
    if (missing.IsEmpty())
    {
        return;
    }

    const Upstream::Path path = upstream->GetPath(object.id);
    const PrefetchContext context{
        object,
        missing,
        position,
        object.TimeAt(stream.role.start),
        first,
        path.bandwidth,
        path.roundTrip,
        static_cast<uint32_t>(stream.fetches.GetIds().size()),
        stream.fetches.GetOwed().GetSize(),
        [this, &stream](uint64_t byte) { return GetSegment(stream, byte); },
        clock.GetLead(),
        path.load,
        path.lag,
        stream.GetListeners().front().transfer->viewing.player.adaptive};
    const PrefetchPlan plan = prefetch.Plan(context);
    fetcher.SetAhead(stream, std::max(plan.ahead, 0.0) + hurry);
    for (FetchOrder order : plan.orders)
    {
        order.range = order.range.Intersect({0, order.paced ? clock.GetLimit() : NO_BYTE});
        for (ByteRange run : missing.Intersect(order.range))
        {
            missing.Remove(run);
            Request(stream, {run, order.paced});
        }
    }
    while (!missing.IsEmpty() && object.TimeAt(missing.Front().begin) <= position)
    {
        const ByteRange piece =
            context.GetPiece(missing.Front().begin, FALLBACK_SPAN).Intersect({0, clock.GetLimit()});
        missing.Remove(piece);
        Request(stream, {piece, true});
    }
    if (!missing.IsEmpty() && clock.KeepsTime())
    {
        const double revisit = std::min(plan.revisitAt, object.TimeAt(missing.Front().begin));
        stream.fetches.PlanBy(
            now + std::clamp(revisit - position + INSTANT, SHORTEST_PLAN, LONGEST_PLAN));
    }
}

} // namespace ns3::streaming
