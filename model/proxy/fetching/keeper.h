// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_KEEPER_H
#define STREAMING_KEEPER_H

#include "../state/proxy-network.h"
#include "crowds.h"
#include "inventory.h"

namespace ns3::streaming
{

/// Answers for each byte that comes from upstream, until it has been sent or counted as waste.
class Keeper : Uses<Agenda,
                    StreamTable,
                    ViewingTable,
                    const FetchTable,
                    const Inventory,
                    Crowds,
                    Store,
                    CachePolicy,
                    Upstream* const,
                    Downstream* const,
                    const ProxyTraces>
{
  public:
    using Uses::Uses;

    /// Puts bytes that have come into the store, or into the transit of the purpose's stream.
    void Accept(const Purpose& purpose, ByteRange range);
    /// Bytes have come so late that it is not known what for.
    void Discard(ByteRange range);
    /// Offers the cache those of `bytes` that streams hold or await, and stores the former.
    void Reuse(ObjectId object, const RangeSet& bytes);
    /// A stream has sent `range`. @return whether any of it was fetched for the stream
    bool OnSent(Stream& stream, ByteRange range, Source source);
    /// Lets go of what a stream holds and no listener wants.
    void Release(Stream& stream);
    /// Lets go of what waits for a child to ask for it, before `end`.
    void ReleaseUnasked(ServedViewing& viewing, uint64_t end);
    /// Lets go of all that, and keeps no more.
    void CloseUnasked(ServedViewing& viewing);
    /// @param lost the part of `range` that had arrived
    void OnEvict(ObjectId object, ByteRange range, const RangeSet& lost);

    /// Notes whether the cache is offered the object's bytes, which it is not if they are a
    /// sibling's.
    void SetCaching(ObjectId object, bool caching);
    bool IsCaching(ObjectId object) const;

    /// The store wants these bytes fetched at once.
    void Demand(ObjectId object, ByteRange range);
    /// They have come, or will not.
    void EndDemand(ObjectId object, const RangeSet& bytes);
    const RangeSet& GetDemanded(ObjectId object) const;

  private:
    struct Account
    {
        RangeSet demanded;
        RangeSet unsent;    ///< cached, and never sent to anyone
        Cause cause;        ///< of the latest fetch into the store
        RangeSet sentTwins; ///< since their latest fetch, by another stream than it was for
        bool caching{true};
    };

    /// Lets the cache keep bytes that are in hand, and stores those that it has room for.
    void Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage);
    /// Stores the admitted bytes of `range`, and cancels their fetches.
    void Keep(ObjectId object, ByteRange range);
    void Release(ObjectId object,
                 TransitBuffer& transit,
                 const RangeSet& wanted,
                 const Cause& cause);
    /// Counts bytes as waste. A viewing that has no other copy no longer had them fetched for it.
    void Waste(ObjectId object, ByteRange range, const Cause& cause);
    /// Bytes have left the proxy, so a viewing that skipped them has no claim on another copy.
    void Forfeit(ObjectId object, ByteRange range);

    std::vector<Account> m_accounts{streams.CountObjects()};
};

} // namespace ns3::streaming

#endif // STREAMING_KEEPER_H
