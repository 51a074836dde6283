// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PATCHING_SHARING_H
#define STREAMING_PATCHING_SHARING_H

#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// The patching family: join the nearest full stream and patch the rest, or start a full stream.
class PatchingSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan) override;
    void Start(DeliveryPlan& plan) override;

  protected:
    /// Takes from `full` what the scheme wants of `offered`. @return false to start a new stream
    virtual bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) = 0;

  private:
    bool m_joined{false};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_PATCHING_SHARING_H
