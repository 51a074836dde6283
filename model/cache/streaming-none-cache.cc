// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-none-cache.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(NoneCache);

TypeId
NoneCache::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::NoneCache")
                            .SetParent<CachePolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<NoneCache>();
    return tid;
}

void
NoneCache::OnRequest(const CacheViewing&, double)
{
}

} // namespace ns3::streaming
