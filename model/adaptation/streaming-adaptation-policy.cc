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

uint32_t
AdaptationPolicy::Reconsider(const AdaptationContext& context, const ChunkProgress& progress)
{
    // As in dash.js and Sabre.
    constexpr double GRACE = 0.5;    // seconds
    constexpr double TOO_LONG = 1.8; // chunk lengths
    constexpr double SAFETY = 0.9;
    if (progress.elapsed < GRACE || progress.rate == UNLIMITED ||
        progress.elapsed + 8 * progress.left / progress.rate <= TOO_LONG * context.chunkLength)
    {
        return progress.encoding;
    }
    const uint32_t fitting = context.Fit(SAFETY * progress.rate);
    return fitting < progress.encoding && context.bytes(0, fitting) < progress.left
               ? fitting
               : progress.encoding;
}

void
AdaptationPolicy::OnAbandon(const ChunkEvent&)
{
}

std::string
AdaptationPolicy::FindMisfit(const AdaptationContext&) const
{
    return "";
}

} // namespace ns3::streaming
