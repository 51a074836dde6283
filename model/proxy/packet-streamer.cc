// SPDX-License-Identifier: GPL-2.0-only

#include "packet-streamer.h"

#include "pacer.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr double STARVED_RECHECK = 1; ///< seconds
constexpr double TICK = 0.25;         ///< seconds

/// @return whether a stream may wait for the next tick, and then send all that is due in one piece
bool
CanGather(const ProxyState& state, const Stream& stream)
{
    // It costs an attached player part of its lead, and no more. Buffers count on the schedule.
    return stream.GetListeners().size() == 1 &&
           stream.GetListeners().front().transfer->peer.IsInstant() &&
           stream.GetListeners().front().transfer->intake.GetSpeed() == UNLIMITED &&
           stream.merging.target == 0 && !stream.IsChunked() && stream.schedule.lead >= 4 * TICK &&
           state.memory->GetBuffers(stream.object.id).empty();
}

struct Pace
{
    bool awaitsTurn{false};
    double tick{0}; ///< the latest that it has waited for
    Pacer pacer;
};

} // namespace

PacketStreamer::PacketStreamer(ProxyEngine& engine, const PacketNetwork& network)
    : Streamer(engine),
      m_engine(engine),
      m_network(network),
      m_multicaster(engine.GetParts(), network)
{
    bufferMargin = uint64_t{2} * network.packetSize;
    repairWindow = network.repairWindow;
}

