// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BATCHING_SHARING_H
#define STREAMING_BATCHING_SHARING_H

#include "ns3/nstime.h"
#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// Makes requests wait, and starts those of one window together.
class BatchingSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan) override;

    Time GetWindow() const
    {
        return m_window;
    }

  private:
    Time m_window;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_BATCHING_SHARING_H
