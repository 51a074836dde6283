// SPDX-License-Identifier: GPL-2.0-only

#include "proxy-engine.h"

namespace ns3::streaming
{

void
ProxyEngine::Start(Upstream& from, Downstream& to)
{
    upstream = &from;
    downstream = &to;
    store.Configure(m_setup.catalog, options.cacheSize, &m_reactions);
    memory.Configure(m_setup.catalog, options.memorySize, &m_reactions);
    // The schemes outlive the engine.
    const auto path = [this, last = m_last](ObjectId object) {
        return last->empty() ? upstream->GetPath(object) : last->at(object).first;
    };
    const auto startupBytes = [this, last = m_last](ObjectId object) {
        return last->empty() ? viewings.GetStartupBytes(object) : last->at(object).second;
    };
    cache.Attach({m_setup.catalog,
                  m_setup.store,
                  [path](ObjectId object) { return path(object).bandwidth; },
                  startupBytes,
                  [path](ObjectId object) { return path(object).bestBandwidth; }});
    const auto position = [this, last = m_last](StreamId id) {
        NS_ABORT_MSG_UNLESS(last->empty(), "A proxy that has stopped has no readers");
        const Stream& stream = streams[id];
        return ReaderPosition{stream.GetPlaying(agenda.Now()),
                              stream.GetJoinPoint(agenda.Now()),
                              stream.clock.GetLead()};
    };
    bufferPolicy.Attach({m_setup.catalog, m_setup.memory, position});
}

void
ProxyEngine::Stop()
{
    for (ObjectId id = 0; id < streams.CountObjects(); ++id)
    {
        m_last->emplace_back(upstream->GetPath(id), viewings.GetStartupBytes(id));
    }
}

void
ProxyEngine::OnMessage(Peer& peer, const Message& message)
{
    agenda.Handle([&] {
        const std::vector<Transfer*> parts = transfers.ListParts(peer, message.transfer);
        for (Transfer* transfer : parts)
        {
            transfer->handler.OnMessage(*transfer, message);
        }
        if (parts.empty() && message.type == Message::REQUEST)
        {
            OnRequest(peer, message);
        }
        else if (message.type == Message::PROBE)
        {
            upstream->OnProbe(message);
        }
        else if (message.viewing != 0)
        {
            childViewings.OnNews(peer, message);
        }
    });
}

void
ProxyEngine::OnRequest(Peer& peer, const Message& request)
{
    const bool isValid = CheckRequest(peer, request, catalog);
    const bool fromPlayer = request.Has(Message::VIEWER) && request.lead != UNLIMITED;
    if (fromPlayer && request.Has(Message::CHUNK))
    {
        m_chunks.OnRequest(peer, request, isValid);
    }
    else if (fromPlayer && isValid)
    {
        m_players.OnRequest(peer, request);
    }
    else if (isValid)
    {
        OnChildRequest(peer, request);
    }
}

void
ProxyEngine::OnChildRequest(Peer& peer, const Message& request)
{
    if (!upstream->CheckRoute(request.object))
    {
        Message refusal = Message::Make(Message::REFUSE, request.transfer);
        refusal.Set(Message::LOOP);
        peer.Send(refusal);
    }
    else if (request.Has(Message::FEEDABLE) &&
             (planner.CanShare() || upstream->OffersFeeds(request.object)))
    {
        peer.Send(Message::Make(Message::OFFER, request.transfer));
    }
    else if (request.Has(Message::FEED) && request.lead != UNLIMITED)
    {
        m_feeds.Open(peer, request);
    }
    else if (request.Has(Message::NOTICE))
    {
        m_notices.OnRequest(peer, request);
    }
    else
    {
        m_children.OnRequest(peer, request);
    }
}

void
ProxyEngine::OnClosed(const Peer& peer)
{
    agenda.Handle([&] {
        transfers.OnClosed(peer);
        childViewings.OnClosed(peer);
    });
}

void
ProxyEngine::OnBufferDeadline()
{
    agenda.Handle([&] {
        downstream->Flush(memory.Get(bufferPolicy.GetNextDeadline().second).object);
        bufferPolicy.NotifyDeadline(agenda.Now());
    });
}

void
ProxyEngine::FinishEvent()
{
    while (true)
    {
        fetcher.FillStore();
        if (Stream* stream = agenda.TakeWoken())
        {
            Run(*stream);
        }
        else if (const std::optional<ObjectId> object = agenda.TakeReview())
        {
            Review(*object);
        }
        else
        {
            m_bufferAlarm.Set(bufferPolicy.GetNextDeadline().first);
            return;
        }
    }
}

void
ProxyEngine::Run(Stream& stream)
{
    stream.Reach(Stream::STARTING);
    downstream->Run(stream);
    if (!stream.GetListeners().empty())
    {
        return;
    }
    RequestHandler& handler = stream.handler;
    ServedViewing* starter = viewingTable.Find(stream.starter);
    const bool served = stream.GetStage() == Stream::SERVED;
    if (served)
    {
        Merges::OnServed(stream);
    }
    audience.End(stream);
    if (starter)
    {
        handler.OnStreamEnd(*starter, served);
    }
}

void
ProxyEngine::Review(ObjectId object)
{
    if (viewings.AnyPaused(object))
    {
        downstream->Flush(object);
    }
    merges.Review(object);
    pauses.Review(object);
    if (!crowds.Defer(object))
    {
        fetcher.Review(object);
    }
    upstream->Review(object);
}

} // namespace ns3::streaming
