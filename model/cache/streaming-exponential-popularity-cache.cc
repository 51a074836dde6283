// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-exponential-popularity-cache.h"

#include "ns3/string.h"

#include <cmath>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(ExponentialPopularityCache);

TypeId
ExponentialPopularityCache::GetTypeId()
{
    using Self = ExponentialPopularityCache;
    static TypeId tid = TypeId("ns3::streaming::ExponentialPopularityCache")
                            .SetParent<PopularityCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Self>()
                            .AddAttribute("FirstLength",
                                          "The first segment, which the paper leaves open; "
                                          "each later one is twice the one before.",
                                          StringValue("1s"),
                                          MakeTimeAccessor(&Self::m_firstLength),
                                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

void
ExponentialPopularityCache::OnAttach()
{
    PopularityCache::OnAttach();
    m_firstSeconds = m_firstLength.GetSeconds();
}

std::vector<uint32_t>
ExponentialPopularityCache::GetCountedSeconds(const MediaObject&) const
{
    return {0};
}

void
ExponentialPopularityCache::Estimate(ObjectId, bool)
{
}

uint64_t
ExponentialPopularityCache::CountAbove(ObjectId object, double threshold) const
{
    const auto segments = static_cast<int>(std::min(GetCounts(object).front() / threshold, 64.0));
    return GetMedia(object).ByteAt(m_firstSeconds * (std::ldexp(1.0, segments) - 1));
}

} // namespace ns3::streaming
