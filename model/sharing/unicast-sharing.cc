// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// A stream for each viewing.
class UnicastSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::UnicastSharing")
                                .SetParent<SharingPolicy>()
                                .SetGroupName("Streaming")
                                .AddConstructor<UnicastSharing>();
        return tid;
    }

    void Join(DeliveryPlan&) override
    {
    }

    bool Shares() const override
    {
        return false;
    }
};

NS_OBJECT_ENSURE_REGISTERED(UnicastSharing);

} // namespace ns3::streaming
