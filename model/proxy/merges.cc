// SPDX-License-Identifier: GPL-2.0-only

#include "merges.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingMerges");

namespace
{

constexpr double TOP_SPEED = 2;        ///< no viewer receives more than two streams' worth
constexpr double LEAST_GAIN = 0.01;    ///< a viewer with less to spare would never get anywhere
constexpr double SHORTEST_WAIT = 0.02; ///< seconds between two looks at a stream that is late
constexpr double NEAR = 1e-3;          ///< seconds
/// Seconds of media before it is fed that a stream is told so, as it fetches nearly that far ahead.
constexpr double FEEDING_NOTICE = 3;

/// @return whether the transfer hears `stream` as the target of its own
bool
IsGuest(const Transfer& transfer, const Stream& stream)
{
    return std::any_of(transfer.streams.begin(), transfer.streams.end(), [&](const Stream* own) {
        return own->merging.Hears() && own->merging.target == stream.id;
    });
}

std::vector<Transfer*>
ListTransfers(const Stream& stream)
{
    std::vector<Transfer*> transfers;
    for (const Listener& listener : stream.GetListeners())
    {
        transfers.push_back(listener.transfer);
    }
    return transfers;
}

/// @return the seconds by which a viewer can get ahead of a stream that is at `playing`
double
GetRoom(const Transfer& transfer, double playing, double now)
{
    if (transfer.clientBuffer == UNLIMITED)
    {
        return UNLIMITED;
    }
    const ServedViewing& viewing = transfer.viewing;
    const double own =
        std::min(transfer.schedule.GetPlayhead(now), viewing.object.TimeAt(viewing.GetReached()));
    // It has room for all up to here, unless it stores what lies beyond.
    const double limit = own + transfer.clientBuffer;
    const bool storesBeyond =
        viewing.sent.Overlaps(
            {viewing.object.ByteAt(limit + 2 * transfer.schedule.lead), NO_BYTE}) ||
        std::any_of(transfer.streams.begin(), transfer.streams.end(), [&](const Stream* stream) {
            return stream->GetPlaying(now) > limit + NEAR;
        });
    return storesBeyond ? 0 : limit - std::max(playing, own);
}

/// @return where it would be without a burst at its start, such as the ideal network sends
double
GetReached(const Stream& stream, double gain, double now)
{
    const SendSchedule& schedule = stream.schedule;
    const double next = stream.object.TimeAt(stream.GetNext());
    const double ramp = stream.firstPosition + (1 + gain) * (now - stream.began);
    return std::min(next,
                    schedule.course.speed > 1                       ? schedule.GetOnCourse(now)
                    : ramp < stream.GetPlaying(now) + schedule.lead ? ramp
                                                                    : UNLIMITED);
}

} // namespace

bool
Merges::HearsTarget(const Transfer& transfer)
{
    return std::any_of(transfer.streams.begin(), transfer.streams.end(), [](const Stream* own) {
        return own->merging.Hears();
    });
}

void
Merges::Review(ObjectId object)
{
    ObjectState& state = m_state.objects[object];
    if (!state.mergesAreStale || !m_state.sharing->Merges())
    {
        return;
    }
    m_state.downstream->Flush(object);
    double wait = -UNLIMITED;
    while (wait < 0)
    {
        wait = PlanAndSteer(object);
    }
    state.mergesAreStale = false;
    if (wait == UNLIMITED)
    {
        m_alarms.erase(object);
        return;
    }
    const auto review = [this, object] { m_state.Handle([&] { m_state.Touch(object); }); };
    m_alarms.try_emplace(object, review).first->second.Set(m_state.now + wait);
}

