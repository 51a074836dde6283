// SPDX-License-Identifier: GPL-2.0-only

#include "proxy-engine.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingProxyEngine");

template <typename Action>
void
ProxyEngine::Handle(Action action)
{
    m_state.now = GetNow();
    action();
    while (!m_admitted.empty() || !m_state.woken.empty() || !m_state.changed.empty())
    {
        if (!m_admitted.empty())
        {
            FillStore(nullptr);
        }
        else if (!m_state.woken.empty())
        {
            const StreamId id = m_state.woken.front();
            m_state.woken.pop_front();
            RunWoken(id);
        }
        else
        {
            const ObjectId object = m_state.changed.back();
            m_state.changed.pop_back();
            m_state.objects[object].changed = false;
            if (m_state.IsIdeal() && m_state.objects[object].pausedSessions > 0)
            {
                m_streamer.CatchUp(object);
            }
            m_pauses.Review(object);
            m_fetcher.Review(object);
        }
    }
    m_bufferAlarm.Set(m_state.buffer->GetNextDeadline().first);
}

void
ProxyEngine::RunWoken(StreamId id)
{
    Stream* stream = m_state.FindStream(id);
    if (!stream)
    {
        return;
    }
    stream->woken = false;
    m_streamer.Run(*stream);
    if (stream->listeners.empty())
    {
        // Another proxy's fetch ends by itself; a viewer says when it has stopped.
        Session* starter = m_state.FindSession(stream->starter);
        m_audience.End(*stream);
        if (starter && !starter->isViewer && starter->streams.empty())
        {
            Abandon(*starter);
        }
    }
}

ProxyEngine::ProxyEngine(const ProxySetup& setup)
    : m_state(setup),
      m_audience(m_state,
                 m_fetcher,
                 [this](Stream& stream) { Handle([&] { m_state.Wake(stream); }); }),
      m_pauses(m_state, m_audience, [this](ObjectId object) {
          Handle([&] { m_state.Touch(object); });
      })
{
    setup.store->Configure(setup.catalog, setup.cacheSize, this);
    setup.memory->Configure(setup.catalog, setup.memorySize, this);
    setup.cache->Attach(
        {setup.catalog,
         setup.store,
         [this](ObjectId object) { return m_fetcher.GetUplink().GetBandwidth(object); },
         [this](ObjectId object) {
             return GetStartupBytes(object, 0, m_state.objects[object].startup);
         }});
    setup.buffer->Attach({setup.catalog, setup.memory, [this](StreamId id) {
                              const Stream& stream = m_state.streams.at(id);
                              return ReaderPosition{stream.GetPlaying(m_state.now),
                                                    stream.GetJoinPoint(m_state.now),
                                                    stream.lead};
                          }});
}

uint64_t
ProxyEngine::GetStartupBytes(ObjectId id, uint64_t from, double asked) const
{
    const MediaObject& object = m_state.catalog->Get(id);
    const double length = m_state.startupShare > 0    ? m_state.startupShare * object.duration
                          : m_state.startupLength > 0 ? m_state.startupLength
                                                      : asked;
    return std::max(object.ByteAt(object.TimeAt(from) + length), from + 1) - from;
}

void
ProxyEngine::OnClientMessage(Peer& peer, const Message& message)
{
    Handle([&] {
        const auto found = m_transfers.find({&peer, message.transfer});
        if (found != m_transfers.end())
        {
            OnSessionMessage(m_state.sessions.at(found->second), message);
        }
        else if (message.type == Message::REQUEST && !IsMove(message))
        {
            OnRequest(peer, message);
        }
    });
}

