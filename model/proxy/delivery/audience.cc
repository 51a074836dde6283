// SPDX-License-Identifier: GPL-2.0-only

#include "audience.h"

#include "../../common/node-numbers.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingAudience");

Stream&
Audience::Start(Transfer& transfer, const RangeSet& bytes, std::optional<Stream::Role> role)
{
    const StreamId id = ++numbers.lastStream;
    NS_LOG_LOGIC("Stream " << id << " sends " << bytes << " of object "
                           << transfer.viewing.object.id);
    Stream& stream = streams.Add(id,
                                 transfer,
                                 role.value_or(Stream::Role{transfer.viewing.GetRange().begin}),
                                 traces.transitBytes,
                                 [this, id] { agenda.Handle([&] { agenda.Wake(streams[id]); }); });
    stream.clock.SetHeld(transfer.IsPaused(), agenda.Now());
    Listen(transfer, stream, bytes);
    stream.m_began = agenda.Now();
    stream.m_firstPosition = stream.object.TimeAt(stream.GetNext());
    return stream;
}

void
Audience::Listen(Transfer& transfer, Stream& stream, const RangeSet& bytes)
{
    NS_ASSERT_MSG(stream.m_stage < Stream::SERVED, "A stream that has ended takes no listeners");
    const Listener* known = stream.Find(transfer);
    if (!known)
    {
        known = &stream.m_listeners.emplace_back(Listener{&transfer, {}});
        transfer.m_streams.push_back(&stream);
    }
    // An invitation to the group ends where the listener's bytes did.
    else if (known->group.IsInvited() && bytes.Contains(known->wanted.Front().end) &&
             bytes.NextAbsent(known->wanted.Front().end) > known->group.GetRange().end)
    {
        Dismiss(*known, stream);
    }
    stream.m_listeners[known - stream.m_listeners.data()].wanted.Add(bytes);
    stream.m_wanted.Add(bytes);
    streams.Move(stream, stream.GetNext());
    SetHeld(stream, stream.clock.IsHeld() && transfer.IsPaused());
    stream.clock.LimitLag(transfer.GetSchedule(), transfer.limits.GetStorage());
    agenda.Replan(stream);
    agenda.RequestReview(stream.object.id);
}

Stream&
Audience::SendLater(Transfer& transfer, const RangeSet& bytes)
{
    if (transfer.m_fallback)
    {
        Listen(transfer, *transfer.m_fallback, bytes);
    }
    else
    {
        transfer.m_fallback = &Start(transfer, bytes);
    }
    return *transfer.m_fallback;
}

Stream*
Audience::TakeFallback(Transfer& transfer)
{
    return std::exchange(transfer.m_fallback, nullptr);
}

void
Audience::AddReader(Stream& stream, std::optional<BufferId> found)
{
    stream.m_isReader = true;
    bufferPolicy.OnStart({stream.id, stream.object.id, stream.role.start}, found, agenda.Now());
}

void
Audience::SetHeld(Stream& stream, bool held)
{
    if (held == stream.clock.IsHeld())
    {
        return;
    }
    stream.clock.SetHeld(held, agenda.Now());
    leaders.SetBlocked(stream, false);
    agenda.RequestReview(stream.object.id);
    agenda.Replan(stream);
    leaders.ReplanFollowers(stream);
}

bool
Audience::WaitFor(const Transfer& transfer, Stream& stream)
{
    const bool waits = stream.m_listeners.size() == 1 && !stream.clock.IsHeld();
    if (waits)
    {
        stream.clock.WaitFor(transfer.GetSchedule());
    }
    return waits;
}

bool
Audience::Unwant(const Transfer& transfer, Stream& stream, const RangeSet& bytes)
{
    bool any = false;
    stream.m_wanted.Clear();
    for (Listener& listener : stream.m_listeners)
    {
        if (listener.transfer == &transfer)
        {
            any = !listener.wanted.Intersect(bytes).IsEmpty();
            listener.wanted.Remove(bytes);
        }
        stream.m_wanted.Add(listener.wanted);
    }
    streams.Move(stream, stream.GetNext());
    return any;
}

