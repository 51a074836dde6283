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
    Requests& requests =
        m_requests.try_emplace(plan.GetObject().id, Requests{plan.GetRequest().now, 0})
            .first->second;
    requests.count += !plan.GetRequest().resumed;
    PatchingSharing::Join(plan);
}

bool
ThresholdSharing::Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered)
{
    const MediaObject& object = plan.GetObject();
    const DeliveryRequest& request = plan.GetRequest();
    const Requests& seen = m_requests.at(object.id);
    const SharingModel model{object.GetLength(request.range),
                             std::max<double>(seen.count - 1.0, 1) /
                                 std::max(request.now - seen.first, 1e-3),
                             object.GetLength({request.range.begin, plan.GetSuffix().begin})};
    const double threshold = GetThreshold(model);
    NS_LOG_INFO("Stream " << full.id << " needs a patch of " << full.gap - model.prefix
                          << " s, and the threshold is " << threshold << " s");
    return full.gap - model.prefix <= threshold + 1e-5 && plan.TakeAll(full, offered);
}

double
ThresholdSharing::GetThreshold(const SharingModel& model) const
{
    return m_rule == FIXED        ? m_threshold.GetSeconds()
           : m_rule == BREAK_EVEN ? model.GetBreakEvenThreshold()
                                  : model.GetOptimalThreshold();
}

} // namespace ns3::streaming
