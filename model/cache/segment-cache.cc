// SPDX-License-Identifier: GPL-2.0-only

#include "segment-cache.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(SegmentCache);

TypeId
SegmentCache::GetTypeId()
{
    using Self = SegmentCache;
    static TypeId tid =
        TypeId("ns3::streaming::SegmentCache")
            .SetParent<RankedCache>()
            .SetGroupName("Streaming")
            .AddAttribute(
                "EvictActive",
                "Whether later segments of an object that is being watched can be victims.",
                BooleanValue(false),
                MakeBooleanAccessor(&Self::m_evictActive),
                MakeBooleanChecker())
            .AddAttribute("BlockSize",
                          "Bytes of the first exponential segment.",
                          UintegerValue(256000),
                          MakeUintegerAccessor(&Self::m_blockSize),
                          MakeUintegerChecker<uint64_t>(1, 1'000'000'000))
            .AddAttribute("InitialSegments",
                          "Exponential segments whose length is always admitted.",
                          UintegerValue(6),
                          MakeUintegerAccessor(&Self::m_initialSegments),
                          MakeUintegerChecker<uint32_t>(1, 30))
            .AddAttribute("ReservedShare",
                          "The cache's share for initial segments; with 0, all segments compete.",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&Self::m_reservedShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute(
                "Tolerance",
                "Neighbouring segments whose worth differs by less than this share move together.",
                DoubleValue(0.03),
                MakeDoubleAccessor(&Self::m_tolerance),
                MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
SegmentCache::OnAttach()
{
    RankedCache::OnAttach();
    m_lastRequest.assign(GetCatalog().GetN(), -1);
}

uint64_t
SegmentCache::GetHeadBytes(ObjectId object) const
{
    return std::min(m_blockSize << (m_initialSegments - 1), GetMedia(object).size);
}

uint64_t
SegmentCache::GetBase(ObjectId object) const
{
    return m_reservedShare > 0 ? GetHeadBytes(object) : 0;
}

uint64_t
SegmentCache::GetBudget() const
{
    const uint64_t capacity = GetStore().GetCapacity();
    return capacity - std::min<uint64_t>(std::llround(m_reservedShare * capacity), capacity);
}

uint64_t
SegmentCache::GetStride(uint64_t index) const
{
    return std::max<uint64_t>(index * m_tolerance, 1);
}

void
SegmentCache::AdmitHead(ObjectId object)
{
    if (m_headOf.count(object) > 0)
    {
        m_heads.splice(m_heads.end(), m_heads, m_headOf[object]);
        return;
    }
    const uint64_t reserve = GetStore().GetCapacity() - GetBudget();
    const uint64_t head = GetHeadBytes(object);
    if (head > reserve)
    {
        return;
    }
    for (; m_headBytes + head > reserve; m_heads.pop_front())
    {
        const ObjectId victim = m_heads.front();
        GetStore().Evict(victim, {0, GetHeadBytes(victim)});
        m_headBytes -= GetHeadBytes(victim);
        m_headOf.erase(victim);
    }
    GetStore().Admit(object, {0, head});
    m_headBytes += head;
    m_headOf[object] = m_heads.insert(m_heads.end(), object);
}

void
SegmentCache::OnRequest(const CacheViewing& viewing, double now)
{
    const ObjectId object = viewing.object;
    const uint64_t size = GetMedia(object).size;
    const double previous = std::exchange(m_lastRequest[object], now);
    Rerank(object, now);
    bool growing = previous >= 0;
    if (m_reservedShare > 0)
    {
        AdmitHead(object);
    }
    else
    {
        growing = Grow(object, GetHeadBytes(object), {}, now) && growing;
    }
    while (growing && GetHolding(object).end < size)
    {
        // Whole segments that fit into free room need no comparison.
        const uint64_t held = GetHolding(object).end;
        const uint64_t roomEnd =
            GetRoom() >= size - held ? size : GetStart(GetIndex(held + GetRoom()));
        const uint64_t index = GetIndex(held);
        const uint64_t end =
            roomEnd > held ? roomEnd : std::min(GetStart(index + GetStride(index)), size);
        growing = Grow(object,
                       end,
                       {0, (now - previous) * std::max<uint64_t>(GetIndex(end - 1), 1)},
                       now);
    }
    Commit();
}

Rank
SegmentCache::GetRank(ObjectId object, Holding holding) const
{
    return {0, std::max<double>(GetIndex(holding.end - 1), 1), m_lastRequest[object]};
}

uint64_t
SegmentCache::Shrink(ObjectId object, Holding holding) const
{
    const uint64_t last = GetIndex(holding.end - 1);
    return std::max(GetStart(last + 1 - GetStride(last)), GetBase(object));
}

std::optional<ByteRange>
SegmentCache::GetSegment(ObjectId, uint64_t byte) const
{
    return ByteRange{GetStart(GetIndex(byte)), GetStart(GetIndex(byte) + 1)};
}

} // namespace ns3::streaming
