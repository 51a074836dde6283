// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/streaming-buffer-policy.h"

namespace ns3::streaming
{

/// Keeps nothing in memory.
class NoneBuffer : public BufferPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::NoneBuffer")
                                .SetParent<BufferPolicy>()
                                .SetGroupName("Streaming")
                                .AddConstructor<NoneBuffer>();
        return tid;
    }

    bool Buffers() const override
    {
        return false;
    }

    void OnStart(const Reader&, std::optional<BufferId>, double) override
    {
    }

  private:
    void OnEnd(const Reader&, const std::vector<BufferId>&, bool, double) override
    {
    }
};

NS_OBJECT_ENSURE_REGISTERED(NoneBuffer);

} // namespace ns3::streaming
