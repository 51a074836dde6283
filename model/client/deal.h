// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DEAL_H
#define STREAMING_DEAL_H

#include "ns3/streaming-workload.h"

#include <memory>

namespace ns3::streaming
{

/// Spreads a workload's viewings over hosts. It waits until one asks, as each new host moves all.
class Deal
{
  public:
    explicit Deal(std::shared_ptr<const Workload> workload);

    /// @return the new host's number
    uint32_t AddHost();
    /// @return the indices of a host's viewings, as things stand
    const std::vector<uint64_t>& GetViewings(uint32_t host);
    /// The same, for a host that begins to play them; no other can be added then.
    std::vector<uint64_t> TakeViewings(uint32_t host);

    /// @return the longest chunk of any title, in seconds
    double GetLongestChunk() const
    {
        return m_longestChunk;
    }

  private:
    const std::shared_ptr<const Workload> m_workload;
    uint32_t m_hosts{0};
    std::vector<std::vector<uint64_t>> m_viewings;
    double m_longestChunk{0};
    bool m_begun{false};
};

} // namespace ns3::streaming

#endif // STREAMING_DEAL_H
