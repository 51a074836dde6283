// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-segment-cache.h"

#include "../common/read-at-start.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <iostream>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingSegmentCache");
NS_OBJECT_ENSURE_REGISTERED(SegmentCache);

TypeId
SegmentCache::GetTypeId()
{
    using Self = SegmentCache;
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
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
                          UintegerValue(32000),
                          atStart(MakeUintegerAccessor(&Self::m_blockSize)),
                          MakeUintegerChecker<uint64_t>(1, 1'000'000'000))
            .AddAttribute("FetchOnAdmission",
                          "Whether later segments are admitted and fetched when a request arrives, "
                          "instead of being stored as they pass to a viewer.",
                          BooleanValue(false),
                          atStart(MakeBooleanAccessor(&Self::m_fetchOnAdmission)),
                          MakeBooleanChecker())
            .AddAttribute("InitialSegments",
                          "Exponential segments whose length is always admitted.",
                          UintegerValue(6),
                          atStart(MakeUintegerAccessor(&Self::m_initialSegments)),
                          MakeUintegerChecker<uint32_t>(1, 30))
            .AddAttribute("ReservedShare",
                          "The cache's share for initial segments; with 0, all segments compete.",
                          DoubleValue(0.1),
                          atStart(MakeDoubleAccessor(&Self::m_reservedShare)),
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
    m_requests.resize(GetCatalog().GetN());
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
        if (GetStore().GetCapacity() > 0 && !std::exchange(m_warned, true))
        {
            std::cerr << "warning: the first segments of '" << GetMedia(object).name << "' ("
                      << head << " bytes) exceed the cache's reserve (" << reserve
                      << " bytes), so they are never cached; lower "
                         "ns3::streaming::SegmentCache::BlockSize or raise ReservedShare\n";
        }
        return;
    }
    for (; m_headBytes + head > reserve; m_heads.pop_front())
    {
        const ObjectId victim = m_heads.front();
        NS_LOG_INFO("The first segments of object " << victim << " are the least recent, and go");
        GetStore().Evict(victim, {0, GetHeadBytes(victim)});
        m_headBytes -= GetHeadBytes(victim);
        m_headOf.erase(victim);
    }
    NS_LOG_INFO("Object " << object << " gets " << head << " bytes of the reserve");
    GetStore().Admit(object, {0, head});
    m_headBytes += head;
    m_headOf[object] = m_heads.insert(m_heads.end(), object);
}

void
SegmentCache::OnRequest(const CacheViewing& viewing, double now)
{
    const ObjectId object = viewing.object;
    Requests& requests = m_requests[object];
    requests.previous = std::exchange(requests.last, now);
    Rerank(object, now);
    if (m_reservedShare > 0)
    {
        AdmitHead(object);
    }
    else
    {
        Grow(object, GetHeadBytes(object), {}, now);
    }
    if (m_fetchOnAdmission)
    {
        Extend(object, NO_BYTE, now);
    }
    Commit();
}

void
SegmentCache::OnProgress(const CacheViewing& viewing, ByteRange range, double now)
{
    const uint64_t held = GetHolding(viewing.object).end;
    // A segment is decided once for each viewer, who has just come up to it.
    if (held == range.end || (range.begin < held && held < range.end))
    {
        Extend(viewing.object, range.end, now);
        Commit(false);
    }
}

void
SegmentCache::OnWantedAgain(ObjectId object, ByteRange range, double now)
{
    if (range.Contains(GetHolding(object).end))
    {
        Extend(object, range.end - 1, now);
        Commit(false);
    }
}

uint64_t
SegmentCache::GetNextDecision(ObjectId object, uint64_t byte) const
{
    const uint64_t held = GetHolding(object).end;
    return std::min(byte < held ? held : NO_BYTE, RankedCache::GetNextDecision(object, byte));
}

void
SegmentCache::Extend(ObjectId object, uint64_t byte, double now)
{
    const uint64_t size = GetMedia(object).size;
    const double previous = m_requests[object].previous;
    bool growing = previous >= 0 && GetHolding(object).end >= GetHeadBytes(object);
    while (growing && GetHolding(object).end <= std::min(byte, size - 1))
    {
        const uint64_t index = GetIndex(GetHolding(object).end);
        const uint64_t stride = std::min(GetStart(index + GetStride(index)), size);
        // Segments that move together must not keep out one that fits into free room.
        const uint64_t fitting =
            GetStart(GetIndex(std::min(GetHolding(object).end + GetRoom(), stride)));
        const uint64_t end = fitting > GetHolding(object).end ? fitting : stride;
        NS_LOG_INFO("Object " << object << " asks for segment " << index << ", " << now - previous
                              << " s after its previous request");
        growing = Grow(object,
                       end,
                       {0, (now - previous) * std::max<uint64_t>(GetIndex(end - 1), 1)},
                       now);
    }
}

RankedCache::Rank
SegmentCache::GetRank(ObjectId object, Holding holding) const
{
    return {0, std::max<double>(GetIndex(holding.end - 1), 1), m_requests[object].last};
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