double
Merges::PlanAndSteer(ObjectId object)
{
    std::vector<MergingStream> seen;
    std::vector<Stream*> idle;
    for (Stream* stream : m_state.objects[object].streams)
    {
        stream->merging.feeds.clear();
        if (!stream->joinable || stream->GetListeners().empty())
        {
            continue;
        }
        if (stream->schedule.IsHeld())
        {
            // Its viewers have paused, and go on hearing the target like any shared stream.
            stream->merging = {};
        }
        else if (MergingStream described = Describe(*stream); described.viewers > 0)
        {
            seen.push_back(std::move(described));
        }
        else
        {
            idle.push_back(stream);
        }
    }
    std::stable_sort(seen.begin(), seen.end(), [](const MergingStream& a, const MergingStream& b) {
        return a.position > b.position;
    });
    MergePlan plan(m_state.catalog->Get(object), std::move(seen));
    m_state.sharing->PlanMerges(plan);

    const std::vector<MergingStream>& streams = plan.GetStreams();
    const auto get = [&](std::size_t place) { return &m_state.streams.at(streams[place].id); };
    // Those behind come first, so each stream knows by its turn whether it is waited for.
    std::vector<bool> waits(streams.size());
    for (std::size_t i = streams.size(); i-- > 0;)
    {
        Stream& stream = *get(i);
        const std::optional<std::size_t> target = plan.GetTarget(i);
        if (target)
        {
            waits[*target] = true;
        }
        if (waits[i] || !target || stream.merging.target != streams[*target].id ||
            !CanGoOn(stream, streams[i]))
        {
            Halt(stream);
        }
        Aim(stream, target ? get(*target) : nullptr);
    }
    for (Stream* stream : idle)
    {
        Halt(*stream);
        Aim(*stream, nullptr);
    }
    double wait = UNLIMITED;
    for (std::size_t i = 0; i < streams.size(); ++i)
    {
        const std::optional<std::size_t> target = plan.GetTarget(i);
        if (Stream& stream = *get(i); target && !waits[i] && !stream.merging.Hears())
        {
            wait = std::min(wait, Steer(stream, streams[i], *get(*target)));
        }
    }
    return wait;
}

MergingStream
Merges::Describe(const Stream& stream) const
{
    const double now = m_state.now;
    const MediaObject& object = stream.object;
    const double playing = stream.GetPlaying(now);
    MergingStream seen{stream.id,
                       0,
                       playing + stream.schedule.lead,
                       object.TimeAt(stream.GetJoinPoint(now)),
                       stream.GetWanted()};
    const Stream* heard =
        stream.merging.Hears() ? m_state.FindStream(stream.merging.target) : nullptr;
    double speed = TOP_SPEED;
    double channels = UNLIMITED;
    for (const Listener& listener : stream.GetListeners())
    {
        const Transfer& transfer = *listener.transfer;
        if (IsGuest(transfer, stream))
        {
            continue;
        }
        ++seen.viewers;
        if (const Listener* guest = heard ? heard->Find(transfer) : nullptr)
        {
            seen.lacking.Add(guest->wanted);
        }
        const auto takesChannel = [&](const Stream* other) {
            // A few lost packets are not worth breaking off a merge.
            const bool repairs = other == transfer.fallback &&
                                 object.GetTotalLength(other->GetWanted()) <= other->schedule.lead;
            return other != &stream && other != heard && !other->schedule.IsHeld() && !repairs;
        };
        const auto others =
            std::count_if(transfer.streams.begin(), transfer.streams.end(), takesChannel);
        speed = std::min(speed, transfer.intake.GetSpeed() - others);
        channels = std::min(channels, transfer.intake.GetChannels() - others);
        // One who has paused stops listening when its storage is full.
        if (!transfer.IsPaused())
        {
            seen.room = std::min(seen.room, GetRoom(transfer, playing, now));
        }
    }
    if (const RangeSet& fetched = stream.transit.GetFetched(); !fetched.IsEmpty())
    {
        seen.earliestEnd = object.TimeAt(fetched.Back().end) - FEEDING_NOTICE;
    }
    seen.gain = speed - 1 >= LEAST_GAIN && channels >= 1 ? speed - 1 : 0;
    seen.hasTwoChannels = channels >= 2;
    seen.lacking.Add({object.ByteAt(GetReached(stream, seen.gain, now)), stream.GetNext()});
    return seen;
}

bool
Merges::CanGoOn(const Stream& stream, const MergingStream& seen) const
{
    return !stream.merging.Hears() ||
           (seen.hasTwoChannels && 1 + seen.gain >= stream.merging.hearingSpeed &&
            !stream.IsOffCourse(m_state.now));
}

