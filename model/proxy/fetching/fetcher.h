// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FETCHER_H
#define STREAMING_FETCHER_H

#include "../state/agenda.h"
#include "keeper.h"
#include "needs.h"

namespace ns3::streaming
{

/// Asks upstream for bytes: once if the cache keeps them, and on the path of the viewing that needs
/// them soonest.
class Fetcher : Uses<Agenda,
                     StreamTable,
                     ViewingTable,
                     const FetchTable,
                     const Inventory,
                     Keeper,
                     const Store,
                     const CachePolicy,
                     const Leaders,
                     Upstream* const>
{
  public:
    using Uses::Uses;

    /// Gets bytes that a stream needs, unless the cache takes them from another stream or fetch.
    void Ask(Stream& stream, const FetchOrder& order);
    /// Has the stream's paced bytes come so many seconds before they are due.
    void SetAhead(Stream& stream, double ahead);
    /// Has those of the stream's paced bytes that lie in `range` come at once.
    void Unpace(Stream& stream, ByteRange range);
    /// The store wants bytes at once. FillStore must follow within the event.
    void OnAdmit(ObjectId object, ByteRange range);
    /// Gets the admitted bytes that nothing is bringing yet. @param requester who set that off
    void FillStore(const ServedViewing& requester);
    /// Likewise for all that is left.
    void FillStore();
    /// Passes on what a stream's fetches owe of `bytes` to another stream, which wants them.
    void HandOver(Stream& from, Stream& to, const RangeSet& bytes);
    /// Cancels what a stream's fetches owe of `bytes`.
    void Cancel(Stream& stream, const RangeSet& bytes);
    /// Passes on or cancels what the stream's listeners do not want any more.
    void Trim(Stream& stream);
    /// Cancels second fetches of admitted bytes, and finds each byte its path anew.
    void Review(ObjectId object);
    /// Cancels what was fetched only for the store and has lost its room there.
    void OnEvict(ObjectId object, ByteRange range);
    /// No cache, here or further up, need fetch this chunk any longer. Its stream is about to end.
    void OnAbandon(ObjectId object, ByteRange chunk);
    /// Has the store filled before the event ends, as admitted bytes will not come as expected.
    void Refill(const Purpose& purpose);

    /// Has what a fetch owed asked for again, as another server may have it.
    void OnInterrupted(const Purpose& purpose);

    /// Upstream will not finish a fetch. @return the transfers that depended on it
    std::vector<Transfer*> OnLost(const Fetch& fetch);

  private:
    /// The cache has admitted bytes of an object.
    struct Admission
    {
        ObjectId object;
        Agenda::Occasion occasion;
    };

    void Fill(const Admission& admission);
    /// Has fills stop yielding where they bring what the stream wants before `end`.
    void Hasten(const Stream& stream, uint64_t end);
    std::vector<Need> FindNeeds(const Purpose& purpose, const RangeSet& bytes) const;
    void Open(const Purpose& purpose, const RangeSet& bytes);
    void Move(uint32_t fetch, const Need& need, const Purpose& purpose);
    /// Gives each byte of a fetch to whoever needs it now, or cancels it.
    void Reassign(uint32_t fetch);

    std::vector<Admission> m_admitted;
};

} // namespace ns3::streaming

#endif // STREAMING_FETCHER_H
