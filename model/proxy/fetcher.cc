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
    Purpose purpose{object, stream.id};
    purpose.paced = order.paced && stream.CanPace();
    purpose.ahead = stream.outlook.ahead;
    const ByteRange range =
        order.range.Intersect({0, purpose.paced ? m_state.upstream->GetPacedEnd(stream) : NO_BYTE});
    RangeSet bytes{range};
    if (m_state.followsBytes || m_state.store->GetAdmitted(object).Overlaps(range))
    {
        Reuse(object, bytes);
        bytes.Remove(m_state.store->GetCached(object));
        bytes.Remove(GetComing(object));
        // Making room may have put some into the stream's own hands.
        bytes.Remove(stream.transit.GetFetched());
    }
    Open(purpose, bytes);
}

void
Fetcher::SetAhead(Stream& stream, double ahead)
{
    constexpr double WORTH_A_MESSAGE = 1; // seconds
    stream.outlook.ahead = std::max(ahead, 0.0);
    if (ahead < WORTH_A_MESSAGE)
    {
        return;
    }
    for (uint32_t id : std::vector(stream.fetches.GetIds()))
    {
        Purpose purpose = m_state.fetches[id].purpose;
        if (purpose.paced && ahead >= purpose.ahead + WORTH_A_MESSAGE)
        {
            purpose.ahead = ahead;
            purpose.playhead = stream.GetPlaying(m_state.now);
            m_state.upstream->Move(id, RangeSet(m_state.fetches[id].owed), purpose);
        }
    }
}

void
Fetcher::FillStore(ObjectId object, const ServedViewing* requester)
{
    RangeSet& demanded = m_state.objects[object].demanded;
    demanded.Remove(m_state.store->GetCached(object));
    if (demanded.IsEmpty())
    {
        return;
    }
    Reuse(object, RangeSet(demanded));
    Purpose purpose{object};
    purpose.cause = requester ? requester->GetCause() : Cause{m_state.now};
    if (requester && requester->object.id == object)
    {
        purpose.viewing = requester->id;
    }
    Open(purpose, demanded.Without(GetComing(object)));
}

void
Fetcher::Reuse(ObjectId object, const RangeSet& bytes)
{
    ObjectState& state = m_state.objects[object];
    RangeSet inHand;
    for (const Stream* stream : state.streams)
    {
        inHand.Add(stream->transit.GetFetched().Intersect(bytes));
        inHand.Add(stream->transit.GetCopies().Intersect(bytes));
    }
    for (BufferId id : m_state.memory->GetBuffers(object))
    {
        inHand.Add(m_state.memory->Get(id).content.Intersect(bytes));
    }
    if (m_state.followsBytes)
    {
        RangeSet offered = inHand;
        for (uint32_t id : m_state.fetches.GetIds(object))
        {
            offered.Add(m_state.fetches[id].owed.Intersect(bytes));
        }
        offered.Remove(m_state.store->GetAdmitted(object));
        for (ByteRange run : offered)
        {
            m_state.cache->OnWantedAgain(object, run, m_state.now);
        }
    }
    const RangeSet stored = inHand.Intersect(m_state.store->GetAdmitted(object))
                                .Without(m_state.store->GetCached(object));
    if (stored.IsEmpty())
    {
        return;
    }
    // One copy moves into the store; any others stay with their streams.
    RangeSet unmoved = stored;
    for (Stream* stream : state.streams)
    {
        const RangeSet moved = stream->transit.Take(unmoved);
        unmoved.Remove(moved);
        state.unsent.Add(moved);
        state.cause = moved.IsEmpty() ? state.cause : stream->cause;
        stream->transit.Report();
    }
    for (ByteRange run : stored)
    {
        Keep(object, run);
    }
}

