// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MPC_ADAPTATION_H
#define STREAMING_MPC_ADAPTATION_H

#include "ns3/streaming-adaptation-policy.h"

#include <deque>

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// RobustMPC: plans some chunks ahead by a cautious forecast (Yin et al., SIGCOMM 2015).
class MpcAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId();

    uint32_t Choose(const AdaptationContext& context) override;
    void OnChunk(const ChunkEvent& chunk) override;
    void OnAbandon(const ChunkEvent& part) override;

    /// @return the bit/s that it plans with; a chunk must have arrived
    double GetForecast() const;

  private:
    double GetHarmonicMean() const;

    uint32_t m_horizon;
    uint32_t m_history;
    std::deque<double> m_samples;
    std::deque<double> m_errors;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_MPC_ADAPTATION_H
