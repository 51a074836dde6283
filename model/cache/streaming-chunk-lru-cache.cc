// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-chunk-lru-cache.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(ChunkLruCache);

TypeId
ChunkLruCache::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::ChunkLruCache")
                            .SetParent<ChunkCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<ChunkLruCache>();
    return tid;
}

void
ChunkLruCache::OnHit(const MediaChunk& chunk)
{
    m_queue.PushBack(chunk);
}

void
ChunkLruCache::OnMiss(const MediaChunk& chunk)
{
    m_queue.PushBack(chunk);
}

MediaChunk
ChunkLruCache::TakeVictim()
{
    return m_queue.PopFront();
}

} // namespace ns3::streaming