void
ProxyEngine::OnRequest(Peer& peer, const Message& request)
{
    const bool known = request.object < m_state.catalog->GetN();
    const ByteRange range =
        known ? request.range.Intersect(m_state.catalog->Get(request.object).GetRange())
              : ByteRange{};
    if (range.IsEmpty())
    {
        NS_LOG_WARN("Refusing " << request.range << " of object " << request.object);
        peer.Send(Message::Make(Message::REFUSE, request.transfer));
        return;
    }
    const auto previous = m_transfers.find({&peer, request.previous});
    const bool resumed = previous != m_transfers.end() &&
                         m_state.sessions.at(previous->second).paused &&
                         m_state.sessions.at(previous->second).viewing.object == request.object;
    const uint32_t id = resumed ? m_transfers.extract(previous).mapped() : ++m_lastSession;
    m_transfers[{&peer, request.transfer}] = id;
    Session& session = m_state.sessions[id];
    if (resumed)
    {
        // A client that takes a new number has let go of what came under the old one.
        m_audience.Drop(session, {0, NO_BYTE});
        session.sent.Clear();
    }
    else
    {
        peer.Hold();
        m_state.objects[request.object].sessions.push_back(&session);
        session.peer = &peer;
        session.isViewer = request.Has(Message::VIEWER) && request.lead != UNLIMITED;
        session.viewing = {id, request.object, m_state.now, range.begin, {}, 0};
    }
    session.transfer = request.transfer;
    BeginPiece(session, request);
}

void
ProxyEngine::BeginPiece(Session& session, const Message& request)
{
    const MediaObject& object = m_state.catalog->Get(session.viewing.object);
    if (m_state.IsIdeal())
    {
        m_streamer.CatchUp(object.id);
    }
    const bool resumed = session.pieces++ > 0;
    const ByteRange asked = request.range.Intersect(object.GetRange());
    m_pauses.SetPaused(session, false);
    session.byDeadline = request.Has(Message::BY_DEADLINE);
    session.unhurried = request.Has(Message::UNHURRIED);
    session.anchor = m_state.now - request.playhead;
    session.lead = request.lead;
    session.startup = request.startup;
    session.clientBuffer = request.buffer;
    // A viewer asks for the first byte that it lacks, and holds those from its playhead to there.
    session.range = {resumed ? std::min(object.ByteAt(request.playhead), asked.begin) : asked.begin,
                     asked.end};
    session.sent.Remove(request.ranges);
    session.sent.Add({session.range.begin, asked.begin});
    session.sent.Remove({0, session.range.begin});
    session.unconfirmed = session.unconfirmed.Intersect(session.sent);
    session.viewing.start = session.range.begin;
    double& longestStartup = m_state.objects[object.id].startup;
    longestStartup = std::max(longestStartup, request.startup);

    const ByteRange opening{asked.begin,
                            asked.begin + GetStartupBytes(object.id, asked.begin, request.startup)};
    const RangeSet uncached = m_state.store->GetCached(object.id).GetGaps(opening.Intersect(asked));
    if (resumed)
    {
        m_pauses.Regroup(session, request.channels);
    }
    else
    {
        m_state.cache->NotifyRequest(session.viewing, m_state.now);
    }
    if (m_state.followsBytes)
    {
        const uint64_t next = std::min(session.sent.NextAbsent(session.range.begin), object.size);
        m_state.cache->OnProgress(session.viewing, {next, next}, m_state.now);
    }
    const bool prompt = m_planner.Serve(session, request.channels, resumed, uncached);
    m_admitted.push_back(object.id);
    FillStore(&session);
    if (!resumed)
    {
        m_state.requestTrace({object.id, session.isViewer, !prompt});
    }
}

void
ProxyEngine::Move(Session& session, const Message& request)
{
    session.anchor = m_state.now - request.playhead;
    session.lead = request.lead;
    session.unhurried = request.Has(Message::UNHURRIED);
    for (Stream* from : std::vector(session.streams))
    {
        const RangeSet bytes = from->wanted.Intersect(request.range);
        if (!bytes.IsEmpty())
        {
            Stream& to = m_audience.Start(session, StreamKind::PRIVATE, bytes);
            m_state.SetHeld(to, request.Has(Message::PAUSED));
            m_audience.HandOver(session, *from, to, bytes);
        }
    }
}

void
ProxyEngine::FillStore(const Session* requester)
{
    for (ObjectId object : std::exchange(m_admitted, {}))
    {
        m_fetcher.FillStore(object, requester);
    }
}

