// SPDX-License-Identifier: GPL-2.0-only

#include "endpoint.h"

#include "tcp-connection.h"
#include "udp-connection.h"

#include "ns3/inet6-socket-address.h"
#include "ns3/node.h"
#include "ns3/streaming-input-error.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::streaming
{

InetSocketAddress
ToIpv4Endpoint(const Address& address, uint16_t port, const std::string& what)
{
    if (InetSocketAddress::IsMatchingType(address))
    {
        return InetSocketAddress::ConvertFrom(address);
    }
    if (address.IsInvalid())
    {
        throw InputError(what + " is not set");
    }
    if (Ipv4Address::IsMatchingType(address))
    {
        return {Ipv4Address::ConvertFrom(address), port};
    }
    const bool ipv6 =
        Ipv6Address::IsMatchingType(address) || Inet6SocketAddress::IsMatchingType(address);
    throw InputError(what + (ipv6 ? " is an IPv6 address" : " is not an IP address") +
                     "; the streaming module supports IPv4 only");
}

Endpoint::Endpoint(Ptr<Node> node, ConnectionOwner& owner, const ConnectionOptions& options)
    : m_node(node),
      m_owner(owner),
      m_options(options)
{
    if (!node->GetObject<UdpSocketFactory>())
    {
        throw InputError("node " + std::to_string(node->GetId()) + " has no Internet stack");
    }
}

Endpoint::~Endpoint()
{
    if (m_udpSocket)
    {
        m_udpSocket->SetRecvCallback(MakeNullCallback<void, Ptr<Socket>>());
    }
    if (m_onAccept)
    {
        m_onAccept->Nullify();
    }
}

void
Endpoint::Unbind()
{
    for (const Ptr<Socket>& socket : {m_udpSocket, m_tcpListener})
    {
        if (socket)
        {
            socket->Close();
        }
    }
}

namespace
{

void
Bind(Ptr<Socket> socket, uint16_t port)
{
    if (socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port)) != 0)
    {
        throw InputError("port " + std::to_string(port) + " of node " +
                         std::to_string(socket->GetNode()->GetId()) + " is in use");
    }
}

} // namespace

void
Endpoint::BindUdp(uint16_t port)
{
    m_udpSocket = Socket::CreateSocket(m_node, UdpSocketFactory::GetTypeId());
    Bind(m_udpSocket, port);
    m_udpSocket->SetRecvCallback(MakeCallback(&Endpoint::OnDatagram, this));
}

void
Endpoint::Listen(uint16_t port, Transport transport)
{
    if (transport == Transport::UDP)
    {
        BindUdp(port);
        m_acceptsUdp = true;
        return;
    }
    m_tcpListener = TcpConnection::CreateSocket(m_node, m_options);
    Bind(m_tcpListener, port);
    m_tcpListener->Listen();
    m_onAccept = std::make_shared<AcceptCallback>(MakeCallback(&Endpoint::OnAccept, this));
    m_tcpListener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                     MakeBoundCallback(&Endpoint::Accept, m_onAccept));
}

void
Endpoint::Accept(std::shared_ptr<AcceptCallback> target, Ptr<Socket> socket, const Address& from)
{
    if (!target->IsNull())
    {
        (*target)(socket, from);
    }
}

void
Endpoint::OnAccept(Ptr<Socket> socket, const Address& from)
{
    ConnectionOwner& self = *this;
    m_tcp.push_back(std::make_unique<TcpConnection>(self,
                                                    InetSocketAddress::ConvertFrom(from),
                                                    m_options,
                                                    socket,
                                                    false));
}

Connection&
Endpoint::Connect(InetSocketAddress remote, Transport transport)
{
    if (transport == Transport::TCP)
    {
        ConnectionOwner& self = *this;
        return *m_tcp.emplace_back(
            std::make_unique<TcpConnection>(self,
                                            remote,
                                            m_options,
                                            TcpConnection::CreateSocket(m_node, m_options),
                                            true));
    }
    if (!m_udpSocket)
    {
        BindUdp(0);
    }
    return AddUdp(remote, m_nextNumber++, true);
}

Endpoint::UdpKey
Endpoint::MakeKey(const InetSocketAddress& remote, uint32_t number, bool opener)
{
    return {uint64_t{remote.GetIpv4().Get()} << 16 | remote.GetPort(),
            uint64_t{number} << 1 | opener};
}

UdpConnection&
Endpoint::AddUdp(InetSocketAddress remote, uint32_t number, bool opener)
{
    ConnectionOwner& self = *this;

    auto& slot = m_udp[MakeKey(remote, number, opener)];
    slot = std::make_unique<UdpConnection>(self, remote, m_options, number, opener, m_udpSocket);
    return *slot;
}

void
Endpoint::OnDatagram(Ptr<Socket> socket)
{
    Address from;
    const Ptr<Packet> packet = socket->RecvFrom(from);
    StreamingHeader header;
    DatagramFields& fields = header.datagram;
    if (!packet || !header.ReadFrom(*packet) || !fields.Has(DatagramFields::CONNECTED))
    {
        OnMalformed(packet);
        return;
    }
    const InetSocketAddress remote = InetSocketAddress::ConvertFrom(from);
    const bool opener = !fields.Has(DatagramFields::FROM_OPENER);
    const auto found = m_udp.find(MakeKey(remote, fields.connection, opener));
    if (found == m_udp.end())
    {
        if (m_acceptsUdp && !opener && fields.Has(DatagramFields::SEQUENCED))
        {
            AddUdp(remote, fields.connection, false).Receive(header);
        }
        else
        {
            OnMalformed(packet);
        }
    }
    else if (found->second && found->second->IsOpen())
    {
        found->second->Receive(header);
    }
    else if (fields.Has(DatagramFields::POLL))
    {
        StreamingHeader reset;
        reset.datagram.flags = DatagramFields::CONNECTED | DatagramFields::RESET |
                               (opener ? DatagramFields::FROM_OPENER : 0);
        reset.datagram.connection = fields.connection;
        socket->SendTo(reset.ToPacket(), 0, from);
    }
}

void
Endpoint::OnMessage(Connection& connection, const Message& message)
{
    m_owner.OnMessage(connection, message);
}

void
Endpoint::OnTurn(Connection& connection, uint64_t sender)
{
    m_owner.OnTurn(connection, sender);
}

void
Endpoint::OnResend(Connection& connection, const Message& media)
{
    m_owner.OnResend(connection, media);
}

void
Endpoint::OnMalformed(Ptr<const Packet> packet)
{
    m_owner.OnMalformed(packet);
}

void
Endpoint::OnClosed(Connection& connection)
{
    // The connection is still on the call stack.
    m_sweepAlarm.Set(GetNow());
    m_owner.OnClosed(connection);
}

void
Endpoint::SweepClosed()
{
    for (auto& [key, connection] : m_udp)
    {
        if (connection && !connection->IsOpen())
        {
            connection.reset();
        }
    }
    m_tcp.erase(std::remove_if(m_tcp.begin(),
                               m_tcp.end(),
                               [](const auto& connection) { return !connection->IsOpen(); }),
                m_tcp.end());
}

} // namespace ns3::streaming
