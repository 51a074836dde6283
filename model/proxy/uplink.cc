// SPDX-License-Identifier: GPL-2.0-only

#include "uplink.h"

namespace ns3::streaming
{

namespace
{

constexpr uint32_t PACKETS_PER_SAMPLE = 8;
constexpr double METER_MEMORY = 5; ///< seconds of media
constexpr std::size_t REMEMBERED_TRANSFERS = 1024;

} // namespace

Uplink::Uplink(ProxyEngine& engine, const PacketNetwork& network)
    : ProxyParts(engine.GetParts()),
      m_engine(engine),
      m_network(network),
      m_links(std::size_t{network.servers} * network.connections),
      m_servers(network.servers),
      m_objects(state.objects.size())
{
}

uint32_t
Uplink::GetServer(ObjectId object) const
{
    return state.catalog->Get(object).origin % m_network.servers;
}

uint32_t
Uplink::GetToken(uint32_t id) const
{
    const ServedViewing* viewing = state.FindViewing(id);
    return viewing && viewing->running ? id : Purpose::NO_VIEWING;
}

Upstream::Path
Uplink::GetPath(ObjectId object) const
{
    const Server& server = m_servers[GetServer(object)];
    const Measures& own = m_objects[state.catalog->Get(object).GetLowest()];
    return {own.bandwidth > 0 ? own.bandwidth : server.bandwidth,
            server.roundTrip,
            std::max(server.meter.GetLoad(state.now), server.asked),
            server.meter.GetLag(state.now),
            own.bestBandwidth > 0 ? own.bestBandwidth : UNLIMITED};
}

void
Uplink::Open(const Purpose& purpose, ByteRange range)
{
    // The least busy connection, and a new one only when all the others are in use.
    const uint32_t server = GetServer(purpose.object);
    Link* first = &m_links[std::size_t{server} * m_network.connections];
    const auto load = [](const Link& link) { return link.peer ? 2 * link.requests : 1; };
    Link* link = std::min_element(first, first + m_network.connections, [&](auto& a, auto& b) {
        return load(a) < load(b);
    });
    link->peer = link->peer ? link->peer : &m_network.sockets.Connect(server);
    link->peer->Hold();
    ++link->requests;
    m_requests[++m_lastTransfer] = {link, state.now};
    m_servers[server].asked += state.catalog->Get(purpose.object).GetBitRate();
    Add(m_lastTransfer, purpose, {range}, false);
}

void
Uplink::Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose)
{
    if (!bytes.IsEmpty() && !purpose.IsLike(state.fetches[fetch].purpose))
    {
        Add(Settle(fetch, bytes, false), purpose, bytes, true);
    }
}

void
Uplink::Cancel(uint32_t id, const RangeSet& bytes)
{
    if (bytes.IsEmpty())
    {
        return;
    }
    const Fetch& fetch = state.fetches[id];
    const Purpose purpose = fetch.purpose;
    const Request& request = m_requests.at(fetch.transfer);
    if (request.fetches.size() == 1 && bytes == fetch.owed)
    {
        request.link->peer->Send(Message::Make(Message::STOP, fetch.transfer));
    }
    else
    {
        for (ByteRange run : bytes)
        {
            request.link->peer->Send(Message::Make(Message::SHORTEN, fetch.transfer, 0, run));
        }
    }
    if (Stream* stream = state.FindStream(purpose.stream))
    {
        Stream::Outlook& outlook = stream->outlook;
        if (state.now >= outlook.cancelledUntil)
        {
            outlook.cancelled.Clear();
        }
        outlook.cancelled.Add(bytes);
        outlook.cancelledUntil = GetCancelledUntil(purpose.object);
    }
    CloseIfDone(Settle(id, bytes, false), purpose);
}

double
Uplink::GetCancelledUntil(ObjectId object) const
{
    return state.now + 2 * m_servers[GetServer(object)].roundTrip;
}

