// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-exponential-cache.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(ExponentialCache);

TypeId
ExponentialCache::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::ExponentialCache")
                            .SetParent<SegmentCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<ExponentialCache>();
    return tid;
}

uint64_t
ExponentialCache::GetIndex(uint64_t byte) const
{
    uint64_t index = 0;
    for (uint64_t blocks = byte / GetBlockSize(); blocks > 0; blocks /= 2)
    {
        ++index;
    }
    return index;
}

uint64_t
ExponentialCache::GetStart(uint64_t index) const
{
    return index == 0 ? 0 : GetBlockSize() << std::min<uint64_t>(index - 1, 62);
}

} // namespace ns3::streaming
