// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-revised-lazy-cache.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingRevisedLazyCache");
NS_OBJECT_ENSURE_REGISTERED(RevisedLazyCache);

TypeId
RevisedLazyCache::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::RevisedLazyCache")
                            .SetParent<LazyCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<RevisedLazyCache>();
    return tid;
}

uint64_t
RevisedLazyCache::Shrink(ObjectId object, Holding holding) const
{
    const uint64_t end = LazyCache::Shrink(object, holding);
    const uint64_t startup = GetStartupBytes(object);
    NS_LOG_INFO("Object " << object << " would shrink to " << end
                          << " bytes, and its startup length is " << startup);
    return end == 0 && startup < holding.end ? startup : end;
}

} // namespace ns3::streaming