Purpose
Fetcher::Suit(Purpose purpose, const Need& need) const
{
    const ServedViewing* viewing =
        need.transfer ? &need.transfer->viewing : m_state.FindViewing(purpose.viewing);
    purpose.stream = need.stream && purpose.stream != 0 ? need.stream->id : 0;
    purpose.viewing = viewing ? viewing->id : Purpose::NO_VIEWING;
    purpose.cause = viewing ? viewing->GetCause() : purpose.cause;
    purpose.piece = need.transfer ? viewing->pieces : 0;
    purpose.paced = purpose.paced && purpose.stream != 0 && need.stream->CanPace();
    purpose.held = purpose.paced && need.stream->schedule.IsHeld();
    purpose.unhurried = !need.stream || need.stream->schedule.IsHeld() || need.stream->unhurried;
    purpose.playhead = purpose.stream != 0 ? need.stream->GetPlaying(m_state.now)
                       : purpose.unhurried ? 0
                                           : need.GetPlaying(m_state.now);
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
    for (const Need& need : FindNeeds(m_state, purpose, bytes))
    {
        const Purpose suited = Suit(purpose, need);
        for (ByteRange run : need.bytes)
        {
            m_state.upstream->Open(suited, run);
        }
    }
}

void
Fetcher::Assign(uint32_t id)
{
    const Purpose purpose = m_state.fetches[id].purpose;
    const RangeSet& demanded = m_state.objects[purpose.object].demanded;
    for (const Need& need : FindNeeds(m_state, purpose, m_state.fetches[id].owed))
    {
        const RangeSet useful = need.transfer ? need.bytes : need.bytes.Intersect(demanded);
        m_state.upstream->Move(id, useful, Suit(purpose, need));
        m_state.upstream->Cancel(id, need.bytes.Without(useful));
    }
}

void
Fetcher::HandOver(Stream& from, Stream& to, const RangeSet& bytes)
{
    for (uint32_t id : std::vector(from.fetches.GetIds()))
    {
        const Fetch& fetch = m_state.fetches[id];
        const Need need{&to, to.GetListeners().front().transfer, fetch.owed.Intersect(bytes)};
        m_state.upstream->Move(id, need.bytes, Suit(fetch.purpose, need));
    }
}

void
Fetcher::Cancel(Stream& stream, const RangeSet& bytes)
{
    for (uint32_t id : std::vector(stream.fetches.GetIds()))
    {
        m_state.upstream->Cancel(id, m_state.fetches[id].owed.Intersect(bytes));
    }
}

void
Fetcher::Trim(Stream& stream)
{
    for (uint32_t id : std::vector(stream.fetches.GetIds()))
    {
        Assign(id);
    }
}

void
Fetcher::Review(ObjectId object)
{
    std::vector<uint32_t> ids = m_state.fetches.GetIds(object);
    const RangeSet& admitted = m_state.store->GetAdmitted(object);
    if (ids.size() > 1 && admitted.GetSize() > m_state.store->GetCached(object).GetSize())
    {
        // Of two fetches of a byte, the one that is further along stays.
        std::stable_sort(ids.begin(), ids.end(), [this](uint32_t a, uint32_t b) {
            return m_state.fetches[a].owed.Front().begin > m_state.fetches[b].owed.Front().begin;
        });
        RangeSet coming;
        for (uint32_t id : std::vector(ids))
        {
            const RangeSet owed = m_state.fetches[id].owed.Intersect(admitted);
            if (owed.Intersect(coming) == m_state.fetches[id].owed)
            {
                Erase(ids, id);
            }
            m_state.upstream->Cancel(id, owed.Intersect(coming));
            coming.Add(owed);
        }
    }
    for (uint32_t id : ids)
    {
        // Most fetches are for the only listener of a running stream, and stay so.
        const Fetch& fetch = m_state.fetches[id];
        const Stream* owner = m_state.FindStream(fetch.purpose.stream);
        if (!owner || owner->GetListeners().size() > 1 || owner->schedule.IsHeld() ||
            fetch.purpose.unhurried ||
            admitted.Overlaps({fetch.owed.Front().begin, fetch.owed.Back().end}))
        {
            Assign(id);
        }
    }
}

