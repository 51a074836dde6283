// SPDX-License-Identifier: GPL-2.0-only

#include "zipf-cache.h"

#include "ns3/uinteger.h"

namespace ns3::streaming
{

/// Internal-popularity-based caching: the Zipf fit after a k-transformation that it learns.
class IpbCache : public ZipfCache
{
  public:
    static TypeId GetTypeId()
    {
        using Self = IpbCache;
        static TypeId tid =
            TypeId("ns3::streaming::IpbCache")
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

  private:
    void OnRequest(const CacheViewing& viewing, double now) override
    {
        ZipfCache::OnRequest(viewing, now);
        if (++m_requests % m_updateFrequency == 0)
        {
            ChooseTransformation();
        }
    }

    double GetK(std::size_t step) const
    {
        return std::max<double>(step * m_kStep, 1);
    }

    /// Takes the (kx, ky) with the highest R squared, weighted by popularity.
    void ChooseTransformation()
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
        Transform(GetK(best / choices), GetK(best % choices));
    }

    uint32_t m_updateFrequency;
    uint32_t m_kStep;
    uint32_t m_kSteps;
    uint32_t m_weighedVideos;
    uint64_t m_requests{0};
};

NS_OBJECT_ENSURE_REGISTERED(IpbCache);

} // namespace ns3::streaming
