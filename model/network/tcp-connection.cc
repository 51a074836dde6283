// SPDX-License-Identifier: GPL-2.0-only

#include "tcp-connection.h"

#include "ns3/ipv4.h"

namespace ns3::streaming
{

namespace
{

constexpr double RETRANSMISSION_WAIT = 1.25; ///< seconds; TCP's first retransmission has its chance
constexpr double SHORTEST_PAUSE =
    1; ///< seconds without media, after which we ask for a sign of life

} // namespace

TcpConnection::TcpConnection(const ConnectionSetup& setup)
    : Connection(setup)
{
    if (m_opener)
    {
        TcpConnection::Redirect();
    }
}

void
TcpConnection::Adopt(std::unique_ptr<TcpWire> wire, const StreamingHeader& first)
{
    SetRemote(wire->GetRemote().GetIpv4());
    wire->SetOwner(*this);
    Use(std::move(wire), m_begun);
    OnFrame(*m_wire, first);
    Drain();
}

void
TcpConnection::Use(std::unique_ptr<TcpWire> wire, bool greet)
{
    if (m_wire)
    {
        m_earlier.push_back(std::move(m_wire));
    }
    m_wire = std::move(wire);
    if (greet)
    {
        StreamingHeader greeting = MakeHeader();
        greeting.datagram.flags |= m_begun ? DatagramFields::SEQUENCED : 0;
        greeting.datagram.sequence = m_firstLogged;
        m_wire->Write(greeting);
    }
    m_begun = true;
    m_awaitedSince = GetNow();
    m_written = m_writtenBytes = 0;
    Flush();
}

void
TcpConnection::Retire(std::unique_ptr<TcpWire>& wire)
{
    if (wire)
    {
        wire->Disown();
        m_retired.push_back(std::move(wire));
        m_sweepAlarm.Set(GetNow());
    }
}

void
TcpConnection::RetireEarlier()
{
    for (auto& wire : std::exchange(m_earlier, {}))
    {
        Retire(wire);
    }
}

void
TcpConnection::Silence()
{
    Retire(m_wire);
    Retire(m_connecting);
    RetireEarlier();
    m_log.clear();
    m_written = m_writtenBytes = 0;
    m_drainAlarm.Clear();
}

void
TcpConnection::Restart()
{
    Silence();
    m_begun = false;
    m_firstLogged = m_delivered = 0;
    Redirect();
}

void
TcpConnection::Redirect()
{
    Retire(m_connecting);
    if (HasRouteTo(GetRemote().GetIpv4()))
    {
        TcpWire::Owner& self = *this;
        m_connecting = std::make_unique<TcpWire>(self,
                                                 m_traces,
                                                 TcpWire::CreateSocket(m_node, m_options),
                                                 GetRemote(),
                                                 false);
    }
}

double
TcpConnection::GetOverdue() const
{
    return m_log.empty() ? 0 : GetNow() - m_awaitedSince - RETRANSMISSION_WAIT;
}

void
TcpConnection::CheckRoute(const Ipv4Route&)
{
    // An end that only receives cannot tell a pause from acknowledgements that no longer get
    // through.
    if (GetSilence() > std::max(SHORTEST_PAUSE, 4 * m_usualGap) &&
        std::exchange(m_wasFlowing, false))
    {
        Send(Message::Make(Message::PING));
    }
    const auto ipv4 = m_node->GetObject<Ipv4>();
    const int32_t interface = m_wire ? ipv4->GetInterfaceForAddress(m_wire->GetLocal()) : -1;
    if (!m_connecting && (interface < 0 || !ipv4->IsUp(interface)))
    {
        Redirect();
    }
}

bool
TcpConnection::CanTransmit() const
{
    return m_wire && m_written == m_log.size() && m_wire->IsClear(m_options.packetSize);
}

void
TcpConnection::Transmit(const Message& message)
{
    m_awaitedSince = m_log.empty() ? GetNow() : m_awaitedSince;
    m_log.push_back({message, 0});
    if (m_opener && !m_wire && !m_connecting)
    {
        Redirect();
    }
    Flush();
}

void
TcpConnection::Flush()
{
    const uint64_t before = m_firstLogged;
    for (; m_written > 0 && m_wire &&
           m_writtenBytes - m_log.front().size >= m_wire->GetUnacknowledgedBytes();
         m_log.pop_front())
    {
        m_writtenBytes -= m_log.front().size;
        --m_written;
        ++m_firstLogged;
    }
    if (m_opener && m_firstLogged > before)
    {
        // The wire works after all.
        m_awaitedSince = GetNow();
        SetRemote(m_wire->GetRemote().GetIpv4());
        Retire(m_connecting);
    }
    for (; m_wire && m_written < m_log.size(); ++m_written)
    {
        StreamingHeader header;
        header.message = m_log[m_written].message;
        m_log[m_written].size = m_wire->Write(header);
        if (m_log[m_written].size == 0)
        {
            break;
        }
        m_writtenBytes += m_log[m_written].size;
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
TcpConnection::OnWritable(TcpWire& wire)
{
    if (&wire == m_connecting.get())
    {
        Use(std::move(m_connecting), true);
    }
    Flush();
    Drain();
    if (!HasWaiting() && CanTransmit())
    {
        m_wire->NoteIdle();
    }
}

void
TcpConnection::OnFrame(TcpWire& wire, const StreamingHeader& header)
{
    if (header.message.type == Message::MEDIA)
    {
        m_usualGap += (GetSilence() - m_usualGap) / 4;
        m_wasFlowing = true;
    }
    NoteHeard();
    if (header.datagram.Has(DatagramFields::RESET))
    {
        OnReset();
    }
    else if (header.datagram.Has(DatagramFields::CONNECTED) &&
             header.datagram.sequence > m_delivered)
    {
        // A socket that we had given up has acknowledged messages, which nobody will send again.
        Fail(Failure::RESET);
    }
    else if (header.datagram.Has(DatagramFields::CONNECTED))
    {
        wire.nextMessage = header.datagram.sequence;
        if (&wire == m_wire.get())
        {
            RetireEarlier();
        }
    }
    else if (wire.nextMessage++ == m_delivered)
    {
        ++m_delivered;
        Deliver(header.message);
    }
}

void
TcpConnection::OnBroken(TcpWire& wire, bool malformed)
{
    if (malformed)
    {
        Fail(Failure::RESET);
    }
    else if (&wire == m_connecting.get())
    {
        Retire(m_connecting);
    }
    else if (&wire == m_wire.get())
    {
        Retire(m_wire);
        if (m_opener && GetHolds() > 0 && !m_connecting)
        {
            Redirect();
        }
    }
}

} // namespace ns3::streaming
