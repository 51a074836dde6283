// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TCP_CONNECTION_H
#define STREAMING_TCP_CONNECTION_H

#include "connection.h"
#include "frame-parser.h"

#include "ns3/tcp-socket-base.h"

namespace ns3::streaming
{

/**
 * A connection over ns-3's TCP. It hands the socket only what is about to leave, so that an
 * urgent transfer never waits behind a long send buffer.
 */
class TcpConnection : public Connection
{
  public:
    /// @return a socket with segments and buffers that suit the options
    static Ptr<Socket> CreateSocket(Ptr<Node> node, const ConnectionOptions& options);

    /// @param opener whether to connect; otherwise the socket has just been accepted
    TcpConnection(ConnectionOwner& owner,
                  InetSocketAddress remote,
                  const ConnectionOptions& options,
                  Ptr<Socket> socket,
                  bool opener);
    ~TcpConnection() override;

  private:
    bool CanTransmit() const override;
    void Transmit(const Message& message) override;
    void AwaitRoom() override;
    void Silence() override;

    void Detach();
    void Flush();
    void OnConnected(Ptr<Socket> socket);
    void OnBroken(Ptr<Socket> socket);
    void OnRoom(Ptr<Socket> socket, uint32_t bytes);
    void OnReadable(Ptr<Socket> socket);
    void OnHighestSequence(SequenceNumber32 before, SequenceNumber32 now);

    Ptr<TcpSocketBase> m_socket;
    bool m_connected{false};
    SequenceNumber32 m_highestSent;
    std::deque<Ptr<Packet>> m_pending; ///< what the socket has not taken yet
    FrameParser m_parser;
    Alarm m_drainAlarm{[this] { Drain(); }};
    Alarm m_failAlarm{[this] { Fail(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_TCP_CONNECTION_H
