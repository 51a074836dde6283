// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-bola-adaptation.h"

#include "ns3/double.h"
#include "ns3/log.h"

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

uint32_t
BolaAdaptation::Choose(const AdaptationContext& context)
{
    const auto getWorth = [&](uint32_t encoding) {
        return std::log(context.rates[encoding] / context.rates.front()) + m_gamma;
    };
    const double scale = (context.maxBuffer - context.chunkLength) / getWorth(context.GetTop());
    const auto getGain = [&](uint32_t encoding) {
        return (scale * getWorth(encoding) - context.buffer) / context.rates[encoding];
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
