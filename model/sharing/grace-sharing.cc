// SPDX-License-Identifier: GPL-2.0-only

#include "patching-sharing.h"

namespace ns3::streaming
{

/// Patches while the client can store the gap, and otherwise starts a new full stream.
class GraceSharing : public PatchingSharing
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::GraceSharing")
                                .SetParent<PatchingSharing>()
                                .SetGroupName("Streaming")
                                .AddConstructor<GraceSharing>();
        return tid;
    }

  private:
    bool Patch(DeliveryPlan& plan, const RunningStream& full, const RangeSet& offered) override
    {
        return full.gap <= plan.GetRequest().clientBuffer && plan.TakeAll(full, offered);
    }
};

NS_OBJECT_ENSURE_REGISTERED(GraceSharing);

} // namespace ns3::streaming
