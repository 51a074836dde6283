// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-optimal-sharing.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingOptimalSharing");
NS_OBJECT_ENSURE_REGISTERED(OptimalSharing);

TypeId
OptimalSharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::OptimalSharing")
                            .SetParent<SharingPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<OptimalSharing>();
    return tid;
}

void
OptimalSharing::Join(DeliveryPlan& plan)
{
    // The nearest streams come first: they cost the client the least storage.
    for (const RunningStream& stream : plan.GetRequest().streams)
    {
        RangeSet useful = stream.remaining;
        useful.Remove(plan.GetRequest().local);
        NS_LOG_LOGIC("Stream " << stream.id << ", " << stream.gap << " s ahead, offers " << useful);
        plan.Take(stream, useful);
    }
}

void
OptimalSharing::Start(DeliveryPlan& plan)
{
    NS_LOG_INFO("The request takes from " << plan.GetShares().size()
                                          << " streams, and starts one for " << plan.GetOpen());
    plan.Start(plan.GetShares().empty() ? StreamKind::FULL : StreamKind::PATCH,
               plan.GetRequest().range);
}

} // namespace ns3::streaming
