// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-popularity-cache.h"

#include "../common/read-at-start.h"

#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingPopularityCache");
NS_OBJECT_ENSURE_REGISTERED(PopularityCache);

TypeId
PopularityCache::GetTypeId()
{
    using Self = PopularityCache;
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
    static TypeId tid = TypeId("ns3::streaming::PopularityCache")
                            .SetParent<CachePolicy>()
                            .SetGroupName("Streaming")
                            .AddAttribute("Day",
                                          "The unit of the history window.",
                                          StringValue("1d"),
                                          atStart(MakeTimeAccessor(&Self::m_day)),
                                          MakeTimeChecker(Seconds(1)))
                            .AddAttribute("Window",
                                          "Days of history, today included.",
                                          UintegerValue(7),
                                          MakeUintegerAccessor(&Self::m_window),
                                          MakeUintegerChecker<uint32_t>(1, 100000))
                            .AddAttribute("VideosPerViewing",
                                          "With more videos on record than this, the allocation is "
                                          "redone only every so many viewings.",
                                          UintegerValue(16),
                                          MakeUintegerAccessor(&Self::m_videosPerViewing),
                                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

uint32_t
PopularityCache::CountSeconds(const MediaObject& object)
{
    return std::ceil(object.duration);
}

RangeSet
PopularityCache::GetAbove(ObjectId object, double threshold) const
{
    return {{0, CountAbove(object, threshold)}};
}

uint32_t
PopularityCache::GetExtraValues() const
{
    return 2; // its length, and the cached length
}

void
PopularityCache::OnAttach()
{
    m_videos.resize(GetCatalog().GetN());
}

void
PopularityCache::OnRequest(const CacheViewing& viewing, double now)
{
    MoveWindow(now);
    const MediaObject& object = GetMedia(viewing.object);
    Video& video = m_videos[object.id];
    if (video.seconds.empty())
    {
        video.seconds = GetCountedSeconds(object);
        video.totals.assign(video.seconds.size(), 0);
        m_recorded.push_back(object.id);
        m_values += video.seconds.size() * m_window + GetExtraValues();
        m_peakValues = std::max(m_peakValues, m_values);
        Estimate(object.id, false);
    }
    // Room that nothing has claimed goes to whatever passes.
    for (ByteRange gap : GetStore().GetAdmitted(object.id).GetGaps(object.GetRange()))
    {
        GetStore().Reserve(object.id, gap.Intersect({0, gap.begin + GetStore().GetFree()}));
    }
}

void
PopularityCache::OnEnd(const CacheViewing& viewing, double now)
{
    const MediaObject& object = GetMedia(viewing.object);
    Video& video = m_videos[object.id];
    const auto today = static_cast<int64_t>(now / m_day.GetSeconds());
    if (video.days.empty() || video.days.back().first != today)
    {
        video.days.emplace_back(today, Counts(video.seconds.size()));
    }
    std::size_t next = 0;
    for (ByteRange run : viewing.played)
    {
        // A second counts once if any of it was played.
        const double end = object.TimeAt(run.end) - 1e-4;
        const auto first = static_cast<uint32_t>(object.TimeAt(run.begin) + 1e-4);
        next = std::lower_bound(video.seconds.begin() + next, video.seconds.end(), first) -
               video.seconds.begin();
        for (; next < video.seconds.size() && video.seconds[next] < end; ++next)
        {
            ++video.days.back().second[next];
            m_highestCount = std::max(m_highestCount, ++video.totals[next]);
        }
    }
    Estimate(object.id, true);
    MoveWindow(now);
    m_credit += m_videosPerViewing;
    if (m_credit >= m_recorded.size())
    {
        Allocate();
    }
}

void
PopularityCache::MoveWindow(double now)
{
    const auto today = static_cast<int64_t>(now / m_day.GetSeconds());
    if (std::exchange(m_today, today) == today)
    {
        return;
    }
    std::vector<ObjectId> kept;
    for (ObjectId object : m_recorded)
    {
        Video& video = m_videos[object];
        const std::size_t before = video.days.size();
        for (; !video.days.empty() && video.days.front().first <= today - m_window;
             video.days.pop_front())
        {
            std::transform(video.totals.begin(),
                           video.totals.end(),
                           video.days.front().second.begin(),
                           video.totals.begin(),
                           std::minus<>());
        }
        if (video.days.empty() && !IsWatched(object))
        {
            NS_LOG_INFO("Object " << object << " has no viewer left in the window, and goes");
            m_values -= video.seconds.size() * m_window + GetExtraValues();
            video = {};
            GetStore().Evict(object);
            continue;
        }
        if (video.days.size() != before)
        {
            Estimate(object, false);
        }
        kept.push_back(object);
    }
    m_recorded = std::move(kept);
    Allocate();
}

void
PopularityCache::Allocate()
{
    m_credit = 0;
    const auto fits = [this](double threshold) {
        uint64_t bytes = 0;
        for (ObjectId object : m_recorded)
        {
            bytes += threshold > 0 ? CountAbove(object, threshold) : GetMedia(object).size;
        }
        return bytes <= GetStore().GetCapacity();
    };
    // Bisection: what is above `high` fits, and what is above `low` does not.
    double low = 0;
    double high = fits(0) ? 0 : m_highestCount + 1;
    while (!fits(high))
    {
        high *= 2;
    }
    while (high - low > 1e-3 * std::max(high, 1.0))
    {
        const double middle = (low + high) / 2;
        (fits(middle) ? high : low) = middle;
    }
    NS_LOG_INFO("Of " << m_recorded.size() << " objects, the seconds with over " << low
                      << " viewers fill the cache");
    m_threshold = low;
    m_thresholdSum += low;
    ++m_allocations;

    const auto above = [this](ObjectId object, double threshold) {
        return threshold > 0 ? GetAbove(object, threshold) : RangeSet{GetMedia(object).GetRange()};
    };
    std::vector<RangeSet> targets;
    uint64_t room = GetStore().GetCapacity();
    for (ObjectId object : m_recorded)
    {
        room -= targets.emplace_back(above(object, high)).GetSize();
    }
    // The greedy fill takes seconds at the threshold, first those that are there already.
    for (bool onlyHeld : {true, false})
    {
        for (std::size_t i = 0; i < targets.size() && room > 0; ++i)
        {
            RangeSet marginal = above(m_recorded[i], low);
            marginal.Remove(targets[i]);
            for (ByteRange run :
                 onlyHeld ? marginal.Intersect(GetStore().GetAdmitted(m_recorded[i])) : marginal)
            {
                room -= targets[i].Add(run.Intersect({0, run.begin + room}));
            }
        }
    }
    for (std::size_t i = 0; i < targets.size(); ++i)
    {
        for (ByteRange gap : targets[i].GetGaps(GetMedia(m_recorded[i]).GetRange()))
        {
            GetStore().Evict(m_recorded[i], gap);
        }
    }
    for (std::size_t i = 0; i < targets.size(); ++i)
    {
        for (ByteRange run : targets[i])
        {
            GetStore().Reserve(m_recorded[i], run);
        }
    }
}

std::map<std::string, double>
PopularityCache::GetStatistics() const
{
    return {{"cache_state_values", m_peakValues},
            {"cache_threshold_mean", m_allocations > 0 ? m_thresholdSum / m_allocations : 0}};
}

} // namespace ns3::streaming
