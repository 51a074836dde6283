// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/streaming-sharing-policy.h"

namespace ns3::streaming
{

/// Takes from any running stream whatever will come in time, and sends the rest as late as it can.
class OptimalSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::OptimalSharing")
                                .SetParent<SharingPolicy>()
                                .SetGroupName("Streaming")
                                .AddConstructor<OptimalSharing>();
        return tid;
    }

    void Join(DeliveryPlan& plan) override
    {
        // The nearest streams come first: they cost the client the least storage.
        for (const RunningStream& stream : plan.GetRequest().streams)
        {
            RangeSet useful = stream.remaining;
            useful.Remove(plan.GetRequest().local);
            plan.Take(stream, useful);
        }
    }

    void Start(DeliveryPlan& plan) override
    {
        plan.Start(plan.GetShares().empty() ? StreamKind::FULL : StreamKind::PATCH,
                   plan.GetRequest().range);
    }
};

NS_OBJECT_ENSURE_REGISTERED(OptimalSharing);

} // namespace ns3::streaming
