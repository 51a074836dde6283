// SPDX-License-Identifier: GPL-2.0-only

#include "viewings.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingViewings");

ServedViewing&
Viewings::Open(Peer& peer, const Message& request)
{
    const bool plays = request.Has(Message::VIEWER) && request.lead != UNLIMITED;
    const bool named = !plays && request.token != 0;
    const ChildKey key{peer.GetOpener(), request.stream, request.token, request.object};
    if (named && m_ids.count(key) > 0)
    {
        return m_state.viewings.at(m_ids[key]);
    }
    const uint32_t id = ++m_lastId;
    const double arrival = named ? std::min(request.buffer, m_state.now) : m_state.now;
    const bool isFirst = !m_state.objects[request.object].requested;
    ServedViewing& viewing = Add(id, id, request, plays, arrival);
    // A child that fills its cache for nobody is no viewer, but no cache expects bytes unannounced.
    const bool forNobody = named && request.token == Purpose::NO_VIEWING;
    viewing.running = isFirst || !forNobody;
    if (named)
    {
        m_ids[key] = id;
        m_keys[id] = key;
    }
    if (named && !forNobody)
    {
        viewing.child = &peer;
        peer.Hold();
        Message question = Message::Make(Message::LISTEN, 0, id);
        question.token = request.token;
        question.object = request.object;
        question.Set(Message::ENCODING, viewing.object.title != nullptr);
        peer.Send(question);
    }
    return viewing;
}

ServedViewing&
Viewings::Add(uint32_t id, uint32_t runId, const Message& request, bool plays, double arrival)
{
    const uint32_t session = plays && request.Has(Message::CHUNK) ? id : 0;
    const CacheViewing
        record{runId, request.object, m_state.now, request.range.begin, {}, 0, session};
    const ServedViewing fresh{id, m_state.catalog->Get(request.object), plays, arrival, record};
    ServedViewing& viewing = m_state.viewings.emplace(id, fresh).first->second;
    viewing.range = request.range.Intersect(viewing.object.GetRange());
    ObjectState& object = m_state.objects[request.object];
    object.viewings.push_back(&viewing);
    object.requested = true;
    return viewing;
}

void
Viewings::Remove(const ServedViewing& viewing)
{
    Erase(m_state.objects[viewing.object.id].viewings, &m_state.viewings.at(viewing.id));
    m_state.viewings.erase(uint32_t{viewing.id});
}

ServedViewing&
Viewings::Switch(ServedViewing& viewing, const Message& request)
{
    NS_ASSERT(viewing.transfers.empty());
    viewing.record.switches = true;
    End(viewing, EndPiece(viewing, viewing.GetSentPiece()));
    ServedViewing old = viewing;
    Remove(viewing);
    ServedViewing& next = Add(old.id, ++m_lastId, request, true, old.arrival);
    next.meter = old.meter;
    next.adaptive = old.adaptive;
    next.fetchedElsewhere = std::move(old.fetchedElsewhere);
    next.fetchedElsewhere[old.object.id] = std::move(old.fetched);
    // What did not stay in the store would have to cross the backbone again.
    next.fetched = std::exchange(next.fetchedElsewhere[request.object], {})
                       .Intersect(m_state.store->GetCached(request.object));
    return next;
}

void
Viewings::Play(ServedViewing& viewing)
{
    NS_LOG_INFO("Viewing " << viewing.id << " plays " << viewing.range << " of object "
                           << viewing.object.id);
    viewing.record.start = viewing.range.begin;
    double& longestStartup = m_state.objects[viewing.object.id].startup;
    longestStartup = std::max(longestStartup, viewing.startup);
    if (viewing.pieces == 1 && viewing.running)
    {
        m_state.cache->NotifyRequest(viewing.record, m_state.now);
    }
    const uint64_t next = std::min(viewing.GetReached(), viewing.object.size);
    TellParent(viewing, Message::JOINED, {next, next});
    ReportPosition(viewing);
}

void
Viewings::ReportPosition(const ServedViewing& viewing)
{
    if (m_state.followsBytes && viewing.running)
    {
        const uint64_t next = std::min(viewing.GetReached(), viewing.object.size);
        m_state.cache->OnProgress(viewing.record, {next, next}, m_state.now);
    }
}

void
Viewings::Follow(ServedViewing& viewing)
{
    uint64_t next = NO_BYTE;
    for (const Transfer& transfer : viewing.transfers)
    {
        if (!transfer.unhurried && !transfer.streams.empty())
        {
            next = std::min(next, transfer.streams.front()->GetNext());
        }
    }
    if (next != NO_BYTE && next != viewing.GetReached() && !viewing.paused)
    {
        viewing.range.begin = next;
        viewing.sent.Remove({0, next + 1});
        ReportPosition(viewing);
    }
}

