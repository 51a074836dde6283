// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_LFU_CACHE_H
#define STREAMING_CHUNK_LFU_CACHE_H

#include "ns3/streaming-chunk-cache.h"

#include <map>

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Chunks; the one with the fewest recent uses goes first, which may be the new one.
class ChunkLfuCache : public ChunkCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnHit(const MediaChunk& chunk) override;
    void OnMiss(const MediaChunk& chunk) override;
    void OnOffer(const MediaChunk& chunk) override;
    MediaChunk TakeVictim() override;

  private:
    /**
     * The logarithm of a count as it would be at time 0, and the number of its latest change. All
     * counts fade alike, so this keeps their order and never needs an update.
     */
    using Rank = std::pair<double, uint64_t>;

    /// Holds the chunk, with one use more if `used`.
    void Hold(const MediaChunk& chunk, bool used);

    Time m_halfLife;
    std::unordered_map<MediaChunk, Rank, MediaChunk::Hash> m_ranks; ///< of chunks not cached too
    std::map<Rank, MediaChunk> m_held;
    uint64_t m_changes{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_LFU_CACHE_H
