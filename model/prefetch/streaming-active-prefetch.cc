// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-active-prefetch.h"

#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingActivePrefetch");
NS_OBJECT_ENSURE_REGISTERED(ActivePrefetch);

namespace
{

constexpr int MOST_SEGMENTS = 64;

} // namespace

TypeId
ActivePrefetch::GetTypeId()
{
    using Self = ActivePrefetch;
    static TypeId tid =
        TypeId("ns3::streaming::ActivePrefetch")
            .SetParent<PrefetchPolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("SegmentLength",
                          "What is fetched at a time where the cache has no segments.",
                          StringValue("10s"),
                          MakeTimeAccessor(&Self::m_segmentLength),
                          MakeTimeChecker(MilliSeconds(100)))
            .AddAttribute("ShortestSegment",
                          "A cache's shorter segments are fetched SegmentLength at a time.",
                          StringValue("1s"),
                          MakeTimeAccessor(&Self::m_shortestSegment),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("Margin",
                          "How much earlier than the round trip demands a fetch starts.",
                          StringValue("1s"),
                          MakeTimeAccessor(&Self::m_margin),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("MaxFetches",
                          "Most fetches of one stream at once, apart from bytes that are due.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&Self::m_maxFetches),
                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

PrefetchPlan
ActivePrefetch::Plan(const PrefetchContext& context)
{
    const MediaObject& object = context.object;
    const double slowness = context.GetSlowness();
    const double early = context.roundTrip + m_margin.GetSeconds();
    PrefetchPlan plan;
    std::optional<ByteRange> firstLeft; // the nearest segment that was left to be fetched on demand
    bool passedLate = false;
    uint64_t byte = context.missing.Front().begin;
    for (int looked = 0; byte != NO_BYTE && looked < MOST_SEGMENTS; ++looked)
    {
        const ByteRange segment = GetSegment(context, byte);
        const ByteRange range{byte, std::min(segment.end, context.missing.NextAbsent(byte))};
        const double due = object.TimeAt(byte);
        const double wholeLength = (segment.end - byte) * 8 / object.GetBitRate();
        const bool hopeless = due - wholeLength * (slowness - 1) < context.start - 1e-9;
        const bool jumpAhead = context.first && passedLate;
        const double trigger = hopeless    ? due
                               : jumpAhead ? 0
                                           : due - object.GetLength(range) * (slowness - 1) - early;
        const bool hasRoom = context.openFetches + plan.orders.size() < m_maxFetches;
        if (due <= context.position || (trigger <= context.position && hasRoom))
        {
            NS_LOG_INFO(range << " of object " << object.id << " is fetched at " << context.position
                              << " s, as it "
                              << (due <= context.position ? "is due"
                                  : jumpAhead             ? "is the first that can be in time"
                                                          : "must start now to be in time"));
            plan.orders.push_back({range});
        }
        else
        {
            plan.revisitAt = std::min(plan.revisitAt, trigger > context.position ? trigger : due);
            NS_LOG_LOGIC(range << " of object " << object.id
                               << (hopeless ? " cannot be in time, and waits" : " can wait")
                               << " until " << plan.revisitAt << " s");
            if (!hopeless)
            {
                return plan;
            }
            firstLeft = firstLeft.value_or(range);
        }
        if (jumpAhead && !hopeless)
        {
            firstLeft.reset();
        }
        passedLate = hopeless;
        byte = context.missing.NextPresent(range.end);
    }
    // No segment can be in time, so nothing is gained by waiting.
    if (passedLate && firstLeft && context.openFetches + plan.orders.size() == 0)
    {
        NS_LOG_INFO("No segment of object " << object.id << " can be in time, so " << *firstLeft
                                            << " is fetched now");
        plan.orders.push_back({*firstLeft});
    }
    return plan;
}

ByteRange
ActivePrefetch::GetSegment(const PrefetchContext& context, uint64_t byte) const
{
    const double byteRate = context.object.GetBitRate() / 8;
    const std::optional<ByteRange> segment = context.segment ? context.segment(byte) : std::nullopt;
    if (segment &&
        (context.adaptive || segment->GetSize() >= m_shortestSegment.GetSeconds() * byteRate))
    {
        return *segment;
    }
    const auto size =
        static_cast<uint64_t>(std::ceil(m_segmentLength.GetSeconds() * byteRate - 1e-3));
    const uint64_t step = std::max<uint64_t>(size, 1);
    return {byte / step * step, (byte / step + 1) * step};
}

} // namespace ns3::streaming