void
Uplink::Add(uint32_t transfer, const Purpose& purpose, const RangeSet& bytes, bool moved)
{
    Stream* stream = state.FindStream(purpose.stream);
    const ServedViewing* viewing = state.FindViewing(purpose.viewing);
    Request& request = m_requests.at(transfer);
    const bool paced = stream && purpose.paced;
    const double lead = paced ? stream->schedule.lead + purpose.ahead : UNLIMITED;
    const double first = state.catalog->Get(purpose.object).TimeAt(bytes.Front().begin);
    request.fetches.push_back(state.fetches.Add({transfer,
                                                 purpose,
                                                 stream ? &stream->fetches : nullptr,
                                                 bytes,
                                                 state.now,
                                                 paced ? purpose.playhead + lead : first}));
    Message message = Message::Make(Message::REQUEST, transfer, m_network.port);
    message.previous = moved ? transfer : 0;
    message.object = purpose.object;
    message.token = GetToken(purpose.viewing);
    message.playhead = purpose.playhead;
    message.lead = lead;
    message.buffer = purpose.cause.arrival; // see GetClientBuffer
    message.startup = viewing ? viewing->startup : 0;
    message.Set(Message::BY_DEADLINE, state.prefetch->UsesDeadlines());
    message.Set(Message::OWN_PATH, m_network.pathPerFetch);
    message.Set(Message::UNHURRIED, purpose.unhurried);
    message.Set(Message::PAUSED, purpose.held);
    message.Set(Message::CHUNK, viewing && viewing->asksForChunks && !purpose.unhurried);
    for (ByteRange run : bytes)
    {
        message.range = run;
        request.link->peer->Send(message);
    }
}

uint32_t
Uplink::Settle(uint32_t id, const RangeSet& bytes, bool arrived)
{
    const Fetch& fetch = state.fetches[id];
    const uint32_t transfer = fetch.transfer;
    Stream* stream = state.FindStream(fetch.purpose.stream);
    // It may be asleep until the first of them arrives.
    if (stream && !arrived)
    {
        state.Wake(*stream);
    }
    if (state.fetches.Settle(id, bytes))
    {
        Erase(m_requests.at(transfer).fetches, id);
        if (stream)
        {
            state.Replan(*stream);
        }
    }
    return transfer;
}

void
Uplink::CloseIfDone(uint32_t transfer, const Purpose& last)
{
    if (const Request& request = m_requests.at(transfer); request.fetches.empty())
    {
        m_closed.emplace_back(transfer, last);
        if (m_closed.size() > REMEMBERED_TRANSFERS)
        {
            m_closed.pop_front();
        }
        request.link->peer->Release();
        --request.link->requests;
        m_servers[GetServer(last.object)].asked -= state.catalog->Get(last.object).GetBitRate();
        m_requests.erase(transfer);
    }
}

void
Uplink::Abort(uint32_t transfer, std::vector<Transfer*>& hit)
{
    while (m_requests.count(transfer) > 0)
    {
        const uint32_t id = m_requests.at(transfer).fetches.front();
        const Fetch fetch = state.fetches[id];
        CloseIfDone(Settle(id, fetch.owed, false), fetch.purpose);
        const std::vector<Transfer*> dependants = fetcher.OnLost(fetch);
        hit.insert(hit.end(), dependants.begin(), dependants.end());
    }
}

void
Uplink::OnMessage(Peer& peer, const Message& message)
{
    state.Handle([&] {
        if (message.type == Message::MEDIA)
        {
            Receive(message);
        }
        else if (message.type == Message::LISTEN)
        {
            viewings.OnParentAsks(peer, message);
        }
        else if (message.type == Message::REFUSE)
        {
            std::vector<Transfer*> hit;
            Abort(message.transfer, hit);
            m_engine.Refuse(hit, message.Has(Message::CUT_OFF));
        }
    });
}

void
Uplink::OnClosed(Peer& peer)
{
    state.Handle([&] {
        std::vector<Transfer*> hit;
        for (const auto& [transfer, request] : std::map(m_requests))
        {
            if (request.link->peer == &peer)
            {
                Abort(transfer, hit);
            }
        }
        for (Link& link : m_links)
        {
            link.peer = link.peer == &peer ? nullptr : link.peer;
        }
        for (auto& [id, viewing] : state.viewings)
        {
            viewing.parent = viewing.parent == &peer ? nullptr : viewing.parent;
        }
        m_engine.Refuse(hit, true);
    });
}

