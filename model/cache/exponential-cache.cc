// SPDX-License-Identifier: GPL-2.0-only

#include "segment-cache.h"

namespace ns3::streaming
{

/// Segments of 1, 1, 2, 4... blocks.
class ExponentialCache : public SegmentCache
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::ExponentialCache")
                                .SetParent<SegmentCache>()
                                .SetGroupName("Streaming")
                                .AddConstructor<ExponentialCache>();
        return tid;
    }

  private:
    uint64_t GetIndex(uint64_t byte) const override
    {
        uint64_t index = 0;
        for (uint64_t blocks = byte / m_blockSize; blocks > 0; blocks /= 2)
        {
            ++index;
        }
        return index;
    }

    uint64_t GetStart(uint64_t index) const override
    {
        return index == 0 ? 0 : m_blockSize << std::min<uint64_t>(index - 1, 62);
    }
};

NS_OBJECT_ENSURE_REGISTERED(ExponentialCache);

} // namespace ns3::streaming
