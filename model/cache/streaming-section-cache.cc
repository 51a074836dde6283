// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-section-cache.h"

#include "../common/ns3-versions.h"
#include "../common/read-at-start.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/streaming-sharing-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingSectionCache");
NS_OBJECT_ENSURE_REGISTERED(SectionCache);

namespace
{

constexpr double DAY = 86400;
constexpr std::size_t MOST_TIES = 16;

} // namespace

TypeId
SectionCache::GetTypeId()
{
    using Self = SectionCache;
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
    static TypeId tid =
        TypeId("ns3::streaming::SectionCache")
            .SetParent<RankedCache>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("EvictActive",
                          "Whether an object that is being watched can be a victim.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_evictActive),
                          MakeBooleanChecker())
            .AddAttribute("Victim",
                          "Who goes first: the MostOverdue object, or the LeastLikely to be "
                          "requested in the coming period.",
                          EnumValue(MOST_OVERDUE),
                          MakeEnumMemberAccessor(&Self::m_victimRule),
                          MakeEnumChecker(MOST_OVERDUE, "MostOverdue", LEAST_LIKELY, "LeastLikely"))
            .AddAttribute("InitialLength",
                          "The section until a viewing has ended.",
                          StringValue("20s"),
                          MakeTimeAccessor(&Self::m_initialLength),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("InitialGap",
                          "The time between requests assumed after only one.",
                          StringValue("1h"),
                          MakeTimeAccessor(&Self::m_initialGap),
                          MakeTimeChecker(Seconds(1)))
            .AddAttribute("TieMargin",
                          "Victims within this share of the first are told apart by backbone load.",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&Self::m_tieMargin),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Periods",
                          "Equal parts of the day with statistics of their own.",
                          UintegerValue(1),
                          atStart(MakeUintegerAccessor(&Self::m_periods)),
                          MakeUintegerChecker<uint32_t>(1, 96));
    return tid;
}

void
SectionCache::OnAttach()
{
    RankedCache::OnAttach();
    m_logs.resize(GetCatalog().GetN());
}

uint32_t
SectionCache::GetPeriod(double time) const
{
    return static_cast<uint64_t>(time / (DAY / m_periods)) % m_periods;
}

void
SectionCache::EnterPeriod(double now)
{
    const uint32_t period = GetPeriod(now);
    if (std::exchange(m_period, period) != period)
    {
        for (ObjectId object = 0; object < m_logs.size(); ++object)
        {
            Rerank(object, now);
        }
    }
}

double
SectionCache::GetRequestRate(ObjectId object) const
{
    const Log& log = m_logs[object];
    const double length = DAY / m_periods;
    const auto spentInPeriod = [&](double time) {
        return std::floor(time / DAY) * length +
               std::clamp(std::fmod(time, DAY) - m_period * length, 0.0, length);
    };
    const double observed = spentInPeriod(log.lastRequest) - spentInPeriod(log.firstRequest);
    if (observed > 0 && log.periods[m_period].laterRequests > 0)
    {
        return log.periods[m_period].laterRequests / observed;
    }
    return log.lastRequest > log.firstRequest
               ? log.all.laterRequests / (log.lastRequest - log.firstRequest)
               : 1 / m_initialGap.GetSeconds();
}

uint64_t
SectionCache::GetSection(ObjectId object) const
{
    const Log& log = m_logs[object];
    const Tally& tally = log.periods[m_period].endedViewings > 0 ? log.periods[m_period] : log.all;
    const MediaObject& media = GetMedia(object);
    return tally.endedViewings > 0
               ? std::min<uint64_t>(std::llround(tally.watchedBytes / tally.endedViewings),
                                    media.size)
               : media.ByteAt(m_initialLength.GetSeconds());
}

void
SectionCache::OnRequest(const CacheViewing& viewing, double now)
{
    EnterPeriod(now);
    Log& log = m_logs[viewing.object];
    if (log.periods.empty())
    {
        log.periods.resize(m_periods);
        log.firstRequest = now;
    }
    else
    {
        ++log.all.laterRequests;
        ++log.periods[m_period].laterRequests;
    }
    log.lastRequest = now;
    NS_LOG_INFO("Object " << viewing.object << " should hold its section of "
                          << GetSection(viewing.object) << " bytes");
    Truncate(viewing.object, GetSection(viewing.object), now);
    Grow(viewing.object, GetSection(viewing.object), {}, now);
    Commit();
}

void
SectionCache::OnEnd(const CacheViewing& viewing, double now)
{
    EnterPeriod(now);
    Log& log = m_logs[viewing.object];
    for (Tally* tally : {&log.all, &log.periods[GetPeriod(viewing.arrival)]})
    {
        ++tally->endedViewings;
        tally->watchedBytes += viewing.playedBytes;
    }
    Truncate(viewing.object, GetSection(viewing.object), now);
    Commit();
}

RankedCache::Rank
SectionCache::GetRank(ObjectId object, Holding) const
{
    // The Poisson chance of a request in any period rises with the rate alone.
    const double rate = GetRequestRate(object);
    const double since = m_logs[object].lastRequest;
    return m_victimRule == MOST_OVERDUE ? Rank{0, rate, since} : Rank{1 / rate, 0, since};
}

double
SectionCache::GetLoad(ObjectId object) const
{
    const MediaObject& media = GetMedia(object);
    return SharingModel{media.duration,
                        GetRequestRate(object),
                        media.TimeAt(GetHolding(object).end)}
               .GetThresholdLoad(0) *
           media.GetBitRate();
}

ObjectId
SectionCache::ChooseVictim(ObjectId, double now)
{
    const std::vector<ObjectId> ties = ListNearTies(m_tieMargin, MOST_TIES, now);
    NS_LOG_LOGIC(ties.size() << " victims are nearly tied; that of the least backbone load goes");
    return *std::min_element(ties.begin(), ties.end(), [this](ObjectId a, ObjectId b) {
        return GetLoad(a) < GetLoad(b);
    });
}

} // namespace ns3::streaming
