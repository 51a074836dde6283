// SPDX-License-Identifier: GPL-2.0-only

#include "uplink.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingUplink");

Uplink::Uplink(ProxyEngine& engine,
               const PacketNetwork& network,
               Servers& pool,
               const ProxyServers& servers,
               GroupAccess groups)
    : Uses(&engine),
      m_network(network),
      m_pool(pool),
      m_routes(pool, catalog, servers),
      m_feeds(engine, pool, m_routes, m_log, std::move(groups))
{
}

void
Uplink::Stop()
{
    m_feeds.Stop();
}

RangeSet
Uplink::Subscribe(Stream& stream, const RangeSet& lacking)
{
    return m_feeds.Subscribe(stream, lacking);
}

bool
Uplink::IsFeeding(const Stream& stream) const
{
    return stream.transit.IsFed() && m_feeds.IsFeeding(stream);
}

RangeSet
Uplink::GetFed(ObjectId object) const
{
    return m_feeds.GetFed(object);
}

bool
Uplink::OffersFeeds(ObjectId object)
{
    return m_feeds.GetService(m_routes.FindUpstream(object)) == Feeds::FEEDS;
}

void
Uplink::Review(ObjectId object)
{
    m_feeds.Review(object);
}

bool
Uplink::IsHome(ObjectId object)
{
    return !m_routes.FindHome(object);
}

uint32_t
Uplink::GetToken(uint32_t id) const
{
    const ServedViewing* viewing = viewingTable.Find(id);
    return viewing && (viewing->IsRunning() || IsFed(*viewing)) ? id : Purpose::NO_VIEWING;
}

Upstream::Path
Uplink::GetPath(ObjectId object) const
{
    return m_meter.GetPath(object, agenda.Now());
}

double
Uplink::GetCancelledUntil(ObjectId object) const
{
    return agenda.Now() + 2 * m_meter.GetRoundTrip(object);
}

bool
Uplink::CheckRoute(ObjectId object)
{
    const auto [route, isNew] = m_loops.try_emplace(catalog.Get(object).origin, false);
    if (isNew)
    {
        Message probe = Message::Make(Message::PROBE);
        probe.object = object;
        probe.node = m_network.node;
        probe.proxy = m_network.proxy;
        m_pool.Connect(m_routes.FindUpstream(object)).Send(probe);
    }
    return !route->second;
}

void
Uplink::OnProbe(const Message& probe)
{
    // One from a proxy below a ring never comes back to it.
    if (probe.object >= catalog.GetN() || probe.hops == std::numeric_limits<uint8_t>::max())
    {
        return;
    }
    if (probe.node != m_network.node || probe.proxy != m_network.proxy)
    {
        Message passed = probe;
        ++passed.hops;
        m_pool.Connect(m_routes.FindUpstream(probe.object)).Send(passed);
        return;
    }
    const uint32_t origin = catalog.Get(probe.object).origin;
    m_loops[origin] = true;
    std::vector<Transfer*> hit;
    for (const auto& [transfer, request] : std::map(m_requests))
    {
        if (catalog.Get(fetches[request.fetches.front()].purpose.object).origin == origin)
        {
            request.connection->Send(Message::Make(Message::STOP, transfer));
            Abort(transfer, hit);
        }
    }
    transfers.Refuse(hit, Message::LOOP);
}

void
Uplink::Open(const Purpose& purpose, ByteRange range)
{
    const uint32_t transfer = m_log.Draw();
    m_requests[transfer] = {&m_pool.Acquire(m_routes.Choose(purpose.object, purpose.cause)),
                            agenda.Now()};
    m_meter.CountRequest(purpose.object, 1);
    Add(transfer, purpose, {range}, false);
    m_feeds.OnAsked(purpose, range);
}

void
Uplink::Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose)
{
    if (!bytes.IsEmpty() && !purpose.IsLike(fetches[fetch].purpose))
    {
        Add(Settle(fetch, bytes, false), purpose, bytes, true);
    }
}

void
Uplink::TellOfAbandon(uint32_t id, ByteRange chunk)
{
    const uint32_t transfer = fetches[id].transfer;
    m_requests.at(transfer).connection->Send(Message::Make(Message::ABANDON, transfer, 0, chunk));
}

void
Uplink::Cancel(uint32_t id, const RangeSet& bytes)
{
    if (bytes.IsEmpty())
    {
        return;
    }
    const Fetch& fetch = fetches[id];
    NS_LOG_INFO("Transfer " << fetch.transfer << " is not to bring " << bytes);
    const Purpose purpose = fetch.purpose;
    const Request& request = m_requests.at(fetch.transfer);
    if (request.fetches.size() == 1 && bytes == fetch.owed)
    {
        request.connection->Send(Message::Make(Message::STOP, fetch.transfer));
    }
    else
    {
        for (ByteRange run : bytes)
        {
            request.connection->Send(Message::Make(Message::SHORTEN, fetch.transfer, 0, run));
        }
    }
    if (fetch.owner)
    {
        fetch.owner->OnCancelled(bytes, GetCancelledUntil(purpose.object), agenda.Now());
    }
    CloseIfDone(Settle(id, bytes, false), purpose);
}

