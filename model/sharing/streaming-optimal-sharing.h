// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_OPTIMAL_SHARING_H
#define STREAMING_OPTIMAL_SHARING_H

#include "ns3/streaming-demand-estimator.h"
#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Takes from any running stream whatever will come in time, and sends the rest as late as it can.
class OptimalSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan) override;
    void Start(DeliveryPlan& plan) override;

  private:
    DemandEstimator m_demand;
    bool m_startsAfresh{false}; ///< whether the request being planned starts a full stream
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_OPTIMAL_SHARING_H
