// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CONGESTION_WINDOW_H
#define STREAMING_CONGESTION_WINDOW_H

#include "ns3/node.h"
#include "ns3/tcp-congestion-ops.h"

namespace ns3::streaming
{

/**
 * How many packets a UDP connection may send in a round trip. TCP's own code decides: Reno if
 * that is the node's TCP, and CUBIC otherwise. Packets go by their numbers.
 */
class CongestionWindow
{
  public:
    explicit CongestionWindow(Ptr<Node> node);

    uint32_t Get() const
    {
        return m_packets;
    }

    /// @return the packets to spread over a round trip
    double GetPace() const
    {
        return m_packets * (m_slowStart ? 2 : 1);
    }

    bool IsInSlowStart() const
    {
        return m_slowStart;
    }

    /// @return whether a packet was sent since the window was last cut, and so may change it
    bool IsRecent(uint64_t packet) const
    {
        return packet >= m_cutAt;
    }

    /// Packets up to `arrived` are settled, and `next` is the first that has not been sent.
    void OnRoundTrip(double seconds, uint64_t arrived, uint64_t next);
    /// Recent packets that needed the window have arrived.
    void Grow(uint32_t packets);
    /// A recent packet was lost.
    void OnLoss(uint64_t next);
    /// Nothing has arrived for several time-outs.
    void OnSilence(uint64_t next);

  private:
    void Cut(TcpSocketState::TcpCongState_t state, uint64_t next);
    void Read();

    Ptr<TcpCongestionOps> m_algorithm;
    Ptr<TcpSocketState> m_state;
    uint64_t m_cutAt{0};
    uint32_t m_uncounted{0};
    uint32_t m_packets{0};
    bool m_slowStart{true};
};

} // namespace ns3::streaming

#endif // STREAMING_CONGESTION_WINDOW_H
