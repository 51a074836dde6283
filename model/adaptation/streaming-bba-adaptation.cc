// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-bba-adaptation.h"

#include "ns3/log.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingBbaAdaptation");
NS_OBJECT_ENSURE_REGISTERED(BbaAdaptation);

TypeId
BbaAdaptation::GetTypeId()
{
    using Self = BbaAdaptation;
    static TypeId tid = TypeId("ns3::streaming::BbaAdaptation")
                            .SetParent<AdaptationPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<Self>()
                            .AddAttribute("Reservoir",
                                          "The buffer below which it takes the lowest encoding.",
                                          StringValue("5s"),
                                          MakeTimeAccessor(&Self::m_reservoir),
                                          MakeTimeChecker(Seconds(0)))
                            .AddAttribute("Cushion",
                                          "How much more it needs for the highest.",
                                          StringValue("10s"),
                                          MakeTimeAccessor(&Self::m_cushion),
                                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

uint32_t
BbaAdaptation::Choose(const AdaptationContext& context)
{
    const double top = context.GetTop();
    const double step = top * (context.buffer - m_reservoir.GetSeconds()) / m_cushion.GetSeconds();
    const auto encoding = static_cast<uint32_t>(std::clamp(step, 0.0, top));
    NS_LOG_INFO("A buffer of " << context.buffer << " s maps to encoding " << encoding);
    return encoding;
}

std::string
BbaAdaptation::FindMisfit(const AdaptationContext& context) const
{
    const double needed = (m_reservoir + m_cushion).GetSeconds();
    if (context.GetTop() == 0 || context.maxBuffer - context.chunkLength >= needed)
    {
        return "";
    }
    return "bba cannot reach its top encoding: that takes a buffer of " + FormatNumber(needed) +
           " s, and the player asks with at most " +
           FormatNumber(context.maxBuffer - context.chunkLength) + " s; raise --maxBuffer to " +
           FormatNumber(needed + context.chunkLength) +
           "s, or lower the rule's Reservoir or Cushion";
}

} // namespace ns3::streaming
