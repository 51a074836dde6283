// SPDX-License-Identifier: GPL-2.0-only

#include "fetcher.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingFetcher");

void
Fetcher::Ask(Stream& stream, const FetchOrder& order)
{
    const ObjectId object = stream.object.id;
    Purpose purpose;
    purpose.object = object;
    purpose.stream = stream.id;
    purpose.paced = order.paced && stream.lead != UNLIMITED;
    ByteRange range = order.range;
    if (m_state.IsIdeal() && purpose.paced)
    {
        range.end = std::min(range.end, stream.object.ByteAt(stream.GetDue(m_state.now) + INSTANT));
    }
    RangeSet bytes{range};
    if (m_state.followsBytes ||
        m_state.store->GetAdmitted(object).NextPresent(range.begin) < range.end)
    {
        Reuse(object, bytes);
        bytes.Remove(m_state.store->GetCached(object));
        bytes.Remove(GetComing(object));
        // Making room may have put some into the stream's own hands.
        bytes.Remove(stream.transit);
    }
    Open(purpose, bytes);
}

void
Fetcher::FillStore(ObjectId object, const Session* requester)
{
    RangeSet& demanded = m_state.objects[object].demanded;
    demanded.Remove(m_state.store->GetCached(object));
    if (demanded.IsEmpty())
    {
        return;
    }
    Reuse(object, RangeSet(demanded));
    RangeSet needed = demanded;
    needed.Remove(GetComing(object));
    Purpose purpose;
    purpose.object = object;
    purpose.cause = requester ? requester->GetCause() : Cause{m_state.now};
    if (requester && requester->viewing.object == object)
    {
        purpose.payer = requester->viewing.id;
    }
    Open(purpose, needed);
}

void
Fetcher::Reuse(ObjectId object, const RangeSet& bytes)
{
    ObjectState& state = m_state.objects[object];
    RangeSet inHand;
    for (const Stream* stream : state.streams)
    {
        inHand.Add(stream->transit.Intersect(bytes));
        inHand.Add(stream->borrowed.Intersect(bytes));
    }
    for (BufferId id : m_state.memory->GetBuffers(object))
    {
        inHand.Add(m_state.memory->Get(id).content.Intersect(bytes));
    }
    if (m_state.followsBytes)
    {
        RangeSet offered = inHand;
        for (uint32_t id : state.fetches)
        {
            offered.Add(m_uplink.Find(id)->owed.Intersect(bytes));
        }
        offered.Remove(m_state.store->GetAdmitted(object));
        for (ByteRange run : offered)
        {
            m_state.cache->OnWantedAgain(object, run, m_state.now);
        }
    }
    RangeSet stored = inHand.Intersect(m_state.store->GetAdmitted(object));
    stored.Remove(m_state.store->GetCached(object));
    if (stored.IsEmpty())
    {
        return;
    }
    // One copy moves into the store; any others stay with their streams.
    RangeSet unmoved = stored;
    for (Stream* stream : state.streams)
    {
        const RangeSet moved = stream->transit.Intersect(unmoved);
        stream->transit.Remove(moved);
        unmoved.Remove(moved);
        state.unsent.Add(moved);
        state.cause = moved.IsEmpty() ? state.cause : stream->cause;
        m_state.Account(*stream);
    }
    for (ByteRange run : stored)
    {
        Keep(object, run);
    }
}

Purpose
Fetcher::Suit(Purpose purpose, const Need& need) const
{
    const Session* payer = need.session ? need.session : m_state.FindSession(purpose.payer);
    purpose.stream = need.stream && purpose.stream != 0 ? need.stream->id : 0;
    purpose.payer = payer ? payer->viewing.id : Purpose::NO_VIEWER;
    purpose.cause = payer ? payer->GetCause() : purpose.cause;
    purpose.piece = need.session ? payer->pieces : 0;
    purpose.paced = purpose.paced && purpose.stream != 0 && need.stream->lead != UNLIMITED;
    purpose.held = purpose.paced && need.stream->IsHeld();
    purpose.unhurried = !need.stream || need.stream->IsHeld() || need.stream->unhurried;
    return purpose;
}

void
Fetcher::Open(const Purpose& purpose, const RangeSet& bytes)
{
    if (bytes.IsEmpty())
    {
        return;
    }
    NS_LOG_LOGIC("Fetching " << bytes << " of object " << purpose.object);
    Stream* owner = m_state.FindStream(purpose.stream);
    for (const Need& need : FindNeeds(m_state, purpose.object, bytes, owner, purpose.payer))
    {
        const Purpose suited = Suit(purpose, need);
        for (ByteRange run : need.bytes)
        {
            if (m_state.IsIdeal())
            {
                m_state.fetchTrace({suited.object, run, suited.cause});
                Accept(suited, run);
            }
            else
            {
                m_uplink.Open(suited, run);
            }
        }
    }
}

