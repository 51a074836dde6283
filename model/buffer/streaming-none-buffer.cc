// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-none-buffer.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(NoneBuffer);

TypeId
NoneBuffer::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::NoneBuffer")
                            .SetParent<BufferPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<NoneBuffer>();
    return tid;
}

bool
NoneBuffer::Buffers() const
{
    return false;
}

void
NoneBuffer::OnStart(const Reader&, std::optional<BufferId>, double)
{
}

void
NoneBuffer::OnEnd(const Reader&, const std::vector<BufferId>&, bool, double)
{
}

} // namespace ns3::streaming
