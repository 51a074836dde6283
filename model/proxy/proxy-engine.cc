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
            m_merges.Review(object);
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
        const bool served = stream.GetStage() == Stream::SERVED;
        if (served)
        {
            m_merges.OnServed(stream);
        }
        m_audience.End(stream);
        if (starter && !starter->atClient)
        {
            // A child's fetch ends by itself; a player says when it has stopped.
            if (served)
            {
                m_viewings.Follow(*starter);
            }
            const auto done =
                std::find_if(starter->transfers.begin(),
                             starter->transfers.end(),
                             [](const Transfer& transfer) { return transfer.streams.empty(); });
            if (done != starter->transfers.end())
            {
                Close(*done);
            }
        }
    }
}

ProxyEngine::ProxyEngine(const ProxySetup& setup)
    : m_state(setup, [this] { FinishEvent(); })
{
}

void
ProxyEngine::Start(Upstream& upstream, Downstream& downstream)
{
    const ProxySetup& setup = m_state;
    m_state.upstream = &upstream;
    m_state.downstream = &downstream;
    setup.store->Configure(setup.catalog, setup.cacheSize, &m_reactions);
    setup.memory->Configure(setup.catalog, setup.memorySize, &m_reactions);
    // The schemes outlive the engine.
    const auto path = [this, last = m_last](ObjectId object) {
        return last->empty() ? m_state.upstream->GetPath(object) : last->at(object).first;
    };
    const auto startupBytes = [this, last = m_last](ObjectId object) {
        return last->empty() ? GetStartupBytes(object, 0, m_state.objects[object].startup)
                             : last->at(object).second;
    };
    setup.cache->Attach({setup.catalog,
                         setup.store,
                         [path](ObjectId object) { return path(object).bandwidth; },
                         startupBytes,
                         [path](ObjectId object) { return path(object).bestBandwidth; }});
    m_state.followsBytes = setup.cache->FollowsBytes();
    const auto position = [this, last = m_last](StreamId id) {
        NS_ABORT_MSG_UNLESS(last->empty(), "A proxy that has stopped has no readers");
        const Stream& stream = m_state.streams.at(id);
        return ReaderPosition{stream.GetPlaying(m_state.now),
                              stream.GetJoinPoint(m_state.now),
                              stream.schedule.lead};
    };
    setup.buffer->Attach({setup.catalog, setup.memory, position});
}

