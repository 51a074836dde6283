// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UNICAST_SHARING_H
#define STREAMING_UNICAST_SHARING_H

#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// A stream for each viewing.
class UnicastSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan) override;
    bool Shares() const override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_UNICAST_SHARING_H