void
ProxyEngine::OnSessionMessage(Session& session, const Message& message)
{
    Stream* stream = m_state.FindStream(message.stream);
    Listener* listener = stream ? Audience::Find(*stream, session) : nullptr;
    switch (message.type)
    {
    case Message::REQUEST:
        if (session.paused)
        {
            BeginPiece(session, message);
        }
        else if (!session.isViewer && IsMove(message))
        {
            Move(session, message);
        }
        break;
    case Message::STOP:
        if (!session.isViewer)
        {
            Abandon(session);
        }
        else if (message.Has(Message::PAUSED))
        {
            EndPiece(session, message.range);
            m_pauses.SetPaused(session, true);
            if (m_state.followsBytes)
            {
                m_state.cache->OnPause(session.viewing, m_state.now);
            }
        }
        else
        {
            End(session, message.range);
        }
        break;
    case Message::SHORTEN:
        m_audience.Drop(session, message.range);
        break;
    case Message::JOINED:
        if (listener)
        {
            m_streamer.OnGroupReport(*stream, *listener, message);
        }
        break;
    case Message::DECLINE:
        if (listener)
        {
            m_audience.Detach(session, *stream);
        }
        break;
    case Message::REPAIR:
        m_streamer.Repair(session, message);
        break;
    default:
        break;
    }
}

void
ProxyEngine::EndPiece(Session& session, ByteRange played)
{
    played = played.Intersect(m_state.catalog->Get(session.viewing.object).GetRange());
    session.viewing.played.Add(played);
    session.viewing.playedBytes += played.GetSize();
    // Watched again, these bytes would have to cross the backbone again to count as the origin's.
    session.paid.Remove(played);
    session.range.begin = std::max(session.range.begin, played.end);
    session.sent.Remove({0, session.range.begin});
}

void
ProxyEngine::End(Session& session, ByteRange played)
{
    // A pause has told of its piece already.
    EndPiece(session, session.paused ? ByteRange{} : played);
    m_audience.Drop(session, {0, NO_BYTE});
    m_pauses.SetPaused(session, false);
    Erase(m_state.objects[session.viewing.object].sessions, &session);
    m_state.cache->NotifyEnd(session.viewing, m_state.now);
    session.peer->Release();
    m_transfers.erase({session.peer, session.transfer});
    m_state.sessions.erase(uint32_t{session.viewing.id});
}

void
ProxyEngine::Abandon(Session& session)
{
    End(session, {session.range.begin, session.sent.NextAbsent(session.range.begin)});
}

void
ProxyEngine::Refuse(const std::vector<uint32_t>& sessions, bool cutOff)
{
    for (uint32_t id : sessions)
    {
        if (Session* session = m_state.FindSession(id))
        {
            Message refusal = Message::Make(Message::REFUSE, session->transfer);
            refusal.Set(Message::CUT_OFF, cutOff);
            session->peer->Send(refusal);
            Abandon(*session);
        }
    }
}

void
ProxyEngine::OnClientTurn(StreamId id)
{
    Handle([&] {
        if (Stream* stream = m_state.FindStream(id))
        {
            stream->awaitsTurn = false;
            m_state.Wake(*stream);
        }
    });
}

void
ProxyEngine::OnClientResend(const Peer& peer, const Message& media)
{
    const auto found = m_transfers.find({&peer, media.transfer});
    if (found != m_transfers.end())
    {
        m_streamer.Trace(nullptr,
                         m_state.sessions.at(found->second),
                         media,
                         media.Has(Message::PAID));
    }
}

void
ProxyEngine::OnClientLost(const Peer& peer)
{
    Handle([&] {
        for (auto next = m_transfers.lower_bound({&peer, 0});
             next != m_transfers.end() && next->first.first == &peer;)
        {
            Abandon(m_state.sessions.at(next++->second));
        }
    });
}

void
ProxyEngine::OnUpstreamMessage(const Message& message)
{
    Handle([&] {
        if (message.type == Message::MEDIA)
        {
            m_fetcher.OnMedia(message);
        }
        else if (message.type == Message::REFUSE)
        {
            Refuse(m_fetcher.OnRefused(message.transfer), message.Has(Message::CUT_OFF));
        }
    });
}

void
ProxyEngine::OnUpstreamLost(const Peer& upstream)
{
    Handle([&] { Refuse(m_fetcher.OnLost(upstream), true); });
}

double
ProxyEngine::GetAnchor(const Peer& peer, uint32_t transfer) const
{
    return m_state.sessions.at(m_transfers.at({&peer, transfer})).anchor;
}

