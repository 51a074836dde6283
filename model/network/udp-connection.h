// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UDP_CONNECTION_H
#define STREAMING_UDP_CONNECTION_H

#include "congestion-window.h"
#include "connection.h"

#include <map>

namespace ns3::streaming
{

/**
 * A reliable connection over UDP. Every transmission has a new sequence number, and
 * acknowledgements are rare: on request, and soon after a gap. They are too rare to clock packets
 * out as TCP's do, so the congestion window is spread evenly over the round trip instead.
 */
class UdpConnection : public Connection
{
  public:
    using Sender = std::function<void(Ptr<Packet>, const InetSocketAddress& remote, double now)>;

    UdpConnection(const ConnectionSetup& setup, Sender send);

    void Receive(const StreamingHeader& header, Ipv4Address from);

  private:
    struct Sent
    {
        Message message;
        double time;
        uint32_t order;
        bool polled;
        bool busy; ///< whether half the window was in use, so that it is worth growing
        bool settled;
    };

    bool CanTransmit() const override;
    void Transmit(const Message& message) override;
    void AwaitRoom() override;
    void Silence() override;
    void Restart() override;
    void Redirect() override;
    double GetOverdue() const override;
    void CheckRoute(const Ipv4Route& route) override;

    bool HasRoom() const;
    /// @return how many busy packets go between two requests for an acknowledgement
    uint32_t GetBusyInterval() const;
    /// Grows the window as steadily as TCP's, for packets whose loss would have been reported by
    /// now.
    void PresumeArrivals(double now);
    /// Accounts for media that leaves now. @return whether it is busy
    bool Pace(uint64_t bytes, double now);
    void Emit(const Message& message, uint32_t order);

    bool IsAnswerDue() const
    {
        return m_polledUpTo + m_sent.size() > m_nextSequence;
    }

    bool AwaitsOnlySignsOfLife() const;
    void SetProbeAlarm();
    void Probe();
    void OnRoundTrip(double sample, uint64_t arrived);
    void OnAck(const DatagramFields& ack);
    /// Marks the oldest `count` packets as arrived or lost, if that is known. @return the lost
    std::vector<Sent> Settle(const RangeSet& received, uint64_t count);
    void OnSequenced(const StreamingHeader& header);
    void Acknowledge();
    void SendDatagram(const StreamingHeader& header, double now);

    Sender m_send;
    Ipv4Address m_source{0U}; ///< of the route, when that was last checked

    std::optional<CongestionWindow> m_window; ///< from the first media on
    std::deque<Sent> m_sent;                  ///< from the oldest unsettled packet on
    uint64_t m_nextSequence{0};
    uint32_t m_nextOrder{0};
    uint64_t m_polledUpTo{0}; ///< one past the latest packet that asked for an acknowledgement
    uint64_t m_presumedUpTo{0};
    uint32_t m_busyUnsettled{0};
    uint64_t m_busySpell{0}; ///< busy packets since the last long calm
    uint64_t m_lastBusy{0};
    uint32_t m_probes{0};  ///< in a row without an answer
    double m_roundTrip{0}; ///< smoothed; 0 until measured
    bool m_doubtful{true}; ///< whether the next media should measure it again
    double m_nextSend{0};
    double m_lastSend{0};
    double m_usualGap{0};
    Alarm m_pacer{[this] { Drain(); }};
    Alarm m_probeAlarm{[this] { Probe(); }};

    RangeSet m_received;
    uint64_t m_gapReportedAt{0};
    bool m_gapUnreported{false};
    uint32_t m_expectedOrder{0};
    std::map<uint32_t, Message> m_early; ///< control messages that overtook another
    Alarm m_ackAlarm{[this] { Acknowledge(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_UDP_CONNECTION_H
