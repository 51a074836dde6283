// SPDX-License-Identifier: GPL-2.0-only

#include "pacer.h"

namespace ns3::streaming
{

double
Pacer::GetSendTime(const Stream& stream, bool shared) const
{
    const Transfer& first = *stream.GetListeners().front().transfer;
    // A connection finds the pace of a lone stream by itself, and so shows what it can carry.
    if (m_beganPair || (!shared && first.intake.IsMeasured() && first.streams.size() == 1))
    {
        return 0;
    }
    double allHaveRoom = 0;
    for (const Listener& listener : stream.GetListeners())
    {
        allHaveRoom = std::max(allHaveRoom, listener.transfer->intake.GetBusyUntil());
    }
    return std::max(std::min(allHaveRoom, m_nextSteady), shared ? m_nextShared : 0);
}

void
Pacer::OnSend(const Stream& stream, ByteRange range, double topSpeed, double now)
{
    const double length = stream.object.GetLength(range);
    const double course = stream.schedule.course.speed;
    const double steady = std::max(
        course > 0 && course < 1 ? length / course : length,
        8 * range.GetSize() / stream.GetListeners().front().transfer->intake.GetDeclaredRate());
    m_nextShared = (m_beganPair ? m_nextShared : now) + length / topSpeed;
    m_nextSteady = (m_beganPair ? m_nextSteady : now) + steady;
    m_beganPair = std::exchange(m_hasWaited, false) && stream.IsMeasured();
}

} // namespace ns3::streaming