void
Merges::Aim(Stream& stream, const Stream* target)
{
    const StreamId id = target ? target->id : 0;
    if (std::exchange(stream.merging.target, id) != id)
    {
        m_state.Replan(stream);
    }
}

double
Merges::Steer(Stream& stream, const MergingStream& seen, Stream& target)
{
    const bool hasMet = stream.GetNext() >= target.GetJoinPoint(m_state.now);
    if (hasMet || (seen.hasTwoChannels && 1 + seen.gain >= TOP_SPEED))
    {
        if (const double backlog = stream.GetBacklog(m_state.now); backlog > 0 && !hasMet)
        {
            return std::max(SHORTEST_WAIT, backlog);
        }
        Hear(stream, target, TOP_SPEED);
        return stream.GetListeners().empty() ? -UNLIMITED : UNLIMITED;
    }
    return CatchUp(stream, seen, target);
}

double
Merges::CatchUp(Stream& stream, const MergingStream& seen, Stream& target)
{
    const double now = m_state.now;
    const MediaObject& object = stream.object;
    const double gain = seen.gain;
    const double reached = GetReached(stream, gain, now);
    SetCourse(stream, gain > 0 ? 1 + gain : 0, reached);
    const double targetDue = target.GetPlaying(now) + target.schedule.lead;
    const uint64_t join = target.GetJoinPoint(now);

    // While the viewers hear the target, only `gain` is left for what they lack before it.
    double lacking = object.TimeAt(stream.GetNext()) - reached;
    double tooMuch = -UNLIMITED;
    for (ByteRange run : stream.GetWanted().Intersect(ByteRange{0, join}))
    {
        lacking += object.GetLength(run);
        const double timeLeft = std::min(object.TimeAt(run.end), targetDue) - seen.position;
        tooMuch = std::max(tooMuch, lacking - gain * timeLeft);
    }
    const bool canHear = seen.hasTwoChannels && gain > 0;
    // Hearing leaves nothing to spare, so a queue on the way would never drain.
    const double backlog = stream.GetBacklog(now);
    if (canHear && tooMuch <= NEAR && backlog == 0)
    {
        Hear(stream, target, 1 + gain);
        return UNLIMITED;
    }

    // A target that has run ahead stands still until play has caught up with it.
    const double standing = std::max(0.0, object.TimeAt(join) - targetDue);
    const auto getTimeToGain = [&](double distance) {
        return distance <= NEAR ? 0 : std::max(distance / (1 + gain), (distance - standing) / gain);
    };
    const double untilHeard = getTimeToGain(canHear ? std::min(tooMuch, lacking) : lacking);
    const double recentFrom = target.GetRecentFrom(now);
    const double fedFrom = std::min(reached + (1 + gain) * getTimeToGain(recentFrom - reached),
                                    recentFrom + std::max(0.0, untilHeard - standing));
    const double untilNotice = (fedFrom - reached - FEEDING_NOTICE) / (1 + gain);
    if (!stream.merging.IsFed() && untilNotice <= NEAR)
    {
        CopyRecent(stream, target, fedFrom);
        stream.merging.fedFrom = object.ByteAt(fedFrom);
    }
    // One that falls back again would hoard ever more copies.
    if (stream.merging.IsFed() && recentFrom - reached > 2 * FEEDING_NOTICE)
    {
        ForgetCopies(stream);
    }
    if (stream.merging.IsFed())
    {
        target.merging.feeds.push_back(stream.id);
    }
    const double wait =
        std::max(backlog, stream.merging.IsFed() ? untilHeard : std::min(untilHeard, untilNotice));
    return gain > 0 ? std::max(SHORTEST_WAIT, wait) : FEEDING_NOTICE;
}

