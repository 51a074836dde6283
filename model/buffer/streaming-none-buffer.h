// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NONE_BUFFER_H
#define STREAMING_NONE_BUFFER_H

#include "ns3/streaming-buffer-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-buffers
/// @{

/// Keeps nothing in memory.
class NoneBuffer : public BufferPolicy
{
  public:
    static TypeId GetTypeId();

    bool Buffers() const override;
    void OnStart(const Reader& reader, std::optional<BufferId> found, double now) override;

  protected:
    void OnEnd(const Reader& reader,
               const std::vector<BufferId>& buffers,
               bool early,
               double now) override;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_NONE_BUFFER_H
