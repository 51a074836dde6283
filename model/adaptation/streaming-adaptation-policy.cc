// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-adaptation-policy.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(AdaptationPolicy);

uint32_t
AdaptationContext::Fit(double rate) const
{
    uint32_t encoding = 0;
    while (encoding < GetTop() && wait + chunkLength * rates[encoding + 1] / rate <= chunkLength)
    {
        ++encoding;
    }
    return encoding;
}

TypeId
AdaptationPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::AdaptationPolicy").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

void
AdaptationPolicy::OnChunk(const ChunkEvent&)
{
}

} // namespace ns3::streaming
