// SPDX-License-Identifier: GPL-2.0-only

#include "proxy-engine.h"

namespace ns3::streaming
{

void
ProxyEngine::FinishEvent()
{
    while (!m_state.admitted.empty() || !m_state.woken.empty() || !m_state.changed.empty())
    {
        if (!m_state.admitted.empty())
        {
            FillStore(nullptr);
        }
        else if (m_state.woken.empty())
        {
            const ObjectId object = m_state.changed.back();
            m_state.changed.pop_back();
            m_state.objects[object].changed = false;
            if (m_state.objects[object].pausedViewings > 0)
            {
                m_state.downstream->Flush(object);
            }
            m_pauses.Review(object);
            m_fetcher.Review(object);
        }
        else if (Stream* stream = m_state.TakeWoken())
        {
            Run(*stream);
        }
    }
    m_bufferAlarm.Set(m_state.buffer->GetNextDeadline().first);
}

void
ProxyEngine::Run(Stream& stream)
{
    stream.Reach(Stream::STARTING);
    m_state.downstream->Run(stream);
    if (stream.GetListeners().empty())
    {
        ServedViewing* starter = m_state.FindViewing(stream.starter);
        m_audience.End(stream);
        if (starter && starter->transfers.front().kind == Transfer::FETCH &&
            starter->transfers.front().streams.empty())
        {
            Abandon(starter->transfers.front());
        }
    }
}

ProxyEngine::ProxyEngine(const ProxySetup& setup)
    : m_state(setup, [this] { FinishEvent(); })
{
    setup.store->Configure(setup.catalog, setup.cacheSize, &m_reactions);
    setup.memory->Configure(setup.catalog, setup.memorySize, &m_reactions);
    setup.cache->Attach(
        {setup.catalog,
         setup.store,
         [this](ObjectId object) { return m_state.upstream->GetPath(object).bandwidth; },
         [this](ObjectId object) {
             return GetStartupBytes(object, 0, m_state.objects[object].startup);
         }});
    setup.buffer->Attach({setup.catalog, setup.memory, [this](StreamId id) {
                              const Stream& stream = m_state.streams.at(id);
                              return ReaderPosition{stream.GetPlaying(m_state.now),
                                                    stream.GetJoinPoint(m_state.now),
                                                    stream.schedule.lead};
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

Transfer*
ProxyEngine::FindTransfer(const Peer& peer, uint32_t number) const
{
    const auto found = m_transfers.find({&peer, number});
    return found == m_transfers.end() ? nullptr : found->second;
}

void
ProxyEngine::OnMessage(Peer& peer, const Message& message)
{
    m_state.Handle([&] {
        if (Transfer* transfer = FindTransfer(peer, message.transfer))
        {
            OnTransferMessage(*transfer, message);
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
    const ByteRange range = CheckRequest(peer, request, *m_state.catalog);
    if (range.IsEmpty())
    {
        return;
    }
    Transfer* transfer = FindTransfer(peer, request.previous);
    if (transfer && transfer->IsPaused() && transfer->viewing.object.id == request.object)
    {
        // A client that takes a new number has let go of what came under the old one.
        m_transfers.erase({&peer, std::exchange(transfer->number, request.transfer)});
        m_audience.Drop(*transfer, {0, NO_BYTE});
        transfer->viewing.sent.Clear();
    }
    else
    {
        peer.Hold();
        const uint32_t id = ++m_lastViewing;
        const bool plays = request.Has(Message::VIEWER) && request.lead != UNLIMITED;
        const CacheViewing record{id, request.object, m_state.now, range.begin, {}, 0};
        const ServedViewing fresh{id, m_state.catalog->Get(request.object), plays, record};
        ServedViewing& viewing = m_state.viewings.emplace(id, fresh).first->second;
        m_state.objects[request.object].viewings.push_back(&viewing);
        viewing.transfers.push_back(
            {viewing, peer, request.transfer, plays ? Transfer::PLAY : Transfer::FETCH});
        transfer = &viewing.transfers.back();
    }
    m_transfers[{&peer, request.transfer}] = transfer;
    BeginPiece(*transfer, request);
}

void
ProxyEngine::BeginPiece(Transfer& transfer, const Message& request)
{
    ServedViewing& viewing = transfer.viewing;
    const MediaObject& object = viewing.object;
    m_state.downstream->Flush(object.id);
    const bool resumed = viewing.pieces++ > 0;
    const ByteRange asked = request.range.Intersect(object.GetRange());
    m_pauses.SetPaused(viewing, false);
    transfer.schedule = SendSchedule::Of(request, m_state.now);
    transfer.unhurried = request.Has(Message::UNHURRIED);
    transfer.clientBuffer = request.buffer;
    viewing.startup = request.startup;
    // A viewer asks for the first byte that it lacks, and holds those from its playhead to there.
    viewing.range = {resumed ? std::min(object.ByteAt(request.playhead), asked.begin) : asked.begin,
                     asked.end};
    viewing.sent.Remove(request.ranges);
    viewing.sent.Add({viewing.range.begin, asked.begin});
    viewing.sent.Remove({0, viewing.range.begin});
    transfer.unconfirmed = transfer.unconfirmed.Intersect(viewing.sent);
    viewing.record.start = viewing.range.begin;
    double& longestStartup = m_state.objects[object.id].startup;
    longestStartup = std::max(longestStartup, request.startup);

    const ByteRange opening{asked.begin,
                            asked.begin + GetStartupBytes(object.id, asked.begin, request.startup)};
    const RangeSet uncached = m_state.store->GetCached(object.id).GetGaps(opening.Intersect(asked));
    if (resumed)
    {
        m_pauses.Regroup(transfer, request.channels);
    }
    else
    {
        m_state.cache->NotifyRequest(viewing.record, m_state.now);
    }
    if (m_state.followsBytes)
    {
        const uint64_t next = std::min(viewing.GetReached(), object.size);
        m_state.cache->OnProgress(viewing.record, {next, next}, m_state.now);
    }
    const bool prompt = m_deliveryPlanner.Serve(transfer, request.channels, resumed, uncached);
    m_state.admitted.push_back(object.id);
    FillStore(&viewing);
    if (!resumed)
    {
        m_state.requestTrace({object.id, viewing.atClient, !prompt});
    }
}

void
ProxyEngine::Move(Transfer& transfer, const Message& request)
{
    transfer.schedule = SendSchedule::Of(request, m_state.now);
    transfer.unhurried = request.Has(Message::UNHURRIED);
    for (Stream* from : std::vector(transfer.streams))
    {
        const RangeSet bytes = from->GetWanted().Intersect(request.range);
        if (!bytes.IsEmpty())
        {
            Stream& to = m_audience.Start(transfer, StreamKind::PRIVATE, bytes);
            m_state.SetHeld(to, request.Has(Message::PAUSED));
            m_audience.HandOver(transfer, *from, to, bytes);
        }
    }
}

void
ProxyEngine::FillStore(const ServedViewing* requester)
{
    for (ObjectId object : std::exchange(m_state.admitted, {}))
    {
        m_fetcher.FillStore(object, requester);
    }
}

void
ProxyEngine::OnTransferMessage(Transfer& transfer, const Message& message)
{
    if (message.type == Message::REQUEST && transfer.IsPaused())
    {
        BeginPiece(transfer, message);
    }
    else if (transfer.kind == Transfer::FETCH && IsMove(message))
    {
        Move(transfer, message);
    }
    else if (message.type == Message::STOP && transfer.kind == Transfer::FETCH)
    {
        Abandon(transfer);
    }
    else if (message.type == Message::STOP && message.Has(Message::PAUSED))
    {
        EndPiece(transfer.viewing, message.range);
        m_pauses.SetPaused(transfer.viewing, true);
        if (m_state.followsBytes)
        {
            m_state.cache->OnPause(transfer.viewing.record, m_state.now);
        }
    }
    else if (message.type == Message::STOP)
    {
        End(transfer, message.range);
    }
    else if (message.type == Message::SHORTEN)
    {
        m_audience.Drop(transfer, message.range);
    }
    else if (message.type == Message::DECLINE && m_state.FindStream(message.stream))
    {
        m_audience.Detach(transfer, m_state.streams.at(message.stream));
    }
}

void
ProxyEngine::EndPiece(ServedViewing& viewing, ByteRange played)
{
    played = played.Intersect(viewing.object.GetRange());
    viewing.record.played.Add(played);
    viewing.record.playedBytes += played.GetSize();
    // Watched again, these bytes would have to cross the backbone again to count as the origin's.
    viewing.fetched.Remove(played);
    viewing.range.begin = std::max(viewing.range.begin, played.end);
    viewing.sent.Remove({0, viewing.range.begin});
}

void
ProxyEngine::End(Transfer& transfer, ByteRange played)
{
    ServedViewing& viewing = transfer.viewing;
    // A pause has told of its piece already.
    EndPiece(viewing, viewing.paused ? ByteRange{} : played);
    m_audience.Drop(transfer, {0, NO_BYTE});
    m_pauses.SetPaused(viewing, false);
    Erase(m_state.objects[viewing.object.id].viewings, &viewing);
    m_state.cache->NotifyEnd(viewing.record, m_state.now);
    transfer.peer.Release();
    m_transfers.erase({&transfer.peer, transfer.number});
    m_state.viewings.erase(uint32_t{viewing.id});
}

void
ProxyEngine::Abandon(Transfer& transfer)
{
    End(transfer, {transfer.viewing.range.begin, transfer.viewing.GetReached()});
}

void
ProxyEngine::Refuse(const std::vector<Transfer*>& transfers, bool cutOff)
{
    std::set<const Transfer*> refused;
    for (Transfer* transfer : transfers)
    {
        if (refused.insert(transfer).second)
        {
            Message refusal = Message::Make(Message::REFUSE, transfer->number);
            refusal.Set(Message::CUT_OFF, cutOff);
            transfer->peer.Send(refusal);
            Abandon(*transfer);
        }
    }
}

void
ProxyEngine::OnClosed(const Peer& peer)
{
    m_state.Handle([&] {
        for (auto next = m_transfers.lower_bound({&peer, 0});
             next != m_transfers.end() && next->first.first == &peer;)
        {
            Abandon(*next++->second);
        }
    });
}

void
ProxyEngine::OnBufferDeadline()
{
    const BufferId buffer = m_state.buffer->GetNextDeadline().second;
    m_state.Handle([&] {
        m_state.downstream->Flush(m_state.memory->Get(buffer).object);
        m_state.buffer->NotifyDeadline(m_state.now);
    });
}

} // namespace ns3::streaming
