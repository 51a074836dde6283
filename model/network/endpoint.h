// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ENDPOINT_H
#define STREAMING_ENDPOINT_H

#include "tcp-wire.h"

#include "ns3/socket.h"
#include "ns3/streaming-header.h"

#include <map>
#include <memory>

namespace ns3::streaming
{

constexpr uint16_t MEMBERSHIP_PORT = 5541; ///< on which routers hear of groups

class TcpConnection;
class UdpConnection;

/**
 * @return `address` with a port, `port` if it has none
 * @throws InputError, naming `what`, unless it is an IPv4 address that a server can have
 */
InetSocketAddress ToIpv4Endpoint(const Address& address, uint16_t port, const std::string& what);

/// @throws InputError, naming `what`, if the port is the one on which routers hear of groups
void CheckServerPort(uint16_t port, const std::string& what);

/// An application's sockets and connections. All its UDP connections share one socket.
class Endpoint : private TcpWire::Owner
{
  public:
    Endpoint(Ptr<Node> node,
             PeerListener& listener,
             PacketTraces traces,
             const ConnectionOptions& options);
    ~Endpoint() override;

    /// Accepts connections on a port. @throws InputError if it is taken
    void Listen(uint16_t port, Transport transport);
    /// Likewise over both transports, for an origin or a proxy.
    void Serve(uint16_t port);
    /// @return a connection that lives until the listener hears OnClosed
    Connection& Connect(InetSocketAddress remote, Transport transport);
    /// Sends a CALL in a datagram of its own, which no connection's losses can hold up.
    void Call(const InetSocketAddress& server, const Message& call);

    /// Frees the ports. Only needed if the simulation goes on.
    void Unbind();

  private:
    /// An accepted socket has said which connection it is for.
    void OnFrame(TcpWire& wire, const StreamingHeader& header) override;
    void OnWritable(TcpWire& wire) override;
    void OnBroken(TcpWire& wire, bool malformed) override;

    ConnectionSetup MakeSetup(InetSocketAddress remote, ConnectionId id, bool opener);
    bool IsSiblingPressed(const ConnectionId& own) const;
    UdpConnection& AddUdp(const ConnectionSetup& setup);
    void BindUdp(uint16_t port);
    void OnDatagram(Ptr<Socket> socket);
    void SendLoose(const StreamingHeader& header, const Address& to);
    void OnAccept(Ptr<Socket> socket, const Address& from);
    std::unique_ptr<TcpWire> TakeAccepted(const TcpWire& wire);
    void Sweep();

    Ptr<Node> m_node;
    PeerListener& m_listener;
    PacketTraces m_traces;
    ConnectionOptions m_options;
    Ptr<Socket> m_udpSocket;
    Ptr<Socket> m_tcpListener;
    std::optional<PathWindows> m_windows; ///< from the first connection that needs them
    std::shared_ptr<bool> m_alive{std::make_shared<bool>()};
    bool m_acceptsUdp{false};
    uint16_t m_servedPort{0};
    std::map<ConnectionId, std::unique_ptr<UdpConnection>> m_udp;
    std::map<ConnectionId, std::unique_ptr<TcpConnection>> m_tcp; ///< an opener's by its first id
    std::vector<std::unique_ptr<TcpWire>> m_accepted;             ///< that have sent nothing yet
    std::vector<std::unique_ptr<TcpWire>> m_dropped;              ///< may be on the call stack
    Alarm m_sweepAlarm{[this] { Sweep(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_ENDPOINT_H
