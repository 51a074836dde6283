// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TCP_WIRE_H
#define STREAMING_TCP_WIRE_H

#include "connection.h"
#include "frame-parser.h"
#include "path-window.h"

#include "ns3/tcp-socket-base.h"

namespace ns3::streaming
{

/// One TCP socket, written and read a whole header and its payload at a time.
class TcpWire
{
  public:
    /// None of these may destroy the wire.
    class Owner
    {
      public:
        virtual ~Owner() = default;
        virtual void OnFrame(TcpWire& wire, const StreamingHeader& header) = 0;
        /// It has connected, or may take more.
        virtual void OnWritable(TcpWire& wire) = 0;
        /// @param malformed whether for data that is not our protocol, and not for a failed socket
        virtual void OnBroken(TcpWire& wire, bool malformed) = 0;
    };

    /// @return a socket with segments and buffers that suit the options
    static Ptr<Socket> CreateSocket(Ptr<Node> node, const ConnectionOptions& options);
    /// @return the bytes to which a smaller window is raised
    static uint32_t GetLeastWindow(uint32_t packetSize);

    /// @param accepted whether the socket is connected already; if not, it connects to `remote`
    TcpWire(Owner& owner,
            PacketTraces traces,
            Ptr<Socket> socket,
            InetSocketAddress remote,
            bool accepted);
    TcpWire(const TcpWire&) = delete;
    ~TcpWire();

    void SetOwner(Owner& owner)
    {
        m_owner = &owner;
    }

    /// Tells its owner no more.
    void Disown()
    {
        m_owner = nullptr;
    }

    const InetSocketAddress& GetRemote() const
    {
        return m_remote;
    }

    /// Keeps no more in flight than suits the path to its peer.
    void FitWindow(const PathWindows& windows);
    Ipv4Address GetLocal() const;
    /// @return whether it has room for `bytes`, and no more than that is waiting to leave
    bool IsClear(uint32_t bytes) const;
    /// @return the bytes taken, which are all or none
    uint32_t Write(const StreamingHeader& header);
    /// Tells TCP that there is no more to send, so that BBR does not take our pace for the path's.
    void NoteIdle();
    uint32_t GetUnacknowledgedBytes() const;
    /// @return whether its round trip is clearly longer than it has been
    bool MeetsQueue() const;

    /// For the connection: its number for the next message that arrives here.
    uint64_t nextMessage{0};

  private:
    void OnConnected(Ptr<Socket> socket);
    void OnClosed(Ptr<Socket> socket);
    void OnRoom(Ptr<Socket> socket, uint32_t bytes);
    void OnReadable(Ptr<Socket> socket);
    void OnHighestSequence(SequenceNumber32 before, SequenceNumber32 now);
    void Break(bool malformed);

    Owner* m_owner;
    PacketTraces m_traces;
    Ptr<TcpSocketBase> m_socket;
    InetSocketAddress m_remote;
    bool m_connecting{false};
    bool m_measuresRate{false};
    SequenceNumber32 m_highestSent;
    FrameParser m_parser;
    std::optional<PathWindow> m_window;
    Alarm m_breakAlarm{[this] { Break(false); }};
};

} // namespace ns3::streaming

#endif // STREAMING_TCP_WIRE_H
