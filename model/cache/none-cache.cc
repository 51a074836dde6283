// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/streaming-cache-policy.h"

namespace ns3::streaming
{

/// Keeps nothing.
class NoneCache : public CachePolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::NoneCache")
                                .SetParent<CachePolicy>()
                                .SetGroupName("Streaming")
                                .AddConstructor<NoneCache>();
        return tid;
    }

  private:
    void OnRequest(const CacheViewing&, double) override
    {
    }
};

NS_OBJECT_ENSURE_REGISTERED(NoneCache);

} // namespace ns3::streaming
