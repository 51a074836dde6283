// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TINY_LFU_CACHE_H
#define STREAMING_TINY_LFU_CACHE_H

#include "ns3/streaming-chunk-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/**
 * W-TinyLFU on chunks. A new chunk waits in a small window. When it leaves, it takes the place of
 * the main part's victim only if it has lately been used more often.
 */
class TinyLfuCache : public ChunkCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnHit(const MediaChunk& chunk) override;
    void OnMiss(const MediaChunk& chunk) override;
    void OnOffer(const MediaChunk& chunk) override;
    MediaChunk TakeVictim() override;

  private:
    void CountUse(const MediaChunk& chunk);
    uint32_t GetUses(const MediaChunk& chunk) const;
    bool IsWindowOverfull() const;
    /// Moves what overfills the window into the main part, if the cache has room for all.
    void DrainWindow();

    double m_windowShare;
    double m_protectedShare;
    double m_sampleSize;
    uint32_t m_maxCount;
    ChunkQueue m_window;
    ChunkQueue m_probation; ///< of the main part, and not used there yet
    ChunkQueue m_protected;
    std::unordered_map<MediaChunk, uint32_t, MediaChunk::Hash>
        m_uses; ///< also of chunks that are not cached
    uint64_t m_sampledBytes{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_TINY_LFU_CACHE_H
