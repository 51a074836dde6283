// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_S3_FIFO_CACHE_H
#define STREAMING_S3_FIFO_CACHE_H

#include "ns3/streaming-chunk-cache.h"

#include <unordered_set>

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/**
 * S3-FIFO on chunks. A new chunk waits in a small queue, and only one that is used again there, or
 * soon after it has left, gets into the main queue.
 */
class S3FifoCache : public ChunkCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnHit(const MediaChunk& chunk) override;
    void OnMiss(const MediaChunk& chunk) override;
    void OnOffer(const MediaChunk& chunk) override;
    MediaChunk TakeVictim() override;

  private:
    /// Adds an evicted chunk to the ghost queue.
    void Remember(const MediaChunk& chunk);

    double m_smallShare;
    double m_ghostShare;
    uint32_t m_promotionHits;
    uint32_t m_maxHits;
    ChunkQueue m_small;
    ChunkQueue m_main;
    ChunkQueue m_ghosts; ///< evicted from the small queue; they take no room
    std::unordered_map<MediaChunk, uint32_t, MediaChunk::Hash> m_hits;
    std::unordered_set<MediaChunk, MediaChunk::Hash> m_unused; ///< held since they were offered
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_S3_FIFO_CACHE_H
