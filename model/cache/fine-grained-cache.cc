// SPDX-License-Identifier: GPL-2.0-only

#include "popularity-cache.h"

#include <numeric>

namespace ns3::streaming
{

/// Counts the viewers of every second.
class FineGrainedCache : public PopularityCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::FineGrainedCache")
                                .SetParent<PopularityCache>()
                                .SetGroupName("Streaming")
                                .AddConstructor<FineGrainedCache>();
        return tid;
    }

  private:
    /// Seconds in a row with one count.
    struct Step
    {
        uint32_t count;
        ByteRange range;
        uint64_t bytesSoFar; ///< of this step and the more popular ones
    };

    void OnAttach() override
    {
        PopularityCache::OnAttach();
        m_steps.resize(GetCatalog().GetN());
    }

    std::vector<uint32_t> GetCountedSeconds(const MediaObject& object) const override
    {
        std::vector<uint32_t> seconds(CountSeconds(object));
        std::iota(seconds.begin(), seconds.end(), 0);
        return seconds;
    }

    void Estimate(ObjectId object, bool) override
    {
        const MediaObject& media = GetMedia(object);
        const Counts& counts = GetCounts(object);
        std::vector<Step>& steps = m_steps[object];
        steps.clear();
        for (std::size_t begin = 0, end = 1; begin < counts.size(); ++end)
        {
            if (end == counts.size() || counts[end] != counts[begin])
            {
                steps.push_back({counts[begin], {media.ByteAt(begin), media.ByteAt(end)}, 0});
                begin = end;
            }
        }
        std::stable_sort(steps.begin(), steps.end(), [](const Step& a, const Step& b) {
            return a.count > b.count;
        });
        uint64_t bytes = 0;
        for (Step& step : steps)
        {
            step.bytesSoFar = bytes += step.range.GetSize();
        }
    }

    std::vector<Step>::const_iterator FindBelow(ObjectId object, double threshold) const
    {
        return std::partition_point(
            m_steps[object].begin(),
            m_steps[object].end(),
            [threshold](const Step& step) { return step.count >= threshold; });
    }

    uint64_t CountAbove(ObjectId object, double threshold) const override
    {
        const auto below = FindBelow(object, threshold);
        return below == m_steps[object].begin() ? 0 : (below - 1)->bytesSoFar;
    }

    RangeSet GetAbove(ObjectId object, double threshold) const override
    {
        RangeSet above;
        std::for_each(m_steps[object].begin(),
                      FindBelow(object, threshold),
                      [&above](const Step& step) { above.Add(step.range); });
        return above;
    }

    std::vector<std::vector<Step>> m_steps;
};

NS_OBJECT_ENSURE_REGISTERED(FineGrainedCache);

} // namespace ns3::streaming
