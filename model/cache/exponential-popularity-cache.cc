// SPDX-License-Identifier: GPL-2.0-only

#include "popularity-cache.h"

#include "ns3/string.h"

#include <cmath>

namespace ns3::streaming
{

/// Assumes that the i-th of an object's doubling segments has 1/i of its viewers.
class ExponentialPopularityCache : public PopularityCache
{
  public:
    static TypeId GetTypeId()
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

  private:
    void OnAttach() override
    {
        PopularityCache::OnAttach();
        m_firstSeconds = m_firstLength.GetSeconds();
    }

    std::vector<uint32_t> GetCountedSeconds(const MediaObject&) const override
    {
        return {0};
    }

    void Estimate(ObjectId, bool) override
    {
    }

    uint64_t CountAbove(ObjectId object, double threshold) const override
    {
        const auto segments =
            static_cast<int>(std::min(GetCounts(object).front() / threshold, 64.0));
        return GetMedia(object).ByteAt(m_firstSeconds * (std::ldexp(1.0, segments) - 1));
    }

    Time m_firstLength;
    double m_firstSeconds{0};
};

NS_OBJECT_ENSURE_REGISTERED(ExponentialPopularityCache);

} // namespace ns3::streaming
