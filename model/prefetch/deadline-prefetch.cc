// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/nstime.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

/**
 * Starts at the last moment that lets all of the remainder arrive in time, and has upstream serve
 * the earliest deadline first. It asks piece by piece, so that little is wasted when a viewer
 * leaves, and bytes that reach the cache meanwhile are not fetched.
 */
class DeadlinePrefetch : public PrefetchPolicy
{
  public:
    static TypeId GetTypeId()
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

    bool UsesDeadlines() const override
    {
        return true;
    }

    PrefetchPlan Plan(const PrefetchContext& context) override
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
            const ByteRange piece =
                context.GetPiece(byte,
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
                    follows ? trigger
                            : std::min(trigger, context.position + wait - context.roundTrip);
                return plan;
            }
            plan.orders.push_back({piece});
            owed += piece.GetSize();
            byte = context.missing.NextPresent(piece.end);
        }
        plan.revisitAt = byte == NO_BYTE ? UNLIMITED : object.TimeAt(byte);
        return plan;
    }

  private:
    /// @return the last position from which the missing bytes of `range`, in a row, are in time
    static double GetLatestStart(const PrefetchContext& context, ByteRange range)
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

    Time m_span;
    Time m_margin;
    uint32_t m_maxFetches;
};

NS_OBJECT_ENSURE_REGISTERED(DeadlinePrefetch);

} // namespace ns3::streaming
