// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-hyper-cache.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingHyperCache");
NS_OBJECT_ENSURE_REGISTERED(HyperCache);

TypeId
HyperCache::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::HyperCache")
            .SetParent<LazyCache>()
            .SetGroupName("Streaming")
            .AddConstructor<HyperCache>()
            .AddAttribute(
                "LogTimeout",
                "How long the log of an evicted object outlives its last request; 0 for ever.",
                StringValue("7d"),
                MakeTimeAccessor(&HyperCache::m_logTimeout),
                MakeTimeChecker(Seconds(0)))
            .AddAttribute("PriorityOnFastPaths",
                          "Whether an object with nothing cached has priority even if its path "
                          "keeps up with it.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&HyperCache::m_priorityOnFastPaths),
                          MakeBooleanChecker());
    return tid;
}

void
HyperCache::OnAttach()
{
    LazyCache::OnAttach();
    m_paths.resize(GetCatalog().GetN());
}

void
HyperCache::Sample(ObjectId object)
{
    m_paths[object].slowness = GetMedia(object).GetBitRate() / GetBandwidth(object);
}

void
HyperCache::OnRequest(const CacheViewing& viewing, double now)
{
    const ObjectId object = viewing.object;
    if (GetHolding(object).end == 0 && !m_logTimeout.IsZero() &&
        now - GetLog(object).lastRequest > m_logTimeout.GetSeconds())
    {
        NS_LOG_INFO("The log of object " << object << " has timed out");
        Forget(object);
    }
    Sample(object);
    m_paths[object].priority = false;
    LazyCache::OnRequest(viewing, now);
}

void
HyperCache::OnEnd(const CacheViewing& viewing, double now)
{
    Sample(viewing.object);
    LazyCache::OnEnd(viewing, now);
    // What was admitted and not reached is still fetched.
    if (!IsWatched(viewing.object))
    {
        GetStore().Admit(viewing.object, {0, GetHolding(viewing.object).end});
    }
}

void
HyperCache::Extend(ObjectId object, double now)
{
    const uint64_t segments = GetHolding(object).end / GetSegmentSize(object);
    PathLog& path = m_paths[object];
    path.priority = segments + 1 < path.slowness || (segments == 0 && m_priorityOnFastPaths);
    NS_LOG_INFO("Object " << object << " holds " << segments << " segments and plays at "
                          << path.slowness << " times its bandwidth, so it has "
                          << (path.priority ? "priority" : "no priority"));
    if (!path.priority)
    {
        ExtendByUtility(object, BASIC, now);
        return;
    }
    if (!Grow(object,
              std::max(GetNextEnd(object), RoundUp(object, GetPrefetchingBytes(object))),
              {PREMIUM},
              now))
    {
        Grow(object, GetNextEnd(object), {PREMIUM}, now);
    }
    // One fetch of these segments would be late on a slow path, so the prefetcher times them.
    Commit(false);
}

uint64_t
HyperCache::GetPrefetchingBytes(ObjectId object) const
{
    return std::llround(GetMedia(object).size * (1 - 1 / std::max(m_paths[object].slowness, 1.0)));
}

uint64_t
HyperCache::RoundUp(ObjectId object, uint64_t bytes) const
{
    const uint64_t segment = GetSegmentSize(object);
    return std::min((bytes + segment - 1) / segment * segment, GetMedia(object).size);
}

uint64_t
HyperCache::GetThreshold(ObjectId object) const
{
    return RoundUp(
        object,
        std::max({GetStartupBytes(object), GetPrefetchingBytes(object), GetKeptBytes(object)}));
}

RankedCache::Rank
HyperCache::GetRank(ObjectId object, Holding holding) const
{
    Rank rank = LazyCache::GetRank(object, holding);
    if (holding.cut && holding.end <= GetThreshold(object))
    {
        rank.tier = m_paths[object].priority ? PREMIUM_PRIORITY : PREMIUM;
    }
    return rank;
}

uint64_t
HyperCache::Shrink(ObjectId object, Holding holding) const
{
    const bool wholeAndBasic =
        holding.end == GetMedia(object).size && GetRank(object, holding).tier == BASIC;
    return wholeAndBasic ? GetThreshold(object) : LazyCache::Shrink(object, holding);
}

} // namespace ns3::streaming
