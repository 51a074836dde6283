// SPDX-License-Identifier: GPL-2.0-only

#include "alarm.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

double
GetNow()
{
    return Simulator::Now().GetNanoSeconds() * 1e-9;
}

Alarm::~Alarm()
{
    if (m_eventTime != NEVER)
    {
        m_event.Cancel();
    }
}

void
Alarm::Set(double time)
{
    // ns-3's clock ends after 292 years.
    m_time = time < 9e9 ? time : NEVER;
    if (m_time >= m_eventTime)
    {
        return;
    }
    if (m_eventTime != NEVER)
    {
        m_event.Cancel();
    }
    m_eventTime = m_time;
    const auto delay = static_cast<int64_t>(std::ceil(std::max(0.0, m_time - GetNow()) * 1e9));
    // A coarse clock would round a short delay to none, and so never get there.
    m_event =
        Simulator::Schedule(Max(NanoSeconds(delay), TimeStep(delay > 0)), &Alarm::Expire, this);
}

void
Alarm::Expire()
{
    const bool due = m_time <= m_eventTime;
    m_eventTime = NEVER;
    if (!due)
    {
        Set(m_time);
        return;
    }
    m_time = NEVER;
    const std::function<void()> action = m_action;
    action();
}

} // namespace ns3::streaming
