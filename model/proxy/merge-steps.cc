// SPDX-License-Identifier: GPL-2.0-only

#include "merge-steps.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingMerges");

namespace
{

constexpr double SHORTEST_WAIT = 0.02; ///< seconds between two looks at a stream that is late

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

} // namespace

bool
MergeSteps::CanGoOn(const Stream& stream, const MergingStream& seen) const
{
    return !stream.merging.Hears() ||
           (seen.hasTwoChannels && 1 + seen.gain >= stream.merging.hearingSpeed &&
            !stream.IsOffCourse(m_state.now));
}

double
MergeSteps::Steer(Stream& stream, const MergingStream& seen, Stream& target)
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
MergeSteps::CatchUp(Stream& stream, const MergingStream& seen, Stream& target)
{
    const double now = m_state.now;
    const MediaObject& object = stream.object;
    const double gain = seen.gain;
    const double reached = stream.GetReached(gain, now);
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
MergeSteps::Hear(Stream& stream, Stream& target, double speed)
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
MergeSteps::CopyRecent(Stream& stream, const Stream& target, double from)
{
    const ByteRange recent{stream.object.ByteAt(from), NO_BYTE};
    stream.merging.copiedFrom = std::min(stream.merging.copiedFrom, recent.begin);
    stream.transit.PutCopies(
        target.transit.GetHistory().Intersect(stream.GetWanted().Intersect(recent)));
    stream.transit.Report();
    m_state.Replan(stream);
}

void
MergeSteps::ForgetCopies(Stream& stream)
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
MergeSteps::Halt(Stream& stream)
{
    SetCourse(stream, 0, 0);
    Stream* target = stream.merging.Hears() ? m_state.FindStream(stream.merging.target) : nullptr;
    // If the target has sent all, the stream ends as it was going to.
    if (!stream.merging.Hears() || (target && !target->GetListeners().empty()))
    {
        ForgetCopies(stream);
    }
    stream.merging.copiedFrom = NO_BYTE;
    const auto isGuest = [target](const Listener& listener) { return target->IsGuest(listener); };
    const bool inherits =
        target &&
        std::all_of(target->GetListeners().begin(), target->GetListeners().end(), isGuest);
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
MergeSteps::SetCourse(Stream& stream, double speed, double from)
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
MergeSteps::OnServed(const Stream& stream)
{
    if (const Stream* target = m_state.FindStream(stream.merging.target);
        target && stream.merging.Hears())
    {
        Trace(stream, *target);
    }
}

void
MergeSteps::Trace(const Stream& stream, const Stream& target) const
{
    NS_LOG_INFO("Stream " << stream.id << " has merged into stream " << target.id);
    m_state.mergeTrace({stream.object.id,
                        stream.id,
                        target.id,
                        stream.GetSentUpTo(),
                        target.GetJoinPoint(m_state.now)});
}

} // namespace ns3::streaming
