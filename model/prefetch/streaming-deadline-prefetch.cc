// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-deadline-prefetch.h"

#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingDeadlinePrefetch");
NS_OBJECT_ENSURE_REGISTERED(DeadlinePrefetch);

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
                          "How much earlier than the round trip demands a fetch starts; it "
                          "rides out peaks on a shared backbone.",
                          StringValue("10s"),
                          MakeTimeAccessor(&Self::m_margin),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute(
                "MaxFetches",
                "Most fetches of one stream at once, when one after another would be late.",
                UintegerValue(4),
                MakeUintegerAccessor(&Self::m_maxFetches),
                MakeUintegerChecker<uint32_t>(1));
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
    const MediaObject& object = context.object;
    const double secondsPerByte = 8 / context.bandwidth;
    const double early = context.roundTrip + m_margin.GetSeconds();
    PrefetchPlan plan;
    uint64_t owed = context.openBytes;
    uint64_t byte = context.missing.Front().begin;
    for (uint32_t open = context.openFetches; byte != NO_BYTE && open < m_maxFetches; ++open)
    {
        // Pieces end at multiples of the span, wherever the one before them was cut.
        const double span = m_span.GetSeconds();
        const ByteRange piece = context.GetPiece(byte,
                                                 span - std::fmod(object.TimeAt(byte + 1), span) +
                                                     object.GetLength({byte, byte + 1}));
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
