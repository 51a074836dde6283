// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BOLA_FINITE_ADAPTATION_H
#define STREAMING_BOLA_FINITE_ADAPTATION_H

#include "ns3/streaming-bola-adaptation.h"

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// BOLA-FINITE: aims at a small buffer after a start or seek and near the end, and so climbs early.
class BolaFiniteAdaptation : public BolaAdaptation
{
  public:
    static TypeId GetTypeId();

  private:
    double GetTarget(const AdaptationContext& context) const override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_BOLA_FINITE_ADAPTATION_H
