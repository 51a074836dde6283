// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GRACE_SHARING_H
#define STREAMING_GRACE_SHARING_H

#include "ns3/streaming-patching-sharing.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Patches while the client can store the gap, and otherwise starts a new full stream.
class GraceSharing : public PatchingSharing
{
  public:
    static TypeId GetTypeId();

  protected:
    bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_GRACE_SHARING_H
