// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/nstime.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/string.h"

namespace ns3::streaming
{

/// Asks for a byte when it is due.
class OnDemandPrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::streaming::OnDemandPrefetch")
                .SetParent<PrefetchPolicy>()
                .SetGroupName("Streaming")
                .AddConstructor<OnDemandPrefetch>()
                .AddAttribute(
                    "Span",
                    "Media that one request covers; upstream sends each byte of it when due.",
                    StringValue("10s"),
                    MakeTimeAccessor(&OnDemandPrefetch::m_span),
                    MakeTimeChecker(MilliSeconds(100)));
        return tid;
    }

    PrefetchPlan Plan(const PrefetchContext& context) override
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
        }
        return plan;
    }

  private:
    Time m_span;
};

NS_OBJECT_ENSURE_REGISTERED(OnDemandPrefetch);

} // namespace ns3::streaming
