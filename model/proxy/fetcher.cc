// SPDX-License-Identifier: GPL-2.0-only

#include "fetcher.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingFetcher");

namespace
{

constexpr double LONGEST_WAIT = 2; ///< seconds that a viewing waits for a fetch to reach its start
constexpr uint32_t PACKETS_PER_SAMPLE = 8;
constexpr std::size_t REMEMBERED_FETCHES = 1024;

} // namespace

void
Fetcher::Ask(Stream& stream, const FetchOrder& order)
{
    const auto first = std::min_element(stream.listeners.begin(),
                                        stream.listeners.end(),
                                        [&order](const Listener& a, const Listener& b) {
                                            return a.wanted.NextPresent(order.range.begin) <
                                                   b.wanted.NextPresent(order.range.begin);
                                        });
    Fetch fetch;
    fetch.object = stream.object.id;
    fetch.stream = stream.id;
    fetch.payer = first->session->viewing.id;
    fetch.cause = first->session->GetCause();
    fetch.paced = order.paced && stream.lead != UNLIMITED;
    ByteRange range = order.range;
    if (m_state.IsIdeal() && fetch.paced)
    {
        range.end = std::min(range.end, stream.object.ByteAt(stream.GetDue(m_state.now) + INSTANT));
    }
    const double lead = fetch.paced ? stream.lead : UNLIMITED;
    Open(std::move(fetch), range, stream.GetPlaying(m_state.now), lead);
}

void
Fetcher::FillStore(ObjectId object, const Session* requester)
{
    ObjectState& state = m_state.objects[object];
    state.demanded.Remove(m_state.store->GetCached(object));
    RangeSet needed = state.demanded;
    for (auto id = state.fetches.begin(); id != state.fetches.end() && !needed.IsEmpty(); ++id)
    {
        needed.Remove(m_fetches.at(*id).owed);
    }
    const bool forRequester = requester && requester->viewing.object == object;
    // The requester must not wait for the bytes before its start, so they are a fetch apart.
    const uint64_t start = forRequester ? requester->range.begin : 0;
    for (ByteRange half : {ByteRange{start, NO_BYTE}, ByteRange{0, start}})
    {
        for (ByteRange range : needed.Intersect(half))
        {
            Fetch fetch;
            fetch.object = object;
            fetch.payer = forRequester ? requester->viewing.id : 0;
            fetch.cause = requester ? requester->GetCause() : Cause{m_state.now};
            Open(std::move(fetch),
                 range,
                 forRequester ? m_state.now - requester->anchor : 0,
                 UNLIMITED);
        }
    }
}

void
Fetcher::SplitAt(ObjectId object, uint64_t byte)
{
    const double measured = GetBandwidth(object);
    const double rate =
        measured == UNLIMITED ? m_state.catalog->Get(object).GetBitRate() : measured;
    for (uint32_t id : std::vector(m_state.objects[object].fetches))
    {
        Fetch& fetch = m_fetches.at(id);
        if (fetch.stream == 0 && fetch.owed.Count({0, byte}) * 8 > LONGEST_WAIT * rate)
        {
            Cancel(fetch, fetch.owed.Intersect(ByteRange{byte, NO_BYTE}));
        }
    }
}

void
Fetcher::Open(Fetch fetch, ByteRange range, double playhead, double lead)
{
    if (range.IsEmpty())
    {
        return;
    }
    NS_LOG_LOGIC("Fetching " << range << " of object " << fetch.object);
    if (m_state.IsIdeal())
    {
        m_state.fetchTrace({fetch.object, range, fetch.cause});
        Accept(fetch, range);
        return;
    }
    fetch.id = ++m_lastId;
    fetch.owed.Add(range);
    fetch.server = m_state.network->GetServer(m_state.catalog->Get(fetch.object));
    fetch.upstream = &m_state.network->GetUpstream(fetch.server);
    fetch.lastEvent = m_state.now;
    m_state.objects[fetch.object].fetches.push_back(fetch.id);
    if (Stream* stream = m_state.FindStream(fetch.stream))
    {
        stream->fetches.push_back(fetch.id);
        stream->asked.Add(range);
    }
    Message request = Message::Make(Message::REQUEST, fetch.id, 0, range);
    request.object = fetch.object;
    request.token = fetch.payer;
    request.playhead = playhead;
    request.lead = lead;
    request.buffer = UNLIMITED;
    request.startup = m_state.clientStartup;
    request.Set(Message::BY_DEADLINE, m_state.prefetch->UsesDeadlines());
    fetch.upstream->Hold();
    fetch.upstream->Send(request);
    m_fetches.emplace(request.transfer, std::move(fetch));
}