void
ProxyEngine::Stop()
{
    for (ObjectId id = 0; id < m_state.objects.size(); ++id)
    {
        m_last->emplace_back(m_state.upstream->GetPath(id),
                             GetStartupBytes(id, 0, m_state.objects[id].startup));
    }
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

std::vector<Transfer*>
ProxyEngine::ListParts(TransferKey key) const
{
    std::vector<Transfer*> parts;
    for (auto [part, end] = m_transfers.equal_range(key); part != end; ++part)
    {
        parts.push_back(part->second);
    }
    return parts;
}

void
ProxyEngine::OnMessage(Peer& peer, const Message& message)
{
    m_state.Handle([&] {
        const std::vector<Transfer*> parts = ListParts({&peer, message.transfer});
        for (Transfer* transfer : parts)
        {
            OnTransferMessage(*transfer, message);
        }
        if (parts.empty() && message.type == Message::REQUEST && IsChunkRequest(message))
        {
            OnChunkRequest(peer, message);
        }
        else if (parts.empty() && message.type == Message::REQUEST && !IsMove(message))
        {
            OnRequest(peer, message);
        }
        else if (parts.empty() && message.transfer == 0)
        {
            m_viewings.OnChildMessage(peer, message);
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
    Transfer* paused = FindTransfer(peer, request.previous);
    if (paused && paused->IsPaused() && paused->viewing.object.id == request.object)
    {
        // A client that takes a new number has let go of what came under the old one.
        Renumber(*paused, request.transfer);
        m_audience.Drop(*paused, {0, NO_BYTE});
        paused->viewing.sent.Clear();
        Play(*paused, request);
    }
    else if (Transfer& transfer = Open(m_viewings.Open(peer, request), peer, request);
             transfer.kind == Transfer::PLAY)
    {
        Play(transfer, request);
    }
    else
    {
        const bool delayed = !GetUncachedOpening(transfer.viewing, range).IsEmpty();
        Relay(transfer, request, {range}, nullptr);
        m_state.requestTrace({request.object, false, delayed});
    }
}

void
ProxyEngine::OnChunkRequest(Peer& peer, const Message& request)
{
    Transfer* transfer = FindTransfer(peer, request.previous);
    const bool isSound = !CheckRequest(peer, request, *m_state.catalog).IsEmpty();
    if (transfer && (!isSound || !transfer->viewing.adaptive))
    {
        Close(*std::exchange(transfer, nullptr));
    }
    if (!isSound)
    {
        return;
    }
    const bool arrives = transfer == nullptr;
    const bool switches = transfer && transfer->viewing.object.id != request.object;
    if (arrives)
    {
        transfer = &Open(m_viewings.Open(peer, request), peer, request);
        m_state.requestTrace({request.object,
                              true,
                              !GetUncachedOpening(transfer->viewing, request.range).IsEmpty()});
    }
    else if (switches)
    {
        ServedViewing& viewing = transfer->viewing;
        m_audience.Drop(*transfer, {0, NO_BYTE});
        Remove(*transfer);
        transfer = &Open(m_viewings.Switch(viewing, request), peer, request);
    }
    else
    {
        Renumber(*transfer, request.transfer);
        Schedule(*transfer, request);
    }
    m_chunkSender.Serve(*transfer, request, switches);
    m_state.admitted.push_back(request.object);
    FillStore(&transfer->viewing);
}

void
ProxyEngine::Renumber(Transfer& transfer, uint32_t number)
{
    m_transfers.erase({&transfer.peer, std::exchange(transfer.number, number)});
    m_transfers.emplace(TransferKey{&transfer.peer, number}, &transfer);
}

Transfer&
ProxyEngine::Open(ServedViewing& viewing, Peer& peer, const Message& request)
{
    peer.Hold();
    const Transfer::Kind kind = viewing.atClient ? Transfer::PLAY : Transfer::FETCH;
    Transfer& transfer =
        viewing.transfers.emplace_back(Transfer{viewing, peer, request.transfer, kind});
    m_transfers.emplace(TransferKey{&peer, request.transfer}, &transfer);
    Schedule(transfer, request);
    return transfer;
}

void
ProxyEngine::Schedule(Transfer& transfer, const Message& request)
{
    transfer.schedule = SendSchedule::Of(request, m_state.now);
    transfer.unhurried = request.Has(Message::UNHURRIED);
    transfer.clientBuffer = GetClientBuffer(request);
    transfer.viewing.startup = request.startup;
    transfer.viewing.asksForChunks |= request.Has(Message::CHUNK);
}

RangeSet
ProxyEngine::GetUncachedOpening(const ServedViewing& viewing, ByteRange asked) const
{
    const uint64_t length = GetStartupBytes(viewing.object.id, asked.begin, viewing.startup);
    return m_state.store->GetCached(viewing.object.id)
        .GetGaps(asked.Intersect({0, asked.begin + length}));
}

void
ProxyEngine::Play(Transfer& transfer, const Message& request)
{
    ServedViewing& viewing = transfer.viewing;
    const MediaObject& object = viewing.object;
    m_state.downstream->Flush(object.id);
    const bool resumed = viewing.pieces > 0;
    const ByteRange asked = request.range.Intersect(object.GetRange());
    m_pauses.SetPaused(viewing, false);
    Schedule(transfer, request);
    transfer.intake = Intake(request, object);
    const uint64_t pausedAt = viewing.range.begin;
    // A viewer asks for the first byte that it lacks, and holds those from its playhead to there.
    viewing.range = {resumed ? std::min(object.ByteAt(request.playhead), asked.begin) : asked.begin,
                     asked.end};
    viewing.sent.Remove(request.ranges);
    viewing.sent.Add({viewing.range.begin, asked.begin});
    viewing.sent.Remove({0, viewing.range.begin});
    transfer.unconfirmed = transfer.unconfirmed.Intersect(viewing.sent);
    const RangeSet uncached = GetUncachedOpening(viewing, asked);
    ++viewing.pieces;
    // One that has gone on hearing its target through a pause need not hold up the others.
    if (resumed &&
        (viewing.range.begin != pausedAt || !Merges::HearsTarget(transfer) || transfer.fallback))
    {
        m_merges.Interrupt(transfer);
        m_pauses.Regroup(transfer);
    }
    m_viewings.Play(viewing);
    const bool prompt =
        m_deliveryPlanner.Serve(transfer,
                                resumed ? DeliveryPlanner::RESUMPTION : DeliveryPlanner::ARRIVAL,
                                uncached);
    // A new stream must know its target before it fetches.
    m_merges.Review(object.id);
    m_state.admitted.push_back(object.id);
    FillStore(&viewing);
    if (!resumed)
    {
        m_state.requestTrace({object.id, true, !prompt});
    }
}

void
ProxyEngine::OnRate(Transfer& transfer, double rate)
{
    ServedViewing& viewing = transfer.viewing;
    const ObjectId object = viewing.object.id;
    const double before = transfer.intake.GetStreams();
    transfer.intake.SetRate(rate, viewing.object);
    const double after = transfer.intake.GetStreams();
    m_state.Touch(object);
    m_merges.Review(object);
    const double playhead = transfer.schedule.GetPlayhead(m_state.now);
    const bool isPlaying =
        !viewing.paused && playhead >= viewing.object.TimeAt(viewing.range.begin);
    const bool hearsTooMany = after < before && after < transfer.streams.size();
    const std::vector<Stream*>& streams = m_state.objects[object].streams;
    const auto ahead = std::count_if(streams.begin(), streams.end(), [&](const Stream* stream) {
        return stream->joinable && !stream->Find(transfer) &&
               stream->GetPlaying(m_state.now) >= playhead;
    });
    const bool couldHearMore =
        after > before && (before < 1 || (ahead > 0 && before < transfer.streams.size() + ahead));
    if (!isPlaying || transfer.streams.empty() || Merges::HearsTarget(transfer) ||
        !(hearsTooMany || couldHearMore) ||
        !(m_state.sharing->Shares() || m_state.buffer->Buffers()))
    {
        return;
    }
    // To the schemes, it resumes where it plays.
    const uint64_t began = viewing.range.begin;
    viewing.range.begin = std::clamp(viewing.object.ByteAt(playhead), began, viewing.GetReached());
    m_merges.Interrupt(transfer);
    m_pauses.Regroup(transfer);
    m_deliveryPlanner.Serve(transfer, DeliveryPlanner::NEW_RATE, {});
    viewing.range.begin = began;
    m_merges.Review(object);
}

void
ProxyEngine::Relay(Transfer& transfer,
                   const Message& request,
                   const RangeSet& bytes,
                   Transfer* from)
{
    ServedViewing& viewing = transfer.viewing;
    if (viewing.pieces == 0)
    {
        ++viewing.pieces;
        m_viewings.Play(viewing);
    }
    viewing.sent.Remove(bytes);
    Stream& stream = m_audience.Start(transfer, StreamKind::PRIVATE, bytes);
    m_state.SetHeld(stream, request.Has(Message::PAUSED));
    if (from)
    {
        m_audience.HandOver(*from, *from->streams.front(), stream, bytes);
    }
    m_viewings.Follow(viewing);
    m_state.admitted.push_back(viewing.object.id);
    FillStore(&viewing);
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
    const bool plays = transfer.kind == Transfer::PLAY;
    if (transfer.viewing.adaptive)
    {
        OnAdaptiveMessage(transfer, message);
    }
    else if (message.type == Message::REQUEST && transfer.IsPaused())
    {
        Play(transfer, message);
    }
    else if (IsMove(message) && !plays && !transfer.streams.empty() &&
             message.object == transfer.viewing.object.id)
    {
        const RangeSet bytes = transfer.streams.front()->GetWanted().Intersect(message.range);
        if (!bytes.IsEmpty())
        {
            Relay(Open(m_viewings.Open(transfer.peer, message), transfer.peer, message),
                  message,
                  bytes,
                  &transfer);
        }
    }
    else if (message.type == Message::STOP && plays && message.Has(Message::PAUSED))
    {
        m_viewings.Pause(transfer.viewing, message.range);
    }
    else if (message.type == Message::STOP)
    {
        Close(transfer, message.range);
    }
    else if (message.type == Message::SHORTEN)
    {
        m_audience.Drop(transfer, message.range);
    }
    else if (message.type == Message::RATE && transfer.intake.IsMeasured())
    {
        OnRate(transfer, message.rate);
    }
    else if (message.type == Message::DECLINE && plays && m_state.FindStream(message.stream))
    {
        m_audience.Detach(transfer, m_state.streams.at(message.stream));
    }
}

void
ProxyEngine::OnAdaptiveMessage(Transfer& transfer, const Message& message)
{
    // Like a real proxy, it knows what it has sent, and not what has played.
    if (message.type == Message::STOP && message.Has(Message::PAUSED))
    {
        m_viewings.Pause(transfer.viewing, transfer.viewing.GetSentPiece());
    }
    else if (message.type == Message::STOP)
    {
        Close(transfer);
    }
}

void
ProxyEngine::Close(Transfer& transfer, std::optional<ByteRange> played)
{
    ServedViewing& viewing = transfer.viewing;
    const bool plays = transfer.kind == Transfer::PLAY;
    const ByteRange last =
        plays ? m_viewings.EndPiece(viewing, played.value_or(viewing.GetSentPiece())) : ByteRange{};
    m_audience.Drop(transfer, {0, NO_BYTE});
    if (plays)
    {
        m_viewings.End(viewing, last);
    }
    Remove(transfer);
    m_viewings.Tidy(viewing);
}

void
ProxyEngine::Remove(Transfer& transfer)
{
    transfer.peer.Release();
    auto entry = m_transfers.lower_bound({&transfer.peer, transfer.number});
    while (entry->second != &transfer)
    {
        ++entry;
    }
    m_transfers.erase(entry);
    transfer.viewing.transfers.remove_if(
        [gone = &transfer](const Transfer& other) { return &other == gone; });
}

void
ProxyEngine::Refuse(const std::vector<Transfer*>& transfers, bool cutOff)
{
    std::vector<TransferKey> keys;
    keys.reserve(transfers.size());
    for (const Transfer* transfer : transfers)
    {
        keys.emplace_back(&transfer->peer, transfer->number);
    }
    for (const TransferKey& key : keys)
    {
        const std::vector<Transfer*> parts = ListParts(key);
        if (!parts.empty())
        {
            Message refusal = Message::Make(Message::REFUSE, key.second);
            refusal.Set(Message::CUT_OFF, cutOff);
            parts.front()->peer.Send(refusal);
        }
        for (Transfer* part : parts)
        {
            Close(*part);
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
            Close(*next++->second);
        }
        m_viewings.OnChildLost(peer);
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
