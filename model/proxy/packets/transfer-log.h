// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRANSFER_LOG_H
#define STREAMING_TRANSFER_LOG_H

#include "../state/fetch-table.h"

#include <deque>

namespace ns3::streaming
{

/// Numbers a proxy's transfers, and remembers the latest to end, for what was already on its way.
class TransferLog
{
  public:
    uint32_t Draw()
    {
        return ++m_last;
    }

    void OnClosed(uint32_t transfer, const Purpose& purpose)
    {
        constexpr std::size_t REMEMBERED = 1024;
        m_closed.emplace_back(transfer, purpose);
        if (m_closed.size() > REMEMBERED)
        {
            m_closed.pop_front();
        }
    }

    /// @return null if it is too long ago
    const Purpose* FindClosed(uint32_t transfer) const
    {
        const auto known =
            std::find_if(m_closed.rbegin(), m_closed.rend(), [transfer](const auto& closed) {
                return closed.first == transfer;
            });
        return known == m_closed.rend() ? nullptr : &known->second;
    }

  private:
    uint32_t m_last{0};
    std::deque<std::pair<uint32_t, Purpose>> m_closed;
};

} // namespace ns3::streaming

#endif