void
Fetcher::Cancel(Fetch& fetch, const RangeSet& unwanted)
{
    if (unwanted.IsEmpty())
    {
        return;
    }
    fetch.owed.Remove(unwanted);
    if (Stream* stream = m_state.FindStream(fetch.stream))
    {
        stream->asked.Remove(unwanted);
    }
    if (!m_state.store->GetAdmitted(fetch.object).Intersect(unwanted).IsEmpty())
    {
        for (Stream* other : m_state.objects[fetch.object].streams)
        {
            m_state.Replan(*other);
        }
    }
    if (!fetch.owed.IsEmpty())
    {
        for (ByteRange run : unwanted)
        {
            fetch.upstream->Send(Message::Make(Message::SHORTEN, fetch.id, 0, run));
        }
        return;
    }
    fetch.upstream->Send(Message::Make(Message::STOP, fetch.id));
    Close(fetch);
}

void
Fetcher::Close(Fetch& fetch)
{
    m_closed.emplace_back(fetch.id, MediaEvent{fetch.object, {}, fetch.cause});
    if (m_closed.size() > REMEMBERED_FETCHES)
    {
        m_closed.pop_front();
    }
    Erase(m_state.objects[fetch.object].fetches, fetch.id);
    if (Stream* stream = m_state.FindStream(fetch.stream))
    {
        Erase(stream->fetches, fetch.id);
        stream->asked.Remove(fetch.owed);
        m_state.Replan(*stream);
    }
    fetch.upstream->Release();
    m_fetches.erase(uint32_t{fetch.id});
}

void
Fetcher::Trim(Stream& stream)
{
    for (uint32_t id : std::vector(stream.fetches))
    {
        Fetch& fetch = m_fetches.at(id);
        const auto isPayer = [&fetch](const Listener& listener) {
            return listener.session->viewing.id == fetch.payer;
        };
        if (!stream.listeners.empty() &&
            std::none_of(stream.listeners.begin(), stream.listeners.end(), isPayer))
        {
            fetch.payer = stream.listeners.front().session->viewing.id;
            fetch.cause = stream.listeners.front().session->GetCause();
        }
        RangeSet unwanted = fetch.owed;
        unwanted.Remove(stream.wanted);
        unwanted.Remove(m_state.objects[fetch.object].demanded);
        if (stream.listeners.empty())
        {
            Erase(stream.fetches, id);
            fetch.stream = 0;
        }
        Cancel(fetch, unwanted);
    }
}

void
Fetcher::OnEvict(ObjectId object, ByteRange range)
{
    m_state.objects[object].demanded.Remove(range);
    for (uint32_t id : std::vector(m_state.objects[object].fetches))
    {
        Fetch& fetch = m_fetches.at(id);
        if (fetch.stream == 0)
        {
            Cancel(fetch, fetch.owed.Intersect(range));
        }
    }
}

void
Fetcher::OnMedia(const Message& media)
{
    const auto found = m_fetches.find(media.transfer);
    if (found == m_fetches.end())
    {
        const auto known =
            std::find_if(m_closed.rbegin(), m_closed.rend(), [&media](const auto& closed) {
                return closed.first == media.transfer;
            });
        MediaEvent event =
            known == m_closed.rend() ? MediaEvent{0, {}, {m_state.now}} : known->second;
        event.range = media.range;
        m_state.fetchTrace(event);
        m_state.wasteTrace(event);
        return;
    }
    Fetch& fetch = found->second;
    m_state.fetchTrace({fetch.object, media.range, fetch.cause});
    // A scheme may evict as bytes pass, which can cancel this very fetch.
    const Delivery delivery = fetch;
    const RangeSet owed = fetch.owed.Intersect(media.range);
    fetch.owed.Remove(media.range);
    Measure(fetch, media);
    if (fetch.owed.IsEmpty())
    {
        Close(fetch);
    }
    m_state.Waste(delivery.object, {0, media.range.GetSize() - owed.GetSize()}, delivery.cause);
    for (ByteRange run : owed)
    {
        Accept(delivery, run);
    }
}

void
Fetcher::Measure(Fetch& fetch, const Message& media)
{
    Path& path = m_paths[fetch.server];
    const double elapsed = m_state.now - fetch.lastEvent;
    if (!media.Has(Message::HELD))
    {
        if (fetch.begun)
        {
            fetch.timedBytes += media.range.GetSize();
            fetch.timedSeconds += elapsed;
        }
        else
        {
            path.roundTrip = path.roundTrip == 0 ? elapsed : std::min(path.roundTrip, elapsed);
        }
    }
    fetch.begun = true;
    fetch.lastEvent = m_state.now;
    if (fetch.timedSeconds > 0 &&
        (fetch.owed.IsEmpty() || fetch.timedBytes >= PACKETS_PER_SAMPLE * m_state.packetSize))
    {
        path.bandwidth = 8 * fetch.timedBytes / fetch.timedSeconds;
        m_state.objects[fetch.object].bandwidth = path.bandwidth;
    }
}