void
Audience::Drop(Transfer& transfer, ByteRange range)
{
    for (Stream* stream : std::vector(transfer.m_streams))
    {
        Drop(transfer, *stream, range);
    }
}

void
Audience::Drop(Transfer& transfer, Stream& stream, ByteRange range)
{
    if (Unwant(transfer, stream, {range}))
    {
        Shrink(stream);
    }
}

void
Audience::Dismiss(const Listener& listener, const Stream& stream)
{
    const uint64_t next = listener.wanted.Front().begin;
    const ByteRange heard{listener.group.IsInvited() ? listener.group.GetRange().begin : next,
                          next};
    listener.group.End();
    const Transfer& transfer = *listener.transfer;
    transfer.peer.Send(Message::Make(Message::ENDED, transfer.GetNumber(), stream.id, heard));
}

void
Audience::Detach(Transfer& transfer, Stream& stream)
{
    const Listener* listener = stream.Find(transfer);
    if (!listener || &stream == transfer.m_fallback)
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
    const TransitBuffer::Step step(to.transit);
    Unwant(transfer, from, bytes);
    const RangeSet exclusive = bytes.Without(from.GetWanted());
    // What was fetched for the viewing goes with it, or it could count as played and as wasted.
    RangeSet own =
        from.transit.GetFetched().Intersect(bytes).Intersect(transfer.viewing.GetFetched());
    const RangeSet left = own.Without(exclusive);
    own.Add(exclusive);
    from.transit.HandOver(to.transit, bytes, own);
    from.transit.PutTwins(left);
    fetcher.HandOver(from, to, exclusive.Without(to.fetches.GetOwed()));
    Shrink(from);
}

void
Audience::RemoveIdle(Stream& stream, Stream::Stage ending)
{
    std::vector<Listener>& listeners = stream.m_listeners;
    const auto idle =
        std::stable_partition(listeners.begin(), listeners.end(), [](const Listener& listener) {
            return !listener.wanted.IsEmpty();
        });
    for (auto listener = idle; listener != listeners.end(); ++listener)
    {
        Transfer& transfer = *listener->transfer;
        Erase(transfer.m_streams, &stream);
        transfer.m_fallback = transfer.m_fallback == &stream ? nullptr : transfer.m_fallback;
    }
    listeners.erase(idle, listeners.end());
    NS_ASSERT_MSG(listeners.empty() == stream.m_wanted.IsEmpty(), "Only listeners want bytes");
    stream.Reach(listeners.empty() ? ending : stream.m_stage);
    downstream->OnAudienceChange(stream);
    fetcher.Trim(stream);
    agenda.Wake(stream);
    agenda.RequestReview(stream.object.id);
}

void
Audience::Shrink(Stream& stream)
{
    RemoveIdle(stream, Stream::CUT_SHORT);
    keeper.Release(stream);
    leaders.ReplanFollowers(stream);
}

void
Audience::End(Stream& stream)
{
    NS_ASSERT(stream.GetStage() >= Stream::SERVED && stream.fetches.GetIds().empty());
    const double now = agenda.Now();
    if (const Stream::Stage stage = stream.GetStage(); stage != Stream::LINGERING)
    {
        NS_LOG_LOGIC("Stream " << stream.id << " ends");
        const bool cutShort = stage == Stream::CUT_SHORT;
        const double playedOut =
            stream.clock.GetTimeZero() + stream.object.TimeAt(stream.GetSentUpTo());
        stream.Reach(Stream::LINGERING);
        stream.m_lingersUntil = cutShort || stream.transit.GetHistory().IsEmpty()
                                    ? now
                                    : std::max(playedOut, now + downstream->repairWindow);
        if (std::exchange(stream.m_isReader, false))
        {
            bufferPolicy.NotifyEnd({stream.id, stream.object.id, stream.role.start}, cutShort, now);
        }
    }
    if (stream.m_lingersUntil > now + INSTANT)
    {
        stream.alarm.Set(stream.m_lingersUntil);
        return;
    }
    stream.transit.Close();
    streams.Remove(stream);
}

} // namespace ns3::streaming
