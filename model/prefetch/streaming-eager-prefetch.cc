// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-eager-prefetch.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingEagerPrefetch");
NS_OBJECT_ENSURE_REGISTERED(EagerPrefetch);

TypeId
EagerPrefetch::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::EagerPrefetch")
                            .SetParent<PrefetchPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<EagerPrefetch>();
    return tid;
}

PrefetchPlan
EagerPrefetch::Plan(const PrefetchContext& context)
{
    NS_LOG_INFO("All that is missing of object " << context.object.id
                                                 << " is fetched: " << context.missing);
    PrefetchPlan plan;
    for (ByteRange run : context.missing)
    {
        plan.orders.push_back({run});
    }
    return plan;
}

} // namespace ns3::streaming
