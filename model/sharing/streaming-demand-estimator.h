// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DEMAND_ESTIMATOR_H
#define STREAMING_DEMAND_ESTIMATOR_H

#include "ns3/streaming-delivery-plan.h"
#include "ns3/streaming-sharing-model.h"

#include <unordered_map>

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Estimates each object's request rate from the requests so far.
class DemandEstimator
{
  public:
    /// Counts the plan's request, unless it resumes. @return its length, rate and local prefix
    SharingModel Observe(const DeliveryPlan& plan);

  private:
    struct Requests
    {
        double first;
        uint64_t count;
    };

    std::unordered_map<ObjectId, Requests> m_requests;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_DEMAND_ESTIMATOR_H