void
Fetcher::OnEvict(ObjectId object, ByteRange range)
{
    m_state.objects[object].demanded.Remove(range);
    for (uint32_t id : std::vector(m_state.fetches.GetIds(object)))
    {
        const Purpose purpose = m_state.fetches[id].purpose;
        if (purpose.stream != 0)
        {
            continue;
        }
        RangeSet evicted = m_state.fetches[id].owed.Intersect(range);
        // What is due would be asked for again at once, and may be on its way already.
        ServedViewing* viewing = m_state.FindViewing(purpose.viewing);
        for (const Need& need : viewing && viewing->object.id == object
                                    ? ListDue(*viewing, m_state.now)
                                    : std::vector<Need>{})
        {
            const RangeSet needed = evicted.Intersect(need.bytes);
            if (!needed.IsEmpty())
            {
                Purpose own = purpose;
                own.stream = need.stream->id;
                evicted.Remove(needed);
                m_state.upstream->Move(id, needed, Suit(own, need));
            }
        }
        m_state.upstream->Cancel(id, evicted);
    }
}

void
Fetcher::Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage)
{
    if (m_state.followsBytes)
    {
        m_state.cache->OnPassing(object, range, passage, m_state.now);
    }
    if (m_state.store->GetAdmitted(object).Overlaps(range))
    {
        Keep(object, range);
    }
}

void
Fetcher::Keep(ObjectId object, ByteRange range)
{
    m_state.store->Fill(object, range);
    m_state.objects[object].demanded.Remove(range);
    m_state.WakeStarved(object);
    const std::vector<uint32_t>& ids = m_state.fetches.GetIds(object);
    for (std::size_t i = ids.size(); i-- > 0;)
    {
        const RangeSet& owed = m_state.fetches[ids[i]].owed;
        if (owed.Overlaps(range))
        {
            m_state.upstream->Cancel(
                ids[i],
                owed.Intersect(m_state.store->GetCached(object).Intersect(range)));
        }
    }
}

void
Fetcher::Accept(const Purpose& purpose, ByteRange range)
{
    const ObjectId object = purpose.object;
    m_state.fetchTrace({object, range, purpose.cause});
    const RangeSet& cached = m_state.store->GetCached(object);
    Stream* stream = m_state.FindStream(purpose.stream);
    ServedViewing* viewing = m_state.FindViewing(purpose.viewing);
    uint64_t kept = 0;
    const auto keep = [&](ByteRange part, uint64_t added) {
        kept += added;
        if (viewing)
        {
            viewing->NoteFetched(object, part);
        }
    };
    const auto hold = [&](ByteRange part) {
        stream->GetWanted().Partition(part, [&](ByteRange bit, bool wanted) {
            if (wanted)
            {
                keep(bit, stream->transit.Put(bit));
            }
        });
    };
    // A copy that was cancelled too late is still the stream's, and saves a third after an
    // eviction.
    for (ByteRange second : stream ? cached.Intersect(range) : RangeSet{})
    {
        hold(second);
    }
    for (ByteRange fresh : cached.GetGaps(range))
    {
        Offer(object, fresh, CachePolicy::Passage::ARRIVING);
        cached.Partition(fresh, [&](ByteRange part, bool isCached) {
            if (isCached)
            {
                keep(part, m_state.objects[object].unsent.Add(part));
                m_state.objects[object].cause = purpose.cause;
            }
            else if (stream)
            {
                hold(part);
            }
        });
    }
    m_state.Waste(object, {0, range.GetSize() - kept}, purpose.cause);
}

std::vector<Transfer*>
Fetcher::OnLost(const Fetch& fetch)
{
    std::vector<Transfer*> transfers;
    ObjectState& object = m_state.objects[fetch.purpose.object];
    const RangeSet forStore = fetch.owed.Intersect(object.demanded);
    for (Stream* stream : object.streams)
    {
        m_state.Replan(*stream);
        const RangeSet& lost = stream->id == fetch.purpose.stream ? fetch.owed : forStore;
        for (const Listener& listener : stream->GetListeners())
        {
            if (!listener.wanted.Intersect(lost).IsEmpty())
            {
                transfers.push_back(listener.transfer);
            }
        }
    }
    object.demanded.Remove(fetch.owed);
    return transfers;
}

RangeSet
Fetcher::GetComing(ObjectId object) const
{
    const RangeSet& admitted = m_state.store->GetAdmitted(object);
    RangeSet coming;
    if (admitted.GetSize() > m_state.store->GetCached(object).GetSize())
    {
        for (uint32_t id : m_state.fetches.GetIds(object))
        {
            coming.Add(m_state.fetches[id].owed.Intersect(admitted));
        }
    }
    return coming;
}

} // namespace ns3::streaming
