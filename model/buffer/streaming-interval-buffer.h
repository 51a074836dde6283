// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_INTERVAL_BUFFER_H
#define STREAMING_INTERVAL_BUFFER_H

#include "ns3/streaming-buffer-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-buffers
/// @{

/// Interval caching: a buffer bridges two requests in a row, and the smallest get the memory.
class IntervalBuffer : public BufferPolicy
{
  public:
    static TypeId GetTypeId();

    void OnStart(const Reader& reader, std::optional<BufferId> found, double now) override;

  protected:
    void OnEnd(const Reader& reader,
               const std::vector<BufferId>& buffers,
               bool early,
               double now) override;
    void OnDeadline(BufferId buffer, double now) override;

  private:
    bool HasLeader(ObjectId object, StreamId follower) const;
    /// Bridges from the nearest reader ahead to `follower`, if the interval earns the memory.
    void Pair(ObjectId object, StreamId follower);
    /// Releases larger intervals, the largest first, if that frees enough.
    bool MakeRoom(uint64_t size);
    void Drop(BufferId buffer);

    std::unordered_map<ObjectId, std::vector<StreamId>> m_readers;
    std::set<std::pair<uint64_t, BufferId>> m_bySize;
    std::unordered_map<BufferId, StreamId> m_followers;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_INTERVAL_BUFFER_H
