// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-s3-fifo-cache.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingS3FifoCache");
NS_OBJECT_ENSURE_REGISTERED(S3FifoCache);

TypeId
S3FifoCache::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::S3FifoCache")
            .SetParent<ChunkCache>()
            .SetGroupName("Streaming")
            .AddConstructor<S3FifoCache>()
            .AddAttribute("SmallShare",
                          "The small queue's share of the cache.",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&S3FifoCache::m_smallShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("GhostShare",
                          "How much the ghost queue remembers, as a share of the cache.",
                          DoubleValue(0.9),
                          MakeDoubleAccessor(&S3FifoCache::m_ghostShare),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("PromotionHits",
                          "The hits in the small queue that earn a place in the main one.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&S3FifoCache::m_promotionHits),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("MaxHits",
                          "The most hits that a chunk in the main queue can save up.",
                          UintegerValue(3),
                          MakeUintegerAccessor(&S3FifoCache::m_maxHits),
                          MakeUintegerChecker<uint32_t>(0));
    return tid;
}

void
S3FifoCache::OnHit(const MediaChunk& chunk)
{
    // The first use of a chunk that was offered would otherwise have been its miss.
    if (m_unused.erase(chunk) > 0)
    {
        return;
    }
    uint32_t& hits = m_hits[chunk];
    hits += hits < (m_small.Contains(chunk) ? m_promotionHits : m_maxHits);
}

void
S3FifoCache::OnMiss(const MediaChunk& chunk)
{
    const bool remembered = m_ghosts.Remove(chunk);
    NS_LOG_INFO("Chunk " << chunk.range << " of object " << chunk.object << " joins the "
                         << (remembered ? "main" : "small") << " queue");
    (remembered ? m_main : m_small).PushBack(chunk);
}

void
S3FifoCache::OnOffer(const MediaChunk& chunk)
{
    OnMiss(chunk);
    m_unused.insert(chunk);
}

MediaChunk
S3FifoCache::TakeVictim()
{
    while (true)
    {
        // The newest chunk of the small queue is the one that is being sent.
        const bool fromMain = m_main.GetCount() > 0 &&
                              (m_small.GetCount() <= 1 ||
                               m_small.GetBytes() <= m_smallShare * GetStore().GetCapacity());
        const MediaChunk chunk = (fromMain ? m_main : m_small).PopFront();
        uint32_t& hits = m_hits[chunk];
        if (hits >= (fromMain ? 1 : m_promotionHits))
        {
            hits = fromMain ? hits - 1 : 0;
            m_main.PushBack(chunk);
            continue;
        }
        m_hits.erase(chunk);
        if (m_unused.erase(chunk) == 0 && !fromMain)
        {
            Remember(chunk);
        }
        return chunk;
    }
}

void
S3FifoCache::Remember(const MediaChunk& chunk)
{
    m_ghosts.PushBack(chunk);
    while (m_ghosts.GetBytes() > m_ghostShare * GetStore().GetCapacity())
    {
        m_ghosts.PopFront();
    }
}

} // namespace ns3::streaming
