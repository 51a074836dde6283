// SPDX-License-Identifier: GPL-2.0-only

#include "../common/ns3-versions.h"
#include "ranked-cache.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/streaming-sharing-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

/// Zhao and Zhao's sections: a prefix of each object that follows the mean watched length.
class SectionCache : public RankedCache
{
  public:
    enum VictimRule
    {
        MOST_OVERDUE,
        LEAST_LIKELY,
    };

    static TypeId GetTypeId()
    {
        using Self = SectionCache;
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
                .AddAttribute(
                    "Victim",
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
                .AddAttribute(
                    "TieMargin",
                    "Victims within this share of the first are told apart by backbone load.",
                    DoubleValue(0.1),
                    MakeDoubleAccessor(&Self::m_tieMargin),
                    MakeDoubleChecker<double>(0, 1))
                .AddAttribute("Periods",
                              "Equal parts of the day with statistics of their own.",
                              UintegerValue(1),
                              MakeUintegerAccessor(&Self::m_periods),
                              MakeUintegerChecker<uint32_t>(1, 96));
        return tid;
    }

  private:
    static constexpr double DAY = 86400;
    static constexpr std::size_t MOST_TIES = 16;

    struct Tally
    {
        double laterRequests{0}; ///< after the object's first
        double endedViewings{0};
        double watchedBytes{0};
    };

    struct Log
    {
        double firstRequest{0};
        double lastRequest{0};
        Tally all;
        std::vector<Tally> periods; ///< empty until the first request
    };

    void OnAttach() override
    {
        RankedCache::OnAttach();
        m_logs.resize(GetCatalog().GetN());
    }

    uint32_t GetPeriod(double time) const
    {
        return static_cast<uint64_t>(time / (DAY / m_periods)) % m_periods;
    }

    void EnterPeriod(double now)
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

    double GetRequestRate(ObjectId object) const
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

    uint64_t GetSection(ObjectId object) const
    {
        const Log& log = m_logs[object];
        const Tally& tally =
            log.periods[m_period].endedViewings > 0 ? log.periods[m_period] : log.all;
        const MediaObject& media = GetMedia(object);
        return tally.endedViewings > 0
                   ? std::min<uint64_t>(std::llround(tally.watchedBytes / tally.endedViewings),
                                        media.size)
                   : media.ByteAt(m_initialLength.GetSeconds());
    }

    void OnRequest(const CacheViewing& viewing, double now) override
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
        Truncate(viewing.object, GetSection(viewing.object), now);
        Grow(viewing.object, GetSection(viewing.object), {}, now);
        Commit();
    }

    void OnEnd(const CacheViewing& viewing, double now) override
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

    Rank GetRank(ObjectId object, Holding) const override
    {
        // The Poisson chance of a request in any period rises with the rate alone.
        const double rate = GetRequestRate(object);
        const double since = m_logs[object].lastRequest;
        return m_victimRule == MOST_OVERDUE ? Rank{0, rate, since} : Rank{1 / rate, 0, since};
    }

    /// @return formula 2, in bit/s
    double GetLoad(ObjectId object) const
    {
        const MediaObject& media = GetMedia(object);
        return SharingModel{media.duration,
                            GetRequestRate(object),
                            media.TimeAt(GetHolding(object).end)}
                   .GetThresholdLoad(0) *
               media.GetBitRate();
    }

    ObjectId ChooseVictim(ObjectId first, double now) override
    {
        const double nearly = (1 - m_tieMargin) * m_queue.GetRank(first).GetCost(now);
        std::vector<ObjectId> ties;
        for (std::optional<ObjectId> next = first;
             next && ties.size() < MOST_TIES && m_queue.GetRank(*next).GetCost(now) >= nearly;
             next = m_queue.GetFirst(now))
        {
            ties.push_back(*next);
            m_queue.Remove(*next, now);
        }
        for (ObjectId object : ties)
        {
            Rerank(object, now);
        }
        return *std::min_element(ties.begin(), ties.end(), [this](ObjectId a, ObjectId b) {
            return GetLoad(a) < GetLoad(b);
        });
    }

    VictimRule m_victimRule;
    Time m_initialLength;
    Time m_initialGap;
    double m_tieMargin;
    uint32_t m_periods;
    uint32_t m_period{0};
    std::vector<Log> m_logs;
};

NS_OBJECT_ENSURE_REGISTERED(SectionCache);

} // namespace ns3::streaming
