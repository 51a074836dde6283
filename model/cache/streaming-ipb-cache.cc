// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ipb-cache.h"

#include "ns3/log.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingIpbCache");
NS_OBJECT_ENSURE_REGISTERED(IpbCache);

TypeId
IpbCache::GetTypeId()
{
    using Self = IpbCache;
    static TypeId tid = TypeId("ns3::streaming::IpbCache")
                            .SetParent<ZipfCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Self>()
                            .AddAttribute("UpdateFrequency",
                                          "Requests between two choices of kx and ky.",
                                          UintegerValue(100),
                                          MakeUintegerAccessor(&Self::m_updateFrequency),
                                          MakeUintegerChecker<uint32_t>(1))
                            .AddAttribute("KStep",
                                          "kx and ky are 1 or a multiple of this.",
                                          UintegerValue(50),
                                          MakeUintegerAccessor(&Self::m_kStep),
                                          MakeUintegerChecker<uint32_t>(1, 100000))
                            .AddAttribute("KSteps",
                                          "How many multiples are tried.",
                                          UintegerValue(8),
                                          MakeUintegerAccessor(&Self::m_kSteps),
                                          MakeUintegerChecker<uint32_t>(0, 100))
                            .AddAttribute("WeighedVideos",
                                          "How many of the most popular videos that choice weighs.",
                                          UintegerValue(256),
                                          MakeUintegerAccessor(&Self::m_weighedVideos),
                                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

void
IpbCache::OnRequest(const CacheViewing& viewing, double now)
{
    ZipfCache::OnRequest(viewing, now);
    if (++m_requests % m_updateFrequency == 0)
    {
        ChooseTransformation();
    }
}

double
IpbCache::GetK(std::size_t step) const
{
    return std::max<double>(step * m_kStep, 1);
}

void
IpbCache::ChooseTransformation()
{
    std::vector<ObjectId> videos = GetRecorded();
    const auto last = videos.begin() + std::min<std::size_t>(videos.size(), m_weighedVideos);
    std::partial_sort(videos.begin(), last, videos.end(), [this](ObjectId a, ObjectId b) {
        return std::pair(GetCounts(a).front(), b) > std::pair(GetCounts(b).front(), a);
    });
    videos.erase(last, videos.end());
    const std::size_t choices = m_kSteps + 1;
    std::vector<double> scores(choices * choices);
    std::vector<std::vector<double>> ys(choices);
    for (ObjectId video : videos)
    {
        for (std::size_t j = 0; j < choices; ++j)
        {
            ys[j] = GetLogCounts(video, GetK(j));
        }
        for (std::size_t i = 0; i < choices; ++i)
        {
            const std::vector<double> x = GetLogPositions(video, GetK(i));
            for (std::size_t j = 0; j < choices; ++j)
            {
                scores[i * choices + j] +=
                    GetCounts(video).front() * GetGoodness(Regress(x, ys[j]), x, ys[j]);
            }
        }
    }
    const std::size_t best = std::max_element(scores.begin(), scores.end()) - scores.begin();
    NS_LOG_INFO("kx = " << GetK(best / choices) << " and ky = " << GetK(best % choices) << " fit "
                        << videos.size() << " objects best");
    Transform(GetK(best / choices), GetK(best % choices));
}

} // namespace ns3::streaming