void
Merges::Hear(Stream& stream, Stream& target, double speed)
{
    const ByteRange rest{target.GetJoinPoint(m_state.now), NO_BYTE};
    NS_LOG_INFO("The viewers of stream " << stream.id << " hear stream " << target.id
                                         << " from byte " << rest.begin);
    for (Transfer* transfer : ListTransfers(stream))
    {
        const Listener& listener = *stream.Find(*transfer);
        const RangeSet bytes = listener.wanted.Intersect(rest);
        if (bytes == listener.wanted)
        {
            Audience::Dismiss(listener, stream);
        }
        if (!bytes.IsEmpty())
        {
            m_audience.Listen(*transfer, target, bytes);
            m_audience.Drop(*transfer, stream, rest);
        }
    }
    stream.merging.fedFrom = NO_BYTE;
    if (stream.GetListeners().empty())
    {
        Trace(stream, target);
        return;
    }
    stream.merging.hearingSpeed = speed;
    SetCourse(stream, speed < TOP_SPEED ? speed - 1 : 0, stream.object.TimeAt(stream.GetNext()));
    CopyRecent(stream, target, target.GetRecentFrom(m_state.now));
}

void
Merges::CopyRecent(Stream& stream, const Stream& target, double from)
{
    const ByteRange recent{stream.object.ByteAt(from), NO_BYTE};
    stream.merging.copiedFrom = std::min(stream.merging.copiedFrom, recent.begin);
    stream.transit.PutCopies(
        target.transit.GetHistory().Intersect(stream.GetWanted().Intersect(recent)));
    stream.transit.Report();
    m_state.Replan(stream);
}

void
Merges::ForgetCopies(Stream& stream)
{
    stream.merging.fedFrom = NO_BYTE;
    // To keep copies for those who come later would turn the transit buffer into a cache.
    if (const uint64_t from = std::exchange(stream.merging.copiedFrom, NO_BYTE); from != NO_BYTE)
    {
        stream.transit.DropCopies({std::max(from, stream.GetDue(m_state.now)), NO_BYTE});
        stream.transit.Report();
        m_state.Replan(stream);
    }
}

void
Merges::Halt(Stream& stream)
{
    SetCourse(stream, 0, 0);
    Stream* target = stream.merging.Hears() ? m_state.FindStream(stream.merging.target) : nullptr;
    // If the target has sent all, the stream ends as it was going to.
    if (!stream.merging.Hears() || (target && !target->GetListeners().empty()))
    {
        ForgetCopies(stream);
    }
    stream.merging.copiedFrom = NO_BYTE;
    const bool inherits = target && Describe(*target).viewers == 0;
    stream.merging.hearingSpeed = 0;
    for (Transfer* transfer : target ? ListTransfers(stream) : std::vector<Transfer*>{})
    {
        const Listener* guest = target->Find(*transfer);
        if (!guest)
        {
            continue;
        }
        const RangeSet bytes = guest->wanted;
        // The group's packets go on coming until word of this has got through the queue.
        const double queued = std::max(0.0, transfer->intake.GetBusyUntil() - m_state.now);
        transfer->intake.Charge(queued * stream.object.GetBitRate() / 8, m_state.now);
        Audience::Dismiss(*guest, *target);
        m_audience.Listen(*transfer, stream, bytes);
        if (inherits)
        {
            m_audience.HandOver(*transfer, *target, stream, bytes);
        }
        else
        {
            m_audience.Drop(*transfer, *target);
        }
    }
}

void
Merges::Interrupt(const Transfer& transfer)
{
    for (Stream* stream : std::vector(transfer.streams))
    {
        if (stream->merging.target != 0)
        {
            Halt(*stream);
            m_state.Touch(stream->object.id);
        }
    }
}

void
Merges::SetCourse(Stream& stream, double speed, double from)
{
    if (speed == stream.schedule.course.speed)
    {
        return;
    }
    stream.schedule.course = {m_state.now, from, speed};
    for (const Listener& listener : stream.GetListeners())
    {
        Audience::Announce(listener, stream, m_state.now);
    }
    m_state.Replan(stream);
}

void
Merges::OnServed(const Stream& stream)
{
    if (const Stream* target = m_state.FindStream(stream.merging.target);
        target && stream.merging.Hears())
    {
        Trace(stream, *target);
    }
}

void
Merges::Trace(const Stream& stream, const Stream& target) const
{
    NS_LOG_INFO("Stream " << stream.id << " has merged into stream " << target.id);
    m_state.mergeTrace({stream.object.id,
                        stream.id,
                        target.id,
                        stream.GetSentUpTo(),
                        target.GetJoinPoint(m_state.now)});
}

} // namespace ns3::streaming
