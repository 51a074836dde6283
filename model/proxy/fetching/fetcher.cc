// SPDX-License-Identifier: GPL-2.0-only

#include "fetcher.h"

#include "leaders.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingFetcher");

void
Fetcher::Ask(Stream& stream, const FetchOrder& order)
{
    const ObjectId object = stream.object.id;
    Purpose purpose{object, stream.id};
    purpose.paced = order.paced && stream.clock.CanPace();
    purpose.ahead = stream.fetches.m_ahead;
    purpose.isFill = stream.clock.IsFill();
    const ByteRange range =
        order.range.Intersect({0, purpose.paced ? upstream->GetPacedEnd(stream) : NO_BYTE});
    RangeSet bytes{range};
    if (cache.FollowsBytes() || store.GetAdmitted(object).Overlaps(range))
    {
        keeper.Reuse(object, bytes);
        Hasten(stream, range.end);
        bytes.Remove(store.GetCached(object));
        bytes.Remove(inventory.GetComing(object, bytes));
        // Making room may have put some into the stream's own hands.
        bytes.Remove(stream.transit.GetFetched());
    }
    Open(purpose, bytes);
}

void
Fetcher::Hasten(const Stream& stream, uint64_t end)
{
    const ObjectId object = stream.object.id;
    if (stream.clock.IsFill() || !inventory.AwaitsAny(object))
    {
        return;
    }
    // Those before them too, as a path carries the bytes nearest to play first.
    const RangeSet asked =
        stream.GetWanted().Intersect(store.GetAdmitted(object).Intersect(ByteRange{0, end}));
    for (uint32_t id : fetches.Find(object, asked.GetSpan()))
    {
        if (Purpose purpose = fetches[id].purpose; std::exchange(purpose.isFill, false))
        {
            for (const Need& need : FindNeeds(purpose, fetches[id].owed.Intersect(asked)))
            {
                Move(id, need, purpose);
            }
        }
    }
}

void
Fetcher::SetAhead(Stream& stream, double ahead)
{
    constexpr double WORTH_A_MESSAGE = 1; // seconds
    stream.fetches.m_ahead = std::max(ahead, 0.0);
    if (ahead < WORTH_A_MESSAGE)
    {
        return;
    }
    for (uint32_t id : std::vector(stream.fetches.GetIds()))
    {
        Purpose purpose = fetches[id].purpose;
        if (purpose.paced && ahead >= purpose.ahead + WORTH_A_MESSAGE)
        {
            purpose.ahead = ahead;
            purpose.playhead = stream.GetPlaying(agenda.Now());
            upstream->Move(id, RangeSet(fetches[id].owed), purpose);
        }
    }
}

void
Fetcher::Unpace(Stream& stream, ByteRange range)
{
    for (uint32_t id : stream.fetches.GetOwed().Overlaps(range) ? stream.fetches.GetIds()
                                                                : std::vector<uint32_t>{})
    {
        if (Purpose purpose = fetches[id].purpose;
            !purpose.held && std::exchange(purpose.paced, false))
        {
            purpose.playhead = stream.GetPlaying(agenda.Now());
            upstream->Move(id, fetches[id].owed.Intersect(range), purpose);
        }
    }
}

void
Fetcher::OnAdmit(ObjectId object, ByteRange range)
{
    keeper.Demand(object, range);
    m_admitted.push_back({object, agenda.GetOccasion()});
}

void
Fetcher::FillStore(const ServedViewing& requester)
{
    m_admitted.push_back({requester.object.id, {requester.id, requester.cause}});
    FillStore();
}

void
Fetcher::FillStore()
{
    while (!m_admitted.empty())
    {
        for (const Admission& admission : std::exchange(m_admitted, {}))
        {
            Fill(admission);
        }
    }
}

void
Fetcher::Fill(const Admission& admission)
{
    const ObjectId object = admission.object;
    keeper.EndDemand(object, store.GetCached(object));
    const RangeSet& demanded = keeper.GetDemanded(object);
    if (demanded.IsEmpty())
    {
        return;
    }
    keeper.Reuse(object, RangeSet(demanded));
    Purpose purpose{object};
    purpose.isFill = true;
    purpose.cause = admission.occasion.cause;
    if (const ServedViewing* requester = viewingTable.Find(admission.occasion.viewing);
        requester && requester->object.id == object)
    {
        purpose.viewing = requester->id;
    }
    // A fill would overtake a feed chunk by chunk, and leave its parent nothing to share.
    Open(purpose,
         demanded.Without(inventory.GetComing(object, demanded)).Without(upstream->GetFed(object)));
}

std::vector<Need>
Fetcher::FindNeeds(const Purpose& purpose, const RangeSet& bytes) const
{
    const Stream* owner = streams.Find(purpose.stream);
    return ShareOut(streams,
                    store,
                    purpose,
                    bytes,
                    owner && IsAheadOfListeners(*owner, agenda.Now())
                        ? leaders.ListFollowers(*owner)
                        : std::vector<Stream*>{},
                    agenda.Now());
}

void
Fetcher::Open(const Purpose& purpose, const RangeSet& bytes)
{
    if (bytes.IsEmpty())
    {
        return;
    }
    NS_LOG_LOGIC("Fetching " << bytes << " of object " << purpose.object);
    for (const Need& need : FindNeeds(purpose, bytes))
    {
        const Purpose adopted = need.Adopt(purpose, viewingTable, agenda.Now());
        for (ByteRange run : need.bytes)
        {
            upstream->Open(adopted, run);
        }
    }
}

