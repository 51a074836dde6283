// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MERGING_SHARING_H
#define STREAMING_MERGING_SHARING_H

#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Each request starts a stream, and neighbouring streams merge until one is left.
class MergingSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan) override;
    void Start(DeliveryPlan& plan) override;
    bool Merges() const override;
    void PlanMerges(MergePlan& plan) override;

  private:
    double m_patience;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_MERGING_SHARING_H
