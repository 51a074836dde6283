// SPDX-License-Identifier: GPL-2.0-only

#include "streamer.h"

#include "../network/multicast-router.h"

namespace ns3::streaming
{

namespace
{

constexpr double STARVED_RECHECK = 1; ///< seconds
constexpr double LONGEST_BACKLOG = 3; ///< seconds of queue before a listener is too slow to share
constexpr uint32_t SHORTEST_MULTICAST = 8; ///< packets; for fewer, joining costs more than copies
constexpr double LOSS_MEMORY = 256;        ///< packets
constexpr double WORST_LOSS = 0.4;         ///< a listener that loses more goes back to unicast
constexpr double FEWEST_LOSSES = 32;
constexpr double LONGEST_LOSS = 8; ///< packets in a row; more is an outage, and no lossy link

} // namespace

void
Streamer::Run(Stream& stream)
{
    stream.begun = true;
    const ObjectId object = stream.object.id;
    if (!m_state.IsIdeal())
    {
        RunPackets(stream);
    }
    else if (m_state.sharing->Shares() || m_state.buffer->Buffers())
    {
        stream.idealTime = -1;
        CatchUp(object);
    }
    else
    {
        Advance(stream);
        Prepare(stream);
    }
}

void
Streamer::RunPackets(Stream& stream)
{
    const double now = m_state.now;
    while (!stream.wanted.IsEmpty() && !stream.IsHeld())
    {
        const uint64_t next = stream.GetNext();
        if (stream.maxLag != UNLIMITED)
        {
            stream.anchor += std::max(0.0, now - stream.GetDueTime(next) - stream.maxLag);
        }
        if (stream.nextPlan <= now + INSTANT)
        {
            m_supply.Plan(stream);
        }
        double time = stream.GetDueTime(next);
        if (time <= now + INSTANT)
        {
            const auto location = m_supply.Locate(stream, next);
            if (!location)
            {
                Starve(stream);
                return;
            }
            time = GetSendTime(stream);
            if (time <= now + INSTANT)
            {
                SendPiece(stream,
                          std::min(location->end, next + m_state.packetSize),
                          location->source);
                continue;
            }
        }
        else
        {
            stream.blockedSince = UNLIMITED;
        }
        stream.alarm.Set(
            std::min(time,
                     std::max(stream.nextPlan, time == UNLIMITED ? now + STARVED_RECHECK : now)));
        return;
    }
}

double
Streamer::GetSendTime(Stream& stream)
{
    const Listener& first = stream.listeners.front();
    // A stream with several listeners waits for none of them.
    if (stream.listeners.size() > 1 || first.mode == Listener::JOINED)
    {
        stream.blockedSince = UNLIMITED;
        return stream.nextShared;
    }
    const Session& session = *first.session;
    if (!stream.awaitsTurn && session.peer->IsClear())
    {
        return m_state.now;
    }
    if (!stream.awaitsTurn)
    {
        stream.awaitsTurn = true;
        stream.blockedSince = std::min(stream.blockedSince, m_state.now);
        session.peer->RequestTurn(stream.id,
                                  session.byDeadline
                                      ? stream.anchor + stream.object.TimeAt(stream.GetNext())
                                      : m_state.now);
    }
    return UNLIMITED;
}

void
Streamer::Starve(Stream& stream)
{
    stream.blockedSince = UNLIMITED;
    // It may have come to need a byte sooner than the viewing whose path is to carry it.
    ObjectState& state = m_state.objects[stream.object.id];
    if (m_state.now >= state.nextReview &&
        (stream.listeners.size() > 1 || !stream.asked.Contains(stream.GetNext())))
    {
        state.nextReview = m_state.now + STARVED_RECHECK / 2;
        m_state.Touch(stream.object.id);
    }
    // What it counts on from others can fall through, so that is checked again and again.
    if (!stream.asked.Contains(stream.GetNext()))
    {
        m_supply.Plan(stream);
    }
    if (!stream.asked.Contains(stream.GetNext()))
    {
        stream.nextPlan = std::min(stream.nextPlan, m_state.now + STARVED_RECHECK);
        if (!std::exchange(stream.waiting, true))
        {
            state.starved.push_back(stream.id);
        }
    }
    // Play runs on for at most the lead; after that only an arrival changes anything.
    const bool playing = stream.GetDueTime(stream.GetNext()) + stream.lead > m_state.now;
    stream.alarm.Set(playing ? stream.nextPlan
                             : std::max(stream.nextPlan, m_state.now + STARVED_RECHECK));
}

void
Streamer::CatchUp(ObjectId object)
{
    if (m_catchingUp || m_state.objects[object].streams.empty())
    {
        return;
    }
    m_catchingUp = true;
    // Those ahead go first, as they put into buffers and the store what the others take out.
    std::vector<Stream*> streams;
    for (Stream* stream : m_state.objects[object].streams)
    {
        if (stream->begun && stream->idealTime != m_state.now)
        {
            streams.push_back(stream);
        }
    }
    std::sort(streams.begin(), streams.end(), [](const Stream* a, const Stream* b) {
        return std::tuple(a->anchor, a->GetNext(), a->id) <
               std::tuple(b->anchor, b->GetNext(), b->id);
    });
    for (Stream* stream : streams)
    {
        Advance(*stream);
    }
    m_state.memory->Slide(object);
    for (Stream* stream : streams)
    {
        Prepare(*stream);
    }
    m_catchingUp = false;
}

void
Streamer::Advance(Stream& stream)
{
    const MediaObject& object = stream.object;
    stream.idealTime = m_state.now;
    const uint64_t due = object.ByteAt(stream.GetDue(m_state.now) + INSTANT);
    while (!stream.wanted.IsEmpty() && !stream.IsHeld() && stream.GetNext() < due)
    {
        const uint64_t next = stream.GetNext();
        const uint64_t limit = std::min(due, m_state.cache->GetNextDecision(object.id, next));
        if (const auto location = m_supply.Locate(stream, next))
        {
            SendPiece(stream, std::min(location->end, limit), location->source);
        }
        else
        {
            m_fetcher.Ask(
                stream,
                {{next,
                  std::min(
                      {limit, stream.wanted.Front().end, m_supply.FindNextAtHand(stream, next)})}});
        }
    }
}

void
Streamer::Prepare(Stream& stream)
{
    if (stream.wanted.IsEmpty() || stream.IsHeld())
    {
        return;
    }
    const MediaObject& object = stream.object;
    const uint64_t due = object.ByteAt(stream.GetDue(m_state.now) + INSTANT);
    m_supply.Plan(stream);
    m_state.Account(stream);
    // The next step ends where a listener begins or ends, or the cache wants a say.
    uint64_t stop = m_state.cache->GetNextDecision(object.id, std::max(due, stream.GetNext()));
    for (const Listener& listener : stream.listeners)
    {
        const ByteRange run = listener.wanted.Front();
        stop =
            std::min(stop, stream.GetDueTime(run.begin) > m_state.now + 1e-3 ? run.begin : run.end);
    }
    stream.alarm.Set(std::clamp(stream.GetDueTime(stop),
                                m_state.now + INSTANT,
                                m_state.now + m_state.idealStep));
}

void
Streamer::SendPiece(Stream& stream, uint64_t end, Source source)
{
    // The piece is cut so that each listener wants all or none of it, and has paid for all or none.
    ByteRange piece{stream.GetNext(), end};
    const Session* payer = nullptr;
    const Session* first = nullptr;
    uint32_t takers = 0;
    for (const Listener& listener : stream.listeners)
    {
        const ByteRange run = listener.wanted.Front();
        if (run.begin > piece.begin)
        {
            piece.end = std::min(piece.end, run.begin);
            continue;
        }
        const RangeSet& paid = listener.session->paid;
        const uint64_t paidUpTo = paid.NextAbsent(piece.begin);
        piece.end = std::min({piece.end,
                              run.end,
                              paidUpTo > piece.begin ? paidUpTo : paid.NextPresent(piece.begin)});
        payer = !payer && paidUpTo > piece.begin ? listener.session : payer;
        first = first ? first : listener.session;
        ++takers;
    }
    Message frame = Message::Make(Message::MEDIA, payer ? payer->viewing.id : 0, stream.id, piece);
    frame.source = source;
    frame.Set(Message::HELD, stream.GetDueTime(piece.begin) >= m_state.now - INSTANT);
    bool multicast = false;
    bool anyServed = false;
    std::vector<Session*> slow;
    for (Listener& listener : stream.listeners)
    {
        if (listener.wanted.Front().begin != piece.begin)
        {
            continue;
        }
        multicast = Serve(stream, listener, frame, takers > 1) || multicast;
        anyServed = anyServed || listener.wanted.IsEmpty();
        if (stream.listeners.size() > 1 && listener.mode != Listener::JOINED &&
            listener.session->peer->GetBacklog() > LONGEST_BACKLOG)
        {
            slow.push_back(listener.session);
        }
    }
    if (multicast && (m_state.IsIdeal() || m_state.network->Multicast(frame)))
    {
        Trace(&stream, payer ? *payer : *first, frame, payer != nullptr);
    }
    stream.nextShared = m_state.now + stream.object.GetLength(piece) / m_state.catchUp;
    Pass(stream, piece, source);
    if (anyServed)
    {
        m_audience.RemoveServed(stream);
    }
    for (Session* session : slow)
    {
        m_audience.Detach(*session, stream);
    }
}

bool
Streamer::Serve(Stream& stream, Listener& listener, Message frame, bool shared)
{
    Session& session = *listener.session;
    const ByteRange piece = frame.range;
    const ByteRange run = listener.wanted.Front();
    frame.transfer = session.transfer;
    frame.Set(Message::FOREIGN, stream.starter != session.viewing.id);
    if (shared && listener.mode == Listener::UNICAST && !m_state.IsIdeal() &&
        run.GetSize() > uint64_t{SHORTEST_MULTICAST} * m_state.packetSize)
    {
        Message invitation = Message::Make(Message::LISTEN, session.transfer, stream.id, run);
        invitation.Set(Message::FOREIGN, frame.Has(Message::FOREIGN));
        invitation.token = session.viewing.id;
        invitation.sender = m_state.network->GetMulticastAddress();
        invitation.group = GetStreamGroup(stream.id);
        session.peer->Send(invitation);
        listener.mode = Listener::INVITED;
        listener.invitedAt = run.begin;
    }
    const bool standsForGroup = shared && m_state.IsIdeal();
    const bool multicast = listener.mode != Listener::UNICAST || standsForGroup;
    if (listener.mode == Listener::JOINED)
    {
        session.unconfirmed.Add(piece);
        if (++listener.heardPackets > LOSS_MEMORY)
        {
            listener.heardPackets /= 2;
            listener.lostPackets /= 2;
        }
    }
    else
    {
        frame.Set(Message::PAID, session.paid.Contains(piece.begin));
        // A short stretch that is all due goes in one burst, for which no stream need give way.
        const bool burst =
            stream.object.GetLength(run) <= stream.lead &&
            run.end <= stream.object.ByteAt(stream.GetDue(m_state.now)) + m_state.packetSize;
        frame.Set(Message::LAST,
                  piece.end == run.end || (burst && session.isViewer && !m_state.IsIdeal()));
        // To a proxy, a stream's number would name the path that carried the packet.
        frame.stream = session.isViewer ? frame.stream : 0;
        session.peer->Send(frame);
        if (!standsForGroup)
        {
            Trace(&stream, session, frame, frame.Has(Message::PAID));
        }
    }
    listener.wanted.Remove(piece);
    session.sent.Add(piece);
    if (piece.end == run.end && listener.mode != Listener::UNICAST)
    {
        // The client could not tell a loss at the very end from a delay.
        m_ending.emplace_back(&session,
                              Message::Make(Message::ENDED,
                                            session.transfer,
                                            stream.id,
                                            {listener.invitedAt, run.end}));
        listener.mode = Listener::UNICAST;
    }
    if (m_state.followsBytes && !session.paused)
    {
        // A patch brings the viewing up to the end of what it has stored from other streams.
        const uint64_t reached = session.sent.NextAbsent(session.range.begin);
        if (reached >= piece.end)
        {
            m_state.cache->OnProgress(session.viewing, {piece.begin, reached}, m_state.now);
        }
    }
    return multicast;
}

void
Streamer::Pass(Stream& stream, ByteRange piece, Source source)
{
    const MediaObject& object = stream.object;
    for (const auto& [session, ended] : m_ending)
    {
        session->peer->Send(ended);
    }
    m_ending.clear();
    stream.wanted.Remove(piece);
    stream.sentUpTo = piece.end;
    const bool fetched = stream.transit.Remove(piece) > 0;
    stream.borrowed.Remove(piece);
    stream.overdue.Remove(piece);
    m_state.objects[object.id].unsent.Remove(piece);
    if (source != Source::CACHE)
    {
        m_fetcher.Offer(object.id, piece, CachePolicy::Passage::LEAVING);
        m_state.NoteKept(stream, piece, CachePolicy::Passage::LEAVING);
    }
    // A buffer has been quicker than the stream's own fetch.
    if (stream.asked.NextPresent(piece.begin) < piece.end)
    {
        m_fetcher.Cancel(stream, {piece});
        stream.nextPlan = -UNLIMITED;
    }
    if (fetched &&
        (stream.kind != StreamKind::PRIVATE || stream.listeners.size() > 1 || stream.isReader))
    {
        stream.history.Add(piece);
    }
    if (!stream.history.IsEmpty())
    {
        const double from = m_state.IsIdeal() ? object.TimeAt(piece.end) - stream.lead
                                              : object.TimeAt(piece.begin) -
                                                    std::max(m_state.repairWindow, stream.lead);
        stream.history.Remove({0, object.ByteAt(from)});
    }
    const bool buffered = !m_state.memory->GetBuffers(object.id).empty();
    if (buffered)
    {
        m_state.memory->Capture(object.id, piece, stream.id, stream.kind != StreamKind::PRIVATE);
    }
    if (!m_state.IsIdeal())
    {
        m_state.Account(stream);
        if (buffered)
        {
            m_state.memory->Slide(object.id);
            m_state.WakeStarved(object.id);
        }
    }
}

void
Streamer::Trace(const Stream* stream, const Session& session, const Message& frame, bool paid)
{
    m_state.sendTrace({session.viewing.object,
                       frame.range,
                       session.GetCause(),
                       stream ? stream->id : 0,
                       stream ? stream->kind : StreamKind::PRIVATE,
                       frame.source,
                       paid});
}

void
Streamer::OnGroupReport(Stream& stream, Listener& listener, const Message& report)
{
    if (listener.mode == Listener::UNICAST || listener.invitedAt != report.range.begin)
    {
        return;
    }
    m_state.Wake(stream);
    listener.mode = report.Has(Message::SILENT) ? Listener::INVITED : Listener::JOINED;
    if (listener.mode == Listener::INVITED)
    {
        Message missed;
        missed.ranges.Add({report.range.end, stream.sentUpTo});
        Repair(*listener.session, missed);
    }
}

void
Streamer::Repair(Session& session, const Message& request)
{
    // A lost byte is sent again once, and reliably, so repairs cannot feed on themselves.
    const bool noRoom = request.Has(Message::NO_ROOM);
    RangeSet bytes = request.ranges.Intersect(noRoom ? session.sent : session.unconfirmed);
    if (bytes.IsEmpty())
    {
        return;
    }
    session.unconfirmed.Remove(bytes);
    if (noRoom)
    {
        session.anchor = std::max(session.anchor, m_state.now - request.playhead);
    }
    for (Stream* stream : std::vector(session.streams))
    {
        Listener& listener = *Audience::Find(*stream, session);
        const uint64_t from =
            listener.mode == Listener::JOINED ? listener.invitedAt : stream->sentUpTo;
        for (ByteRange run : bytes.Intersect(ByteRange{from, stream->sentUpTo}))
        {
            listener.lostPackets +=
                std::min(static_cast<double>(run.GetSize()) / m_state.packetSize, LONGEST_LOSS);
        }
        if (noRoom && stream->listeners.size() == 1 && !stream->IsHeld())
        {
            stream->anchor = std::max(stream->anchor, session.anchor);
        }
        else if (listener.lostPackets > std::max(FEWEST_LOSSES, WORST_LOSS * listener.heardPackets))
        {
            m_audience.Detach(session, *stream);
        }
    }
    RangeSet later;
    for (ByteRange run : bytes)
    {
        while (!run.IsEmpty())
        {
            const auto location = noRoom || session.peer->GetBacklog() > LONGEST_BACKLOG
                                      ? std::nullopt
                                      : m_supply.LocateAnywhere(session.viewing.object, run.begin);
            const ByteRange piece = run.Intersect(
                {0, std::min(location ? location->end : NO_BYTE, run.begin + m_state.packetSize)});
            run.begin = piece.end;
            if (!location)
            {
                later.Add(piece);
                continue;
            }
            Message frame = Message::Make(Message::MEDIA, session.transfer, 0, piece);
            frame.source = location->source;
            frame.Set(Message::PAID, session.paid.Contains(piece.begin));
            session.peer->Send(frame);
            Trace(nullptr, session, frame, frame.Has(Message::PAID));
        }
    }
    if (!later.IsEmpty())
    {
        session.sent.Remove(later);
        m_audience.SendLater(session, later);
    }
}

} // namespace ns3::streaming
