// SPDX-License-Identifier: GPL-2.0-only

#include "rate-control.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr double INITIAL_PACKETS_PER_SECOND = 200;
constexpr double LOWEST_RATE = 1000; ///< bytes a second
constexpr uint32_t INITIAL_WINDOW = 16;
constexpr double TARGET_QUEUE = 6;     ///< packets
constexpr double EMPTY_QUEUE = 1.5;    ///< packets; less is the noise of one packet ahead
constexpr double CONGESTED_LOSS = 0.2; ///< more is not taken for random loss

} // namespace

void
PathMeter::OnPacket(const DatagramFields& fields, uint32_t size, double now)
{
    if (fields.Has(DatagramFields::TRAIN) && fields.sequence == m_lastSequence + 1 &&
        m_lastArrival >= 0)
    {
        m_trainBytes += size;
        m_trainTime += now - m_lastArrival;
    }
    m_lastSequence = fields.sequence;
    m_lastArrival = now;
    // Smaller packets cross a link sooner, so only the largest are compared with each other.
    if (size < m_fullSize)
    {
        return;
    }
    const int64_t delay =
        static_cast<int32_t>(static_cast<uint32_t>(std::llround(now * 1e6)) - fields.sentAt);
    if (size > m_fullSize)
    {
        m_fullSize = size;
        m_baseDelay = delay;
        m_delays.fill(delay);
    }
    m_baseDelay = std::min(m_baseDelay, delay);
    m_delays[m_samples++ % m_delays.size()] = delay;
}

void
PathMeter::Report(DatagramFields& ack)
{
    ack.trainBytes = m_trainBytes;
    ack.trainTime = std::llround(m_trainTime * 1e9);
    ack.queueDelay = *std::min_element(m_delays.begin(), m_delays.end()) - m_baseDelay;
    m_trainBytes = 0;
    m_trainTime = 0;
}

RateControl::RateControl(uint32_t packetSize)
    : m_packetSize(packetSize)
{
    Restart();
}

void
RateControl::Restart()
{
    const double initial = INITIAL_PACKETS_PER_SECOND * m_packetSize;
    m_rate = m_rate > 0 ? std::min(m_rate, initial) : initial;
    m_calmRounds = CALM_BEFORE_PROBING;
    m_delivered = 0;
    m_trainBytes = m_trainTime = 0;
    m_acked = m_lost = 0;
}

uint32_t
RateControl::GetWindow(double roundTrip) const
{
    return std::min<double>(INITIAL_WINDOW + m_delivered,
                            3 * ACK_INTERVAL + 2 * m_rate * roundTrip / m_packetSize);
}

void
RateControl::OnAck(const DatagramFields& ack, uint32_t acked, uint32_t lost, double roundTrip)
{
    m_delivered += acked;
    m_acked += acked;
    m_lost += lost;
    m_trainBytes += ack.trainBytes;
    m_trainTime += ack.trainTime * 1e-9;
    const bool congested = m_lost >= 8 && m_lost > CONGESTED_LOSS * (m_acked + m_lost);
    const bool measured = m_trainBytes >= (IsProbing() ? 4 : 12) * m_packetSize && m_trainTime > 0;
    if (measured)
    {
        const double delivery = m_trainBytes / m_trainTime;
        const double queued = delivery * ack.queueDelay * 1e-6 / m_packetSize;
        if (queued < EMPTY_QUEUE && !congested)
        {
            m_rate = std::max(m_rate, delivery * (IsProbing() ? 2 : 1.125));
            ++m_calmRounds;
        }
        else
        {
            const double horizon = ACK_INTERVAL * m_packetSize / delivery + 2 * roundTrip;
            m_rate =
                std::max(delivery / 2, delivery + (TARGET_QUEUE - queued) * m_packetSize / horizon);
            m_calmRounds = 0;
        }
        m_trainBytes = m_trainTime = 0;
    }
    if (congested)
    {
        m_rate *= 0.8;
        m_calmRounds = 0;
    }
    if (congested || m_acked + m_lost >= ACK_INTERVAL)
    {
        m_acked = m_lost = 0;
    }
    m_rate = std::max(m_rate, LOWEST_RATE);
}

} // namespace ns3::streaming
