// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-uniform-cache.h"

#include "../common/read-at-start.h"

#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(UniformCache);

TypeId
UniformCache::GetTypeId()
{
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
    static TypeId tid =
        TypeId("ns3::streaming::UniformCache")
            .SetParent<SegmentCache>()
            .SetGroupName("Streaming")
            .AddConstructor<UniformCache>()
            .AddAttribute("SegmentSize",
                          "Bytes of a segment.",
                          UintegerValue(1'000'000),
                          atStart(MakeUintegerAccessor(&UniformCache::m_segmentSize)),
                          MakeUintegerChecker<uint64_t>(1, Catalog::MAX_OBJECT_SIZE));
    return tid;
}

uint64_t
UniformCache::GetIndex(uint64_t byte) const
{
    return byte / m_segmentSize;
}

uint64_t
UniformCache::GetStart(uint64_t index) const
{
    return index * m_segmentSize;
}

} // namespace ns3::streaming
