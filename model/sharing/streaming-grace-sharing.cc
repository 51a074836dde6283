// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-grace-sharing.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingGraceSharing");
NS_OBJECT_ENSURE_REGISTERED(GraceSharing);

TypeId
GraceSharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::GraceSharing")
                            .SetParent<PatchingSharing>()
                            .SetGroupName("Streaming")
                            .AddConstructor<GraceSharing>();
    return tid;
}

bool
GraceSharing::Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered)
{
    NS_LOG_INFO("Stream " << full.id << " is " << full.gap << " s ahead, and the client stores "
                          << plan.GetRequest().clientBuffer << " s");
    return full.gap <= plan.GetRequest().clientBuffer && plan.TakeAll(full, offered);
}

} // namespace ns3::streaming