void
Uplink::Receive(const Message& media)
{
    ByteRange unknown = media.range;
    for (auto& [purpose, range] : Sort(media))
    {
        unknown.begin = range.end;
        // An origin names the path that carried a packet, which a move may have changed since.
        purpose.viewing = media.stream == 0 || media.stream == GetToken(purpose.viewing)
                              ? purpose.viewing
                              : media.stream;
        Stream* stream = state.FindStream(purpose.stream);
        if (stream && stream->GetNext() >= range.begin)
        {
            state.Wake(*stream);
        }
        fetcher.Accept(purpose, range);
        if (stream)
        {
            // What was queued on the way when it was cancelled is still coming.
            if (Stream::Outlook& outlook = stream->outlook;
                state.now < outlook.cancelledUntil && outlook.cancelled.Overlaps(range))
            {
                outlook.cancelledUntil = GetCancelledUntil(purpose.object);
            }
            stream->outlook.arrivesPaced = media.Has(Message::HELD);
            state.NoteKept(*stream, range, stream->outlook.keptArriving);
            stream->transit.Report();
        }
    }
    if (!unknown.IsEmpty())
    {
        state.fetchTrace({0, unknown, {state.now}});
        state.Waste(0, unknown, {state.now});
    }
}

std::vector<std::pair<Purpose, ByteRange>>
Uplink::Sort(const Message& media)
{
    std::vector<std::pair<Purpose, ByteRange>> parts;
    for (ByteRange rest = media.range; !rest.IsEmpty(); rest.begin = parts.back().second.end)
    {
        const auto open = m_requests.find(media.transfer);
        if (open == m_requests.end())
        {
            const auto known =
                std::find_if(m_closed.rbegin(), m_closed.rend(), [&media](const auto& closed) {
                    return closed.first == media.transfer;
                });
            if (known != m_closed.rend())
            {
                parts.emplace_back(known->second, rest);
            }
            break;
        }
        const auto getNext = [&](uint32_t id) {
            return state.fetches[id].owed.NextPresent(rest.begin);
        };
        const std::vector<uint32_t>& ids = open->second.fetches;
        const uint32_t id = *std::min_element(ids.begin(), ids.end(), [&](uint32_t a, uint32_t b) {
            return getNext(a) < getNext(b);
        });
        const Fetch& fetch = state.fetches[id];
        if (!fetch.owed.Contains(rest.begin))
        {
            parts.emplace_back(fetch.purpose, rest.Intersect({0, getNext(id)}));
            continue;
        }
        if (rest.begin == media.range.begin)
        {
            Measure(open->second, fetch, media);
        }
        parts.emplace_back(fetch.purpose, rest.Intersect({0, fetch.owed.NextAbsent(rest.begin)}));
        CloseIfDone(Settle(id, {parts.back().second}, true), parts.back().first);
    }
    return parts;
}

void
Uplink::Measure(Request& request, const Fetch& fetch, const Message& media)
{
    const MediaObject& object = state.catalog->Get(fetch.purpose.object);
    Server& server = m_servers[GetServer(object.id)];
    if (const std::optional<double> opened = std::exchange(request.opened, std::nullopt))
    {
        const double elapsed = state.now - *opened;
        server.roundTrip = server.roundTrip == 0 ? elapsed : std::min(server.roundTrip, elapsed);
    }
    // A window can hold a packet up for a round trip after the one before it.
    const double due =
        fetch.since + std::max(0.0, object.TimeAt(media.range.begin) - fetch.dueAtOnce);
    const double expected =
        std::max(due, std::exchange(fetch.lastArrival, state.now)) + server.roundTrip;
    const bool awaited = fetch.purpose.stream != 0 && !fetch.purpose.unhurried;
    server.meter.Add(media.range.GetSize(), awaited ? state.now - expected : 0, state.now);
    const uint32_t path = media.stream != 0 ? media.stream : fetch.purpose.viewing;
    ServedViewing* viewing = state.FindViewing(path);
    if (!viewing && path != Purpose::NO_VIEWING)
    {
        return;
    }
    Measures& own = m_objects[object.GetLowest()];
    RateMeter& meter = m_network.pathPerFetch ? fetch.meter : viewing ? viewing->meter : own.meter;
    const double sample = PACKETS_PER_SAMPLE * m_network.packetSize;
    meter.Add(media.range.GetSize(),
              state.now,
              media.Has(Message::HELD) ? UNLIMITED : fetch.since + server.roundTrip - INSTANT,
              std::max(sample, METER_MEMORY * object.GetBitRate() / 8));
    const bool last = fetch.owed.GetSize() <= media.range.GetSize();
    if (meter.GetTimedBytes() >= (last ? 1 : sample))
    {
        own.bandwidth = server.bandwidth = meter.GetRate();
    }
    if (double& best = own.bestBandwidth; meter.GetTimedBytes() >= sample)
    {
        best = std::max(best, meter.GetRate());
    }
}

} // namespace ns3::streaming
