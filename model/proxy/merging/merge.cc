// SPDX-License-Identifier: GPL-2.0-only

#include "merge.h"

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

/// @return the position from which a stream that merges into `target` gets its bytes from it
double
GetRecentFrom(const Stream& target, double now)
{
    return std::max(target.GetPlaying(now),
                    target.object.TimeAt(target.GetJoinPoint(now)) - target.clock.GetLead());
}

} // namespace

Merge*
Merge::Of(const Stream& stream)
{
    return static_cast<Merge*>(stream.steering.get());
}

bool
Merge::IsGuest(const Listener& listener, const Stream& stream)
{
    const std::vector<Stream*>& heard = listener.transfer->GetStreams();
    return std::any_of(heard.begin(), heard.end(), [&stream](const Stream* own) {
        return Of(*own) && Of(*own)->HearsTarget() && Of(*own)->target == stream.id;
    });
}

bool
Merge::HearsTarget() const
{
    return m_hearingSpeed > 0;
}

bool
Merge::IsFed() const
{
    return m_fedFrom != NO_BYTE;
}

bool
Merge::IsFedBy(StreamId other) const
{
    return IsFed() && other == target;
}

RangeSet
Merge::GetRelayed() const
{
    const Stream* ahead = streams.Find(target);
    return ahead ? ahead->GetWanted().Intersect(ByteRange{m_fedFrom, NO_BYTE}) : RangeSet{};
}

double
Merge::GetHorizon(double now) const
{
    const Stream* ahead = streams.Find(target);
    return ahead && !HearsTarget() ? GetRecentFrom(*ahead, now) : UNLIMITED;
}

double
Merge::GetBacklog() const
{
    double backlog = 0;
    for (const Listener& listener : m_stream.GetListeners())
    {
        backlog = std::max(backlog, listener.transfer->limits.GetBacklog(agenda.Now()));
    }
    return backlog;
}

bool
Merge::IsOffCourse() const
{
    const double behind =
        m_stream.clock.GetOnCourse(agenda.Now()) - m_stream.object.TimeAt(m_stream.GetNext());
    return std::max(behind, GetBacklog()) > m_stream.clock.GetLead() / 2;
}

bool
Merge::CanGoOn(const MergingStream& seen) const
{
    return !HearsTarget() ||
           (seen.hasTwoChannels && 1 + seen.gain >= m_hearingSpeed && !IsOffCourse());
}

bool
Merge::NeedsStep() const
{
    const Stream* ahead = IsFed() ? streams.Find(target) : nullptr;
    return (ahead && m_stream.GetNext() >= ahead->GetJoinPoint(agenda.Now())) ||
           (HearsTarget() && IsOffCourse());
}

double
Merge::Steer(const MergingStream& seen, const std::function<void()>& feed)
{
    Stream& ahead = streams[target];
    const bool hasMet = m_stream.GetNext() >= ahead.GetJoinPoint(agenda.Now());
    if (!hasMet && !(seen.hasTwoChannels && 1 + seen.gain >= TOP_SPEED))
    {
        const double wait = CatchUp(seen, ahead);
        if (IsFed())
        {
            feed();
        }
        return wait;
    }
    if (const double backlog = GetBacklog(); backlog > 0 && !hasMet)
    {
        return std::max(SHORTEST_WAIT, backlog);
    }
    Hear(ahead, TOP_SPEED);
    return m_stream.GetListeners().empty() ? -UNLIMITED : UNLIMITED;
}

double
Merge::CatchUp(const MergingStream& seen, Stream& ahead)
{
    const double now = agenda.Now();
    const MediaObject& object = m_stream.object;
    const double gain = seen.gain;
    const double reached = m_stream.GetEvenPosition(1 + gain, now);
    SetCourse(gain > 0 ? 1 + gain : 0, reached);
    const double targetDue = ahead.GetPlaying(now) + ahead.clock.GetLead();
    const uint64_t join = ahead.GetJoinPoint(now);

    // While the viewers hear the target, only `gain` is left for what they lack before it.
    // All that follows is in seconds: of media, or in `until...` of waiting.
    double lacking = object.TimeAt(m_stream.GetNext()) - reached;
    double excess = -UNLIMITED; // what would come late if they began to hear now
    for (ByteRange run : m_stream.GetWanted().Intersect(ByteRange{0, join}))
    {
        lacking += object.GetLength(run);
        const double timeLeft = std::min(object.TimeAt(run.end), targetDue) - seen.position;
        excess = std::max(excess, lacking - gain * timeLeft);
    }
    const bool canHear = seen.hasTwoChannels && gain > 0;
    // Hearing leaves nothing to spare, so a queue on the way would never drain.
    const double backlog = GetBacklog();
    if (canHear && excess <= NEAR && backlog == 0)
    {
        Hear(ahead, 1 + gain);
        return UNLIMITED;
    }

    // A target that has run ahead stands still until play has caught up with it.
    const double standing = std::max(0.0, object.TimeAt(join) - targetDue);
    const auto getTimeToGain = [&](double distance) {
        return distance <= NEAR ? 0 : std::max(distance / (1 + gain), (distance - standing) / gain);
    };
    const double untilHeard = getTimeToGain(canHear ? std::min(excess, lacking) : lacking);
    // It is fed from where it will reach the target's latest bytes.
    const double recentFrom = GetRecentFrom(ahead, now);
    const double fedFrom = std::min(reached + (1 + gain) * getTimeToGain(recentFrom - reached),
                                    recentFrom + std::max(0.0, untilHeard - standing));
    const double untilNotice = (fedFrom - reached - FEEDING_NOTICE) / (1 + gain);
    if (!IsFed() && untilNotice <= NEAR)
    {
        CopyRecent(ahead, fedFrom);
        m_fedFrom = object.ByteAt(fedFrom);
    }
    // One that falls back again would hoard ever more copies.
    if (IsFed() && recentFrom - reached > 2 * FEEDING_NOTICE)
    {
        ForgetCopies();
    }
    const double wait = std::max(backlog, IsFed() ? untilHeard : std::min(untilHeard, untilNotice));
    return gain > 0 ? std::max(SHORTEST_WAIT, wait) : FEEDING_NOTICE;
}

