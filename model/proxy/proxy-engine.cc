// SPDX-License-Identifier: GPL-2.0-only

#include "proxy-engine.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingProxyEngine");

namespace
{

/// Seconds that a buffer holds beyond its readers' lead, for the jitter between them.
constexpr double BUFFER_SLACK = 0.1;

} // namespace

template <typename Action>
void
ProxyEngine::Handle(Action action)
{
    m_state.now = GetNow();
    action();
    while (!m_state.woken.empty() || !m_admitted.empty())
    {
        FillStore(nullptr);
        if (m_state.woken.empty())
        {
            break;
        }
        Stream* stream = m_state.FindStream(m_state.woken.front());
        m_state.woken.pop_front();
        if (!stream)
        {
            continue;
        }
        stream->woken = false;
        m_streamer.Run(*stream);
        if (stream->listeners.empty())
        {
            // Another proxy's fetch ends by itself; a viewer says when it has stopped.
            Session* starter = m_state.FindSession(stream->starter);
            m_audience.End(*stream);
            if (starter && !starter->isViewer)
            {
                Abandon(*starter);
            }
        }
    }
    m_bufferAlarm.Set(m_state.buffer->GetNextDeadline().first);
}

ProxyEngine::ProxyEngine(const ProxySetup& setup)
    : m_state(setup),
      m_audience(m_state, m_fetcher, [this](Stream& stream) {
          Handle([&] { m_state.Wake(stream); });
      })
{
    setup.store->Configure(setup.catalog, setup.cacheSize, this);
    setup.memory->Configure(setup.catalog, setup.memorySize, this);
    setup.cache->Attach({setup.catalog,
                         setup.store,
                         [this](ObjectId object) { return m_fetcher.GetBandwidth(object); },
                         [this](ObjectId object) { return GetStartupBytes(object, 0); }});
    setup.buffer->Attach({setup.catalog, setup.memory, [this](StreamId id) {
                              const Stream& stream = m_state.streams.at(id);
                              return ReaderPosition{stream.GetPlaying(m_state.now),
                                                    stream.GetJoinPoint(m_state.now)};
                          }});
}

uint64_t
ProxyEngine::GetStartupBytes(ObjectId id, uint64_t from) const
{
    const MediaObject& object = m_state.catalog->Get(id);
    const double length = m_state.startupShare > 0    ? m_state.startupShare * object.duration
                          : m_state.startupLength > 0 ? m_state.startupLength
                                                      : m_state.clientStartup;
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
        else if (message.type == Message::REQUEST)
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
    if (m_state.IsIdeal())
    {
        m_streamer.CatchUp(request.object);
    }
    const auto previous = m_transfers.find({&peer, request.previous});
    const bool resumed = previous != m_transfers.end() &&
                         m_state.sessions.at(previous->second).range.IsEmpty() &&
                         m_state.sessions.at(previous->second).viewing.object == request.object;
    const uint32_t id = resumed ? m_transfers.extract(previous).mapped() : ++m_lastSession;
    m_transfers[{&peer, request.transfer}] = id;
    Session& session = m_state.sessions[id];
    session.peer = &peer;
    session.transfer = request.transfer;
    session.isViewer = request.Has(Message::VIEWER) && request.lead != UNLIMITED;
    session.byDeadline = request.Has(Message::BY_DEADLINE);
    session.anchor = m_state.now - request.playhead;
    session.lead = request.lead;
    session.clientBuffer = request.buffer;
    session.range = range;
    session.viewing.start = range.begin;
    m_state.clientStartup = request.startup;
    if (session.isViewer)
    {
        m_state.memory->SetMargin(request.lead + BUFFER_SLACK,
                                  m_state.IsIdeal() ? 0 : 2 * m_state.packetSize);
    }

    const ByteRange opening{range.begin,
                            range.begin + GetStartupBytes(request.object, range.begin)};
    const RangeSet uncached =
        m_state.store->GetCached(request.object).GetGaps(opening.Intersect(range));
    if (!resumed)
    {
        peer.Hold();
        session.viewing = {id, request.object, m_state.now, range.begin, {}, 0};
        m_state.cache->NotifyRequest(session.viewing, m_state.now);
    }
    if (m_state.followsBytes)
    {
        m_state.cache->OnProgress(session.viewing, {range.begin, range.begin}, m_state.now);
    }
    if (!m_state.IsIdeal())
    {
        m_fetcher.SplitAt(request.object, range.begin);
    }
    m_admitted.push_back(request.object);
    FillStore(&session);
    const bool prompt = m_planner.Serve(session, request.channels, resumed, uncached);
    if (!resumed)
    {
        m_state.requestTrace({request.object, session.isViewer, !prompt});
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
    case Message::STOP:
        if (!session.isViewer)
        {
            Abandon(session);
        }
        else if (message.Has(Message::PAUSED))
        {
            Stop(session, message.range);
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
        if (listener && listener->mode == Listener::INVITED &&
            listener->invitedAt == message.range.begin)
        {
            listener->mode = Listener::JOINED;
            m_state.Wake(*stream);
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
ProxyEngine::Stop(Session& session, ByteRange played)
{
    played = played.Intersect(m_state.catalog->Get(session.viewing.object).GetRange());
    session.viewing.played.Add(played);
    session.viewing.playedBytes += played.GetSize();
    m_audience.Drop(session, {0, NO_BYTE});
    // Watched again, these bytes would have to cross the backbone again to count as the origin's.
    session.paid.Remove(played);
    session.range = {};
    session.sent.Clear();
    session.unconfirmed.Clear();
}

void
ProxyEngine::End(Session& session, ByteRange played)
{
    Stop(session, played);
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
ProxyEngine::Refuse(const std::vector<uint32_t>& sessions)
{
    for (uint32_t id : sessions)
    {
        if (Session* session = m_state.FindSession(id))
        {
            session->peer->Send(Message::Make(Message::REFUSE, session->transfer));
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
            Refuse(m_fetcher.OnRefused(message.transfer));
        }
    });
}

void
ProxyEngine::OnUpstreamLost(const Peer& upstream)
{
    Handle([&] { Refuse(m_fetcher.OnLost(upstream)); });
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
    RangeSet unsent = state.unsent.Intersect(range);
    state.unsent.Remove(range);
    for (Stream* stream : state.streams)
    {
        if (stream->wanted.NextPresent(range.begin) >= range.end)
        {
            continue;
        }
        // What was fetched for a listener waits in transit, as if it had never been admitted.
        for (const Listener& listener : stream->listeners)
        {
            if (listener.session->paid.NextPresent(std::max(range.begin, stream->GetNext())) >=
                range.end)
            {
                continue;
            }
            RangeSet kept = listener.wanted.Intersect(listener.session->paid.Intersect(lost));
            stream->transit.Add(kept.Intersect(unsent));
            unsent.Remove(kept);
            kept.Remove(stream->transit);
            stream->borrowed.Add(kept);
            m_state.Account(*stream);
        }
        m_state.Replan(*stream);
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
ProxyEngine::OnBufferChange(ObjectId object)
{
    for (Stream* stream : m_state.objects[object].streams)
    {
        if (stream->isReader)
        {
            m_state.Replan(*stream);
        }
    }
}

} // namespace ns3::streaming