void
Fetcher::Move(uint32_t fetch, const Need& need, const Purpose& purpose)
{
    upstream->Move(fetch, need.bytes, need.Adopt(purpose, viewingTable, agenda.Now()));
}

void
Fetcher::Reassign(uint32_t id)
{
    const Purpose purpose = fetches[id].purpose;
    for (Need& need : FindNeeds(purpose, fetches[id].owed))
    {
        const RangeSet useless =
            need.transfer ? RangeSet{} : need.bytes.Without(keeper.GetDemanded(purpose.object));
        need.bytes.Remove(useless);
        Move(id, need, purpose);
        upstream->Cancel(id, useless);
    }
}

void
Fetcher::HandOver(Stream& from, Stream& to, const RangeSet& bytes)
{
    for (uint32_t id : std::vector(from.fetches.GetIds()))
    {
        Move(id,
             {&to, to.GetListeners().front().transfer, fetches[id].owed.Intersect(bytes)},
             fetches[id].purpose);
    }
}

void
Fetcher::Cancel(Stream& stream, const RangeSet& bytes)
{
    for (uint32_t id : std::vector(stream.fetches.GetIds()))
    {
        upstream->Cancel(id, fetches[id].owed.Intersect(bytes));
    }
}

void
Fetcher::Trim(Stream& stream)
{
    for (uint32_t id : std::vector(stream.fetches.GetIds()))
    {
        Reassign(id);
    }
}

void
Fetcher::Review(ObjectId object)
{
    std::vector<uint32_t> ids = fetches.Find(object);
    const RangeSet& admitted = store.GetAdmitted(object);
    if (ids.size() > 1 && inventory.AwaitsAny(object))
    {
        // Of two fetches of a byte, the one that is further along stays.
        std::stable_sort(ids.begin(), ids.end(), [this](uint32_t a, uint32_t b) {
            return fetches[a].owed.Front().begin > fetches[b].owed.Front().begin;
        });
        RangeSet coming;
        for (uint32_t id : std::vector(ids))
        {
            const RangeSet owed = fetches[id].owed.Intersect(admitted);
            if (owed.Intersect(coming) == fetches[id].owed)
            {
                Erase(ids, id);
            }
            upstream->Cancel(id, owed.Intersect(coming));
            coming.Add(owed);
        }
    }
    for (uint32_t id : ids)
    {
        // Most fetches are for the only listener of a running stream, and stay so.
        const Fetch& fetch = fetches[id];
        const Stream* owner = streams.Find(fetch.purpose.stream);
        if (!owner || owner->GetListeners().size() != 1 || owner->clock.IsHeld() ||
            fetch.purpose.unhurried || admitted.Overlaps(fetch.owed.GetSpan()) ||
            fetch.purpose.viewing != owner->GetListeners().front().transfer->viewing.id ||
            IsAheadOfListeners(*owner, agenda.Now()))
        {
            Reassign(id);
        }
    }
}

void
Fetcher::OnEvict(ObjectId object, ByteRange range)
{
    keeper.EndDemand(object, {range});
    for (uint32_t id : fetches.Find(object, range))
    {
        Purpose purpose = fetches[id].purpose;
        RangeSet evicted = fetches[id].owed.Intersect(range);
        if (purpose.stream != 0)
        {
            continue;
        }
        // Some are on their way already. Their streams keep what they would ask for again before
        // the cancellation has taken effect, and do not ask for the others until then.
        const double settled = agenda.Now() + 2 * upstream->GetPath(object).roundTrip;
        const ServedViewing* viewing = viewingTable.Find(purpose.viewing);
        for (Need& need : viewing && viewing->object.id == object ? ListDue(*viewing, settled)
                                                                  : std::vector<Need>{})
        {
            need.bytes = need.bytes.Intersect(evicted);
            evicted.Remove(need.bytes);
            need.stream->fetches.OnCancelled(evicted, settled, agenda.Now());
            purpose.stream = need.stream->id;
            Move(id, need, purpose);
        }
        upstream->Cancel(id, evicted);
    }
}

void
Fetcher::OnAbandon(ObjectId object, ByteRange chunk)
{
    keeper.EndDemand(object, {chunk});
    for (uint32_t id : fetches.Find(object, chunk))
    {
        upstream->TellOfAbandon(id, chunk);
    }
}

void
Fetcher::Refill(const Purpose& purpose)
{
    m_admitted.push_back({purpose.object, {purpose.viewing, purpose.cause}});
}

void
Fetcher::OnInterrupted(const Purpose& purpose)
{
    Refill(purpose);
    for (Stream* stream : streams.Of(purpose.object))
    {
        agenda.Replan(*stream);
    }
}

std::vector<Transfer*>
Fetcher::OnLost(const Fetch& fetch)
{
    const ObjectId object = fetch.purpose.object;
    const RangeSet forStore = fetch.owed.Intersect(keeper.GetDemanded(object));
    std::vector<Transfer*> transfers;
    for (Stream* stream : streams.Of(object))
    {
        agenda.Replan(*stream);
        const RangeSet& lost = stream->id == fetch.purpose.stream ? fetch.owed : forStore;
        for (const Listener& listener : stream->GetListeners())
        {
            if (!listener.wanted.Intersect(lost).IsEmpty())
            {
                transfers.push_back(listener.transfer);
            }
        }
    }
    keeper.EndDemand(object, fetch.owed);
    return transfers;
}

} // namespace ns3::streaming
