// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LRU_CACHE_H
#define STREAMING_LRU_CACHE_H

#include "ns3/streaming-ranked-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Whole objects; the least recently requested goes first.
class LruCache : public RankedCache
{
  public:
    static TypeId GetTypeId();

  protected:
    /// @return how much of an object to keep
    virtual uint64_t GetKeptBytes(const MediaObject& object) const
    {
        return object.size;
    }

    void OnAttach() override;
    void OnRequest(const CacheViewing& viewing, double now) override;
    Rank GetRank(ObjectId object, Holding holding) const override;

  private:
    std::vector<uint64_t> m_lastRequest; ///< counted, so that requests at one instant have an order
    uint64_t m_requests{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_LRU_CACHE_H
