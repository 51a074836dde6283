// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-bola-adaptation.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/streaming-units.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingBolaAdaptation");
NS_OBJECT_ENSURE_REGISTERED(BolaAdaptation);

TypeId
BolaAdaptation::GetTypeId()
{
    using Self = BolaAdaptation;
    static TypeId tid = TypeId("ns3::streaming::BolaAdaptation")
                            .SetParent<AdaptationPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Self>()
                            .AddAttribute("Gamma",
                                          "What playing at all is worth, beside the logarithm of "
                                          "the rate; more keeps a fuller buffer.",
                                          DoubleValue(5),
                                          MakeDoubleAccessor(&Self::m_gamma),
                                          MakeDoubleChecker<double>(0.001));
    return tid;
}

double
BolaAdaptation::GetTarget(const AdaptationContext& context) const
{
    return context.maxBuffer;
}

double
BolaAdaptation::GetWorth(const AdaptationContext& context, uint32_t encoding) const
{
    return std::log(context.rates[encoding] / context.rates.front()) + m_gamma;
}

double
BolaAdaptation::GetScale(const AdaptationContext& context) const
{
    return (GetTarget(context) - context.chunkLength) / GetWorth(context, context.GetTop());
}

std::string
BolaAdaptation::FindMisfit(const AdaptationContext& context) const
{
    constexpr double LARGE_SHARE = 0.2; // of the title
    constexpr double USUAL_CLIMB = 20;  // seconds; the default buffer takes less
    if (context.GetTop() == 0 || GetTarget(context) < context.maxBuffer)
    {
        return "";
    }
    // Here the two lowest encodings gain alike.
    const double ratio = context.rates[1] / context.rates[0];
    const double climb =
        GetScale(context) * (ratio * GetWorth(context, 0) - GetWorth(context, 1)) / (ratio - 1);
    const double title = context.chunksLeft * context.chunkLength;
    if (climb <= std::max(LARGE_SHARE * title, USUAL_CLIMB))
    {
        return "";
    }
    return "bola keeps to its lowest encoding until it holds " + FormatNumber(climb, 0) +
           " s, however fast the link, and a title lasts about " + FormatNumber(title, 0) +
           " s; lower --maxBuffer, or take --abr=bola-finite";
}

uint32_t
BolaAdaptation::Choose(const AdaptationContext& context)
{
    const double scale = GetScale(context);
    const auto getGain = [&](uint32_t encoding) {
        return (scale * GetWorth(context, encoding) - context.buffer) / context.rates[encoding];
    };
    uint32_t best = 0;
    for (uint32_t encoding = 1; encoding <= context.GetTop(); ++encoding)
    {
        best = getGain(encoding) > getGain(best) ? encoding : best;
    }
    // It rises at most one step above what the throughput carries.
    const uint32_t carried = context.Fit(context.throughput);
    m_last = best > std::max(m_last, carried) ? std::max(m_last, carried + 1) : best;
    NS_LOG_INFO("A buffer of " << context.buffer << " s calls for encoding " << best
                               << ", the throughput carries " << carried << ", and it takes "
                               << m_last);
    return m_last;
}

} // namespace ns3::streaming
