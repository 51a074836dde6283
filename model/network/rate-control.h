// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RATE_CONTROL_H
#define STREAMING_RATE_CONTROL_H

#include "ns3/streaming-header.h"

#include <array>

namespace ns3::streaming
{

/// The receiver's half of rate control: it measures packet trains and queueing delay.
class PathMeter
{
  public:
    void OnPacket(const DatagramFields& fields, uint32_t size, double now);
    /// Moves the measurements since the last call into an acknowledgement.
    void Report(DatagramFields& ack);

  private:
    uint64_t m_lastSequence{0};
    double m_lastArrival{-1};
    uint32_t m_trainBytes{0};
    double m_trainTime{0};
    uint32_t m_fullSize{0};
    int64_t m_baseDelay{0};
    std::array<int64_t, 4> m_delays{}; ///< of the latest full packets, in microseconds
    std::size_t m_samples{0};
};

/**
 * The sender's half. While the path has no queue the rate grows; then it steers to keep a few
 * packets queued, which fills a link without loss and is not fooled by random loss.
 */
class RateControl
{
  public:
    /// Packets between acknowledgements on a steady connection.
    static constexpr uint32_t ACK_INTERVAL = 64;

    explicit RateControl(uint32_t packetSize);

    void OnAck(const DatagramFields& ack, uint32_t acked, uint32_t lost, double roundTrip);
    /// Forgets the path, as after an outage.
    void Restart();

    /// @return bytes a second
    double GetRate() const
    {
        return m_rate;
    }

    /// @return how many packets may be unacknowledged
    uint32_t GetWindow(double roundTrip) const;

    /// @return whether the rate is doubling, and so needs frequent feedback
    bool IsProbing() const
    {
        return m_calmRounds >= CALM_BEFORE_PROBING;
    }

  private:
    static constexpr uint32_t CALM_BEFORE_PROBING = 6;

    double m_packetSize;
    double m_rate{0};
    uint32_t m_calmRounds{0};
    uint64_t m_delivered{0};
    double m_trainBytes{0};
    double m_trainTime{0};
    uint32_t m_acked{0};
    uint32_t m_lost{0};
};

} // namespace ns3::streaming

#endif // STREAMING_RATE_CONTROL_H
