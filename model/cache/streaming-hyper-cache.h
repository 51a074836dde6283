// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_HYPER_CACHE_H
#define STREAMING_HYPER_CACHE_H

#include "ns3/nstime.h"
#include "ns3/streaming-lazy-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Hyper Proxy's cache: lazy segmentation that protects what prefetching needs to be in time.
class HyperCache : public LazyCache
{
  public:
    static TypeId GetTypeId();

  protected:
    /// The paper's lists, as the tiers of a Rank.
    enum Tier : uint32_t
    {
        BASIC,
        PREMIUM,
        PREMIUM_PRIORITY,
    };

    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    void OnEnd(const CacheViewing& viewing, double now) override;
    void Extend(ObjectId object, double now) override;
    /// @return Lthd, in whole segments
    uint64_t GetThreshold(ObjectId object) const;
    Rank GetRank(ObjectId object, Holding holding) const override;
    uint64_t Shrink(ObjectId object, Holding holding) const override;

  private:
    struct PathLog
    {
        double slowness{0}; ///< the bit rate over the bandwidth, as last sampled
        bool priority{false};
    };

    void Sample(ObjectId object);
    /// @return what must be cached for one fetch of the rest to be in time
    uint64_t GetPrefetchingBytes(ObjectId object) const;
    /// @return the whole segments that cover `bytes`
    uint64_t RoundUp(ObjectId object, uint64_t bytes) const;

    Time m_logTimeout;
    bool m_priorityOnFastPaths;
    std::vector<PathLog> m_paths;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_HYPER_CACHE_H
