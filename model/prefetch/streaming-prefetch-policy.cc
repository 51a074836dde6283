// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-prefetch-policy.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(PrefetchPolicy);

TypeId
PrefetchPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::PrefetchPolicy").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

ByteRange
PrefetchContext::GetPiece(uint64_t byte, double seconds) const
{
    const uint64_t end = object.ByteAt(std::max(object.TimeAt(byte) + seconds, position));
    return {byte, std::min(missing.NextAbsent(byte), std::max(end, byte + 1))};
}

int64_t
PrefetchPolicy::AssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::streaming