void
Uplink::Add(uint32_t transfer, const Purpose& purpose, const RangeSet& bytes, bool moved)
{
    NS_LOG_INFO("Transfer " << transfer << (moved ? " moves " : " asks for ") << bytes
                            << " of object " << purpose.object << " for stream " << purpose.stream
                            << ", on the path of viewing " << purpose.viewing);
    Stream* stream = streams.Find(purpose.stream);
    const ServedViewing* viewing = viewingTable.Find(purpose.viewing);
    Request& request = m_requests.at(transfer);
    const bool paced = stream && purpose.paced;
    const double lead = paced ? stream->clock.GetLead() + purpose.ahead : UNLIMITED;
    const double dueAtOnce =
        paced ? purpose.playhead + lead : catalog.Get(purpose.object).TimeAt(bytes.Front().begin);
    StreamFetches* owner = stream ? &stream->fetches : nullptr;
    request.fetches.push_back(
        fetches.Add({transfer, purpose, owner, bytes, agenda.Now(), dueAtOnce}));

    Message message = Message::Make(moved ? Message::MOVE : Message::REQUEST, transfer);

    message.object = purpose.object;
    message.token = GetToken(purpose.viewing);
    message.playhead = purpose.playhead;
    message.lead = lead;
    message.arrival = purpose.cause.arrival;
    message.startup = viewing ? viewing->player.startup : 0;
    message.chunkLength = viewing && !purpose.unhurried ? viewing->player.chunkLength : 0;
    message.Set(Message::BY_DEADLINE, prefetch.UsesDeadlines());
    message.Set(Message::OWN_PATH, m_network.pathPerFetch);
    message.Set(Message::UNHURRIED, purpose.unhurried);
    message.Set(Message::STANDING, purpose.held);
    message.Set(Message::FILL, purpose.isFill);
    message.Set(Message::ADAPTIVE, message.chunkLength > 0);
    const uint32_t server = m_pool.GetServer(*request.connection);
    message.Set(Message::SIBLING, m_routes.IsSibling(server));
    message.Set(Message::FEEDABLE,
                !moved && stream && stream->clock.KeepsTime() &&
                    m_feeds.GetService(server) != Feeds::FEEDS);
    for (ByteRange run : bytes)
    {
        message.range = run;
        request.connection->Send(message);
    }
}

uint32_t
Uplink::Settle(uint32_t id, const RangeSet& bytes, bool arrived)
{
    const uint32_t transfer = fetches[id].transfer;
    Stream* stream = streams.Find(fetches[id].purpose.stream);
    // It may be asleep until the first of them arrives.
    if (stream && !arrived)
    {
        agenda.Wake(*stream);
    }
    if (fetches.Settle(id, bytes))
    {
        Erase(m_requests.at(transfer).fetches, id);
        if (stream)
        {
            agenda.Replan(*stream);
        }
    }
    return transfer;
}

void
Uplink::CloseIfDone(uint32_t transfer, const Purpose& last)
{
    if (const Request& request = m_requests.at(transfer); request.fetches.empty())
    {
        m_log.OnClosed(transfer, last);
        m_pool.Release(*request.connection);
        m_meter.CountRequest(last.object, -1);
        m_requests.erase(transfer);
    }
}

void
Uplink::Abort(uint32_t transfer, std::vector<Transfer*>& hit)
{
    NS_LOG_INFO("Transfer " << transfer << " is refused, or has lost its server");
    while (m_requests.count(transfer) > 0)
    {
        const uint32_t id = m_requests.at(transfer).fetches.front();
        const Fetch fetch = fetches[id];
        CloseIfDone(Settle(id, fetch.owed, false), fetch.purpose);
        const std::vector<Transfer*> dependants = fetcher.OnLost(fetch);
        hit.insert(hit.end(), dependants.begin(), dependants.end());
    }
}

void
Uplink::Retry(uint32_t transfer)
{
    while (m_requests.count(transfer) > 0)
    {
        const uint32_t id = m_requests.at(transfer).fetches.front();
        const Fetch fetch = fetches[id];
        CloseIfDone(Settle(id, fetch.owed, false), fetch.purpose);
        fetcher.OnInterrupted(fetch.purpose);
    }
}

