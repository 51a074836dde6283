// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FETCH_PLANNER_H
#define STREAMING_FETCH_PLANNER_H

#include "fetcher.h"

namespace ns3::streaming
{

/// Knows which of a stream's bytes are at the proxy or will be, and has the prefetcher ask for the
/// others.
class FetchPlanner
{
  public:
    FetchPlanner(ProxyState& state, Fetcher& fetcher)
        : m_state(state),
          m_fetcher(fetcher)
    {
    }

    /// Runs the prefetcher, and sets when to run it again.
    void Plan(Stream& stream);
    /// @return what a buffer holds or its readers will put into it
    RangeSet GetPromise(const MemoryBuffer& buffer, const Stream* follower) const;

  private:
    bool IsAhead(const Stream& leader, const Stream& follower) const;
    bool Leads(const Stream& leader, const Stream& follower, const MemoryBuffer& buffer) const;
    /// @return whether what the leader sends reaches the follower, through a buffer or the cache
    bool Feeds(const Stream& leader, const Stream& follower) const;
    /// @return what the streams ahead will leave for this one, in buffers or in the cache
    RangeSet GetRelayed(const Stream& stream) const;
    /// Gives the stream's fetch of `bytes` to a close leader that would otherwise ask for them
    /// anew.
    void PassOn(Stream& stream, const RangeSet& bytes);
    /// @return the end of what a stream that is to merge will surely send from a fetch
    uint64_t GetHorizon(Stream& stream, double position);
    /// Cancels the stream's fetches of relayed bytes. @return what it has yet to ask for
    RangeSet GetMissing(Stream& stream);
    void Request(Stream& stream, const FetchOrder& order);
    /// @return the cache's segment; for an adaptive player, widened to whole chunks
    std::optional<ByteRange> GetSegment(const Stream& stream, uint64_t byte) const;

    ProxyState& m_state;
    Fetcher& m_fetcher;
};

} // namespace ns3::streaming

#endif // STREAMING_FETCH_PLANNER_H
