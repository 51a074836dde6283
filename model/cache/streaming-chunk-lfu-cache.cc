// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-chunk-lfu-cache.h"

#include "../common/read-at-start.h"

#include "ns3/log.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingChunkLfuCache");
NS_OBJECT_ENSURE_REGISTERED(ChunkLfuCache);

TypeId
ChunkLfuCache::GetTypeId()
{
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
    static TypeId tid = TypeId("ns3::streaming::ChunkLfuCache")
                            .SetParent<ChunkCache>()
                            .SetGroupName("Streaming")
                            .AddConstructor<ChunkLfuCache>()
                            .AddAttribute("HalfLife",
                                          "After how long a use counts half.",
                                          StringValue("48h"),
                                          atStart(MakeTimeAccessor(&ChunkLfuCache::m_halfLife)),
                                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

void
ChunkLfuCache::OnHit(const MediaChunk& chunk)
{
    Hold(chunk, true);
}

void
ChunkLfuCache::OnMiss(const MediaChunk& chunk)
{
    Hold(chunk, true);
}

void
ChunkLfuCache::OnOffer(const MediaChunk& chunk)
{
    Hold(chunk, false);
}

void
ChunkLfuCache::Hold(const MediaChunk& chunk, bool used)
{
    Rank& rank = m_ranks.try_emplace(chunk, -UNLIMITED, 0).first->second;
    m_held.erase(rank);
    if (used)
    {
        const double halvings = GetTime() / m_halfLife.GetSeconds();
        rank.first = halvings + std::log2(1 + std::exp2(rank.first - halvings));
    }
    rank.second = ++m_changes;
    m_held.emplace(rank, chunk);
}

MediaChunk
ChunkLfuCache::TakeVictim()
{
    const auto victim = m_held.extract(m_held.begin());
    NS_LOG_INFO("The lowest count is "
                << std::exp2(victim.key().first - GetTime() / m_halfLife.GetSeconds()));
    return victim.mapped();
}

} // namespace ns3::streaming
