// SPDX-License-Identifier: GPL-2.0-only

#include "patching-sharing.h"

namespace ns3::streaming
{

/// Always patches onto the running full stream, if only for as much of its end as can be stored.
class GreedySharing : public PatchingSharing
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::GreedySharing")
                                .SetParent<PatchingSharing>()
                                .SetGroupName("Streaming")
                                .AddConstructor<GreedySharing>();
        return tid;
    }

  private:
    bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) override
    {
        const MediaObject& object = plan.GetObject();
        const double buffer = plan.GetRequest().clientBuffer;
        const uint64_t from =
            full.gap <= buffer ? 0 : object.ByteAt(object.TimeAt(offered.Back().end) - buffer);
        plan.Take(full, offered.Intersect(ByteRange{from, NO_BYTE}));
        return true;
    }
};

NS_OBJECT_ENSURE_REGISTERED(GreedySharing);

} // namespace ns3::streaming
