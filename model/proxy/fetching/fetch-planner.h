// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FETCH_PLANNER_H
#define STREAMING_FETCH_PLANNER_H

#include "leaders.h"

namespace ns3::streaming
{

/// Works out which of a stream's bytes nothing will bring, and has the prefetcher ask for them.
class FetchPlanner : Uses<Agenda,
                          const Inventory,
                          const Keeper,
                          Fetcher,
                          Leaders,
                          const Store,
                          const CachePolicy,
                          PrefetchPolicy,
                          Upstream* const,
                          Downstream* const>
{
  public:
    using Uses::Uses;

    /// Runs the prefetcher, and sets when to run it again.
    void Plan(Stream& stream);
    /// The stream has sent bytes up to `end` that were not cached.
    void OnMiss(Stream& stream, uint64_t end);

  private:
    /// Cancels the stream's fetches of what leaders will bring. @return what it has yet to ask for
    RangeSet GetMissing(Stream& stream);
    /// @return the seconds by which a stream needs its bytes before play does, by its packets
    double GetHurry(const Stream& stream) const;
    /// Keeps a steered stream from fetching what it may never send. @return the end of the rest
    uint64_t LimitToHorizon(Stream& stream, double position);
    void Request(Stream& stream, const FetchOrder& order);
    /// @return the cache's segment; where bytes are due on request, widened to whole chunks
    std::optional<ByteRange> GetSegment(const Stream& stream, uint64_t byte) const;
};

} // namespace ns3::streaming

#endif // STREAMING_FETCH_PLANNER_H
