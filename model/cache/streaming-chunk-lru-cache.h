// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_LRU_CACHE_H
#define STREAMING_CHUNK_LRU_CACHE_H

#include "ns3/streaming-chunk-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Chunks; the least recently used goes first.
class ChunkLruCache : public ChunkCache
{
  public:
    static TypeId GetTypeId();

  protected:
    void OnHit(const MediaChunk& chunk) override;
    void OnMiss(const MediaChunk& chunk) override;
    MediaChunk TakeVictim() override;

  private:
    ChunkQueue m_queue;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_LRU_CACHE_H
