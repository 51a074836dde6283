// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-throughput-adaptation.h"

#include "ns3/double.h"
#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingThroughputAdaptation");
NS_OBJECT_ENSURE_REGISTERED(ThroughputAdaptation);

TypeId
ThroughputAdaptation::GetTypeId()
{
    using Self = ThroughputAdaptation;
    static TypeId tid =
        TypeId("ns3::streaming::ThroughputAdaptation")
            .SetParent<AdaptationPolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("Safety",
                          "The share of the measured throughput that it counts on.",
                          DoubleValue(0.9),
                          MakeDoubleAccessor(&Self::m_safety),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("BufferSafety",
                          "The share of the buffer that a chunk may take to come, at the first "
                          "choice; each later choice multiplies by it again.",
                          DoubleValue(0.9),
                          MakeDoubleAccessor(&Self::m_bufferSafety),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("LeastBufferSafety",
                          "Where that share stops falling.",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&Self::m_leastBufferSafety),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

uint32_t
ThroughputAdaptation::Choose(const AdaptationContext& context)
{
    m_bufferShare = std::max(m_bufferShare * m_bufferSafety, m_leastBufferSafety);
    const double safeBits = m_bufferShare * (context.buffer - context.wait) * context.throughput;
    const uint32_t carried = context.Fit(m_safety * context.throughput);
    uint32_t encoding = carried;
    while (encoding > 0 && context.rates[encoding] * context.chunkLength > safeBits)
    {
        --encoding;
    }
    NS_LOG_INFO(context.throughput << " bit/s carry encoding " << carried << ", and a buffer of "
                                   << context.buffer << " s allows " << encoding);
    return encoding;
}

} // namespace ns3::streaming
