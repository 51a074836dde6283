// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FETCHER_H
#define STREAMING_FETCHER_H

#include "needs.h"

namespace ns3::streaming
{

/**
 * Brings bytes from upstream into the store or a stream's transit buffer: once if the cache keeps
 * them, and on the path of the viewing that needs them soonest.
 */
class Fetcher
{
  public:
    explicit Fetcher(ProxyState& state)
        : m_state(state)
    {
    }

    /// Gets bytes that a stream needs, unless the cache takes them from another stream or fetch.
    void Ask(Stream& stream, const FetchOrder& order);
    /// Has the stream's paced bytes come so many seconds before they are due.
    void SetAhead(Stream& stream, double ahead);
    /// Gets the object's admitted bytes that nothing is bringing yet.
    void FillStore(ObjectId object, const ServedViewing* requester);
    /// Lets the cache keep bytes that are in hand, and stores those that it has room for.
    void Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage);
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

    /// Bytes have come from upstream.
    void Accept(const Purpose& purpose, ByteRange range);
    /// Upstream will not finish a fetch. @return the transfers that depended on it
    std::vector<Transfer*> OnLost(const Fetch& fetch);

    /// @return what fetches will bring into the store
    RangeSet GetComing(ObjectId object) const;

  private:
    /// @return `purpose`, changed to suit whoever needs the bytes
    Purpose Suit(Purpose purpose, const Need& need) const;
    void Open(const Purpose& purpose, const RangeSet& bytes);
    void Assign(uint32_t fetch);
    /// Lets the cache keep those of `bytes` that other streams hold or await, and stores the
    /// former.
    void Reuse(ObjectId object, const RangeSet& bytes);
    /// Stores the admitted bytes of `range`, and cancels their fetches.
    void Keep(ObjectId object, ByteRange range);

    ProxyState& m_state;
};

} // namespace ns3::streaming

#endif // STREAMING_FETCHER_H
