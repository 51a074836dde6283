// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_EXPONENTIAL_CACHE_H
#define STREAMING_EXPONENTIAL_CACHE_H

#include "ns3/streaming-segment-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Segments of 1, 1, 2, 4... blocks.
class ExponentialCache : public SegmentCache
{
  public:
    static TypeId GetTypeId();

  protected:
    uint64_t GetIndex(uint64_t byte) const override;
    uint64_t GetStart(uint64_t index) const override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_EXPONENTIAL_CACHE_H