void
Fetcher::Assign(uint32_t id)
{
    const Fetch* fetch = m_uplink.Find(id);
    const Purpose purpose = fetch->purpose;
    Stream* owner = m_state.FindStream(purpose.stream);
    for (Need& need : FindNeeds(m_state, purpose.object, fetch->owed, owner, purpose.payer))
    {
        RangeSet unwanted;
        if (!need.session)
        {
            unwanted = need.bytes;
            unwanted.Remove(m_state.objects[purpose.object].demanded);
            need.bytes.Remove(unwanted);
        }
        if (!need.bytes.IsEmpty())
        {
            m_uplink.Move(id, need.bytes, Suit(purpose, need));
        }
        m_uplink.Cancel(id, unwanted);
    }
}

void
Fetcher::HandOver(Stream& from, Stream& to, const RangeSet& bytes)
{
    for (uint32_t id : std::vector(from.fetches))
    {
        const Fetch& fetch = *m_uplink.Find(id);
        const Purpose purpose = fetch.purpose;
        const Need need{&to, to.listeners.front().session, fetch.owed.Intersect(bytes)};
        m_uplink.Move(id, need.bytes, Suit(purpose, need));
    }
}

void
Fetcher::Cancel(Stream& stream, const RangeSet& bytes)
{
    for (uint32_t id : std::vector(stream.fetches))
    {
        m_uplink.Cancel(id, m_uplink.Find(id)->owed.Intersect(bytes));
    }
}

void
Fetcher::Trim(Stream& stream)
{
    for (uint32_t id : std::vector(stream.fetches))
    {
        Assign(id);
    }
}

void
Fetcher::Review(ObjectId object)
{
    std::vector<uint32_t> ids = m_state.objects[object].fetches;
    const RangeSet& admitted = m_state.store->GetAdmitted(object);
    if (ids.size() > 1 && admitted.GetSize() > m_state.store->GetCached(object).GetSize())
    {
        // Of two fetches of a byte, the one that is further along stays.
        std::stable_sort(ids.begin(), ids.end(), [this](uint32_t a, uint32_t b) {
            return m_uplink.Find(a)->owed.Front().begin > m_uplink.Find(b)->owed.Front().begin;
        });
        RangeSet coming;
        for (uint32_t id : ids)
        {
            const RangeSet owed = m_uplink.Find(id)->owed.Intersect(admitted);
            m_uplink.Cancel(id, owed.Intersect(coming));
            coming.Add(owed);
        }
    }
    for (uint32_t id : ids)
    {
        if (const Fetch* fetch = m_uplink.Find(id))
        {
            // Most fetches are for the only listener of a running stream, and stay so.
            const Purpose& purpose = fetch->purpose;
            const Stream* owner = m_state.FindStream(purpose.stream);
            if (!owner || owner->listeners.size() > 1 || owner->IsHeld() || purpose.unhurried ||
                admitted.NextPresent(fetch->owed.Front().begin) < fetch->owed.Back().end)
            {
                Assign(id);
            }
        }
    }
}

void
Fetcher::OnEvict(ObjectId object, ByteRange range)
{
    m_state.objects[object].demanded.Remove(range);
    for (uint32_t id : std::vector(m_state.objects[object].fetches))
    {
        const Purpose purpose = m_uplink.Find(id)->purpose;
        if (purpose.stream != 0)
        {
            continue;
        }
        RangeSet evicted = m_uplink.Find(id)->owed.Intersect(range);
        // What is due would be asked for again at once, and may be on its way already.
        Session* payer = m_state.FindSession(purpose.payer);
        for (Stream* stream : payer ? payer->streams : std::vector<Stream*>{})
        {
            const ByteRange due{0, stream->object.ByteAt(stream->GetDue(m_state.now))};
            RangeSet needed = evicted.Intersect(stream->wanted.Intersect(due));
            needed.Remove(stream->asked);
            if (!needed.IsEmpty())
            {
                Purpose own = purpose;
                own.stream = stream->id;
                evicted.Remove(needed);
                m_uplink.Move(id, needed, Suit(own, {stream, payer, {}}));
            }
        }
        m_uplink.Cancel(id, evicted);
    }
}

void
Fetcher::Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage)
{
    if (m_state.followsBytes)
    {
        m_state.cache->OnPassing(object, range, passage, m_state.now);
    }
    if (m_state.store->GetAdmitted(object).NextPresent(range.begin) < range.end)
    {
        Keep(object, range);
    }
}