void
Merge::Hear(Stream& ahead, double speed)
{
    const ByteRange rest{ahead.GetJoinPoint(agenda.Now()), NO_BYTE};
    NS_LOG_INFO("The viewers of stream " << m_stream.id << " hear stream " << target
                                         << " from byte " << rest.begin);
    for (Transfer* transfer : ListTransfers(m_stream))
    {
        const Listener& listener = *m_stream.Find(*transfer);
        const RangeSet bytes = listener.wanted.Intersect(rest);
        if (bytes == listener.wanted)
        {
            Audience::Dismiss(listener, m_stream);
        }
        if (!bytes.IsEmpty())
        {
            audience.Listen(*transfer, ahead, bytes);
            audience.Drop(*transfer, m_stream, rest);
        }
    }
    m_fedFrom = NO_BYTE;
    if (m_stream.GetListeners().empty())
    {
        Finish();
        return;
    }
    m_hearingSpeed = speed;
    SetCourse(speed < TOP_SPEED ? speed - 1 : 0, m_stream.object.TimeAt(m_stream.GetNext()));
    CopyRecent(ahead, GetRecentFrom(ahead, agenda.Now()));
}

void
Merge::Feed(ByteRange range)
{
    m_stream.transit.PutCopies(
        m_stream.GetWanted().Intersect(range.Intersect({m_fedFrom, NO_BYTE})));
}

void
Merge::CopyRecent(const Stream& ahead, double from)
{
    const ByteRange recent{m_stream.object.ByteAt(from), NO_BYTE};
    m_copiedFrom = std::min(m_copiedFrom, recent.begin);
    m_stream.transit.PutCopies(
        ahead.transit.GetHistory().Intersect(m_stream.GetWanted().Intersect(recent)));
    agenda.Replan(m_stream);
}

void
Merge::ForgetCopies()
{
    m_fedFrom = NO_BYTE;
    // To keep copies for those who come later would turn the transit buffer into a cache.
    if (const uint64_t from = std::exchange(m_copiedFrom, NO_BYTE); from != NO_BYTE)
    {
        m_stream.transit.DropCopies({std::max(from, m_stream.clock.GetDue(agenda.Now())), NO_BYTE});
        agenda.Replan(m_stream);
    }
}

void
Merge::Halt()
{
    SetCourse(0, 0);
    Stream* heard = HearsTarget() ? streams.Find(target) : nullptr;
    // If the target has sent all, the stream ends as it was going to.
    if (!HearsTarget() || (heard && !heard->GetListeners().empty()))
    {
        ForgetCopies();
    }
    m_copiedFrom = NO_BYTE;
    const auto isGuest = [heard](const Listener& listener) { return IsGuest(listener, *heard); };
    const bool takesOverTarget =
        heard && std::all_of(heard->GetListeners().begin(), heard->GetListeners().end(), isGuest);
    m_hearingSpeed = 0;
    for (Transfer* transfer : heard ? ListTransfers(m_stream) : std::vector<Transfer*>{})
    {
        const Listener* guest = heard->Find(*transfer);
        if (!guest)
        {
            continue;
        }
        const RangeSet bytes = guest->wanted;
        // The group's packets go on coming until word of this has got through the queue.
        const double queued = std::max(0.0, transfer->limits.GetBusyUntil() - agenda.Now());
        transfer->limits.Charge(queued * m_stream.object.GetBitRate() / 8, agenda.Now());
        Audience::Dismiss(*guest, *heard);
        audience.Listen(*transfer, m_stream, bytes);
        if (takesOverTarget)
        {
            audience.HandOver(*transfer, *heard, m_stream, bytes);
        }
        else
        {
            audience.Drop(*transfer, *heard);
        }
    }
}

void
Merge::SetCourse(double speed, double from)
{
    if (speed != m_stream.clock.GetSpeed())
    {
        m_stream.clock.SetCourse(speed, from, agenda.Now());
        downstream->OnCourseChange(m_stream);
        agenda.Replan(m_stream);
    }
}

void
Merge::Finish() const
{
    if (const Stream* ahead = streams.Find(target))
    {
        NS_LOG_INFO("Stream " << m_stream.id << " has merged into stream " << target);
        traces.merge({m_stream.object.id,
                      m_stream.id,
                      target,
                      m_stream.GetSentUpTo(),
                      ahead->GetJoinPoint(agenda.Now())});
    }
}

} // namespace ns3::streaming
