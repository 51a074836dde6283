// SPDX-License-Identifier: GPL-2.0-only

#include "endpoint.h"

#include "../common/application-start.h"
#include "../common/node-numbers.h"
#include "datagram-sender.h"
#include "tcp-connection.h"
#include "udp-connection.h"

#include "ns3/inet6-socket-address.h"
#include "ns3/node.h"
#include "ns3/streaming-input-error.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::streaming
{

void
CheckServerPort(uint16_t port, const std::string& what)
{
    if (port == MEMBERSHIP_PORT)
    {
        throw InputError(what + " has port " + std::to_string(port) +
                         ", which multicast routing uses; choose another");
    }
}

InetSocketAddress
ToIpv4Endpoint(const Address& address, uint16_t port, const std::string& what)
{
    if (InetSocketAddress::IsMatchingType(address))
    {
        CheckServerPort(InetSocketAddress::ConvertFrom(address).GetPort(), what);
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

Endpoint::Endpoint(Ptr<Node> node,
                   PeerListener& listener,
                   PacketTraces traces,
                   const ConnectionOptions& options)
    : m_node(node),
      m_listener(listener),
      m_traces(traces),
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
}

void
Endpoint::Serve(uint16_t port)
{
    CheckServerPort(port, "it");
    std::set<uint16_t>& served = NodeNumbers::Of(m_node)->ports;
    if (served.count(port) > 0)
    {
        throw FatalStartError("port " + std::to_string(port) + " of node " +
                              std::to_string(m_node->GetId()) +
                              " is in use by another server, which would answer in its place");
    }
    Listen(port, Transport::UDP);
    Listen(port, Transport::TCP);
    served.insert(m_servedPort = port);
}

void
Endpoint::Unbind()
{
    NodeNumbers::Of(m_node)->ports.erase(m_servedPort);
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

StreamingHeader
MakeReset(ConnectionId id)
{
    StreamingHeader reset;
    reset.datagram.flags = DatagramFields::CONNECTED | DatagramFields::RESET;
    reset.datagram.connection = id.number;
    return reset;
}

template <typename Connections>
void
EraseClosed(Connections& connections)
{
    for (auto entry = connections.begin(); entry != connections.end();)
    {
        entry = entry->second->IsOpen() ? std::next(entry) : connections.erase(entry);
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
    m_tcpListener = TcpWire::CreateSocket(m_node, m_options);
    Bind(m_tcpListener, port);
    m_tcpListener->Listen();
    // A handshake can complete after the endpoint is gone.
    const auto accept = [this, alive = std::weak_ptr(m_alive)](Ptr<Socket> socket,
                                                               const Address& from) {
        if (!alive.expired())
        {
            OnAccept(socket, from);
        }
    };
    m_tcpListener->SetAcceptCallback({}, Callback<void, Ptr<Socket>, const Address&>(accept));
}

void
Endpoint::OnAccept(Ptr<Socket> socket, const Address& from)
{
    TcpWire::Owner& self = *this;
    m_accepted.push_back(std::make_unique<TcpWire>(self,
                                                   m_traces,
                                                   socket,
                                                   InetSocketAddress::ConvertFrom(from),
                                                   true));
    if (m_options.tcpWindow == 0)
    {
        m_accepted.back()->FitWindow(m_windows ? *m_windows : m_windows.emplace(m_node));
    }
}

std::unique_ptr<TcpWire>
Endpoint::TakeAccepted(const TcpWire& wire)
{
    const auto found = std::find_if(m_accepted.begin(),
                                    m_accepted.end(),
                                    [&wire](const auto& other) { return other.get() == &wire; });
    std::unique_ptr<TcpWire> taken = std::move(*found);
    m_accepted.erase(found);
    return taken;
}

void
Endpoint::OnFrame(TcpWire& wire, const StreamingHeader& header)
{
    // A peer that sends no greeting goes by its address.
    const DatagramFields& fields = header.datagram;
    const InetSocketAddress remote = wire.GetRemote();
    const ConnectionId id = fields.Has(DatagramFields::FROM_OPENER)
                                ? ConnectionId{fields.opener, fields.connection}
                                : ConnectionId{remote.GetIpv4().Get(), remote.GetPort()};
    const auto found = m_tcp.find(id);
    if (found != m_tcp.end() && found->second->IsOpen())
    {
        found->second->Adopt(TakeAccepted(wire), header);
    }
    else if (found == m_tcp.end() && !fields.Has(DatagramFields::SEQUENCED))
    {
        const auto& connection = m_tcp[id] =
            std::make_unique<TcpConnection>(MakeSetup(remote, id, false));
        connection->Greet();
        connection->Adopt(TakeAccepted(wire), header);
    }
    else
    {
        wire.Write(MakeReset(id));
        wire.Disown();
        OnBroken(wire, false);
    }
}

void
Endpoint::OnWritable(TcpWire&)
{
}

void
Endpoint::OnBroken(TcpWire& wire, bool)
{
    m_dropped.push_back(TakeAccepted(wire));
    m_sweepAlarm.Set(GetNow());
}

ConnectionSetup
Endpoint::MakeSetup(InetSocketAddress remote, ConnectionId id, bool opener)
{
    return {m_listener,
            [this] { m_sweepAlarm.Set(GetNow()); },
            m_traces,
            m_node,
            m_options,
            remote,
            id,
            opener,
            [this](const ConnectionId& own) { return IsSiblingPressed(own); }};
}

bool
Endpoint::IsSiblingPressed(const ConnectionId& own) const
{
    // A viewer who waits only for its own window loses nothing to a fill.
    for (auto other = m_tcp.lower_bound({own.opener, 0});
         other != m_tcp.end() && other->first.opener == own.opener;
         ++other)
    {
        if (other->first.number != own.number && other->second->HasViewerWaiting() &&
            other->second->MeetsQueue())
        {
            return true;
        }
    }
    return false;
}

UdpConnection&
Endpoint::AddUdp(const ConnectionSetup& setup)
{
    return *(m_udp[setup.id] = std::make_unique<UdpConnection>(setup, DatagramSender(m_udpSocket)));
}

Connection&
Endpoint::Connect(InetSocketAddress remote, Transport transport)
{
    // ns-3's TCP crawls between two sockets of one node, except over the loopback device.
    if (transport == Transport::TCP &&
        m_node->GetObject<Ipv4>()->GetInterfaceForAddress(remote.GetIpv4()) >= 0)
    {
        remote.SetIpv4(Ipv4Address::GetLoopback());
    }
    const ConnectionSetup setup = MakeSetup(remote, ConnectionId::Draw(m_node), true);
    if (transport == Transport::TCP)
    {
        return *(m_tcp[setup.id] = std::make_unique<TcpConnection>(setup));
    }
    if (!m_udpSocket)
    {
        BindUdp(0);
    }
    return AddUdp(setup);
}

void
Endpoint::OnDatagram(Ptr<Socket> socket)
{
    Address from;
    const Ptr<Packet> packet = socket->RecvFrom(from);
    TracePacket(m_traces.received, packet);
    StreamingHeader header;
    DatagramFields& fields = header.datagram;
    const bool isValid = header.ReadFrom(*packet);
    if (isValid && header.message.type == Message::CALL && m_acceptsUdp)
    {
        header.message.type = Message::ANSWER;
        SendLoose(header, from);
        return;
    }
    if (isValid && header.message.type == Message::ANSWER)
    {
        m_listener.OnAnswer(header.message);
        return;
    }
    if (!isValid || !fields.Has(DatagramFields::CONNECTED))
    {
        m_traces.malformed(packet);
        return;
    }
    const InetSocketAddress remote = InetSocketAddress::ConvertFrom(from);
    const bool fromOpener = fields.Has(DatagramFields::FROM_OPENER);
    const ConnectionId id{fromOpener ? fields.opener : m_node->GetId(), fields.connection};
    auto found = m_udp.find(id);
    // A connection is new as long as none of its packets has been acknowledged.
    if (found == m_udp.end() && m_acceptsUdp && fromOpener &&
        fields.Has(DatagramFields::SEQUENCED) && fields.sequence == fields.outstanding)
    {
        AddUdp(MakeSetup(remote, id, false)).Greet();
        found = m_udp.find(id);
    }
    if (found != m_udp.end() && found->second->IsOpen())
    {
        found->second->Receive(header, remote.GetIpv4());
        if (found->second->GetId().number != id.number)
        {
            auto reopened = m_udp.extract(found);
            reopened.key() = reopened.mapped()->GetId();
            m_udp.insert(std::move(reopened));
        }
    }
    else if (fields.Has(DatagramFields::POLL))
    {
        StreamingHeader reset = MakeReset(id);
        reset.datagram.flags |= fromOpener ? 0 : DatagramFields::FROM_OPENER;
        reset.datagram.opener = id.opener;
        SendLoose(reset, from);
    }
}

void
Endpoint::Call(const InetSocketAddress& server, const Message& call)
{
    if (!m_udpSocket)
    {
        BindUdp(0);
    }
    StreamingHeader header;
    header.message = call;
    SendLoose(header, server);
}

void
Endpoint::SendLoose(const StreamingHeader& header, const Address& to)
{
    const Ptr<Packet> packet = header.ToPacket();
    TracePacket(m_traces.sent, packet);
    m_udpSocket->SendTo(packet, 0, to);
}

void
Endpoint::Sweep()
{
    EraseClosed(m_udp);
    EraseClosed(m_tcp);
    m_dropped.clear();
}

} // namespace ns3::streaming
