// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SHARING_POLICY_H
#define STREAMING_SHARING_POLICY_H

#include "ns3/object.h"
#include "ns3/streaming-delivery-plan.h"
#include "ns3/streaming-merge-plan.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Decides who listens to which stream. The proxy multicasts whatever two viewings both take.
class SharingPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /// Chooses what the request takes from running streams. The buffer scheme chooses next.
    virtual void Join(DeliveryPlan& plan) = 0;
    /// Starts streams that later requests may join. By default, none.
    virtual void Start(DeliveryPlan& plan);
    /// Fixes its random streams, from `stream` on. @return how many it used
    virtual int64_t AssignStreams(int64_t stream);

    /// @return false if the scheme never looks at running streams, which saves listing them
    virtual bool Shares() const
    {
        return true;
    }

    /// @return whether the proxy should call PlanMerges
    virtual bool Merges() const
    {
        return false;
    }

    /**
     * Chooses afresh which streams merge, if Merges returns true. It is called when a stream of the
     * object begins, merges or ends, and when a viewer leaves, pauses or has another rate. A merge
     * that is under way goes on only if it is chosen again.
     */
    virtual void PlanMerges(MergePlan& plan);
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SHARING_POLICY_H
