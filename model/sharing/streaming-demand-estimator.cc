// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-demand-estimator.h"

namespace ns3::streaming
{

SharingModel
DemandEstimator::Observe(const DeliveryPlan& plan)
{
    const MediaObject& object = plan.GetObject();
    const DeliveryRequest& request = plan.GetRequest();
    Requests& seen = m_requests.try_emplace(object.id, Requests{request.now, 0}).first->second;
    seen.count += !request.resumed;
    return {object.GetLength(request.range),
            std::max<double>(seen.count - 1.0, 1) / std::max(request.now - seen.first, 1e-3),
            object.GetLength({request.range.begin, plan.GetSuffix().begin})};
}

} // namespace ns3::streaming