void
Fetcher::Keep(ObjectId object, ByteRange range)
{
    ObjectState& state = m_state.objects[object];
    m_state.store->Fill(object, range);
    state.demanded.Remove(range);
    m_state.WakeStarved(object);
    for (std::size_t i = state.fetches.size(); i-- > 0;)
    {
        const Fetch& fetch = *m_uplink.Find(state.fetches[i]);
        if (fetch.owed.NextPresent(range.begin) < range.end)
        {
            m_uplink.Cancel(
                fetch.id,
                fetch.owed.Intersect(m_state.store->GetCached(object).Intersect(range)));
        }
    }
}

void
Fetcher::OnMedia(const Message& media)
{
    uint64_t known = 0;
    for (const Uplink::Arrival& arrival : m_uplink.Receive(media))
    {
        known += arrival.range.GetSize();
        m_state.fetchTrace({arrival.purpose.object, arrival.range, arrival.purpose.cause});
        Accept(arrival.purpose, arrival.range);
    }
    if (known < media.range.GetSize())
    {
        const MediaEvent event{0, {media.range.begin + known, media.range.end}, {m_state.now}};
        m_state.fetchTrace(event);
        m_state.wasteTrace(event);
    }
}

void
Fetcher::Accept(const Purpose& purpose, ByteRange range)
{
    const ObjectId object = purpose.object;
    const RangeSet& cached = m_state.store->GetCached(object);
    Stream* stream = m_state.FindStream(purpose.stream);
    Session* payer = m_state.FindSession(purpose.payer);
    uint64_t kept = 0;
    const auto keep = [&](RangeSet& place, ByteRange part) {
        kept += place.Add(part);
        if (payer)
        {
            payer->paid.Add(part);
        }
    };
    if (stream && !m_state.IsIdeal() && stream->GetNext() >= range.begin)
    {
        m_state.Wake(*stream);
    }
    const auto hold = [&](ByteRange part) {
        stream->wanted.Partition(part, [&](ByteRange bit, bool wanted) {
            if (wanted)
            {
                keep(stream->transit, bit);
            }
        });
    };
    // A copy that was cancelled too late is still the stream's, and saves a third after an
    // eviction.
    if (stream)
    {
        for (ByteRange second : cached.Intersect(range))
        {
            hold(second);
        }
    }
    for (ByteRange fresh : cached.GetGaps(range))
    {
        Offer(object, fresh, CachePolicy::Passage::ARRIVING);
        cached.Partition(fresh, [&](ByteRange part, bool isCached) {
            if (isCached)
            {
                keep(m_state.objects[object].unsent, part);
                m_state.objects[object].cause = purpose.cause;
            }
            else if (stream)
            {
                hold(part);
            }
        });
    }
    m_state.Waste(object, {0, range.GetSize() - kept}, purpose.cause);
    if (stream && !m_state.IsIdeal())
    {
        m_state.NoteKept(*stream, range, CachePolicy::Passage::ARRIVING);
        m_state.Account(*stream);
    }
}

std::vector<uint32_t>
Fetcher::OnRefused(uint32_t transfer)
{
    std::vector<uint32_t> sessions;
    for (const Fetch& fetch : m_uplink.Abort(transfer))
    {
        ObjectState& object = m_state.objects[fetch.purpose.object];
        const RangeSet forStore = fetch.owed.Intersect(object.demanded);
        for (Stream* stream : object.streams)
        {
            m_state.Replan(*stream);
            const RangeSet& lost = stream->id == fetch.purpose.stream ? fetch.owed : forStore;
            for (const Listener& listener : stream->listeners)
            {
                if (!listener.wanted.Intersect(lost).IsEmpty())
                {
                    sessions.push_back(listener.session->viewing.id);
                }
            }
        }
        object.demanded.Remove(fetch.owed);
    }
    return sessions;
}

std::vector<uint32_t>
Fetcher::OnLost(const Peer& upstream)
{
    std::vector<uint32_t> sessions;
    for (uint32_t transfer : m_uplink.GetTransfers(upstream))
    {
        for (uint32_t session : OnRefused(transfer))
        {
            sessions.push_back(session);
        }
    }
    return sessions;
}

RangeSet
Fetcher::GetComing(ObjectId object) const
{
    const RangeSet& admitted = m_state.store->GetAdmitted(object);
    RangeSet coming;
    if (admitted.GetSize() > m_state.store->GetCached(object).GetSize())
    {
        for (uint32_t id : m_state.objects[object].fetches)
        {
            coming.Add(m_uplink.Find(id)->owed.Intersect(admitted));
        }
    }
    return coming;
}

} // namespace ns3::streaming
