// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ON_DEMAND_PREFETCH_H
#define STREAMING_ON_DEMAND_PREFETCH_H

#include "ns3/nstime.h"
#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-prefetchers
/// @{

/// Asks for a byte when it is due.
class OnDemandPrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId();

    PrefetchPlan Plan(const PrefetchContext& context) override;

  private:
    Time m_span;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_ON_DEMAND_PREFETCH_H
