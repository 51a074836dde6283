// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_THRESHOLD_SHARING_H
#define STREAMING_THRESHOLD_SHARING_H

#include "ns3/nstime.h"
#include "ns3/streaming-demand-estimator.h"
#include "ns3/streaming-patching-sharing.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Patching with a cached prefix and a threshold on the length of a patch.
class ThresholdSharing : public PatchingSharing
{
  public:
    /// How the longest patch is found.
    enum Rule
    {
        OPTIMAL,
        BREAK_EVEN,
        FIXED,
    };

    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan) override;
    /// @return the longest patch under its rule, in seconds
    double GetThreshold(const SharingModel& model) const;

  protected:
    bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) override;

  private:
    Rule m_rule;
    Time m_threshold;
    DemandEstimator m_demand;
    SharingModel m_model; ///< of the request being planned
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_THRESHOLD_SHARING_H
