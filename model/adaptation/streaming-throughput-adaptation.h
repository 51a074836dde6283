// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_THROUGHPUT_ADAPTATION_H
#define STREAMING_THROUGHPUT_ADAPTATION_H

#include "ns3/streaming-adaptation-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// Takes what the measured throughput carries, and less while the buffer is low.
class ThroughputAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId();

    uint32_t Choose(const AdaptationContext& context) override;

  private:
    double m_safety;
    double m_bufferSafety;
    double m_leastBufferSafety;
    double m_bufferShare{1}; ///< of the buffer, that the latest chunk could take to come
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_THROUGHPUT_ADAPTATION_H
