// SPDX-License-Identifier: GPL-2.0-only

#include "lru-cache.h"

#include "ns3/nstime.h"
#include "ns3/string.h"

namespace ns3::streaming
{

/// The beginning of each object; the least recently requested goes first.
class PrefixCache : public LruCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::PrefixCache")
                                .SetParent<LruCache>()
                                .SetGroupName("Streaming")
                                .AddConstructor<PrefixCache>()
                                .AddAttribute("Length",
                                              "How much of each object is kept.",
                                              StringValue("60s"),
                                              MakeTimeAccessor(&PrefixCache::m_length),
                                              MakeTimeChecker(Seconds(0)));
        return tid;
    }

  private:
    uint64_t GetKeptBytes(const MediaObject& object) const override
    {
        return object.ByteAt(m_length.GetSeconds());
    }

    Time m_length;
};

NS_OBJECT_ENSURE_REGISTERED(PrefixCache);

} // namespace ns3::streaming
