// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-threshold-sharing.h"

#include "../common/ns3-versions.h"

#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingThresholdSharing");
NS_OBJECT_ENSURE_REGISTERED(ThresholdSharing);

TypeId
ThresholdSharing::GetTypeId()
{
    using Self = ThresholdSharing;
    static TypeId tid =
        TypeId("ns3::streaming::ThresholdSharing")
            .SetParent<PatchingSharing>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute(
                "Rule",
                "How the longest patch is found: Optimal, BreakEven (as published) or Fixed.",
                EnumValue(OPTIMAL),
                MakeEnumMemberAccessor(&Self::m_rule),
                MakeEnumChecker(OPTIMAL, "Optimal", BREAK_EVEN, "BreakEven", FIXED, "Fixed"))
            .AddAttribute("Threshold",
                          "The longest patch under the Fixed rule.",
                          StringValue("60s"),
                          MakeTimeAccessor(&Self::m_threshold),
                          MakeTimeChecker(Seconds(0)));
    return tid;
}

void
ThresholdSharing::Join(DeliveryPlan& plan)
{
    m_model = m_demand.Observe(plan);
    PatchingSharing::Join(plan);
}

bool
ThresholdSharing::Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered)
{
    const double threshold = GetThreshold(m_model);
    NS_LOG_INFO("Stream " << full.id << " needs a patch of " << full.gap - m_model.prefix
                          << " s, and the threshold is " << threshold << " s");
    return full.gap - m_model.prefix <= threshold + 1e-5 && plan.TakeAll(full, offered);
}

double
ThresholdSharing::GetThreshold(const SharingModel& model) const
{
    return m_rule == FIXED        ? m_threshold.GetSeconds()
           : m_rule == BREAK_EVEN ? model.GetBreakEvenThreshold()
                                  : model.GetOptimalThreshold();
}

} // namespace ns3::streaming
