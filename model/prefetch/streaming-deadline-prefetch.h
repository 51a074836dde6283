// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DEADLINE_PREFETCH_H
#define STREAMING_DEADLINE_PREFETCH_H

#include "ns3/nstime.h"
#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-prefetchers
/// @{

/**
 * Starts at the last moment that lets all of the remainder arrive in time, and has upstream serve
 * the earliest deadline first. What it fetches ahead is wasted when a viewer leaves, so it keeps
 * a margin only as far as the backbone is measured to be tight.
 */
class DeadlinePrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId();

    bool UsesDeadlines() const override;
    PrefetchPlan Plan(const PrefetchContext& context) override;

  private:
    /// @return the seconds that a stream should be fetched ahead, by the measurements
    double GetMargin(const PrefetchContext& context) const;
    /// Asks for each byte `ahead` seconds before it is due, and no sooner.
    PrefetchPlan PlanPaced(const PrefetchContext& context, double ahead) const;
    /// Asks for whole pieces, as fast as they will come, with the full margin.
    PrefetchPlan PlanAtFullSpeed(const PrefetchContext& context) const;
    /// Asks for an adaptive player's chunk, and for the next if that is likely to be of use.
    PrefetchPlan PlanChunks(const PrefetchContext& context, const AdaptiveViewer& viewer) const;
    /// @return what one fetch asks for from `byte` on
    ByteRange GetPiece(const PrefetchContext& context, uint64_t byte) const;
    /// @return the last position from which the missing bytes of `range`, in a row, are in time
    static double GetLatestStart(const PrefetchContext& context, ByteRange range);

    Time m_span;
    Time m_margin;
    bool m_adaptMargin;
    uint32_t m_maxFetches;
    double m_steadiness;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_DEADLINE_PREFETCH_H
