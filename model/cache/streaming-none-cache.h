// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NONE_CACHE_H
#define STREAMING_NONE_CACHE_H

#include "ns3/streaming-cache-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Keeps nothing.
class NoneCache : public CachePolicy
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnRequest(const CacheViewing& viewing, double now) override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_NONE_CACHE_H
