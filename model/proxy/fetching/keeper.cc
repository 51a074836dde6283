// SPDX-License-Identifier: GPL-2.0-only

#include "keeper.h"

namespace ns3::streaming
{

namespace
{

/// @return the viewing's first stream that wants any of `range`, or null
Stream*
FindStream(const ServedViewing& viewing, ByteRange range)
{
    for (const Transfer* transfer : viewing.GetTransfers())
    {
        for (Stream* stream : transfer->GetStreams())
        {
            if (stream->GetWanted().Overlaps(range))
            {
                return stream;
            }
        }
    }
    return nullptr;
}

/// @return those of `bytes` that are not in transit for the viewing
RangeSet
GetLacking(const ServedViewing& viewing, RangeSet bytes)
{
    for (const Transfer* transfer : viewing.GetTransfers())
    {
        for (const Stream* stream : transfer->GetStreams())
        {
            bytes = stream->transit.GetLacking(std::move(bytes));
        }
    }
    return viewing.unasked ? viewing.unasked->GetLacking(std::move(bytes)) : bytes;
}

} // namespace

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
Keeper::SetCaching(ObjectId object, bool caching)
{
    m_accounts[object].caching = caching;
}

bool
Keeper::IsCaching(ObjectId object) const
{
    return m_accounts[object].caching;
}

void
Keeper::Accept(const Purpose& purpose, ByteRange range)
{
    const ObjectId object = purpose.object;
    traces.fetch({object, range, purpose.cause});
    m_accounts[object].sentTwins.Remove(range);
    const RangeSet& cached = store.GetCached(object);
    ServedViewing* viewing = viewingTable.Find(purpose.viewing);
    Stream* stream = streams.Find(purpose.stream);
    // A fill that has lost its room on the way is still of use to its viewing.
    const bool isStray = !stream && viewing && viewing->object.id == object &&
                         !store.GetAdmitted(object).Covers(range);
    if (isStray && (stream = FindStream(*viewing, range)))
    {
        agenda.Wake(*stream);
    }
    uint64_t kept = 0;
    const auto keep = [&](ByteRange part, uint64_t added) {
        kept += added;
        if (viewing && added > 0)
        {
            viewing->NoteFetched(object, part);
        }
    };
    const auto hold = [&](ByteRange part) {
        const RangeSet wanted = stream ? stream->GetWanted().Intersect(part) : RangeSet{};
        for (ByteRange bit : stream ? wanted.Without(stream->transit.GetFetched()) : RangeSet{})
        {
            keep(bit, stream->transit.Put(bit, purpose.viewing));
        }
        for (ByteRange bit : isStray && viewing->unasked
                                 ? wanted.GetGaps(part.Intersect({viewing->GetReached(), NO_BYTE}))
                                       .Without(viewing->unasked->GetFetched())
                                 : RangeSet{})
        {
            keep(bit, viewing->unasked->Put(bit, viewing->id));
        }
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
            else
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
    const Cause cause{agenda.Now(), agenda.GetOccasion().cause.isViewer};
    traces.fetch({0, range, cause});
    traces.waste({0, range, cause});
}

void
Keeper::Reuse(ObjectId object, const RangeSet& bytes)
{
    const RangeSet inHand = inventory.GetInHand(object, bytes);
    if (cache.FollowsBytes() && IsCaching(object))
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
    const auto take = [&](TransitBuffer& transit, const Cause& cause) {
        const RangeSet moved = transit.Take(unmoved);
        unmoved.Remove(moved);
        account.unsent.Add(moved);
        account.cause = moved.IsEmpty() ? account.cause : cause;
    };
    for (Stream* stream : streams.Of(object))
    {
        take(stream->transit, stream->cause);
    }
    for (ServedViewing* viewing : viewingTable.Of(object))
    {
        if (viewing->unasked)
        {
            take(*viewing->unasked, viewing->cause);
        }
    }
    for (ByteRange run : stored)
    {
        Keep(object, run);
    }
}

void
Keeper::Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage)
{
    if (cache.FollowsBytes() && IsCaching(object))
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
    if (stream.transit.GetTwins().Overlaps(range))
    {
        m_accounts[stream.object.id].sentTwins.Add(stream.transit.GetTwins().Intersect(range));
    }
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
    // What another stream has sent or will send a twin of is not wasted.
    TransitBuffer& transit = stream.transit;
    transit.Take(m_accounts[stream.object.id].sentTwins.Without(stream.GetWanted()));
    const std::vector<Stream*>& others = streams.Of(stream.object.id);
    RangeSet left = transit.GetFetched().Without(stream.GetWanted());
    for (auto other = others.begin(); !left.IsEmpty() && other != others.end(); ++other)
    {
        if (const RangeSet twins = (*other)->transit.GetTwins().Intersect(left);
            *other != &stream && !twins.IsEmpty())
        {
            transit.HandOver((*other)->transit, twins, twins);
            left.Remove(twins);
        }
    }
    Release(stream.object.id, stream.transit, stream.GetWanted(), stream.cause);
}

void
Keeper::ReleaseUnasked(ServedViewing& viewing, uint64_t end)
{
    if (viewing.unasked)
    {
        Release(viewing.object.id, *viewing.unasked, {{end, NO_BYTE}}, viewing.cause);
    }
}

void
Keeper::CloseUnasked(ServedViewing& viewing)
{
    // The cache is offered these bytes, and what it evicts for them must not come back here.
    TransitBuffer unasked = std::move(*viewing.unasked);
    viewing.unasked.reset();
    Release(viewing.object.id, unasked, {}, viewing.cause);
    unasked.Close();
}

void
Keeper::Release(ObjectId object, TransitBuffer& transit, const RangeSet& wanted, const Cause& cause)
{
    const RangeSet dropped = transit.Retain(wanted);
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
        for (uint32_t id : transit.GetPayers())
        {
            if (ServedViewing* payer = viewingTable.Find(id); payer && payer->object.id == object)
            {
                payer->Forfeit(run);
            }
        }
        Waste(object, run, cause);
    }
}

