// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_IPB_CACHE_H
#define STREAMING_IPB_CACHE_H

#include "ns3/streaming-zipf-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Internal-popularity-based caching: the Zipf fit after a k-transformation that it learns.
class IpbCache : public ZipfCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnRequest(const CacheViewing& viewing, double now) override;

  private:
    double GetK(std::size_t step) const;
    /// Takes the (kx, ky) with the highest R squared, weighted by popularity.
    void ChooseTransformation();

    uint32_t m_updateFrequency;
    uint32_t m_kStep;
    uint32_t m_kSteps;
    uint32_t m_weighedVideos;
    uint64_t m_requests{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_IPB_CACHE_H
