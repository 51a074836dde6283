// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-unicast-sharing.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(UnicastSharing);

TypeId
UnicastSharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::UnicastSharing")
                            .SetParent<SharingPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<UnicastSharing>();
    return tid;
}

void
UnicastSharing::Join(DeliveryPlan&)
{
}

bool
UnicastSharing::Shares() const
{
    return false;
}

} // namespace ns3::streaming
