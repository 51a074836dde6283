// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-greedy-sharing.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingGreedySharing");
NS_OBJECT_ENSURE_REGISTERED(GreedySharing);

TypeId
GreedySharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::GreedySharing")
                            .SetParent<PatchingSharing>()
                            .SetGroupName("Streaming")
                            .AddConstructor<GreedySharing>();
    return tid;
}

bool
GreedySharing::Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered)
{
    const MediaObject& object = plan.GetObject();
    const double buffer = plan.GetRequest().clientBuffer;
    const uint64_t from =
        full.gap <= buffer ? 0 : object.ByteAt(object.TimeAt(offered.Back().end) - buffer);
    NS_LOG_INFO("Stream " << full.id << " is " << full.gap
                          << " s ahead, so the client takes it from byte " << from);
    plan.Take(full, offered.Intersect(ByteRange{from, NO_BYTE}));
    return true;
}

} // namespace ns3::streaming