void
ProxyEngine::CatchUp(ObjectId object)
{
    Handle([&] { m_streamer.CatchUp(object); });
}

void
ProxyEngine::OnBufferDeadline()
{
    const BufferId buffer = m_state.buffer->GetNextDeadline().second;
    Handle([&] {
        if (m_state.IsIdeal())
        {
            m_streamer.CatchUp(m_state.memory->Get(buffer).object);
        }
        m_state.buffer->NotifyDeadline(m_state.now);
    });
}

void
ProxyEngine::BeforeStoreChange(ObjectId object)
{
    // A cache that follows the bytes has the ideal network step where it decides.
    if (m_state.IsIdeal() && !m_state.followsBytes)
    {
        m_streamer.CatchUp(object);
    }
    if (!m_state.objects[object].fetches.empty())
    {
        m_state.Touch(object);
    }
}

void
ProxyEngine::OnAdmit(ObjectId object, ByteRange range)
{
    m_state.objects[object].demanded.Add(range);
    m_admitted.push_back(object);
}

void
ProxyEngine::OnEvict(ObjectId object, ByteRange range, const RangeSet& lost)
{
    ObjectState& state = m_state.objects[object];
    m_fetcher.OnEvict(object, range);
    for (ByteRange run : lost)
    {
        m_state.Forfeit(object, run);
    }
    RangeSet unsent = state.unsent.Intersect(range);
    state.unsent.Remove(range);
    for (Stream* stream : state.streams)
    {
        if (stream->wanted.NextPresent(range.begin) >= range.end)
        {
            continue;
        }
        RangeSet gone = lost;
        if (m_state.IsIdeal() && stream->begun && !stream->IsHeld())
        {
            // A stream between two steps has passed some of these bytes while they were cached.
            const ByteRange due{0, stream->object.ByteAt(stream->GetDue(m_state.now))};
            const RangeSet passed = stream->wanted.Intersect(lost.Intersect(due));
            stream->overdue.Add(passed);
            unsent.Remove(passed);
            gone.Remove(passed);
        }
        // What was fetched for a listener waits in transit, as if it had never been admitted.
        for (const Listener& listener : stream->listeners)
        {
            if (listener.session->paid.NextPresent(std::max(range.begin, stream->GetNext())) >=
                range.end)
            {
                continue;
            }
            RangeSet kept = listener.wanted.Intersect(listener.session->paid.Intersect(gone));
            stream->transit.Add(kept.Intersect(unsent));
            unsent.Remove(kept);
            kept.Remove(stream->transit);
            stream->borrowed.Add(kept);
            m_state.Account(*stream);
        }
        // On the ideal network, a cache that follows the bytes has each stream plan at its steps.
        if (!m_state.IsIdeal() || !m_state.followsBytes)
        {
            m_state.Replan(*stream);
        }
    }
    for (ByteRange run : unsent)
    {
        m_state.Waste(object, run, state.cause);
    }
}

void
ProxyEngine::BeforeBufferChange(ObjectId object)
{
    if (m_state.IsIdeal())
    {
        m_streamer.CatchUp(object);
    }
}

void
ProxyEngine::OnReaderAdded(BufferId buffer, StreamId id)
{
    const Stream& stream = m_state.streams.at(id);
    const ObjectId object = stream.object.id;
    m_state.memory->Widen(buffer, stream.lead);
    // What the reader has been sent ahead of play is still at the proxy.
    RangeSet recent = stream.history;
    for (BufferId other : m_state.memory->GetBuffers(object))
    {
        if (m_state.memory->Get(other).HasReader(id))
        {
            recent.Add(m_state.memory->Get(other).content);
        }
    }
    const uint64_t playing = stream.object.ByteAt(stream.GetPlaying(m_state.now));
    for (ByteRange run : recent.Intersect(ByteRange{playing, stream.sentUpTo}))
    {
        m_state.memory->Capture(object, run, id, false);
    }
    m_state.memory->Slide(object);
    m_state.Touch(object);
}

void
ProxyEngine::OnBufferChange(ObjectId object)
{
    m_state.Touch(object);
    for (Stream* stream : m_state.objects[object].streams)
    {
        if (stream->isReader)
        {
            m_state.Replan(*stream);
        }
    }
}

} // namespace ns3::streaming
