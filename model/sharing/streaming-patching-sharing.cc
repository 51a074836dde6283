// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-patching-sharing.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingPatchingSharing");
NS_OBJECT_ENSURE_REGISTERED(PatchingSharing);

TypeId
PatchingSharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::PatchingSharing")
                            .SetParent<SharingPolicy>()
                            .SetGroupName("Streaming");
    return tid;
}

void
PatchingSharing::Join(DeliveryPlan& plan)
{
    const RunningStream* full = plan.FindFullStream();
    m_joined = full && Patch(plan, *full, full->remaining.Intersect(plan.GetSuffix()));
    NS_LOG_INFO("The request for object " << plan.GetObject().id
                                          << (m_joined ? " joins a full stream"
                                              : full   ? " is too far behind the full stream"
                                                       : " finds no full stream"));
}

void
PatchingSharing::Start(DeliveryPlan& plan)
{
    if (!m_joined)
    {
        plan.Start(StreamKind::FULL, plan.GetSuffix());
    }
}

} // namespace ns3::streaming
