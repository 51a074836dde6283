// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

/// Asks for all that is missing when the viewing arrives.
class EagerPrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::EagerPrefetch")
                                .SetParent<PrefetchPolicy>()
                                .SetGroupName("Streaming")
                                .AddConstructor<EagerPrefetch>();
        return tid;
    }

    PrefetchPlan Plan(const PrefetchContext& context) override
    {
        PrefetchPlan plan;
        for (ByteRange run : context.missing)
        {
            plan.orders.push_back({run});
        }
        return plan;
    }
};

NS_OBJECT_ENSURE_REGISTERED(EagerPrefetch);

} // namespace ns3::streaming
