// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-on-demand-prefetch.h"

#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingOnDemandPrefetch");
NS_OBJECT_ENSURE_REGISTERED(OnDemandPrefetch);

TypeId
OnDemandPrefetch::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::OnDemandPrefetch")
            .SetParent<PrefetchPolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<OnDemandPrefetch>()
            .AddAttribute("Span",
                          "Media that one request covers; upstream sends each byte of it when due.",
                          StringValue("10s"),
                          MakeTimeAccessor(&OnDemandPrefetch::m_span),
                          MakeTimeChecker(MilliSeconds(100)));
    return tid;
}

PrefetchPlan
OnDemandPrefetch::Plan(const PrefetchContext& context)
{
    PrefetchPlan plan;
    for (uint64_t byte = context.missing.Front().begin; byte != NO_BYTE;
         byte = context.missing.NextPresent(plan.orders.back().range.end))
    {
        if (context.object.TimeAt(byte) > context.position)
        {
            plan.revisitAt = context.object.TimeAt(byte);
            break;
        }
        plan.orders.push_back({context.GetPiece(byte, m_span.GetSeconds()), true});
        NS_LOG_INFO(plan.orders.back().range << " of object " << context.object.id
                                             << " begins to be due at " << context.position
                                             << " s");
    }
    return plan;
}

} // namespace ns3::streaming