void
Fetcher::Accept(const Delivery& delivery, ByteRange range)
{
    if (range.IsEmpty())
    {
        return;
    }
    const ObjectId object = delivery.object;
    const RangeSet& cached = m_state.store->GetCached(object);
    Stream* stream = m_state.FindStream(delivery.stream);
    if (Session* payer = m_state.FindSession(delivery.payer))
    {
        payer->paid.Add(range);
    }
    if (stream)
    {
        stream->asked.Remove(range);
        if (!m_state.IsIdeal() && stream->GetNext() >= range.begin)
        {
            m_state.Wake(*stream);
        }
    }
    m_state.Offer(object, range, CachePolicy::Passage::ARRIVING);
    cached.Partition(range, [&](ByteRange part, bool isCached) {
        if (isCached)
        {
            m_state.objects[object].unsent.Add(part);
            m_state.objects[object].cause = delivery.cause;
        }
        else if (!stream)
        {
            m_state.Waste(object, part, delivery.cause);
        }
        else
        {
            stream->wanted.Partition(part, [&](ByteRange bit, bool wanted) {
                if (wanted)
                {
                    stream->transit.Add(bit);
                }
                else
                {
                    m_state.Waste(object, bit, delivery.cause);
                }
            });
        }
    });
    if (stream && !m_state.IsIdeal())
    {
        m_state.Account(*stream);
    }
}

std::vector<uint32_t>
Fetcher::OnRefused(uint32_t id)
{
    const auto found = m_fetches.find(id);
    if (found == m_fetches.end())
    {
        return {};
    }
    Fetch& fetch = found->second;
    ObjectState& object = m_state.objects[fetch.object];
    const RangeSet forStore = fetch.owed.Intersect(object.demanded);
    std::vector<uint32_t> sessions;
    for (Stream* stream : object.streams)
    {
        m_state.Replan(*stream);
        for (const Listener& listener : stream->listeners)
        {
            if (!listener.wanted.Intersect(stream->id == fetch.stream ? fetch.owed : forStore)
                     .IsEmpty())
            {
                sessions.push_back(listener.session->viewing.id);
            }
        }
    }
    object.demanded.Remove(fetch.owed);
    Close(fetch);
    return sessions;
}

std::vector<uint32_t>
Fetcher::OnLost(const Peer& upstream)
{
    std::set<uint32_t> lost;
    for (const auto& [id, fetch] : m_fetches)
    {
        if (fetch.upstream == &upstream)
        {
            lost.insert(id);
        }
    }
    std::vector<uint32_t> sessions;
    for (uint32_t id : lost)
    {
        for (uint32_t session : OnRefused(id))
        {
            sessions.push_back(session);
        }
    }
    return sessions;
}

RangeSet
Fetcher::GetComing(const Stream& stream) const
{
    const RangeSet& admitted = m_state.store->GetAdmitted(stream.object.id);
    RangeSet coming;
    if (admitted.GetSize() == m_state.store->GetCached(stream.object.id).GetSize())
    {
        return coming;
    }
    for (uint32_t id : m_state.objects[stream.object.id].fetches)
    {
        const Fetch& fetch = m_fetches.at(id);
        const Stream* owner = m_state.FindStream(fetch.stream);
        const bool behind =
            owner && owner->GetPlaying(m_state.now) < stream.GetPlaying(m_state.now) - LONGEST_WAIT;
        if (!behind || (!fetch.paced && fetch.owed.Front().begin >= stream.GetNext()))
        {
            coming.Add(fetch.owed.Intersect(admitted));
        }
    }
    return coming;
}

const Fetcher::Path&
Fetcher::GetPath(ObjectId object) const
{
    static const Path unknown;
    if (m_state.IsIdeal())
    {
        return unknown;
    }
    const auto found = m_paths.find(m_state.network->GetServer(m_state.catalog->Get(object)));
    return found == m_paths.end() ? unknown : found->second;
}

double
Fetcher::GetBandwidth(ObjectId object) const
{
    const double own = m_state.objects[object].bandwidth;
    return own > 0 ? own : GetPath(object).bandwidth;
}

double
Fetcher::GetRoundTrip(ObjectId object) const
{
    return GetPath(object).roundTrip;
}

} // namespace ns3::streaming