void
Keeper::Waste(ObjectId object, ByteRange range, const Cause& cause)
{
    traces.waste({object, range, cause});
    Forfeit(object, range);
    for (ServedViewing* viewing : viewingTable.Of(object))
    {
        const RangeSet claimed = viewing->GetFetched().Intersect(range).Without(viewing->GetSent());
        for (ByteRange run : GetLacking(*viewing, claimed.Without(store.GetCached(object))))
        {
            viewing->Forfeit(run);
        }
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
    // What was fetched for a viewing waits in transit, as if it had never been admitted.
    const auto hold =
        [&unsent](TransitBuffer& transit, const RangeSet& kept, const ServedViewing& viewing) {
            for (ByteRange run : kept.Intersect(unsent).Without(transit.GetFetched()))
            {
                transit.Put(run, viewing.id);
                unsent.Remove(run);
            }
            transit.PutCopies(kept);
        };
    for (Stream* stream : streams.Of(object))
    {
        if (!stream->GetWanted().Overlaps(range))
        {
            continue;
        }
        const RangeSet passed = downstream->OnEvict(*stream, lost);
        unsent.Remove(passed);
        for (const Listener& listener : stream->GetListeners())
        {
            const RangeSet& fetched = listener.transfer->viewing.GetFetched();
            if (!fetched.Overlaps({std::max(range.begin, stream->GetNext()), range.end}))
            {
                continue;
            }
            const RangeSet kept =
                listener.wanted.Intersect(fetched.Intersect(lost.Without(passed)));
            hold(stream->transit, kept, listener.transfer->viewing);
            // The stream had a copy of its own, which may have been fetched for another.
            for (ByteRange run :
                 stream->transit.GetPayers().size() > 1 ? kept.Intersect(unsent) : RangeSet{})
            {
                listener.transfer->viewing.Forfeit(run);
            }
        }
    }
    for (ServedViewing* viewing : viewingTable.Of(object))
    {
        if (viewing->unasked)
        {
            const RangeSet ahead = lost.Intersect(ByteRange{viewing->GetReached(), NO_BYTE});
            hold(*viewing->unasked,
                 GetLacking(*viewing, viewing->GetFetched().Intersect(ahead)),
                 *viewing);
        }
    }
    for (ByteRange run : unsent)
    {
        Waste(object, run, account.cause);
    }
}

} // namespace ns3::streaming