void
Uplink::OnMessage(Peer& peer, const Message& message)
{
    agenda.Handle([&] {
        Feed* feed = m_feeds.Find(message.transfer);
        if (message.type == Message::REFUSE)
        {
            std::vector<Transfer*> hit;
            feed ? m_feeds.Abort(*feed, hit) : Abort(message.transfer, hit);
            transfers.Refuse(hit, message.flags);
        }
        else if (feed)
        {
            feed->OnMessage(message);
        }
        else if (message.type == Message::MEDIA)
        {
            Receive(message);
        }
        else if (message.type == Message::OFFER)
        {
            m_feeds.NoteService(m_pool.GetServer(peer), Feeds::FEEDS);
            Retry(message.transfer);
        }
        else if (message.type == Message::FOLLOW)
        {
            viewings.OnParentAsks(peer, message);
            // Only a parent asks, so this one has use for a notice.
            if (const ServedViewing* viewing = viewingTable.Find(message.token);
                m_feeds.NoteService(m_pool.GetServer(peer), Feeds::NOTICES) && viewing)
            {
                for (Stream* stream : streams.Of(viewing->object.id))
                {
                    agenda.Replan(*stream);
                }
            }
        }
    });
}

void
Uplink::OnLost(Peer& peer, Failure failure)
{
    agenda.Handle([&] {
        std::vector<Transfer*> hit;
        for (const auto& [transfer, request] : std::map(m_requests))
        {
            if (request.connection == &peer)
            {
                failure == Failure::NONE ? Retry(transfer) : Abort(transfer, hit);
            }
        }
        m_feeds.OnLost(peer, hit);
        // A probe may have been lost with it, or a ring broken.
        m_loops.clear();
        viewings.OnParentLost(peer);
        if (failure != Failure::NONE)
        {
            transfers.Refuse(hit, Message::CUT_OFF);
        }
    });
}

bool
Uplink::IsOverdue(uint32_t server)
{
    const auto isOverdue = [this](uint32_t id) {
        const Fetch& fetch = fetches[id];
        const double position = catalog.Get(fetch.purpose.object).TimeAt(fetch.owed.Front().begin);
        return !fetch.purpose.unhurried &&
               (!fetch.purpose.paced || fetch.since + position - fetch.dueAtOnce <= GetNow());
    };
    return m_feeds.IsOverdue(server) ||
           std::any_of(m_requests.begin(), m_requests.end(), [&](const auto& entry) {
               const Request& request = entry.second;
               return m_pool.GetServer(*request.connection) == server &&
                      std::any_of(request.fetches.begin(), request.fetches.end(), isOverdue);
           });
}

bool
Uplink::IsBusy() const
{
    return viewingTable.GetCount() > 0;
}

void
Uplink::Receive(const Message& media)
{
    ByteRange unknown = media.range;
    for (auto& [purpose, range] : SplitByPurpose(media))
    {
        unknown.begin = range.end;
        // An origin names the path that carried a packet, which a move may have changed since.
        if (media.Has(Message::ON_PATH) && media.token != GetToken(purpose.viewing))
        {
            purpose.viewing = media.token;
        }
        Stream* stream = streams.Find(purpose.stream);
        if (stream && stream->GetNext() >= range.begin)
        {
            agenda.Wake(*stream);
        }
        keeper.Accept(purpose, range);
        if (stream)
        {
            stream->fetches.OnArrived(range,
                                      media.Has(Message::HELD),
                                      GetCancelledUntil(purpose.object),
                                      agenda.Now());
            leaders.OnPassed(*stream, range, CachePolicy::Passage::ARRIVING);
        }
    }
    if (!unknown.IsEmpty())
    {
        keeper.Discard(unknown);
    }
}

std::vector<std::pair<Purpose, ByteRange>>
Uplink::SplitByPurpose(const Message& media)
{
    std::vector<std::pair<Purpose, ByteRange>> parts;
    for (ByteRange rest = media.range; !rest.IsEmpty(); rest.begin = parts.back().second.end)
    {
        const auto open = m_requests.find(media.transfer);
        if (open == m_requests.end())
        {
            if (const Purpose* known = m_log.FindClosed(media.transfer))
            {
                parts.emplace_back(*known, rest);
            }
            break;
        }
        const auto getNext = [&](uint32_t id) { return fetches[id].owed.NextPresent(rest.begin); };
        const std::vector<uint32_t>& ids = open->second.fetches;
        const uint32_t id = *std::min_element(ids.begin(), ids.end(), [&](uint32_t a, uint32_t b) {
            return getNext(a) < getNext(b);
        });
        const Fetch& fetch = fetches[id];
        if (!fetch.owed.Contains(rest.begin))
        {
            parts.emplace_back(fetch.purpose, rest.Intersect({0, getNext(id)}));
            continue;
        }
        if (rest.begin == media.range.begin)
        {
            m_meter.OnPacket(fetch,
                             media,
                             std::exchange(open->second.opened, std::nullopt),
                             viewingTable,
                             agenda.Now());
        }
        parts.emplace_back(fetch.purpose, rest.Intersect({0, fetch.owed.NextAbsent(rest.begin)}));
        CloseIfDone(Settle(id, {parts.back().second}, true), parts.back().first);
    }
    return parts;
}

} // namespace ns3::streaming
