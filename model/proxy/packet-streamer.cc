// SPDX-License-Identifier: GPL-2.0-only

#include "packet-streamer.h"

namespace ns3::streaming
{

namespace
{

constexpr double STARVED_RECHECK = 1; ///< seconds

struct Pace
{
    bool awaitsTurn{false};
    double nextShared{0}; ///< the earliest next packet to several listeners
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
    if (const Transfer* transfer = m_engine.FindTransfer(peer, media.transfer))
    {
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
    while (stream.HasWork())
    {
        const uint64_t next = stream.GetNext();
        const double position = stream.object.TimeAt(next);
        stream.schedule.Slip(position, now);
        if (stream.outlook.nextPlan <= now + INSTANT)
        {
            fetchPlanner.Plan(stream);
        }
        double time = stream.schedule.GetDueTime(position);
        if (time <= now + INSTANT)
        {
            const auto location = Locate(stream);
            if (!location)
            {
                Starve(stream);
                return;
            }
            time = GetSendTime(stream);
            if (time <= now + INSTANT)
            {
                Send(stream,
                     Cut(stream,
                         {std::min(location->end, next + m_network.packetSize), location->source}));
                continue;
            }
        }
        else
        {
            stream.outlook.blockedSince = UNLIMITED;
        }
        const double recheck = time == UNLIMITED ? now + STARVED_RECHECK : now;
        stream.alarm.Set(std::min(time, std::max(stream.outlook.nextPlan, recheck)));
        return;
    }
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
        return pace.nextShared;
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
PacketStreamer::Send(Stream& stream, const Piece& piece)
{
    const ByteRange range = piece.frame.range;
    bool anyServed = false;
    std::vector<Transfer*> slow;
    for (const Listener& listener : stream.GetListeners())
    {
        if (listener.wanted.Front().begin != range.begin)
        {
            continue;
        }
        if (m_multicaster.Include(stream, listener, piece.shared))
        {
            SendCopy(stream, listener, piece);
        }
        m_multicaster.NoteSent(stream, listener, range);
        anyServed = Serve(stream, listener, range) || anyServed;
        if (stream.GetListeners().size() > 1 && listener.group.mode != Listener::JOINED &&
            listener.transfer->peer.GetBacklog() > LONGEST_BACKLOG)
        {
            slow.push_back(listener.transfer);
        }
    }
    m_multicaster.Send(stream, *piece.viewing, piece.frame);
    stream.GetSending<Pace>().nextShared =
        state.now + stream.object.GetLength(range) / m_network.topSpeed;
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
PacketStreamer::SendCopy(const Stream& stream, const Listener& listener, const Piece& piece)
{
    Message frame = Address(stream, listener, piece);
    // A short stretch that is all due goes in one burst, for which no stream need give way.
    const ByteRange run = listener.wanted.Front();
    if (listener.transfer->kind == Transfer::PLAY &&
        stream.object.GetLength(run) <= stream.schedule.lead &&
        run.end <= stream.GetDue(state.now) + m_network.packetSize)
    {
        frame.Set(Message::LAST);
    }
    listener.transfer->peer.Send(frame);
    state.TraceSend(&stream, listener.transfer->viewing, frame);
}

} // namespace ns3::streaming
