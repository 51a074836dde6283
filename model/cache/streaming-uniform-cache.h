// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UNIFORM_CACHE_H
#define STREAMING_UNIFORM_CACHE_H

#include "ns3/streaming-segment-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Segments of one size.
class UniformCache : public SegmentCache
{
  public:
    static TypeId GetTypeId();

  protected:
    uint64_t GetIndex(uint64_t byte) const override;
    uint64_t GetStart(uint64_t index) const override;

  private:
    uint64_t m_segmentSize;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_UNIFORM_CACHE_H
