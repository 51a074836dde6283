// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-tiny-lfu-cache.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingTinyLfuCache");
NS_OBJECT_ENSURE_REGISTERED(TinyLfuCache);

TypeId
TinyLfuCache::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::TinyLfuCache")
            .SetParent<ChunkCache>()
            .SetGroupName("Streaming")
            .AddConstructor<TinyLfuCache>()
            .AddAttribute("WindowShare",
                          "The window's share of the cache; it always holds the newest chunk.",
                          DoubleValue(0.01),
                          MakeDoubleAccessor(&TinyLfuCache::m_windowShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("ProtectedShare",
                          "The share of the main part for chunks that were used there.",
                          DoubleValue(0.8),
                          MakeDoubleAccessor(&TinyLfuCache::m_protectedShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("SampleSize",
                          "All counts are halved when the uses behind them reach so many times the "
                          "cache's size.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&TinyLfuCache::m_sampleSize),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("MaxCount",
                          "The most uses that are counted for a chunk.",
                          UintegerValue(15),
                          MakeUintegerAccessor(&TinyLfuCache::m_maxCount),
                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

void
TinyLfuCache::OnHit(const MediaChunk& chunk)
{
    CountUse(chunk);
    if (m_window.Contains(chunk))
    {
        m_window.PushBack(chunk);
        return;
    }
    m_probation.Remove(chunk);
    m_protected.PushBack(chunk);
    while (m_protected.GetBytes() >
           m_protectedShare * (1 - m_windowShare) * GetStore().GetCapacity())
    {
        m_probation.PushBack(m_protected.PopFront());
    }
}

void
TinyLfuCache::OnMiss(const MediaChunk& chunk)
{
    CountUse(chunk);
    OnOffer(chunk);
}

void
TinyLfuCache::OnOffer(const MediaChunk& chunk)
{
    m_window.PushBack(chunk);
    DrainWindow();
}

MediaChunk
TinyLfuCache::TakeVictim()
{
    ChunkQueue* losing = m_probation.GetCount() > 0 ? &m_probation : &m_protected;
    if (losing->GetCount() == 0)
    {
        losing = &m_window;
    }
    else if (IsWindowOverfull())
    {
        const uint32_t newcomer = GetUses(m_window.GetFront());
        const uint32_t holder = GetUses(losing->GetFront());
        NS_LOG_INFO("A chunk with " << newcomer << " uses leaves the window, and meets one with "
                                    << holder);
        losing = newcomer > holder ? losing : &m_window;
    }
    const MediaChunk victim = losing->PopFront();
    DrainWindow();
    return victim;
}

bool
TinyLfuCache::IsWindowOverfull() const
{
    return m_window.GetCount() > 1 &&
           m_window.GetBytes() > m_windowShare * GetStore().GetCapacity();
}

void
TinyLfuCache::DrainWindow()
{
    const uint64_t held = m_window.GetBytes() + m_probation.GetBytes() + m_protected.GetBytes();
    while (held <= GetStore().GetCapacity() && IsWindowOverfull())
    {
        m_probation.PushBack(m_window.PopFront());
    }
}

uint32_t
TinyLfuCache::GetUses(const MediaChunk& chunk) const
{
    const auto found = m_uses.find(chunk);
    return found == m_uses.end() ? 0 : found->second;
}

void
TinyLfuCache::CountUse(const MediaChunk& chunk)
{
    uint32_t& uses = m_uses[chunk];
    uses += uses < m_maxCount;
    m_sampledBytes += chunk.range.GetSize();
    if (m_sampledBytes < m_sampleSize * GetStore().GetCapacity())
    {
        return;
    }
    NS_LOG_LOGIC("Halving the counts of " << m_uses.size() << " chunks");
    m_sampledBytes /= 2;
    for (auto entry = m_uses.begin(); entry != m_uses.end();)
    {
        entry->second /= 2;
        entry = entry->second == 0 ? m_uses.erase(entry) : std::next(entry);
    }
}

} // namespace ns3::streaming
