// SPDX-License-Identifier: GPL-2.0-only

#include "keeper.h"

namespace ns3::streaming
{

void
Keeper::Demand(ObjectId object, ByteRange range)
{
    m_accounts[object].demanded.Add(range);
}

void
Keeper::EndDemand(ObjectId object, const RangeSet& bytes)
{
    m_accounts[object].demanded.Remove(bytes);
}

const RangeSet&
Keeper::GetDemanded(ObjectId object) const
{
    return m_accounts[object].demanded;
}

void
Keeper::Accept(const Purpose& purpose, ByteRange range)
{
    const ObjectId object = purpose.object;
    traces.fetch({object, range, purpose.cause});
    const RangeSet& cached = store.GetCached(object);
    Stream* stream = streams.Find(purpose.stream);
    ServedViewing* viewing = viewingTable.Find(purpose.viewing);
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
    // These were cached while they were on their way. The stream keeps its own copy, so that it
    // need not fetch them yet again if the cache evicts them.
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
                keep(part, m_accounts[object].unsent.Add(part));
                m_accounts[object].cause = purpose.cause;
            }
            else if (stream)
            {
                hold(part);
            }
        });
    }
    NS_ASSERT_MSG(kept <= range.GetSize(), "More is kept than has come");
    if (kept < range.GetSize())
    {
        traces.waste({object, {0, range.GetSize() - kept}, purpose.cause});
    }
}

void
Keeper::Discard(ByteRange range)
{
    traces.fetch({0, range, {agenda.Now()}});
    traces.waste({0, range, {agenda.Now()}});
}

void
Keeper::Reuse(ObjectId object, const RangeSet& bytes)
{
    const RangeSet inHand = inventory.GetInHand(object, bytes);
    if (cache.FollowsBytes())
    {
        RangeSet offered = fetches.GetOwed(object, bytes);
        offered.Add(inHand);
        for (ByteRange run : offered.Without(store.GetAdmitted(object)))
        {
            cache.OnWantedAgain(object, run, agenda.Now());
        }
    }
    const RangeSet stored =
        inHand.Intersect(store.GetAdmitted(object)).Without(store.GetCached(object));
    if (stored.IsEmpty())
    {
        return;
    }
    // One copy moves into the store; any others stay with their streams.
    Account& account = m_accounts[object];
    RangeSet unmoved = stored;
    for (Stream* stream : streams.Of(object))
    {
        const RangeSet moved = stream->transit.Take(unmoved);
        unmoved.Remove(moved);
        account.unsent.Add(moved);
        account.cause = moved.IsEmpty() ? account.cause : stream->cause;
    }
    for (ByteRange run : stored)
    {
        Keep(object, run);
    }
}

void
Keeper::Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage)
{
    if (cache.FollowsBytes())
    {
        cache.OnPassing(object, range, passage, agenda.Now());
    }
    if (store.GetAdmitted(object).Overlaps(range))
    {
        Keep(object, range);
    }
}

void
Keeper::Keep(ObjectId object, ByteRange range)
{
    store.Fill(object, range);
    m_accounts[object].demanded.Remove(range);
    crowds.OnStored(object, range);
    const std::vector<uint32_t> ids = fetches.Find(object, range);
    for (auto id = ids.rbegin(); id != ids.rend(); ++id)
    {
        upstream->Cancel(*id,
                         fetches[*id].owed.Intersect(store.GetCached(object).Intersect(range)));
    }
}

bool
Keeper::OnSent(Stream& stream, ByteRange range, Source source)
{
    const bool fetched = stream.transit.Send(range);
    m_accounts[stream.object.id].unsent.Remove(range);
    if (source != Source::CACHE)
    {
        Offer(stream.object.id, range, CachePolicy::Passage::LEAVING);
    }
    return fetched;
}

void
Keeper::Release(Stream& stream)
{
    const ObjectId object = stream.object.id;
    const RangeSet dropped = stream.transit.Retain(stream.GetWanted());
    const RangeSet& cached = store.GetCached(object);
    RangeSet wasted = dropped.Intersect(cached);
    for (ByteRange run : dropped.Without(wasted))
    {
        Offer(object, run, CachePolicy::Passage::LEAVING);
        m_accounts[object].unsent.Add(cached.Intersect(run));
        wasted.Add(cached.GetGaps(run));
    }
    for (ByteRange run : wasted)
    {
        traces.waste({object, run, stream.cause});
        Forfeit(object, run);
    }
}

void
Keeper::Forfeit(ObjectId object, ByteRange range)
{
    for (ServedViewing* viewing : viewingTable.Of(object))
    {
        viewing->Forfeit(range.Intersect({0, viewing->GetRange().begin}));
    }
}

void
Keeper::OnEvict(ObjectId object, ByteRange range, const RangeSet& lost)
{
    for (ByteRange run : lost)
    {
        Forfeit(object, run);
    }
    Account& account = m_accounts[object];
    RangeSet unsent = account.unsent.Intersect(range);
    account.unsent.Remove(range);
    for (Stream* stream : streams.Of(object))
    {
        if (!stream->GetWanted().Overlaps(range))
        {
            continue;
        }
        const RangeSet passed = downstream->OnEvict(*stream, lost);
        unsent.Remove(passed);
        // What was fetched for a listener waits in transit, as if it had never been admitted.
        for (const Listener& listener : stream->GetListeners())
        {
            const RangeSet& fetched = listener.transfer->viewing.GetFetched();
            if (!fetched.Overlaps({std::max(range.begin, stream->GetNext()), range.end}))
            {
                continue;
            }
            const RangeSet kept =
                listener.wanted.Intersect(fetched.Intersect(lost.Without(passed)));
            for (ByteRange run : kept.Intersect(unsent))
            {
                stream->transit.Put(run);
            }
            unsent.Remove(kept);
            stream->transit.PutCopies(kept);
        }
    }
    for (ByteRange run : unsent)
    {
        traces.waste({object, run, account.cause});
    }
}

} // namespace ns3::streaming
