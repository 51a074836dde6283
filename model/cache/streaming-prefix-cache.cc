// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-prefix-cache.h"

#include "ns3/string.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(PrefixCache);

TypeId
PrefixCache::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::PrefixCache")
                            .SetParent<LruCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<PrefixCache>()
                            .AddAttribute("Length",
                                          "How much of each object is kept.",
                                          StringValue("60s"),
                                          MakeTimeAccessor(&PrefixCache::m_length),
                                          MakeTimeChecker(Seconds(0)));
    return tid;
}

uint64_t
PrefixCache::GetKeptBytes(const MediaObject& object) const
{
    return object.ByteAt(m_length.GetSeconds());
}

} // namespace ns3::streaming
