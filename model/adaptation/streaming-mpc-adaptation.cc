// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-mpc-adaptation.h"

#include "sequence-search.h"

#include "ns3/log.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingMpcAdaptation");
NS_OBJECT_ENSURE_REGISTERED(MpcAdaptation);

TypeId
MpcAdaptation::GetTypeId()
{
    using Self = MpcAdaptation;
    static TypeId tid = TypeId("ns3::streaming::MpcAdaptation")
                            .SetParent<AdaptationPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Self>()
                            .AddAttribute("Horizon",
                                          "The chunks that it plans for.",
                                          UintegerValue(5),
                                          MakeUintegerAccessor(&Self::m_horizon),
                                          MakeUintegerChecker<uint32_t>(1, 10))
                            .AddAttribute("History",
                                          "The chunks that its forecast rests on.",
                                          UintegerValue(5),
                                          MakeUintegerAccessor(&Self::m_history),
                                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

double
MpcAdaptation::GetHarmonicMean() const
{
    double slowness = 0;
    for (double sample : m_samples)
    {
        slowness += 1 / sample;
    }
    return m_samples.size() / slowness;
}

void
MpcAdaptation::OnChunk(const ChunkEvent& chunk)
{
    const double sample = 8 * chunk.bytes / (chunk.arrived - chunk.requested);
    m_errors.push_back(m_samples.empty() ? 0 : std::abs(GetHarmonicMean() - sample) / sample);
    m_samples.push_back(sample);
    if (m_samples.size() > m_history)
    {
        m_samples.pop_front();
        m_errors.pop_front();
    }
}

void
MpcAdaptation::OnAbandon(const ChunkEvent& part)
{
    if (part.bytes > 0)
    {
        OnChunk(part);
    }
}

double
MpcAdaptation::GetForecast() const
{
    NS_ABORT_MSG_IF(m_samples.empty(), "A forecast needs a chunk to go by");
    return GetHarmonicMean() / (1 + *std::max_element(m_errors.begin(), m_errors.end()));
}

uint32_t
MpcAdaptation::Choose(const AdaptationContext& context)
{
    const double forecast = GetForecast();
    const uint32_t encoding =
        FindBestFirstStep(context, forecast, std::min(m_horizon, context.chunksLeft));
    NS_LOG_INFO("At " << forecast << " bit/s and a buffer of " << context.buffer
                      << " s, the best plan begins with encoding " << encoding);
    return encoding;
}

} // namespace ns3::streaming
