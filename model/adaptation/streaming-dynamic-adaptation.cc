// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-dynamic-adaptation.h"

#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingDynamicAdaptation");
NS_OBJECT_ENSURE_REGISTERED(DynamicAdaptation);

TypeId
DynamicAdaptation::GetTypeId()
{
    using Self = DynamicAdaptation;
    static TypeId tid =
        TypeId("ns3::streaming::DynamicAdaptation")
            .SetParent<AdaptationPolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute(
                "Threshold",
                "The buffer above which it may move to bola, and below which it may move back.",
                StringValue("10s"),
                MakeTimeAccessor(&Self::m_threshold),
                MakeTimeChecker(Seconds(0)));
    return tid;
}

uint32_t
DynamicAdaptation::Choose(const AdaptationContext& context)
{
    const uint32_t byThroughput = m_throughput->Choose(context);
    const uint32_t byBola = m_bola->Choose(context);
    const double threshold = m_threshold.GetSeconds();
    m_followsBola = m_followsBola ? context.buffer >= threshold || byBola >= byThroughput
                                  : context.buffer > threshold && byBola >= byThroughput;
    NS_LOG_INFO("With a buffer of " << context.buffer << " s it follows "
                                    << (m_followsBola ? "bola" : "throughput"));
    return m_followsBola ? byBola : byThroughput;
}

} // namespace ns3::streaming
