// SPDX-License-Identifier: GPL-2.0-only

#include "playout.h"

namespace ns3::streaming
{

void
Playout::Begin(ByteRange piece, double now)
{
    m_phase = STARTING;
    m_rest = piece;
    m_waitingSince = now;
}

uint64_t
Playout::Advance(uint64_t playable, double now)
{
    if (m_phase == PLAYING)
    {
        m_rest.begin =
            std::max(m_rest.begin,
                     std::min({m_object.ByteAt(now - m_timeZero + INSTANT), m_rest.end, playable}));
        const double reached = m_timeZero + m_object.TimeAt(m_rest.begin);
        if (!m_rest.IsEmpty() && m_rest.begin == playable && reached < now - INSTANT)
        {
            m_phase = STALLED;
            m_waitingSince = reached;
        }
    }
    return m_rest.begin;
}

std::optional<StallEvent>
Playout::TryToPlay(uint64_t playable, bool isAll, double now)
{
    if (m_phase == PLAYING || m_phase == PAUSED || playable <= m_rest.begin ||
        (!isAll && playable < m_object.ByteAt(m_object.TimeAt(m_rest.begin) + m_startup)))
    {
        return std::nullopt;
    }
    const std::optional<StallEvent> stall = CountStall(m_record, now);
    m_stalled = GetStalled(now);
    m_timeZero = now - m_object.TimeAt(m_rest.begin);
    if (std::exchange(m_phase, PLAYING) == STARTING)
    {
        m_firstTimeZero = m_timeZero;
        m_record.resumeSeconds += m_record.startup < 0 ? 0 : now - m_waitingSince;
        m_record.startup = m_record.startup < 0 ? now - m_record.time : m_record.startup;
    }
    return stall;
}

std::optional<StallEvent>
Playout::CountStall(ViewingRecord& record, double now) const
{
    if (m_phase != STALLED)
    {
        return std::nullopt;
    }
    ++record.stallCount;
    record.stallSeconds += now - m_waitingSince;
    return {{m_object.id, m_waitingSince, now - m_waitingSince, m_object.TimeAt(m_rest.begin)}};
}

double
Playout::GetEndTime(uint64_t playable, double patience) const
{
    return m_phase != PLAYING       ? m_waitingSince + patience
           : playable >= m_rest.end ? m_timeZero + m_object.TimeAt(m_rest.end)
                                    : m_timeZero + m_object.TimeAt(playable) + patience;
}

uint64_t
Playout::GetLateBefore(double now) const
{
    const bool onTheClock = m_phase == PLAYING || m_phase == STALLED;
    return onTheClock ? m_object.ByteAt(now - m_firstTimeZero - INSTANT) : 0;
}

} // namespace ns3::streaming
