// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-fine-grained-cache.h"

#include "ns3/log.h"

#include <numeric>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingFineGrainedCache");
NS_OBJECT_ENSURE_REGISTERED(FineGrainedCache);

TypeId
FineGrainedCache::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::FineGrainedCache")
                            .SetParent<PopularityCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<FineGrainedCache>();
    return tid;
}

void
FineGrainedCache::OnAttach()
{
    PopularityCache::OnAttach();
    m_steps.resize(GetCatalog().GetN());
}

std::vector<uint32_t>
FineGrainedCache::GetCountedSeconds(const MediaObject& object) const
{
    std::vector<uint32_t> seconds(CountSeconds(object));
    std::iota(seconds.begin(), seconds.end(), 0);
    return seconds;
}

void
FineGrainedCache::Estimate(ObjectId object, bool)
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
    NS_LOG_INFO("The popularity of object " << object << " has " << steps.size() << " steps");
    uint64_t bytes = 0;
    for (Step& step : steps)
    {
        step.bytesSoFar = bytes += step.range.GetSize();
    }
}

std::vector<FineGrainedCache::Step>::const_iterator
FineGrainedCache::FindBelow(ObjectId object, double threshold) const
{
    return std::partition_point(m_steps[object].begin(),
                                m_steps[object].end(),
                                [threshold](const Step& step) { return step.count >= threshold; });
}

uint64_t
FineGrainedCache::CountAbove(ObjectId object, double threshold) const
{
    const auto below = FindBelow(object, threshold);
    return below == m_steps[object].begin() ? 0 : (below - 1)->bytesSoFar;
}

RangeSet
FineGrainedCache::GetAbove(ObjectId object, double threshold) const
{
    RangeSet above;
    std::for_each(m_steps[object].begin(),
                  FindBelow(object, threshold),
                  [&above](const Step& step) { above.Add(step.range); });
    return above;
}

} // namespace ns3::streaming
