// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BBA_ADAPTATION_H
#define STREAMING_BBA_ADAPTATION_H

#include "ns3/nstime.h"
#include "ns3/streaming-adaptation-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// Maps the buffer straight to an encoding, and measures nothing (Huang et al., SIGCOMM 2014).
class BbaAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId();

    uint32_t Choose(const AdaptationContext& context) override;
    std::string FindMisfit(const AdaptationContext& context) const override;

  private:
    Time m_reservoir;
    Time m_cushion;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_BBA_ADAPTATION_H
