// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GREEDY_SHARING_H
#define STREAMING_GREEDY_SHARING_H

#include "ns3/streaming-patching-sharing.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Always patches onto the running full stream, if only for as much of its end as can be stored.
class GreedySharing : public PatchingSharing
{
  public:
    static TypeId GetTypeId();

  protected:
    bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_GREEDY_SHARING_H
