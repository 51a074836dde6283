// SPDX-License-Identifier: GPL-2.0-only

#include "pacer.h"

namespace ns3::streaming
{

namespace
{

bool
IsMeasured(const Stream& stream)
{
    return std::any_of(
        stream.GetListeners().begin(),
        stream.GetListeners().end(),
        [](const Listener& listener) { return listener.transfer->intake.IsMeasured(); });
}

} // namespace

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

double
Pacer::GetPairingTime(const Stream& stream, uint64_t atHand, uint32_t packetSize, double now)
{
    constexpr double JITTER = 1.25;
    constexpr double LONGEST_HOLD = 0.25; // of the lead
    const uint64_t second = stream.GetNext() + packetSize;
    if (!m_hasWaited || !IsMeasured(stream) || second >= stream.GetWanted().Front().end ||
        (second < atHand && stream.GetDueTime(second) <= now + INSTANT))
    {
        return now;
    }
    const double speed = stream.schedule.course.speed;
    const double hold =
        JITTER * stream.object.GetLength({stream.GetNext(), second}) / (speed > 0 ? speed : 1);
    m_heldUntil = std::min(m_heldUntil, now + hold);
    return hold <= LONGEST_HOLD * stream.schedule.lead ? m_heldUntil : now;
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
    m_beganPair = std::exchange(m_hasWaited, false) && IsMeasured(stream);
    m_heldUntil = UNLIMITED;
}

} // namespace ns3::streaming
