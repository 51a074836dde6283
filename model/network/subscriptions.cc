// SPDX-License-Identifier: GPL-2.0-only

#include "subscriptions.h"

namespace ns3::streaming
{

namespace
{

constexpr double REPAIR_WAIT = 0.05;   ///< seconds for stragglers, and to gather losses
constexpr double SHORTEST_SILENCE = 1; ///< seconds
constexpr double SILENT_PACKETS = 3;   ///< that must be overdue as well
constexpr double SILENCES_TO_HEAR = 3; ///< a join has this long to bring a packet

MulticastRouter::Channel
GetChannel(const Message& invitation)
{
    return {invitation.sender, invitation.group};
}

} // namespace

void
Subscriptions::Add(const Message& invitation)
{
    Remove(invitation.stream);
    Subscription& subscription = m_subscriptions[invitation.stream] = {invitation};
    subscription.expected = invitation.range.begin;
    Join(subscription);
    if (subscription.router && m_groups.TrustsGroups())
    {
        subscription.heard = true;
        NotePacket(subscription, m_largestPacket);
        // The first packet has the join's round trip to make too.
        subscription.lullUntil = subscription.lastPacket + subscription.patience;
        m_silenceAlarm.SetNoLater(subscription.lastPacket + subscription.patience);
        Report(subscription);
    }
}

void
Subscriptions::Join(Subscription& subscription)
{
    subscription.router = m_groups.GetRouter();
    if (subscription.router)
    {
        subscription.copiedSince = UNLIMITED;
        subscription.membership =
            subscription.router->Join(GetChannel(subscription.invitation),
                                      m_subscriber.GetServer(),
                                      [this](const Message& frame, const Ptr<Packet>& packet) {
                                          m_groups.OnPacket(packet);
                                          OnMulticast(frame, packet->GetUid());
                                      });
    }
}

void
Subscriptions::Leave(Subscription& subscription)
{
    if (MulticastRouter* router = std::exchange(subscription.router, nullptr))
    {
        router->Leave(GetChannel(subscription.invitation), subscription.membership);
    }
}

uint64_t
Subscriptions::Remove(StreamId stream, uint64_t upTo)
{
    const auto found = m_subscriptions.find(stream);
    if (found == m_subscriptions.end() || found->second.invitation.range.begin > upTo)
    {
        return 0;
    }
    Leave(found->second);
    return m_subscriptions.extract(found).mapped().expected;
}

void
Subscriptions::Clear()
{
    while (!m_subscriptions.empty())
    {
        Remove(m_subscriptions.begin()->first);
    }
    m_lost.Clear();
    m_refused.Clear();
    m_repairAlarm.Clear();
}

uint64_t
Subscriptions::OnEnded(const Message& ended)
{
    // The group's packets can overtake this word.
    const uint64_t heard = Remove(ended.stream, ended.range.end);
    Miss(m_lost, ended.range);
    return std::max(heard, ended.range.end);
}

void
Subscriptions::Refuse(ByteRange range)
{
    Miss(m_refused, range);
}

void
Subscriptions::Miss(RangeSet& list, ByteRange range)
{
    if (list.Add(range) > 0)
    {
        m_repairAlarm.SetNoLater(GetNow() + REPAIR_WAIT);
    }
}

void
Subscriptions::AskForRepairs()
{
    for (RangeSet* list : {&m_refused, &m_lost})
    {
        for (RangeSet lacking = m_subscriber.GetLacking(std::exchange(*list, {}));
             !lacking.IsEmpty();)
        {
            Message repair = Message::Make(Message::REPAIR);
            repair.Set(Message::NO_ROOM, list == &m_refused);
            repair.playhead = m_subscriber.GetPlayhead();
            repair.ranges = FitMessage(lacking);
            lacking.Remove(repair.ranges);
            m_subscriber.Report(repair);
        }
    }
}

RangeSet
FitMessage(const RangeSet& bytes)
{
    return bytes.GetRunCount() <= StreamingHeader::MAX_RANGES
               ? bytes
               : bytes.Intersect(
                     ByteRange{0, (bytes.begin() + StreamingHeader::MAX_RANGES)->begin});
}

void
Subscriptions::NotePacket(Subscription& subscription, uint64_t bytes) const
{
    subscription.lastPacket = GetNow();
    const double rate = std::min(m_object.GetBitRate(), subscription.rate);
    subscription.patience = std::max(SHORTEST_SILENCE, SILENT_PACKETS * 8 * bytes / rate);
}

void
Subscriptions::OnCopy(const Message& frame)
{
    m_largestPacket = std::max(m_largestPacket, frame.range.GetSize());
    // On a full link, a group's packets queue behind its earlier copies and behind repairs.
    for (auto& [stream, subscription] : m_subscriptions)
    {
        if (subscription.heard && (frame.stream == stream || frame.stream == 0))
        {
            subscription.lastPacket = GetNow();
        }
    }
    const auto found = m_subscriptions.find(frame.stream);
    if (found == m_subscriptions.end() || found->second.heard)
    {
        return;
    }
    Subscription& subscription = found->second;
    const double now = GetNow();
    // While copies do not get through either, nothing can be said of the group.
    subscription.copiedSince = now > subscription.lastPacket + subscription.patience
                                   ? now
                                   : std::min(subscription.copiedSince, now);
    NotePacket(subscription, frame.range.GetSize());
    if (!subscription.router)
    {
        Join(subscription);
    }
    else if (now > subscription.copiedSince + SILENCES_TO_HEAR * subscription.patience)
    {
        Leave(subscription);
        m_groups.OnGroup(false);
    }
    else
    {
        subscription.router->Redirect(GetChannel(subscription.invitation),
                                      m_subscriber.GetServer());
    }
}

void
Subscriptions::OnPace(const Message& notice)
{
    if (const auto found = m_subscriptions.find(notice.stream);
        found != m_subscriptions.end() && notice.rate > 0)
    {
        found->second.rate = notice.rate;
        found->second.lullUntil = std::max(found->second.lullUntil, GetNow() + notice.delay);
        NotePacket(found->second, m_largestPacket);
    }
}

void
Subscriptions::Report(const Subscription& subscription)
{
    const Message& invitation = subscription.invitation;
    Message report = Message::Make(Message::JOINED,
                                   0,
                                   invitation.stream,
                                   {invitation.range.begin, subscription.expected});
    report.Set(Message::SILENT, !subscription.heard);
    m_subscriber.Report(report);
}

void
Subscriptions::OnMulticast(Message frame, uint64_t packet)
{
    const auto found = m_subscriptions.find(frame.stream);
    if (found == m_subscriptions.end())
    {
        return;
    }
    Subscription& subscription = found->second;
    const Message& invitation = subscription.invitation;
    frame.range = frame.range.Intersect(invitation.range);

    if (frame.range.IsEmpty())
    {
        return;
    }
    if (std::exchange(subscription.heard, true))
    {
        Miss(m_lost, {subscription.expected, frame.range.begin});
    }
    else
    {
        m_groups.OnGroup(true);
        Report(subscription);
    }
    subscription.expected = std::max(subscription.expected, frame.range.end);
    NotePacket(subscription, frame.range.GetSize());
    m_silenceAlarm.SetNoLater(subscription.lastPacket + subscription.patience);
    const bool last = frame.range.end == invitation.range.end;
    frame.Set(Message::PAID, frame.token == invitation.token);
    frame.Set(Message::FOREIGN, invitation.Has(Message::FOREIGN));
    frame.Set(Message::LAST, last);
    if (last)
    {
        Remove(frame.stream);
    }
    m_subscriber.OnGroupMedia(frame, packet);
}

void
Subscriptions::CheckSilence()
{
    for (auto& [stream, subscription] : m_subscriptions)
    {
        const double overdue =
            std::max(subscription.lastPacket, subscription.lullUntil) + subscription.patience;
        if (subscription.heard && overdue > GetNow() + INSTANT)
        {
            m_silenceAlarm.SetNoLater(overdue);
        }
        else if (std::exchange(subscription.heard, false))
        {
            subscription.copiedSince = UNLIMITED;
            Report(subscription);
        }
    }
}

} // namespace ns3::streaming
