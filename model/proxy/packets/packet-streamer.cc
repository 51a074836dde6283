// SPDX-License-Identifier: GPL-2.0-only

#include "packet-streamer.h"

#include "pacer.h"

namespace ns3::streaming
{

namespace
{

constexpr double STARVED_RECHECK = 1; ///< seconds
constexpr double TICK = 0.25;         ///< seconds

struct Pace
{
    bool awaitsTurn{false};
    double tick{0};               ///< the latest that it has waited for
    double rechecked{-UNLIMITED}; ///< when it last planned for want of a byte
    double split{-UNLIMITED};     ///< when it last let a listener go that it held up
    Pacer pacer;
};

/// @return a listener whose next byte is overdue behind others' bytes, which have their paths; or
/// null
Transfer*
FindHeldUp(const Stream& stream, double now)
{
    constexpr double TOLERANCE = 0.5; // seconds
    if (stream.GetListeners().size() == 1 ||
        stream.clock.GetDueTime(stream.GetNext()) + TOLERANCE > now)
    {
        return nullptr;
    }
    for (const Listener& listener : stream.GetListeners())
    {
        const Transfer& transfer = *listener.transfer;
        const uint64_t next = listener.wanted.Front().begin;
        const SendSchedule& own = transfer.GetSchedule();
        // One that had yet to play past the stream would only merge into it again.
        if (next == transfer.viewing.GetReached() && !transfer.IsPaused() &&
            own.GetDue(now) >= stream.object.TimeAt(next) &&
            std::min(own.GetPlayhead(now), stream.object.TimeAt(next)) >
                stream.object.TimeAt(stream.GetNext()) + TOLERANCE)
        {
            return listener.transfer;
        }
    }
    return nullptr;
}

} // namespace

PacketStreamer::PacketStreamer(ProxyEngine& engine, const PacketNetwork& network)
    : Streamer(&engine),
      m_engine(engine),
      m_transfers(engine.transfers),
      m_leaders(engine.leaders),
      m_crowds(engine.crowds),
      m_network(network),
      m_nextReview(streams.CountObjects())
{
    bufferMargin = uint64_t{2} * network.packetSize;
    repairWindow = network.repairWindow;
}

void
PacketStreamer::OnMessage(Peer& peer, const Message& message)
{
    Transfer* transfer = m_transfers.Find(peer, message.transfer);
    if (transfer && message.type == Message::JOINED)
    {
        agenda.Handle([&] { m_multicaster.OnReport(*transfer, message); });
    }
    else if (transfer && message.type == Message::REPAIR)
    {
        agenda.Handle([&] { m_multicaster.Repair(*transfer, message); });
    }
    else
    {
        m_engine.OnMessage(peer, message);
    }
}

void
PacketStreamer::OnClosed(Peer& peer)
{
    m_engine.OnClosed(peer);
}

void
PacketStreamer::OnTurn(uint64_t sender)
{
    if (Stream* stream = streams.Find(sender))
    {
        stream->GetSending<Pace>().awaitsTurn = false;
        agenda.Handle([&] { agenda.Wake(*stream); });
    }
}

void
PacketStreamer::OnResend(Peer& peer, const Message& media)
{
    if (Transfer* transfer = m_transfers.Find(peer, media.transfer))
    {
        transfer->limits.Charge(media.range.GetSize(), GetNow());
        TraceSend(nullptr, transfer->viewing, media);
    }
}

void
PacketStreamer::OnCacheChange(Stream& stream)
{
    agenda.Replan(stream);
}

void
PacketStreamer::OnAudienceChange(Stream& stream)
{
    // A turn that was asked of a departed listener's connection may never come.
    stream.GetSending<Pace>().awaitsTurn = false;
    m_leaders.SetBlocked(stream, false);
}

void
PacketStreamer::OnCourseChange(const Stream& stream)
{
    for (const Listener& listener : stream.GetListeners())
    {
        m_multicaster.Announce(stream, listener);
    }
}

bool
PacketStreamer::CanGather(const Stream& stream) const
{
    // It costs an attached player part of its lead, and no more. Buffers count on the clock.
    const Transfer& first = *stream.GetListeners().front().transfer;
    return stream.GetListeners().size() == 1 && first.peer.IsInstant() &&
           first.limits.GetSpeed() == UNLIMITED && !stream.steering && stream.clock.CanPace() &&
           stream.clock.GetLead() >= 4 * TICK && memory.GetBuffers(stream.object.id).empty();
}

void
PacketStreamer::Run(Stream& stream)
{
    const double now = agenda.Now();
    Pacer& pacer = stream.GetSending<Pace>().pacer;
    while (stream.HasWork())
    {
        const uint64_t next = stream.GetNext();
        stream.clock.Slip(stream.object.TimeAt(next), now);
        if (stream.fetches.GetNextPlan() <= now + INSTANT)
        {
            fetchPlanner.Plan(stream);
        }
        if (stream.isSilent)
        {
            stream.alarm.Set(stream.fetches.GetNextPlan());
            return;
        }
        const bool gathers = CanGather(stream);
        double time =
            pacer.IsInPair() && inventory.Locate(stream) ? now : stream.clock.GetDueTime(next);
        if (time <= now + INSTANT)
        {
            auto location = inventory.Locate(stream);
            if (!location)
            {
                pacer.OnWait();
                Starve(stream);
                if (double& split = stream.GetSending<Pace>().split;
                    Transfer* transfer = split < now ? FindHeldUp(stream, now) : nullptr)
                {
                    split = now;
                    transfer->handler.OnHeldUp(*transfer, stream);
                }
                return;
            }
            time = GetSendTime(stream);
            if (time <= now + INSTANT)
            {
                const uint64_t end =
                    std::max(next + m_network.packetSize, gathers ? stream.clock.GetDue(now) : 0);
                location->end = std::min({location->end, end, stream.clock.GetLimit()});
                Send(stream, Cut(stream, *location));
                continue;
            }
        }
        else
        {
            m_leaders.SetBlocked(stream, false);
            if (gathers)
            {
                AwaitTick(stream, std::ceil(time / TICK) * TICK);
                stream.alarm.Set(stream.fetches.GetNextPlan());
                return;
            }
        }
        if (time != UNLIMITED)
        {
            pacer.OnWait();
        }
        const double recheck = time == UNLIMITED ? now + STARVED_RECHECK : now;
        stream.alarm.Set(std::min(time, std::max(stream.fetches.GetNextPlan(), recheck)));
        return;
    }
}

void
PacketStreamer::AwaitTick(Stream& stream, double tick)
{
    if (std::exchange(stream.GetSending<Pace>().tick, tick) != tick)
    {
        m_ticks[tick].push_back(stream.id);
        m_tickAlarm.SetNoLater(tick);
    }
}

void
PacketStreamer::OnTick()
{
    const std::vector<StreamId> due = std::move(m_ticks.extract(m_ticks.begin()).mapped());
    m_tickAlarm.Set(m_ticks.empty() ? UNLIMITED : m_ticks.begin()->first);
    agenda.Handle([&] {
        for (StreamId id : due)
        {
            if (Stream* stream = streams.Find(id))
            {
                agenda.Wake(*stream);
            }
        }
    });
}

double
PacketStreamer::GetSendTime(Stream& stream)
{
    const double now = agenda.Now();
    Pace& pace = stream.GetSending<Pace>();
    const Listener& first = stream.GetListeners().front();
    // A stream with several listeners waits for none of them.
    if (stream.GetListeners().size() > 1 || first.group.IsJoined())
    {
        m_leaders.SetBlocked(stream, false);
        return pace.pacer.GetSendTime(stream, true, now);
    }
    if (const double time = pace.pacer.GetSendTime(stream, false, now); time > now + INSTANT)
    {
        if (first.transfer->limits.GetSpeed() < 1)
        {
            m_leaders.SetBlocked(stream, true);
        }
        return time;
    }
    Peer& peer = first.transfer->peer;
    if (stream.clock.IsFill() && !peer.MayFill())
    {
        return now + FILL_RECHECK;
    }
    if (!pace.awaitsTurn && peer.IsClear())
    {
        return now;
    }
    if (!std::exchange(pace.awaitsTurn, true))
    {
        m_leaders.SetBlocked(stream, true);
        peer.RequestTurn(stream.id,
                         stream.clock.GetRank(stream.object.TimeAt(stream.GetNext()), now));
    }
    return UNLIMITED;
}

void
PacketStreamer::Starve(Stream& stream)
{
    const double now = agenda.Now();
    const auto isOwed = [&] {
        return stream.fetches.GetOwed().Contains(stream.GetNext()) ||
               m_engine.upstream->IsFeeding(stream);
    };
    m_leaders.SetBlocked(stream, false);
    // It may have come to need a byte sooner than the viewing whose path is to carry it.
    if (now >= m_nextReview[stream.object.id] && (stream.GetListeners().size() > 1 || !isOwed()))
    {
        m_nextReview[stream.object.id] = now + STARVED_RECHECK / 2;
        agenda.RequestReview(stream.object.id);
    }
    // What it counts on from others can fall through, so that is checked again and again.
    double& rechecked = stream.GetSending<Pace>().rechecked;
    if (!isOwed() && (now >= rechecked + STARVED_RECHECK || !m_crowds.IsCrowd(stream.object.id)))
    {
        rechecked = now;
        fetchPlanner.Plan(stream);
    }
    if (!isOwed())
    {
        stream.fetches.PlanBy(now + STARVED_RECHECK);
        agenda.AwaitBytes(stream);
    }

    // Play runs on for at most the lead; after that only an arrival changes anything.
    const bool playing = stream.clock.GetDueTime(stream.GetNext()) + stream.clock.GetLead() > now;
    stream.alarm.Set(
        std::max(stream.fetches.GetNextPlan(), playing ? -UNLIMITED : now + STARVED_RECHECK));
}

void
PacketStreamer::Send(Stream& stream, Slice slice)
{
    const TransitBuffer::Step step(stream.transit);
    const ByteRange range = slice.frame.range;
    Pacer& pacer = stream.GetSending<Pace>().pacer;
    slice.frame.Set(Message::HELD, pacer.HasWaited());
    pacer.OnSend(stream, range, m_network.topSpeed, agenda.Now());
    bool anyServed = false;
    bool anyAttached = false;
    std::vector<Transfer*> slow;
    for (const Listener& listener : stream.GetListeners())
    {
        if (listener.wanted.Front().begin != range.begin)
        {
            continue;
        }
        // Attached listeners share a slice as if they were in a group.
        const bool grouped = slice.shared && listener.transfer->peer.IsAttached();
        anyAttached = anyAttached || grouped;
        if (grouped || m_multicaster.Include(stream, listener, slice.shared))
        {
            SendCopy(stream, listener, slice, !grouped);
        }
        m_multicaster.NoteSent(stream, listener, range);
        anyServed = Serve(stream, listener, range) || anyServed;
        if (stream.GetListeners().size() > 1 && !listener.group.IsJoined() &&
            listener.transfer->peer.GetBacklog() > LONGEST_BACKLOG)
        {
            slow.push_back(listener.transfer);
        }
    }
    if (m_multicaster.Send(slice.frame) || anyAttached)
    {
        TraceSend(&stream, *slice.viewing, slice.frame);
    }
    const bool asHistory = Pass(stream, slice.frame);
    if (slice.frame.source != Source::CACHE)
    {
        m_leaders.OnPassed(stream, range, CachePolicy::Passage::LEAVING);
    }
    Keep(stream,
         range,
         asHistory,
         stream.object.TimeAt(range.begin) - std::max(repairWindow, stream.clock.GetLead()));
    if (!memory.GetBuffers(stream.object.id).empty())
    {
        memory.Slide(stream.object.id);
        m_crowds.OnStored(stream.object.id, range);
    }
    if (anyServed)
    {
        audience.RemoveIdle(stream, Stream::SERVED);
    }
    for (Transfer* transfer : slow)
    {
        audience.Detach(*transfer, stream);
    }
}

void
PacketStreamer::SendCopy(const Stream& stream,
                         const Listener& listener,
                         const Slice& slice,
                         bool counts)
{
    // A short stretch that is all due goes in one burst, for which no stream need give way.
    const ByteRange run = listener.wanted.Front();
    const bool isBurst = stream.object.GetLength(run) <= stream.clock.GetLead() &&
                         run.end <= stream.clock.GetDue(agenda.Now()) + bufferMargin;
    const Message frame = Address(stream, listener, slice, isBurst);
    listener.transfer->peer.Send(frame);
    if (counts)
    {
        TraceSend(&stream, listener.transfer->viewing, frame);
    }
}

} // namespace ns3::streaming
