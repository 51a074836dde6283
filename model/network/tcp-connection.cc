// SPDX-License-Identifier: GPL-2.0-only

#include "tcp-connection.h"

#include "ns3/boolean.h"
#include "ns3/node.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/tcp-tx-buffer.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

namespace
{

void
Discard(Ptr<Socket> socket)
{
    while (socket->GetRxAvailable() > 0)
    {
        socket->Recv();
    }
}

} // namespace

Ptr<Socket>
TcpConnection::CreateSocket(Ptr<Node> node, const ConnectionOptions& options)
{
    StreamingHeader header;
    header.message.type = Message::MEDIA;
    const uint32_t segment = options.packetSize + header.GetSerializedSize();
    const uint32_t window = std::max(options.tcpWindow, 4 * segment);
    Ptr<Socket> socket = Socket::CreateSocket(node, TcpSocketFactory::GetTypeId());
    socket->SetAttribute("SegmentSize", UintegerValue(segment));
    // The send buffer alone limits the window: ns-3.37 crashes if a loss fills the peer's exactly.
    socket->SetAttribute("SndBufSize", UintegerValue(window));
    socket->SetAttribute("RcvBufSize", UintegerValue(1 << 29));
    // With time stamps, ns-3 counts a retransmission's wait as round trip, and on a lossy link the
    // timer of the sparse direction grows to minutes.
    socket->SetAttribute("Timestamp", BooleanValue(false));
    // Our own time-out decides when to give up.
    socket->SetAttribute("DataRetries", UintegerValue(15));
    socket->SetAttribute("ConnCount", UintegerValue(10));
    return socket;
}

TcpConnection::TcpConnection(ConnectionOwner& owner,
                             InetSocketAddress remote,
                             const ConnectionOptions& options,
                             Ptr<Socket> socket,
                             bool opener)
    : Connection(owner, remote, options),
      m_socket(DynamicCast<TcpSocketBase>(socket))
{
    const auto broken = MakeCallback(&TcpConnection::OnBroken, this);
    m_socket->SetConnectCallback(MakeCallback(&TcpConnection::OnConnected, this), broken);
    m_socket->SetCloseCallbacks(broken, broken);
    m_socket->SetRecvCallback(MakeCallback(&TcpConnection::OnReadable, this));
    m_socket->SetSendCallback(MakeCallback(&TcpConnection::OnRoom, this));
    m_socket->SetDataSentCallback(MakeCallback(&TcpConnection::OnRoom, this));
    m_socket->TraceConnectWithoutContext("HighestSequence",
                                         MakeCallback(&TcpConnection::OnHighestSequence, this));
    if (!opener)
    {
        OnConnected(m_socket);
    }
    else if (m_socket->Bind() != 0 || m_socket->Connect(remote) != 0)
    {
        OnBroken(m_socket);
    }
}

TcpConnection::~TcpConnection()
{
    Detach();
}

void
TcpConnection::Detach()
{
    // The socket is abandoned, not closed: ns-3 repeats a FIN for ever if the peer is unreachable.
    // Reading on keeps the peer from probing a full window for ever.
    const auto noSocket = MakeNullCallback<void, Ptr<Socket>>();
    const auto noCount = MakeNullCallback<void, Ptr<Socket>, uint32_t>();
    m_socket->SetConnectCallback(noSocket, noSocket);
    m_socket->SetCloseCallbacks(noSocket, noSocket);
    m_socket->SetSendCallback(noCount);
    m_socket->SetDataSentCallback(noCount);
    m_socket->SetRecvCallback(MakeCallback(&Discard));
    m_socket->TraceDisconnectWithoutContext("HighestSequence",
                                            MakeCallback(&TcpConnection::OnHighestSequence, this));
}

void
TcpConnection::Silence()
{
    m_connected = false;
    m_pending.clear();
    m_drainAlarm.Clear();
}

bool
TcpConnection::CanTransmit() const
{
    if (!m_connected || !m_pending.empty())
    {
        return false;
    }
    const int32_t unsent = m_socket->GetTxBuffer()->TailSequence() - m_highestSent;
    return unsent <= static_cast<int32_t>(m_options.packetSize) &&
           m_socket->GetTxAvailable() > m_options.packetSize;
}

void
TcpConnection::Transmit(const Message& message)
{
    StreamingHeader header;
    header.message = message;
    m_pending.push_back(header.ToPacket());
    Flush();
}

void
TcpConnection::Flush()
{
    while (m_connected && !m_pending.empty() &&
           m_socket->GetTxAvailable() >= m_pending.front()->GetSize() &&
           m_socket->Send(m_pending.front(), 0) >= 0)
    {
        m_pending.pop_front();
    }
}

void
TcpConnection::AwaitRoom()
{
    if (CanTransmit())
    {
        m_drainAlarm.Set(GetNow());
    }
}

void
TcpConnection::OnConnected(Ptr<Socket> socket)
{
    m_connected = IsOpen();
    m_highestSent = m_socket->GetTxBuffer()->HeadSequence();
    OnRoom(socket, 0);
}

void
TcpConnection::OnBroken(Ptr<Socket>)
{
    m_failAlarm.Set(GetNow());
}

void
TcpConnection::OnRoom(Ptr<Socket>, uint32_t)
{
    Flush();
    Drain();
}

void
TcpConnection::OnHighestSequence(SequenceNumber32, SequenceNumber32 now)
{
    m_highestSent = now;
}

void
TcpConnection::OnReadable(Ptr<Socket> socket)
{
    NoteHeard();
    while (socket->GetRxAvailable() > 0)
    {
        Ptr<Packet> packet = socket->Recv();
        if (IsOpen() &&
            !m_parser.Feed(*packet, [this](const Message& message) { Deliver(message); }))
        {
            m_owner.OnMalformed(packet);
            Fail();
        }
    }
}

} // namespace ns3::streaming
