// SPDX-License-Identifier: GPL-2.0-only

#include "audience.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingAudience");

Stream&
Audience::Start(Transfer& transfer, StreamKind kind, const RangeSet& bytes, bool joinable)
{
    const StreamId id = ++m_lastId;
    const MediaObject& object = transfer.viewing.object;
    NS_LOG_LOGIC("Stream " << id << " sends " << bytes << " of object " << object.id);
    const auto wake = [this, id] { m_state.Handle([&] { m_state.Wake(m_state.streams.at(id)); }); };
    Stream& stream =
        m_state.streams
            .try_emplace(id, id, object, kind, joinable, transfer, m_state.transitBytes, wake)
            .first->second;
    stream.schedule.SetHeld(transfer.IsPaused(), m_state.now);
    m_state.objects[object.id].streams.push_back(&stream);
    Listen(transfer, stream, bytes);
    stream.began = m_state.now;
    stream.firstPosition = object.TimeAt(stream.GetNext());
    return stream;
}

void
Audience::Listen(Transfer& transfer, Stream& stream, const RangeSet& bytes)
{
    // An invitation to the group ends where the listener's bytes did.
    if (const Listener* known = stream.Find(transfer);
        known && known->group.mode != Listener::UNICAST &&
        bytes.Contains(known->wanted.Front().end) &&
        bytes.NextAbsent(known->wanted.Front().end) > known->group.invitedUpTo)
    {
        Dismiss(*known, stream);
    }
    stream.Want(transfer, bytes);
    m_state.SetHeld(stream, stream.schedule.IsHeld() && transfer.IsPaused());
    const double stored = std::max(0.0, transfer.schedule.timeZero - stream.schedule.timeZero);
    stream.schedule.maxLag =
        std::min(stream.schedule.maxLag,
                 transfer.schedule.lead + std::max(0.0, transfer.clientBuffer - stored));
    m_state.Replan(stream);
    m_state.Touch(stream.object.id);
}

Stream&
Audience::SendLater(Transfer& transfer, const RangeSet& bytes)
{
    if (transfer.fallback)
    {
        Listen(transfer, *transfer.fallback, bytes);
    }
    else
    {
        transfer.fallback = &Start(transfer, StreamKind::PRIVATE, bytes);
    }
    return *transfer.fallback;
}

void
Audience::Drop(Transfer& transfer, ByteRange range)
{
    for (Stream* stream : std::vector(transfer.streams))
    {
        Drop(transfer, *stream, range);
    }
}

void
Audience::Drop(Transfer& transfer, Stream& stream, ByteRange range)
{
    if (stream.Find(transfer) && stream.Unwant(transfer, {range}) > 0)
    {
        Shrink(stream);
    }
}

void
Audience::Dismiss(const Listener& listener, const Stream& stream)
{
    const uint64_t next = listener.wanted.Front().begin;
    const bool invited = std::exchange(listener.group.mode, Listener::UNICAST) != Listener::UNICAST;
    const ByteRange heard{invited ? listener.group.invitedAt : next, next};
    const Transfer& transfer = *listener.transfer;
    transfer.peer.Send(Message::Make(Message::ENDED, transfer.number, stream.id, heard));
}

void
Audience::Announce(const Listener& listener, const Stream& stream, double now)
{
    if (listener.group.mode != Listener::UNICAST)
    {
        const double speed = stream.schedule.course.speed;
        Message notice = Message::Make(Message::RATE, listener.transfer->number, stream.id);
        notice.rate = (speed > 0 ? speed : 1) * stream.object.GetBitRate();
        notice.lead = std::max(0.0, stream.GetDueTime(stream.GetNext()) - now);
        listener.transfer->peer.Send(notice);
    }
}

void
Audience::Detach(Transfer& transfer, Stream& stream)
{
    const Listener* listener = stream.Find(transfer);
    if (!listener || &stream == transfer.fallback)
    {
        return;
    }
    NS_LOG_INFO("Viewing " << transfer.viewing.id << " leaves stream " << stream.id);
    const RangeSet bytes = listener->wanted;
    Dismiss(*listener, stream);
    HandOver(transfer, stream, SendLater(transfer, bytes), bytes);
}

void
Audience::HandOver(Transfer& transfer, Stream& from, Stream& to, const RangeSet& bytes)
{
    from.Unwant(transfer, bytes);
    RangeSet exclusive = bytes.Without(from.GetWanted());
    from.transit.HandOver(to.transit, bytes, exclusive);
    exclusive.Remove(to.fetches.GetOwed());
    m_fetcher.HandOver(from, to, exclusive);
    Shrink(from);
    to.transit.Report();
}

void
Audience::RemoveIdle(Stream& stream, Stream::Stage ending)
{
    stream.RemoveIdle(ending);
    m_state.downstream->OnAudienceChange(stream);
    m_fetcher.Trim(stream);
    m_state.Wake(stream);
    m_state.Touch(stream.object.id);
}

void
Audience::Shrink(Stream& stream)
{
    const ObjectId object = stream.object.id;
    RemoveIdle(stream, Stream::CUT_SHORT);
    RangeSet dropped = stream.transit.Retain(stream.GetWanted());
    const RangeSet& cached = m_state.store->GetCached(object);
    RangeSet wasted = dropped.Intersect(cached);
    dropped.Remove(wasted);
    for (ByteRange run : dropped)
    {
        m_fetcher.Offer(object, run, CachePolicy::Passage::LEAVING);
        m_state.objects[object].unsent.Add(cached.Intersect(run));
        wasted.Add(cached.GetGaps(run));
    }
    for (ByteRange run : wasted)
    {
        m_state.Waste(object, run, stream.cause);
        m_state.Forfeit(object, run);
    }
    stream.transit.Report();
    m_state.ReplanFollowers(stream);
}

void
Audience::End(Stream& stream)
{
    NS_ASSERT(stream.GetStage() >= Stream::SERVED && stream.fetches.GetIds().empty());
    const double now = m_state.now;
    if (const Stream::Stage stage = stream.GetStage(); stage != Stream::LINGERING)
    {
        NS_LOG_LOGIC("Stream " << stream.id << " ends");
        const bool cutShort = stage == Stream::CUT_SHORT;
        const double playedOut =
            stream.schedule.timeZero + stream.object.TimeAt(stream.GetSentUpTo());
        stream.Reach(Stream::LINGERING);
        stream.m_lingersUntil = cutShort || stream.transit.GetHistory().IsEmpty()
                                    ? now
                                    : std::max(playedOut, now + m_state.downstream->repairWindow);
        if (std::exchange(stream.outlook.isReader, false))
        {
            m_state.buffer->NotifyEnd({stream.id, stream.object.id, stream.start}, cutShort, now);
        }
    }
    if (stream.m_lingersUntil > now + INSTANT)
    {
        stream.alarm.Set(stream.m_lingersUntil);
        return;
    }
    stream.transit.Close();
    Erase(m_state.objects[stream.object.id].streams, &stream);
    m_state.streams.erase(StreamId{stream.id});
}

} // namespace ns3::streaming
