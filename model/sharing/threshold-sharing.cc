// SPDX-License-Identifier: GPL-2.0-only

#include "../common/ns3-versions.h"
#include "patching-sharing.h"

#include "ns3/nstime.h"
#include "ns3/streaming-sharing-model.h"
#include "ns3/string.h"

#include <unordered_map>

namespace ns3::streaming
{

/// Patching with a cached prefix and a threshold on the length of a patch.
class ThresholdSharing : public PatchingSharing
{
  public:
    enum Rule
    {
        OPTIMAL,
        BREAK_EVEN,
        FIXED,
    };

    static TypeId GetTypeId()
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

    void Join(DeliveryPlan& plan) override
    {
        Requests& requests =
            m_requests.try_emplace(plan.GetObject().id, Requests{plan.GetRequest().now, 0})
                .first->second;
        requests.count += !plan.GetRequest().resumed;
        PatchingSharing::Join(plan);
    }

  private:
    struct Requests
    {
        double first;
        uint64_t count;
    };

    bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) override
    {
        const MediaObject& object = plan.GetObject();
        const DeliveryRequest& request = plan.GetRequest();
        const Requests& seen = m_requests.at(object.id);
        const SharingModel model{object.GetLength(request.range),
                                 std::max<double>(seen.count - 1.0, 1) /
                                     std::max(request.now - seen.first, 1e-3),
                                 object.GetLength({request.range.begin, plan.GetSuffix().begin})};
        const double threshold = m_rule == FIXED        ? m_threshold.GetSeconds()
                                 : m_rule == BREAK_EVEN ? model.GetBreakEvenThreshold()
                                                        : model.GetOptimalThreshold();
        return full.gap - model.prefix <= threshold + 1e-5 && plan.TakeAll(full, offered);
    }

    Rule m_rule;
    Time m_threshold;
    std::unordered_map<ObjectId, Requests> m_requests;
};

NS_OBJECT_ENSURE_REGISTERED(ThresholdSharing);

} // namespace ns3::streaming
