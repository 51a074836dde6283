// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-lazy-cache.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingLazyCache");
NS_OBJECT_ENSURE_REGISTERED(LazyCache);

TypeId
LazyCache::GetTypeId()
{
    using Self = LazyCache;
    static TypeId tid =
        TypeId("ns3::streaming::LazyCache")
            .SetParent<RankedCache>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("EvictActive",
                          "Whether an object that is being watched can be a victim.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_evictActive),
                          MakeBooleanChecker())
            .AddAttribute("DurationExponent",
                          "The utility's power p1 of the mean watched length.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_durationExponent),
                          MakeDoubleChecker<double>(0, 10))
            .AddAttribute("FrequencyExponent",
                          "The utility's power p2 of the request rate.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_frequencyExponent),
                          MakeDoubleChecker<double>(0, 10))
            .AddAttribute("SizeExponent",
                          "The utility's power p3 of the cached length.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_sizeExponent),
                          MakeDoubleChecker<double>(0, 10))
            .AddAttribute("KeptSegments",
                          "The paper's a: segments that a fully cached victim keeps.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&Self::m_keptSegments),
                          MakeUintegerChecker<uint32_t>(1, 1000))
            .AddAttribute("MaxSegmentLength",
                          "An upper limit on a segment; 0 for none, as published.",
                          StringValue("0s"),
                          MakeTimeAccessor(&Self::m_maxSegmentLength),
                          MakeTimeChecker(Seconds(0)));
    return tid;
}

void
LazyCache::OnAttach()
{
    RankedCache::OnAttach();
    m_logs.resize(GetCatalog().GetN());
}

void
LazyCache::OnRequest(const CacheViewing& viewing, double now)
{
    const ObjectId object = viewing.object;
    Log& log = m_logs[object];
    log.firstRequest = log.requests++ == 0 ? now : log.firstRequest;
    log.lastRequest = now;
    if (log.requests == 1)
    {
        OnFirstRequest(object, now);
    }
    else if (GetHolding(object).end < GetMedia(object).size && (log.segment > 0 || log.watched > 0))
    {
        // An object that found no room at first is segmented as soon as there is a mean to go by.
        log.segment = GetSegmentSize(object);
        SetCut(object, true);
        Extend(object, now);
    }
    Rerank(object, now);
    Commit();
}

void
LazyCache::OnEnd(const CacheViewing& viewing, double now)
{
    m_logs[viewing.object].watched += viewing.playedBytes;
    Rerank(viewing.object, now);
}

void
LazyCache::OnFirstRequest(ObjectId object, double now)
{
    NS_LOG_INFO("Object " << object
                          << " is requested for the first time, and asks to be held whole");
    Grow(object, GetMedia(object).size, {}, now);
}

void
LazyCache::Extend(ObjectId object, double now)
{
    ExtendByUtility(object, 0, now);
}

void
LazyCache::ExtendByUtility(ObjectId object, uint32_t highestTier, double now)
{
    const Log& log = m_logs[object];
    const uint64_t segments = GetHolding(object).end / log.segment;
    NS_LOG_INFO("Object " << object << " holds " << segments << " segments of " << log.segment
                          << " bytes, and viewers watch " << log.watched / log.requests
                          << " on average");
    if (log.watched / log.requests * m_keptSegments >= (segments + 1.0) * log.segment)
    {
        const uint64_t end = GetNextEnd(object);
        Grow(object, end, {highestTier, LazyCache::GetRank(object, {end, true}).GetCost(now)}, now);
    }
}

uint64_t
LazyCache::GetNextEnd(ObjectId object) const
{
    const uint64_t segment = m_logs[object].segment;
    return std::min((GetHolding(object).end / segment + 1) * segment, GetMedia(object).size);
}

void
LazyCache::Forget(ObjectId object)
{
    m_logs[object] = {};
    SetCut(object, false);
}

RankedCache::Rank
LazyCache::GetRank(ObjectId object, Holding holding) const
{
    // The cost is one over equation 1, which with the mean gap m between requests is
    // Lavg^p1 * m^(1 - p2) / max(m, now - Tr) / length^p3.
    const Log& log = m_logs[object];
    if (log.watched == 0)
    {
        return {std::numeric_limits<double>::max(), 0, log.lastRequest};
    }
    const auto power = [](double base, double exponent) {
        return exponent == 1 ? base : exponent == 0 ? 1 : std::pow(base, exponent);
    };
    const double gap = (log.lastRequest - log.firstRequest) / log.requests;
    const double slope = power(holding.end, m_sizeExponent) /
                         power(log.watched / log.requests, m_durationExponent) *
                         (gap > 0 ? power(gap, m_frequencyExponent - 1) : 1);
    return {slope * gap, slope, log.lastRequest};
}

uint64_t
LazyCache::GetSegmentSize(ObjectId object) const
{
    const Log& log = m_logs[object];
    if (log.segment > 0)
    {
        return log.segment;
    }
    const MediaObject& media = GetMedia(object);
    const uint64_t limit =
        m_maxSegmentLength.IsZero() ? media.size : media.ByteAt(m_maxSegmentLength.GetSeconds());
    const uint64_t mean = log.watched > 0 ? std::llround(log.watched / log.requests) : media.size;
    return std::max<uint64_t>(std::min(mean, limit), 1);
}

uint64_t
LazyCache::Shrink(ObjectId object, Holding holding) const
{
    const uint64_t segment = GetSegmentSize(object);
    const bool whole = holding.end == GetMedia(object).size;
    return whole && GetKeptBytes(object) < holding.end ? GetKeptBytes(object)
                                                       : (holding.end - 1) / segment * segment;
}

uint64_t
LazyCache::GetKeptBytes(ObjectId object) const
{
    return m_keptSegments * GetSegmentSize(object);
}

void
LazyCache::OnFirstCut(ObjectId object)
{
    m_logs[object].segment = GetSegmentSize(object);
    NS_LOG_INFO("Object " << object << " is a victim for the first time, and gets segments of "
                          << m_logs[object].segment << " bytes");
}

std::optional<ByteRange>
LazyCache::GetSegment(ObjectId object, uint64_t byte) const
{
    const uint64_t segment = m_logs[object].segment;
    if (segment == 0)
    {
        return std::nullopt;
    }
    return ByteRange{byte / segment * segment, (byte / segment + 1) * segment};
}

std::map<std::string, double>
LazyCache::GetStatistics() const
{
    constexpr double VALUES_PER_LOG = 6;
    return {{"cache_state_values",
             VALUES_PER_LOG * std::count_if(m_logs.begin(), m_logs.end(), [](const Log& log) {
                 return log.requests > 0;
             })}};
}

} // namespace ns3::streaming
