// SPDX-License-Identifier: GPL-2.0-only

#include "lazy-cache.h"

namespace ns3::streaming
{

/// Lazy segmentation that gives up an object's startup length last.
class RevisedLazyCache : public LazyCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::RevisedLazyCache")
                                .SetParent<LazyCache>()
                                .SetGroupName("Streaming")
                                .AddConstructor<RevisedLazyCache>();
        return tid;
    }

  private:
    uint64_t Shrink(ObjectId object, Holding holding) const override
    {
        const uint64_t end = LazyCache::Shrink(object, holding);
        const uint64_t startup = GetStartupBytes(object);
        return end == 0 && startup < holding.end ? startup : end;
    }
};

NS_OBJECT_ENSURE_REGISTERED(RevisedLazyCache);

} // namespace ns3::streaming
