// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_EAGER_PREFETCH_H
#define STREAMING_EAGER_PREFETCH_H

#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-prefetchers
/// @{

/// Asks for all that is missing when the viewing arrives.
class EagerPrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId();

    PrefetchPlan Plan(const PrefetchContext& context) override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_EAGER_PREFETCH_H
