// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RUNNING_BUFFER_H
#define STREAMING_RUNNING_BUFFER_H

#include "ns3/nstime.h"
#include "ns3/streaming-buffer-policy.h"

namespace ns3::streaming
{

/// @addtogroup streaming-buffers
/// @{

/// A buffer of a fixed length runs behind a request, for those that arrive within that length.
class RunningBuffer : public BufferPolicy
{
  public:
    static TypeId GetTypeId();

    std::optional<BufferId> Find(ObjectId object, uint64_t start, double now) override;
    void OnStart(const Reader& reader, std::optional<BufferId> found, double now) override;

  protected:
    void OnEnd(const Reader& reader,
               const std::vector<BufferId>& buffers,
               bool early,
               double now) override;
    void OnDeadline(BufferId buffer, double now) override;
    /// @return the length of a new buffer, in seconds
    virtual double GetInitialLength(ObjectId object) const;

  private:
    void ReleaseIfIdle(BufferId buffer);

    std::set<BufferId> m_young; ///< within their length of the first request, so open to others
    double m_scale;
    Time m_lowBound;
    Time m_highBound;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RUNNING_BUFFER_H
