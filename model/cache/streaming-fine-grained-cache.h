// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FINE_GRAINED_CACHE_H
#define STREAMING_FINE_GRAINED_CACHE_H

#include "ns3/streaming-popularity-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Counts the viewers of every second.
class FineGrainedCache : public PopularityCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnAttach() override;
    std::vector<uint32_t> GetCountedSeconds(const MediaObject& object) const override;
    void Estimate(ObjectId object, bool triggered) override;
    uint64_t CountAbove(ObjectId object, double threshold) const override;
    RangeSet GetAbove(ObjectId object, double threshold) const override;

  private:
    /// Seconds in a row with one count.
    struct Step
    {
        uint32_t count;
        ByteRange range;
        uint64_t bytesSoFar; ///< of this step and the more popular ones
    };

    std::vector<Step>::const_iterator FindBelow(ObjectId object, double threshold) const;

    std::vector<std::vector<Step>> m_steps;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_FINE_GRAINED_CACHE_H
