// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-deadline-prefetch.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/streaming-ladder.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingDeadlinePrefetch");
NS_OBJECT_ENSURE_REGISTERED(DeadlinePrefetch);

namespace
{

// The spare bandwidth, in standard deviations of the load, at which the margin is whole, and none.
constexpr double TIGHT_HEADROOM = 3;
constexpr double AMPLE_HEADROOM = 6;
/// A stream should have so many times the longest recent lag in hand.
constexpr double LAG_COVER = 4;
constexpr double MARGIN_CHECK = 1; ///< seconds

} // namespace

TypeId
DeadlinePrefetch::GetTypeId()
{
    using Self = DeadlinePrefetch;
    static TypeId tid =
        TypeId("ns3::streaming::DeadlinePrefetch")
            .SetParent<PrefetchPolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("Span",
                          "Media that one fetch covers.",
                          StringValue("10s"),
                          MakeTimeAccessor(&Self::m_span),
                          MakeTimeChecker(MilliSeconds(100)))
            .AddAttribute("Margin",
                          "How much earlier than the round trip demands a fetch starts on a tight "
                          "backbone; it rides out peaks.",
                          StringValue("10s"),
                          MakeTimeAccessor(&Self::m_margin),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("AdaptMargin",
                          "Whether the margin shrinks when the backbone has room to spare.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Self::m_adaptMargin),
                          MakeBooleanChecker())
            .AddAttribute(
                "MaxFetches",
                "Most fetches of one stream at once, when one after another would be late.",
                UintegerValue(4),
                MakeUintegerAccessor(&Self::m_maxFetches),
                MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Steadiness",
                          "An adaptive player's next chunk is fetched ahead if this share of its "
                          "recent requests kept the encoding.",
                          DoubleValue(0.75),
                          MakeDoubleAccessor(&Self::m_steadiness),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

bool
DeadlinePrefetch::UsesDeadlines() const
{
    return true;
}

PrefetchPlan
DeadlinePrefetch::Plan(const PrefetchContext& context)
{
    if (context.adaptive)
    {
        return PlanChunks(context, *context.adaptive);
    }
    const uint64_t first = context.missing.Front().begin;
    const bool slow = GetLatestStart(context, {first, NO_BYTE}) < context.object.TimeAt(first);
    // Paced packets show no bandwidth, so it takes a fetch at full speed to learn it.
    const bool unmeasured = context.bandwidth == UNLIMITED && context.roundTrip > 0;
    return !m_adaptMargin || slow || unmeasured ? PlanAtFullSpeed(context)
                                                : PlanPaced(context, GetMargin(context));
}

PrefetchPlan
DeadlinePrefetch::PlanChunks(const PrefetchContext& context, const AdaptiveViewer& viewer) const
{
    const MediaObject& object = context.object;
    const bool isSteady = viewer.steadiness >= m_steadiness;
    const double end =
        object.title
            ? object.title->GetChunkStart(object.title->GetChunkAt(context.position) + 1 + isSteady)
            : (std::floor(context.position / viewer.chunkLength) + 1 + isSteady) *
                  viewer.chunkLength;
    const ByteRange wanted{0, object.ByteAt(end)};
    NS_LOG_INFO(
        "A share of " << viewer.steadiness
                      << " of recent requests kept the encoding, so the next chunk of object "
                      << object.id << (isSteady ? " is fetched ahead" : " waits"));
    return {{{wanted}}};
}

double
DeadlinePrefetch::GetMargin(const PrefetchContext& context) const
{
    // At full speed, the bytes of a piece come half a span sooner on average.
    const double whole = m_margin.GetSeconds() + m_span.GetSeconds() / 2;
    // Among n independent streams, the load varies by the square root of n.
    const double bitRate = context.object.GetBitRate();
    const double load = std::max(context.load, bitRate);
    const double headroom = (context.bandwidth - load) / std::sqrt(load * bitRate);
    const double forPeaks = whole * (AMPLE_HEADROOM - headroom) / (AMPLE_HEADROOM - TIGHT_HEADROOM);
    const double forLag = context.roundTrip + LAG_COVER * context.lag - context.lead;
    return std::clamp(std::max(forPeaks, forLag), 0.0, whole + context.roundTrip);
}

ByteRange
DeadlinePrefetch::GetPiece(const PrefetchContext& context, uint64_t byte) const
{
    // Pieces end at multiples of the span, wherever the one before them was cut.
    const MediaObject& object = context.object;
    const double span = m_span.GetSeconds();
    return context.GetPiece(byte,
                            span - std::fmod(object.TimeAt(byte + 1), span) +
                                object.GetLength({byte, byte + 1}));
}

PrefetchPlan
DeadlinePrefetch::PlanPaced(const PrefetchContext& context, double ahead) const
{
    PrefetchPlan plan;
    plan.ahead = ahead;
    uint64_t byte = context.missing.Front().begin;
    while (byte != NO_BYTE && context.object.TimeAt(byte) - ahead <= context.position)
    {
        const ByteRange piece = GetPiece(context, byte);
        NS_LOG_INFO(piece << " of object " << context.object.id << " is to come " << ahead
                          << " s before it is due");
        if (plan.orders.empty() || plan.orders.back().range.end < piece.begin)
        {
            plan.orders.push_back({piece, true});
        }
        plan.orders.back().range.end = piece.end;
        byte = context.missing.NextPresent(piece.end);
    }
    // The margin may have to grow long before the next piece is due.
    plan.revisitAt = std::min(context.object.TimeAt(byte) - ahead, context.position + MARGIN_CHECK);
    return plan;
}

PrefetchPlan
DeadlinePrefetch::PlanAtFullSpeed(const PrefetchContext& context) const
{
    const MediaObject& object = context.object;
    const double secondsPerByte = 8 / context.bandwidth;
    const double early = context.roundTrip + m_margin.GetSeconds();
    PrefetchPlan plan;
    plan.ahead = early + m_span.GetSeconds(); // for what was paced until now
    uint64_t owed = context.openBytes;
    uint64_t byte = context.missing.Front().begin;
    for (uint32_t open = context.openFetches; byte != NO_BYTE && open < m_maxFetches; ++open)
    {
        const ByteRange piece = GetPiece(context, byte);
        const double wait = owed * secondsPerByte;
        // A further fetch is opened if this piece cannot wait for the others, or to follow
        // one that is about to end.
        const bool follows = open == 0 || wait <= context.roundTrip;
        const double trigger =
            GetLatestStart(context, follows ? ByteRange{byte, NO_BYTE} : piece) - wait - early;
        if (trigger > context.position)
        {
            plan.revisitAt =
                follows ? trigger : std::min(trigger, context.position + wait - context.roundTrip);
            NS_LOG_LOGIC(piece << " of object " << object.id << " can wait until " << trigger
                               << " s");
            return plan;
        }
        NS_LOG_INFO(piece << " of object " << object.id << " is fetched at " << context.position
                          << " s, as it had to start by " << trigger << " s");
        plan.orders.push_back({piece});
        owed += piece.GetSize();
        byte = context.missing.NextPresent(piece.end);
    }
    plan.revisitAt = byte == NO_BYTE ? UNLIMITED : object.TimeAt(byte);
    return plan;
}

double
DeadlinePrefetch::GetLatestStart(const PrefetchContext& context, ByteRange range)
{
    double latest = UNLIMITED;
    double spent = 0;
    for (ByteRange run : context.missing.Intersect(range))
    {
        latest = std::min(latest, context.object.TimeAt(run.begin) - spent);
        spent += run.GetSize() * 8 / context.bandwidth;
        latest = std::min(latest, context.object.TimeAt(run.end) - spent);
    }
    return latest;
}

} // namespace ns3::streaming