void
PacketStreamer::OnMessage(Peer& peer, const Message& message)
{
    Transfer* transfer = m_engine.FindTransfer(peer, message.transfer);
    if (transfer && message.type == Message::JOINED)
    {
        state.Handle([&] { m_multicaster.OnReport(*transfer, message); });
    }
    else if (transfer && message.type == Message::REPAIR)
    {
        state.Handle([&] { m_multicaster.Repair(*transfer, message); });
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
    if (Stream* stream = state.FindStream(sender))
    {
        stream->GetSending<Pace>().awaitsTurn = false;
        state.Handle([&] { state.Wake(*stream); });
    }
}

void
PacketStreamer::OnResend(Peer& peer, const Message& media)
{
    if (Transfer* transfer = m_engine.FindTransfer(peer, media.transfer))
    {
        transfer->intake.Charge(media.range.GetSize(), GetNow());
        state.TraceSend(nullptr, transfer->viewing, media);
    }
}

void
PacketStreamer::OnCacheChange(Stream& stream)
{
    state.Replan(stream);
}

void
PacketStreamer::OnAudienceChange(Stream& stream)
{
    // A turn that was asked of a departed listener's connection may never come.
    stream.GetSending<Pace>().awaitsTurn = false;
    stream.outlook.blockedSince = UNLIMITED;
}

void
PacketStreamer::Run(Stream& stream)
{
    const double now = state.now;
    Pacer& pacer = stream.GetSending<Pace>().pacer;
    while (stream.HasWork())
    {
        const uint64_t next = stream.GetNext();
        const double position = stream.object.TimeAt(next);
        stream.schedule.Slip(position, now);
        if (stream.outlook.nextPlan <= now + INSTANT)
        {
            fetchPlanner.Plan(stream);
        }
        const bool gathers = CanGather(state, stream);
        double time = pacer.IsInPair() && Locate(stream) ? now : stream.GetDueTime(next, position);
        if (time <= now + INSTANT)
        {
            const auto location = Locate(stream);
            if (!location)
            {
                pacer.OnWait();
                Starve(stream);
                return;
            }
            time = GetSendTime(stream);
            if (time <= now + INSTANT)
            {
                const uint64_t end =
                    std::max(next + m_network.packetSize, gathers ? stream.GetDue(now) : 0);
                Send(stream,
                     Cut(stream,
                         {std::min({location->end, end, stream.askedUpTo}), location->source}));
                continue;
            }
        }
        else
        {
            stream.outlook.blockedSince = UNLIMITED;
            if (gathers)
            {
                AwaitTick(stream, std::ceil(time / TICK) * TICK);
                stream.alarm.Set(stream.outlook.nextPlan);
                return;
            }
        }
        if (time != UNLIMITED)
        {
            pacer.OnWait();
        }
        const double recheck = time == UNLIMITED ? now + STARVED_RECHECK : now;
        stream.alarm.Set(std::min(time, std::max(stream.outlook.nextPlan, recheck)));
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
    state.Handle([&] {
        for (StreamId id : due)
        {
            if (Stream* stream = state.FindStream(id))
            {
                state.Wake(*stream);
            }
        }
    });
}

double
PacketStreamer::GetSendTime(Stream& stream)
{
    Pace& pace = stream.GetSending<Pace>();
    const Listener& first = stream.GetListeners().front();
    // A stream with several listeners waits for none of them.
    if (stream.GetListeners().size() > 1 || first.group.mode == Listener::JOINED)
    {
        stream.outlook.blockedSince = UNLIMITED;
        return pace.pacer.GetSendTime(stream, true, state.now);
    }
    if (const double time = pace.pacer.GetSendTime(stream, false, state.now);
        time > state.now + INSTANT)
    {
        if (first.transfer->intake.GetSpeed() < 1)
        {
            stream.outlook.blockedSince = std::min(stream.outlook.blockedSince, state.now);
        }
        return time;
    }
    Peer& peer = first.transfer->peer;
    if (!pace.awaitsTurn && peer.IsClear())
    {
        return state.now;
    }
    if (!std::exchange(pace.awaitsTurn, true))
    {
        stream.outlook.blockedSince = std::min(stream.outlook.blockedSince, state.now);
        peer.RequestTurn(
            stream.id,
            stream.schedule.GetRank(stream.object.TimeAt(stream.GetNext()), state.now));
    }
    return UNLIMITED;
}

void
PacketStreamer::Starve(Stream& stream)
{
    const auto isOwed = [&stream] { return stream.fetches.GetOwed().Contains(stream.GetNext()); };
    double& nextPlan = stream.outlook.nextPlan;
    stream.outlook.blockedSince = UNLIMITED;
    // It may have come to need a byte sooner than the viewing whose path is to carry it.
    double& nextReview = state.objects[stream.object.id].nextReview;
    if (state.now >= nextReview && (stream.GetListeners().size() > 1 || !isOwed()))
    {
        nextReview = state.now + STARVED_RECHECK / 2;
        state.Touch(stream.object.id);
    }
    // What it counts on from others can fall through, so that is checked again and again.
    if (!isOwed())
    {
        fetchPlanner.Plan(stream);
    }
    if (!isOwed())
    {
        nextPlan = std::min(nextPlan, state.now + STARVED_RECHECK);
        state.Starve(stream);
    }
    // Play runs on for at most the lead; after that only an arrival changes anything.
    const bool playing = stream.GetDueTime(stream.GetNext()) + stream.schedule.lead > state.now;
    stream.alarm.Set(playing ? nextPlan : std::max(nextPlan, state.now + STARVED_RECHECK));
}

void
PacketStreamer::Send(Stream& stream, Piece piece)
{
    const ByteRange range = piece.frame.range;
    Pacer& pacer = stream.GetSending<Pace>().pacer;
    if (stream.GetListeners().front().transfer->kind == Transfer::PLAY)
    {
        piece.frame.Set(Message::HELD, pacer.HasWaited());
    }
    pacer.OnSend(stream, range, m_network.topSpeed, state.now);
    ++stream.schedule.packetsSent;
    bool anyServed = false;
    bool anyAttached = false;
    std::vector<Transfer*> slow;
    for (const Listener& listener : stream.GetListeners())
    {
        if (listener.wanted.Front().begin != range.begin)
        {
            continue;
        }
        // Attached listeners share a piece as if they were in a group.
        const bool grouped = piece.shared && listener.transfer->peer.IsAttached();
        anyAttached = anyAttached || grouped;
        if (grouped || m_multicaster.Include(stream, listener, piece.shared))
        {
            SendCopy(stream, listener, piece, !grouped);
        }
        m_multicaster.NoteSent(stream, listener, range);
        anyServed = Serve(stream, listener, range) || anyServed;
        if (stream.GetListeners().size() > 1 && listener.group.mode != Listener::JOINED &&
            listener.transfer->peer.GetBacklog() > LONGEST_BACKLOG)
        {
            slow.push_back(listener.transfer);
        }
    }
    if (m_multicaster.Send(piece.frame) || anyAttached)
    {
        state.TraceSend(&stream, *piece.viewing, piece.frame);
    }
    const bool asHistory = Pass(stream, piece.frame);
    if (piece.frame.source != Source::CACHE)
    {
        state.NoteKept(stream, range, stream.outlook.keptLeaving);
    }
    Keep(stream,
         range,
         asHistory,
         stream.object.TimeAt(range.begin) - std::max(repairWindow, stream.schedule.lead));
    stream.transit.Report();
    if (!state.memory->GetBuffers(stream.object.id).empty())
    {
        state.memory->Slide(stream.object.id);
        state.WakeStarved(stream.object.id);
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
                         const Piece& piece,
                         bool counts)
{
    Message frame = Address(stream, listener, piece);
    // A short stretch that is all due goes in one burst, for which no stream need give way.
    const ByteRange run = listener.wanted.Front();
    if (listener.transfer->kind == Transfer::PLAY &&
        stream.object.GetLength(run) <= stream.schedule.lead &&
        run.end <= stream.GetDue(state.now) + bufferMargin)
    {
        frame.Set(Message::LAST);
    }
    listener.transfer->peer.Send(frame);
    if (counts)
    {
        state.TraceSend(&stream, listener.transfer->viewing, frame);
    }
}

} // namespace ns3::streaming
