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

void
Uplink::Open(const Purpose& purpose, ByteRange range)
{
    const uint32_t server = m_state.network->GetServer(m_state.catalog->Get(purpose.object));
    Peer& upstream = m_state.network->GetUpstream(server);
    upstream.Hold();
    m_transfers[++m_lastTransfer] = {&upstream, server, false, m_state.now, {}};
    Add(m_lastTransfer, purpose, {range}, false);
}

void
Uplink::Move(uint32_t id, const RangeSet& bytes, const Purpose& purpose)
{
    Fetch& fetch = m_fetches.at(id);
    if (bytes.IsEmpty() || purpose == fetch.purpose)
    {
        return;
    }
    Withdraw(fetch, bytes);
    Add(fetch.transfer, purpose, bytes, true);
    Settle(fetch, bytes);
}

void
Uplink::Cancel(uint32_t id, const RangeSet& bytes)
{
    if (bytes.IsEmpty())
    {
        return;
    }
    Fetch& fetch = m_fetches.at(id);
    const Transfer& transfer = m_transfers.at(fetch.transfer);
    if (transfer.fetches.size() == 1 && bytes == fetch.owed)
    {
        transfer.upstream->Send(Message::Make(Message::STOP, fetch.transfer));
    }
    else
    {
        for (ByteRange run : bytes)
        {
            transfer.upstream->Send(Message::Make(Message::SHORTEN, fetch.transfer, 0, run));
        }
    }
    if (Stream* stream = m_state.FindStream(fetch.purpose.stream))
    {
        if (m_state.now >= stream->cancelledUntil)
        {
            stream->cancelled.Clear();
        }
        stream->cancelled.Add(bytes);
        stream->cancelledUntil = m_state.now + 2 * GetRoundTrip(fetch.purpose.object);
    }
    Withdraw(fetch, bytes);
    Settle(fetch, bytes);
}

std::vector<Fetch>
Uplink::Abort(uint32_t transfer)
{
    std::vector<Fetch> aborted;
    for (auto found = m_transfers.find(transfer); found != m_transfers.end();
         found = m_transfers.find(transfer))
    {
        Fetch& fetch = m_fetches.at(found->second.fetches.front());
        aborted.push_back(fetch);
        Withdraw(fetch, fetch.owed);
        Settle(fetch, aborted.back().owed);
    }
    return aborted;
}

void
Uplink::Add(uint32_t transfer, const Purpose& purpose, const RangeSet& bytes, bool moved)
{
    const uint32_t id = ++m_lastFetch;
    m_fetches[id] = {id, transfer, purpose, bytes, m_state.now, {}};
    m_transfers.at(transfer).fetches.push_back(id);
    m_state.objects[purpose.object].fetches.push_back(id);
    if (Stream* stream = m_state.FindStream(purpose.stream))
    {
        stream->fetches.push_back(id);
        stream->asked.Add(bytes);
    }
    Message request = MakeRequest(transfer, purpose);
    request.previous = moved ? transfer : 0;
    for (ByteRange run : bytes)
    {
        request.range = run;
        m_transfers.at(transfer).upstream->Send(request);
    }
}

Message
Uplink::MakeRequest(uint32_t transfer, const Purpose& purpose) const
{
    const MediaObject& object = m_state.catalog->Get(purpose.object);
    const Stream* stream = m_state.FindStream(purpose.stream);
    const Session* payer = m_state.FindSession(purpose.payer);
    Message request = Message::Make(Message::REQUEST, transfer, m_state.port);
    request.object = object.id;
    request.token = purpose.payer;
    request.playhead = stream              ? stream->GetPlaying(m_state.now)
                       : purpose.unhurried ? 0
                                           : payer->GetPlaying(object, m_state.now);
    request.lead = purpose.paced ? stream->lead : UNLIMITED;
    request.buffer = UNLIMITED;
    request.startup = payer ? payer->startup : 0;
    request.Set(Message::BY_DEADLINE, m_state.prefetch->UsesDeadlines());
    request.Set(Message::OWN_PATH, m_state.pathPerFetch);
    request.Set(Message::UNHURRIED, purpose.unhurried);
    request.Set(Message::PAUSED, purpose.held);
    return request;
}

void
Uplink::Withdraw(const Fetch& fetch, const RangeSet& bytes)
{
    if (Stream* stream = m_state.FindStream(fetch.purpose.stream))
    {
        stream->asked.Remove(bytes);
        // It may be asleep until the first of them arrives.
        m_state.Wake(*stream);
    }
}

