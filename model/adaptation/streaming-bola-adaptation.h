// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BOLA_ADAPTATION_H
#define STREAMING_BOLA_ADAPTATION_H

#include "ns3/streaming-adaptation-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// BOLA-BASIC: weighs each encoding's worth against the buffer (Spiteri, Urgaonkar and Sitaraman,
/// 2016).
class BolaAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId();

    uint32_t Choose(const AdaptationContext& context) override;

    std::string FindMisfit(const AdaptationContext& context) const override;

  protected:
    /// @return the buffer over which it spreads the encodings
    virtual double GetTarget(const AdaptationContext& context) const;

  private:
    double GetWorth(const AdaptationContext& context, uint32_t encoding) const;
    /// @return the seconds of buffer that a unit of worth stands for
    double GetScale(const AdaptationContext& context) const;

    double m_gamma;
    uint32_t m_last{0}; ///< its own choice, whether or not that was followed
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_BOLA_ADAPTATION_H