void
Viewings::NotePlayed(ServedViewing& viewing, ByteRange piece)
{
    viewing.played.push_back(piece);
    viewing.record.played.Add(piece);
    viewing.record.playedBytes += piece.GetSize();
}

ByteRange
Viewings::EndPiece(ServedViewing& viewing, ByteRange played)
{
    played = played.Intersect(viewing.object.GetRange());
    if (viewing.paused || played.begin > played.end)
    {
        return {};
    }
    NotePlayed(viewing, played);
    // Watched again, these bytes would have to cross the backbone again to count as the origin's.
    viewing.fetched.Remove(played);
    viewing.range.begin = std::max(viewing.range.begin, played.end);
    viewing.sent.Remove({0, viewing.range.begin});
    return played;
}

void
Viewings::Pause(ServedViewing& viewing, ByteRange played)
{
    NS_LOG_INFO("Viewing " << viewing.id << " pauses after " << played);
    played = EndPiece(viewing, played);
    m_pauses.SetPaused(viewing, true);
    TellParent(viewing, Message::ENDED, played);
    if (m_state.followsBytes)
    {
        m_state.cache->OnPause(viewing.record, m_state.now);
    }
}

void
Viewings::End(ServedViewing& viewing, ByteRange last)
{
    NS_LOG_INFO("Viewing " << viewing.id << " ends after " << viewing.record.played);
    m_pauses.SetPaused(viewing, false);
    TellParent(viewing, Message::ENDED, last);
    viewing.parent = nullptr;
    if (Peer* child = std::exchange(viewing.child, nullptr))
    {
        child->Release();
        m_state.Touch(viewing.object.id);
    }
    if (std::exchange(viewing.running, false))
    {
        m_state.cache->NotifyEnd(viewing.record, m_state.now);
    }
}

void
Viewings::Tidy(ServedViewing& viewing)
{
    if (!viewing.transfers.empty() || viewing.child)
    {
        return;
    }
    if (viewing.running)
    {
        End(viewing, EndPiece(viewing, viewing.GetSentPiece()));
    }
    if (const auto key = m_keys.extract(viewing.id))
    {
        m_ids.erase(key.mapped());
    }
    Remove(viewing);
}

void
Viewings::TellParent(const ServedViewing& viewing, Message::Type type, ByteRange range)
{
    if (viewing.parent)
    {
        Message news = Message::Make(type, 0, viewing.idAtParent, range);
        news.Set(Message::PAUSED, viewing.paused);
        viewing.parent->Send(news);
    }
}

void
Viewings::OnParentAsks(Peer& parent, const Message& question)
{
    ServedViewing* viewing = m_state.FindViewing(question.token);
    if (!viewing || !viewing->running ||
        (question.Has(Message::ENCODING) && question.object != viewing->object.id))
    {
        parent.Send(Message::Make(Message::ENDED, 0, question.stream));
        return;
    }
    viewing->parent = &parent;
    viewing->idAtParent = question.stream;
    for (ByteRange piece : viewing->played)
    {
        TellParent(*viewing, Message::SHORTEN, piece);
    }
    if (viewing->paused)
    {
        TellParent(*viewing, Message::ENDED, {});
    }
}

void
Viewings::OnChildMessage(const Peer& child, const Message& news)
{
    ServedViewing* viewing = m_state.FindViewing(news.stream);
    if (!viewing || viewing->child != &child)
    {
        return;
    }
    if (news.type == Message::JOINED)
    {
        m_pauses.SetPaused(*viewing, false);
        viewing->range.begin = std::min(news.range.begin, viewing->object.size);
        viewing->sent.Clear();
        ++viewing->pieces;
        Play(*viewing);
    }
    else if (news.type == Message::SHORTEN)
    {
        NotePlayed(*viewing, news.range.Intersect(viewing->object.GetRange()));
        TellParent(*viewing, news.type, news.range);
    }
    else if (news.type == Message::ENDED && news.Has(Message::PAUSED))
    {
        Pause(*viewing, news.range);
    }
    else if (news.type == Message::ENDED)
    {
        End(*viewing, EndPiece(*viewing, news.range));
        Tidy(*viewing);
    }
}

void
Viewings::OnChildLost(const Peer& child)
{
    for (const auto& [id, key] : std::map(m_keys))
    {
        if (ServedViewing& viewing = m_state.viewings.at(id); viewing.child == &child)
        {
            End(viewing, EndPiece(viewing, viewing.GetSentPiece()));
            Tidy(viewing);
        }
    }
}

} // namespace ns3::streaming