void
Uplink::Settle(Fetch& fetch, const RangeSet& bytes)
{
    if (bytes.GetSize() < fetch.owed.GetSize())
    {
        fetch.owed.Remove(bytes);
        return;
    }
    Erase(m_state.objects[fetch.purpose.object].fetches, fetch.id);
    if (Stream* stream = m_state.FindStream(fetch.purpose.stream))
    {
        Erase(stream->fetches, fetch.id);
        m_state.Replan(*stream);
    }
    Transfer& transfer = m_transfers.at(fetch.transfer);
    Erase(transfer.fetches, fetch.id);
    if (transfer.fetches.empty())
    {
        m_closed.emplace_back(fetch.transfer, fetch.purpose);
        if (m_closed.size() > REMEMBERED_TRANSFERS)
        {
            m_closed.pop_front();
        }
        transfer.upstream->Release();
        m_transfers.erase(fetch.transfer);
    }
    m_fetches.erase(uint32_t{fetch.id});
}

std::vector<Uplink::Arrival>
Uplink::Receive(const Message& media)
{
    std::vector<Arrival> arrivals;
    // An origin names the path that carried a packet, which a move may have changed since.
    const auto arrive = [&](Purpose purpose, ByteRange range) {
        purpose.payer = media.stream != 0 ? media.stream : purpose.payer;
        arrivals.push_back({purpose, range});
    };
    for (ByteRange rest = media.range; !rest.IsEmpty(); rest.begin = arrivals.back().range.end)
    {
        const auto open = m_transfers.find(media.transfer);
        if (open == m_transfers.end())
        {
            const auto known =
                std::find_if(m_closed.rbegin(), m_closed.rend(), [&media](const auto& closed) {
                    return closed.first == media.transfer;
                });
            if (known != m_closed.rend())
            {
                arrive(known->second, rest);
            }
            break;
        }
        const std::vector<uint32_t>& ids = open->second.fetches;
        Fetch& fetch =
            m_fetches.at(*std::min_element(ids.begin(), ids.end(), [&](uint32_t a, uint32_t b) {
                return m_fetches.at(a).owed.NextPresent(rest.begin) <
                       m_fetches.at(b).owed.NextPresent(rest.begin);
            }));
        if (!fetch.owed.Contains(rest.begin))
        {
            arrive(fetch.purpose, rest.Intersect({0, fetch.owed.NextPresent(rest.begin)}));
            continue;
        }
        if (rest.begin == media.range.begin)
        {
            Measure(open->second, fetch, media);
        }
        const ByteRange owed = rest.Intersect({0, fetch.owed.NextAbsent(rest.begin)});
        arrive(fetch.purpose, owed);
        if (Stream* stream = m_state.FindStream(fetch.purpose.stream))
        {
            stream->asked.Remove(owed);
        }
        Settle(fetch, {owed});
    }
    return arrivals;
}

void
Uplink::Measure(Transfer& transfer, Fetch& fetch, const Message& media)
{
    const MediaObject& object = m_state.catalog->Get(fetch.purpose.object);
    Server& server = m_servers[transfer.server];
    if (!std::exchange(transfer.begun, true))
    {
        const double elapsed = m_state.now - transfer.opened;
        server.roundTrip = server.roundTrip == 0 ? elapsed : std::min(server.roundTrip, elapsed);
    }
    const uint32_t path = media.stream != 0 ? media.stream : fetch.purpose.payer;
    Session* payer = m_state.FindSession(path);
    if (!payer && path != Purpose::NO_VIEWER)
    {
        return;
    }
    RateMeter& meter = m_state.pathPerFetch ? fetch.meter
                       : payer              ? payer->meter
                                            : m_objects[object.id].meter;
    const double sample = PACKETS_PER_SAMPLE * m_state.packetSize;
    meter.Add(media.range.GetSize(),
              m_state.now,
              media.Has(Message::HELD) ? UNLIMITED : fetch.since + server.roundTrip - INSTANT,
              std::max(sample, METER_MEMORY * object.GetBitRate() / 8));
    const bool last = fetch.owed.GetSize() <= media.range.GetSize();
    if (meter.GetTimedBytes() >= (last ? 1 : sample))
    {
        m_objects[object.id].bandwidth = server.bandwidth = meter.GetRate();
    }
}

const Fetch*
Uplink::Find(uint32_t fetch) const
{
    const auto found = m_fetches.find(fetch);
    return found == m_fetches.end() ? nullptr : &found->second;
}

std::vector<uint32_t>
Uplink::GetTransfers(const Peer& upstream) const
{
    std::vector<uint32_t> ids;
    for (const auto& [id, transfer] : m_transfers)
    {
        if (transfer.upstream == &upstream)
        {
            ids.push_back(id);
        }
    }
    std::sort(ids.begin(), ids.end());
    return ids;
}

const Uplink::Server&
Uplink::GetServer(ObjectId object) const
{
    static const Server unknown;
    if (m_servers.empty())
    {
        return unknown;
    }
    const auto found = m_servers.find(m_state.network->GetServer(m_state.catalog->Get(object)));
    return found == m_servers.end() ? unknown : found->second;
}

double
Uplink::GetBandwidth(ObjectId object) const
{
    const double own = m_objects[object].bandwidth;
    return own > 0 ? own : GetServer(object).bandwidth;
}

double
Uplink::GetRoundTrip(ObjectId object) const
{
    return GetServer(object).roundTrip;
}

} // namespace ns3::streaming
