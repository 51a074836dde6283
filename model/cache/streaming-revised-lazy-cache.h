// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_REVISED_LAZY_CACHE_H
#define STREAMING_REVISED_LAZY_CACHE_H

#include "ns3/streaming-lazy-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Lazy segmentation that gives up an object's startup length last.
class RevisedLazyCache : public LazyCache
{
  public:
    static TypeId GetTypeId();

  protected:
    uint64_t Shrink(ObjectId object, Holding holding) const override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_REVISED_LAZY_CACHE_H
