// SPDX-License-Identifier: GPL-2.0-only

#include "attached-link.h"

namespace ns3::streaming
{

void
AttachedLink::Send(const Message& message)
{
    const double from = m_queue.empty() ? GetNow() : m_queue.back().first;
    const double bits = message.type == Message::MEDIA ? 8.0 * message.range.GetSize() : 0;
    m_queue.emplace_back(bits > 0 ? m_rate.GetFinishTime(from, bits) : from, message);
    m_alarm.Set(m_queue.front().first);
}

bool
AttachedLink::IsClear() const
{
    return m_queue.empty() && (m_inTurn || m_turns.empty());
}

void
AttachedLink::RequestTurn(uint64_t sender, double)
{
    m_turns.push_back(sender);
    m_alarm.Set(m_queue.empty() ? GetNow() : m_queue.front().first);
}

double
AttachedLink::GetBacklog() const
{
    return m_queue.empty() ? 0 : m_queue.back().first - GetNow();
}

void
AttachedLink::OnAlarm()
{
    if (!m_queue.empty())
    {
        const Message message = std::move(m_queue.front().second);
        m_queue.pop_front();
        m_client.OnMessage(*this, message);
    }
    m_inTurn = true;
    while (m_queue.empty() && !m_turns.empty())
    {
        const uint64_t sender = m_turns.front();
        m_turns.pop_front();
        m_onTurn(sender);
    }
    m_inTurn = false;
    m_alarm.Set(m_queue.empty() ? UNLIMITED : m_queue.front().first);
}

} // namespace ns3::streaming
