// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DEADLINE_PREFETCH_H
#define STREAMING_DEADLINE_PREFETCH_H

#include "ns3/nstime.h"
#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-prefetchers
/// @{

/**
 * Starts at the last moment that lets all of the remainder arrive in time, and has upstream serve
 * the earliest deadline first. It asks piece by piece, so that little is wasted when a viewer
 * leaves, and bytes that reach the cache meanwhile are not fetched.
 */
class DeadlinePrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId();

    bool UsesDeadlines() const override;
    PrefetchPlan Plan(const PrefetchContext& context) override;

  private:
    /// @return the last position from which the missing bytes of `range`, in a row, are in time
    static double GetLatestStart(const PrefetchContext& context, ByteRange range);

    Time m_span;
    Time m_margin;
    uint32_t m_maxFetches;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_DEADLINE_PREFETCH_H
