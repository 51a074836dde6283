// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SECTION_CACHE_H
#define STREAMING_SECTION_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-ranked-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Zhao and Zhao's sections: a prefix of each object that follows the mean watched length.
class SectionCache : public RankedCache
{
  public:
    /// Which object goes first.
    enum VictimRule
    {
        MOST_OVERDUE,
        LEAST_LIKELY,
    };

    static TypeId GetTypeId();

  protected:
    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    void OnEnd(const CacheViewing& viewing, double now) override;
    Rank GetRank(ObjectId object, Holding holding) const override;
    ObjectId ChooseVictim(ObjectId first, double now) override;

  private:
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

    uint32_t GetPeriod(double time) const;
    void EnterPeriod(double now);
    double GetRequestRate(ObjectId object) const;
    uint64_t GetSection(ObjectId object) const;
    /// @return formula 2, in bit/s
    double GetLoad(ObjectId object) const;

    VictimRule m_victimRule;
    Time m_initialLength;
    Time m_initialGap;
    double m_tieMargin;
    uint32_t m_periods;
    uint32_t m_period{0};
    std::vector<Log> m_logs;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SECTION_CACHE_H
