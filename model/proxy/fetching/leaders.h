// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LEADERS_H
#define STREAMING_LEADERS_H

#include "fetcher.h"

namespace ns3::streaming
{

/// Knows which streams, the leaders, will leave bytes for one behind them: in a memory buffer, or
/// in a cache that keeps bytes as they pass.
class Leaders : Uses<Agenda,
                     StreamTable,
                     Crowds,
                     Fetcher,
                     const Store,
                     const Memory,
                     const CachePolicy,
                     Downstream* const>
{
  public:
    using Uses::Uses;

    /// Bytes have come for a stream, or it has sent them, and the cache has had its say.
    void OnPassed(Stream& stream, ByteRange range, CachePolicy::Passage passage);
    /// Notes whether the stream's listener holds it up. Followers do not wait long for that.
    void SetBlocked(Stream& stream, bool blocked);
    /// Has the streams plan again that may be counting on this one.
    void ReplanFollowers(const Stream& stream);

    /// @return what a buffer holds or its readers will put into it, for a follower or for anyone
    RangeSet GetPromise(const MemoryBuffer& buffer, const Stream* follower = nullptr) const;
    /// @return the streams that count on getting what this one sends
    std::vector<Stream*> ListFollowers(const Stream& leader) const;
    /// @return what the streams ahead will leave for this one
    RangeSet GetRelayed(const Stream& stream);
    /// Gives the stream's fetch of `bytes` to a close leader that would otherwise ask anew.
    void PassOn(Stream& stream, const RangeSet& bytes);
    /// Takes over what the stream's followers have asked for of `range`. @return the rest
    RangeSet TakeOver(Stream& stream, ByteRange range);

  private:
    bool IsAhead(const Stream& leader, const Stream& follower) const;
    bool Leads(const Stream& leader, const Stream& follower, const MemoryBuffer& buffer) const;
    /// @return whether the cache keeps what the leader sends, a few seconds before the other needs
    /// it
    static bool LeavesClose(const Stream& leader, const Stream& other);
    /// @return the leaders of which that is so, oldest first
    std::vector<Stream*> ListClose(const Stream& stream) const;
    /// @return whether what the leader sends reaches the follower, through a buffer or the cache
    bool Feeds(const Stream& leader, const Stream& follower) const;

    /// The streams whose latest bytes the cache has kept as they came, and some that have ended.
    std::map<ObjectId, std::vector<StreamId>> m_keptArriving;
};

} // namespace ns3::streaming

#endif // STREAMING_LEADERS_H
