// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DYNAMIC_ADAPTATION_H
#define STREAMING_DYNAMIC_ADAPTATION_H

#include "ns3/nstime.h"
#include "ns3/streaming-adaptation-policy.h"
#include "ns3/streaming-bola-adaptation.h"
#include "ns3/streaming-throughput-adaptation.h"

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// Follows `throughput` while the buffer is low, and `bola` once it has filled.
class DynamicAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId();

    uint32_t Choose(const AdaptationContext& context) override;

  private:
    Time m_threshold;
    Ptr<ThroughputAdaptation> m_throughput{CreateObject<ThroughputAdaptation>()};
    Ptr<BolaAdaptation> m_bola{CreateObject<BolaAdaptation>()};
    bool m_followsBola{false};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_DYNAMIC_ADAPTATION_H
