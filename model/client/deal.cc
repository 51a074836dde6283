// SPDX-License-Identifier: GPL-2.0-only

#include "deal.h"

#include "ns3/abort.h"

#include <utility>

namespace ns3::streaming
{

Deal::Deal(std::shared_ptr<const Workload> workload)
    : m_workload(std::move(workload))
{
    for (const MediaObject& object : m_workload->catalog->GetObjects())
    {
        if (object.title && object.id == object.title->lowest)
        {
            m_longestChunk = std::max(m_longestChunk, object.title->ladder.GetLongestChunk());
        }
    }
}

uint32_t
Deal::AddHost()
{
    NS_ABORT_MSG_IF(m_begun, "A helper's clients are installed before any of them starts");
    return m_hosts++;
}

const std::vector<uint64_t>&
Deal::GetViewings(uint32_t host)
{
    if (m_viewings.size() != m_hosts)
    {
        m_viewings.assign(m_hosts, {});
        for (uint64_t index = 0; index < m_workload->viewings.size(); ++index)
        {
            m_viewings[m_workload->GetHost(index, m_hosts)].push_back(index);
        }
    }
    return m_viewings.at(host);
}

std::vector<uint64_t>
Deal::TakeViewings(uint32_t host)
{
    // Clients may have been pinned since the last look.
    if (!std::exchange(m_begun, true))
    {
        m_viewings.clear();
    }
    return GetViewings(host);
}

} // namespace ns3::streaming
