// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UDP_CONNECTION_H
#define STREAMING_UDP_CONNECTION_H

#include "connection.h"
#include "datagram-sender.h"
#include "rate-control.h"

#include <map>

namespace ns3::streaming
{

/**
 * A reliable, paced connection over UDP. Every transmission has a new sequence number, and
 * acknowledgements are rare: on request, and soon after a gap.
 */
class UdpConnection : public Connection
{
  public:
    /// @param opener whether this end opened the connection and chose its number
    UdpConnection(ConnectionOwner& owner,
                  InetSocketAddress remote,
                  const ConnectionOptions& options,
                  uint32_t number,
                  bool opener,
                  Ptr<Socket> socket);

    void Receive(const StreamingHeader& header);

  private:
    struct Sent
    {
        Message message;
        double time;
        uint32_t order;
        bool polled;
        bool settled;
    };

    bool CanTransmit() const override;
    void Transmit(const Message& message) override;
    void AwaitRoom() override;
    void Silence() override;

    StreamingHeader MakeHeader() const;
    void Emit(const Message& message, uint32_t order);
    bool ShouldPoll(bool train) const;

    bool IsAnswerDue() const
    {
        return m_polledUpTo + m_sent.size() > m_nextSequence;
    }

    void SetProbeAlarm();
    void Probe();
    void OnAck(const DatagramFields& ack);
    void OnSequenced(const StreamingHeader& header);
    void Acknowledge();

    uint32_t m_number;
    bool m_opener;
    DatagramSender m_sender;

    RateControl m_rate;
    std::deque<Sent> m_sent; ///< from the oldest unsettled packet on
    uint64_t m_nextSequence{0};
    uint32_t m_nextOrder{0};
    uint64_t m_polledUpTo{0}; ///< one past the latest packet that asked for an acknowledgement
    uint32_t m_trainSincePoll{0};
    uint32_t m_probes{0};  ///< in a row without an answer
    double m_roundTrip{0}; ///< smoothed; 0 until measured
    double m_nextSend{0};
    double m_lastSend{0};
    double m_usualGap{0};
    bool m_paced{false}; ///< whether media has waited for the pacer alone
    Alarm m_pacer{[this] { Drain(); }};
    Alarm m_probeAlarm{[this] { Probe(); }};

    PathMeter m_meter;
    RangeSet m_received;
    uint32_t m_expectedOrder{0};
    std::map<uint32_t, Message> m_early; ///< control messages that overtook another
    Alarm m_ackAlarm{[this] { Acknowledge(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_UDP_CONNECTION_H
