// SPDX-License-Identifier: GPL-2.0-only

#include "segment-cache.h"

#include "ns3/uinteger.h"

namespace ns3::streaming
{

/// Segments of one size.
class UniformCache : public SegmentCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::streaming::UniformCache")
                .SetParent<SegmentCache>()
                .SetGroupName("Streaming")
                .AddConstructor<UniformCache>()
                .AddAttribute("SegmentSize",
                              "Bytes of a segment.",
                              UintegerValue(1'000'000),
                              MakeUintegerAccessor(&UniformCache::m_segmentSize),
                              MakeUintegerChecker<uint64_t>(1, Catalog::MAX_OBJECT_SIZE));
        return tid;
    }

  private:
    uint64_t GetIndex(uint64_t byte) const override
    {
        return byte / m_segmentSize;
    }

    uint64_t GetStart(uint64_t index) const override
    {
        return index * m_segmentSize;
    }

    uint64_t m_segmentSize;
};

NS_OBJECT_ENSURE_REGISTERED(UniformCache);

} // namespace ns3::streaming
