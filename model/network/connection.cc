// SPDX-License-Identifier: GPL-2.0-only

#include "connection.h"

#include "ns3/log.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingConnection");

namespace
{

/// The share of the time-out after which a silent peer is asked for a sign of life.
constexpr double PING_AFTER = 0.25;

} // namespace

Connection::Connection(ConnectionOwner& owner,
                       InetSocketAddress remote,
                       const ConnectionOptions& options)
    : m_owner(owner),
      m_options(options),
      m_remote(remote)
{
}

void
Connection::Send(const Message& message)
{
    if (!m_open)
    {
        return;
    }
    if (message.type != Message::MEDIA || (m_queue.empty() && CanTransmit()))
    {
        m_inTurn = m_inTurn && message.type != Message::MEDIA;
        Transmit(message);
        return;
    }
    m_queue.emplace_back(GetNow(), message);
    AwaitRoom();
}

void
Connection::Resend(const Message& message)
{
    m_queue.emplace_front(GetNow() - GetBacklog(), message);
    m_owner.OnResend(*this, message);
}

bool
Connection::IsClear() const
{
    return m_open && (m_inTurn || !HasWaiting()) && CanTransmit();
}

void
Connection::RequestTurn(uint64_t sender, double rank)
{
    if (!m_open)
    {
        return;
    }
    m_turns.push({rank, m_tickets++, sender});
    AwaitRoom();
}

double
Connection::GetBacklog() const
{
    return m_queue.empty() ? 0 : GetNow() - m_queue.front().first;
}

void
Connection::Drain()
{
    while (m_open && HasWaiting() && CanTransmit())
    {
        if (!m_queue.empty())
        {
            Transmit(m_queue.front().second);
            m_queue.pop_front();
            continue;
        }
        const uint64_t sender = m_turns.top().sender;
        m_turns.pop();
        m_inTurn = true;
        m_owner.OnTurn(*this, sender);
        m_inTurn = false;
    }
    if (m_open && HasWaiting())
    {
        AwaitRoom();
    }
}

void
Connection::Deliver(const Message& message)
{
    if (message.type == Message::PING)
    {
        Send(Message::Make(Message::PONG));
    }
    else if (m_open && message.type != Message::PONG && message.type != Message::NONE)
    {
        m_owner.OnMessage(*this, message);
    }
}

void
Connection::Hold()
{
    if (m_holds++ == 0 && m_open)
    {
        NoteHeard();
        m_watchdog.Set(m_lastHeard + PING_AFTER * m_options.timeout);
    }
}

void
Connection::Release()
{
    NS_ASSERT(m_holds > 0);
    if (--m_holds == 0)
    {
        m_watchdog.Clear();
    }
}

void
Connection::CheckSilence()
{
    const double interval = PING_AFTER * m_options.timeout;
    const double silence = GetNow() - m_lastHeard + INSTANT;
    if (silence >= m_options.timeout)
    {
        Fail();
        return;
    }
    m_watchdog.Set(m_lastHeard + (std::floor(silence / interval) + 1) * interval);
    if (silence >= interval)
    {
        Send(Message::Make(Message::PING));
    }
}

void
Connection::Fail()
{
    if (!m_open)
    {
        return;
    }
    NS_LOG_INFO("Lost the connection with " << m_remote.GetIpv4());
    m_open = false;
    m_watchdog.Clear();
    m_queue.clear();
    m_turns = {};
    Silence();
    m_owner.OnClosed(*this);
}

} // namespace ns3::streaming
