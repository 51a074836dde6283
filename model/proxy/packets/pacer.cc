// SPDX-License-Identifier: GPL-2.0-only

#include "pacer.h"

namespace ns3::streaming
{

namespace
{

/// @return whether a listener with no rate for two streams has yet to be sent what comes before
bool
IsBusyElsewhere(const Listener& listener, const Stream& stream, double now)
{
    const Transfer& transfer = *listener.transfer;
    const auto comesFirst = [&](const Stream* other) {
        return other->GetNext() < stream.GetNext() && other->HasWork() &&
               other->clock.GetDueTime(other->GetNext()) <= now &&
               other != transfer.GetFallback() &&
               !(other->steering && other->steering->HearsTarget());
    };
    return transfer.limits.GetSpeed() < 2 && !transfer.IsPaused() &&
           listener.wanted.Front().begin == stream.GetNext() &&
           std::any_of(transfer.GetStreams().begin(), transfer.GetStreams().end(), comesFirst);
}

} // namespace

double
Pacer::GetSendTime(const Stream& stream, bool shared, double now) const
{
    const Transfer& first = *stream.GetListeners().front().transfer;
    // Until a rate is known, the connection finds the pace of a lone stream by itself.
    if (m_beganPair || (!shared && !first.limits.IsKnown() && first.GetStreams().size() == 1))
    {
        return 0;
    }
    double allHaveRoom = 0;
    double allAreReady = 0;
    for (const Listener& listener : stream.GetListeners())
    {
        allHaveRoom = std::max(allHaveRoom, listener.transfer->limits.GetBusyUntil());
        // A start at the client's rate is up to the lead behind, and so is what follows it.
        if (IsBusyElsewhere(listener, stream, now))
        {
            constexpr double RECHECK = 0.02; // seconds
            allAreReady =
                std::min(now + RECHECK,
                         stream.clock.GetDueTime(stream.GetNext()) + stream.clock.GetLead());
        }
    }
    return std::max({std::min(allHaveRoom, m_nextSteady), shared ? m_nextShared : 0, allAreReady});
}

void
Pacer::OnSend(const Stream& stream, ByteRange range, double topSpeed, double now)
{
    const double length = stream.object.GetLength(range);
    const double course = stream.clock.GetSpeed();
    const double steady = std::max(
        course > 0 && course < 1 ? length / course : length,
        8 * range.GetSize() / stream.GetListeners().front().transfer->limits.GetDeclaredRate());
    m_nextShared = (m_beganPair ? m_nextShared : now) + length / topSpeed;
    m_nextSteady = (m_beganPair ? m_nextSteady : now) + steady;
    m_beganPair = std::exchange(m_hasWaited, false) && stream.IsMeasured();
}

} // namespace ns3::streaming
