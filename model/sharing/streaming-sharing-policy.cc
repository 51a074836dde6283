// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-sharing-policy.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(SharingPolicy);

TypeId
SharingPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::SharingPolicy").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

void
SharingPolicy::Start(DeliveryPlan&)
{
}

void
SharingPolicy::PlanMerges(MergePlan&)
{
}

int64_t
SharingPolicy::AssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::streaming
