// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ACTIVE_PREFETCH_H
#define STREAMING_ACTIVE_PREFETCH_H

#include "ns3/nstime.h"
#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-prefetchers
/// @{

/// Hyper Proxy's active prefetching: each segment as late as it can start and still be in time.
class ActivePrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId();

    PrefetchPlan Plan(const PrefetchContext& context) override;

  private:
    ByteRange GetSegment(const PrefetchContext& context, uint64_t byte) const;

    Time m_segmentLength;
    Time m_shortestSegment;
    Time m_margin;
    uint32_t m_maxFetches;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_ACTIVE_PREFETCH_H
