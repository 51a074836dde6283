// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-bola-finite-adaptation.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(BolaFiniteAdaptation);

TypeId
BolaFiniteAdaptation::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::BolaFiniteAdaptation")
                            .SetParent<BolaAdaptation>()
                            .SetGroupName("Streaming")
                            .AddConstructor<BolaFiniteAdaptation>();
    return tid;
}

double
BolaFiniteAdaptation::GetTarget(const AdaptationContext& context) const
{
    constexpr double FEWEST_CHUNKS = 3;
    const double toNearerEnd = std::min(context.chunksSinceSeek, context.chunksLeft);
    return std::min(context.maxBuffer,
                    context.chunkLength * std::max(FEWEST_CHUNKS, toNearerEnd / 2));
}

} // namespace ns3::streaming
