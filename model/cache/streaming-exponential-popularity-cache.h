// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_EXPONENTIAL_POPULARITY_CACHE_H
#define STREAMING_EXPONENTIAL_POPULARITY_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-popularity-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Assumes that the i-th of an object's doubling segments has 1/i of its viewers.
class ExponentialPopularityCache : public PopularityCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnAttach() override;
    std::vector<uint32_t> GetCountedSeconds(const MediaObject& object) const override;
    void Estimate(ObjectId object, bool triggered) override;
    uint64_t CountAbove(ObjectId object, double threshold) const override;

  private:
    Time m_firstLength;
    double m_firstSeconds{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_EXPONENTIAL_POPULARITY_CACHE_H
