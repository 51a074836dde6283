// SPDX-License-Identifier: GPL-2.0-only

#include "connection.h"

#include "../common/node-numbers.h"
#include "datagram-sender.h"

#include "ns3/log.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingConnection");

namespace
{

/// The share of the time-out after which a silent peer is asked for a sign of life.
constexpr double PING_AFTER = 0.25;
constexpr double FIRST_TRY = 1; ///< seconds that an address gets to answer; it doubles each round
constexpr double LONGEST_TRY = 8;
constexpr std::size_t MOST_ADDRESSES = 16;

} // namespace

ConnectionId
ConnectionId::Draw(Ptr<Node> node)
{
    return {node->GetId(), ++NodeNumbers::Of(node)->lastConnection};
}

Connection::Connection(const ConnectionSetup& setup)
    : m_traces(setup.traces),
      m_node(setup.node),
      m_options(setup.options),
      m_opener(setup.opener),
      m_listener(setup.listener),
      m_onClosed(setup.onClosed),
      m_isSiblingPressed(setup.isSiblingPressed),
      m_remote(setup.remote),
      m_id(setup.id),
      m_addresses{setup.remote.GetIpv4()}
{
}

void
Connection::Greet()
{
    if (!m_options.roams)
    {
        return;
    }
    Message greeting = Message::Make(Message::ADDRESSES);
    greeting.addresses = ListAddresses(m_node);
    greeting.addresses.resize(std::min(greeting.addresses.size(), MOST_ADDRESSES));
    std::sort(greeting.addresses.begin(), greeting.addresses.end());
    Send(greeting);
}

StreamingHeader
Connection::MakeHeader() const
{
    StreamingHeader header;
    header.datagram.flags =
        DatagramFields::CONNECTED | (m_opener ? DatagramFields::FROM_OPENER : 0);
    header.datagram.connection = m_id.number;
    header.datagram.opener = m_id.opener;
    return header;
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
        if (m_unanswered)
        {
            m_unanswered->push_back(message);
        }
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
    m_listener.OnResend(*this, message);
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

bool
Connection::MayFill() const
{
    return !m_isSiblingPressed || !m_isSiblingPressed(m_id);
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
        m_listener.OnTurn(sender);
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
    if (m_unanswered &&
        std::any_of(m_unanswered->begin(), m_unanswered->end(), [&message](const Message& sent) {
            return sent.type == Message::PING
                       ? message.type == Message::PONG
                       : sent.transfer != 0 && sent.transfer == message.transfer;
        }))
    {
        m_unanswered.reset();
    }
    if (message.type == Message::PING)
    {
        Send(Message::Make(Message::PONG));
    }
    else if (message.type == Message::ADDRESSES)
    {
        m_greetingTime = std::min(GetNow() - m_opened, LONGEST_TRY / 2);
        Learn(message.addresses);
    }
    else if (message.type == Message::CLOSE)
    {
        // The second answer meets a socket that nobody reads, whose reset then frees both.
        Send(message);
        Fail(Failure::NONE);
    }
    else if (m_open && message.type != Message::PONG && message.type != Message::MARK &&
             message.type != Message::NONE)
    {
        m_listener.OnMessage(*this, message);
    }
}

void
Connection::Learn(const std::vector<Ipv4Address>& addresses)
{
    for (Ipv4Address other : addresses)
    {
        if (m_addresses.size() <= MOST_ADDRESSES &&
            std::count(m_addresses.begin(), m_addresses.end(), other) == 0)
        {
            m_addresses.insert(m_addresses.end() - 1, other);
        }
    }
}

void
Connection::Hold()
{
    if (m_holds++ > 0 || !m_open)
    {
        return;
    }
    m_lastHeard = GetNow();
    m_tries = 0;
    m_watchdog.Set(m_lastHeard + PING_AFTER * m_options.timeout);
    if (m_opener && m_options.roams)
    {
        m_unanswered.emplace();
        m_pathAlarm.Set(m_lastHeard + ROUTE_LIFETIME);
    }
}

void
Connection::Release()
{
    NS_ASSERT(m_holds > 0);
    if (--m_holds == 0)
    {
        m_unanswered.reset();
        m_watchdog.Clear();
        m_pathAlarm.Clear();
    }
}

bool
Connection::HasRouteTo(Ipv4Address address) const
{
    return FindRoute(m_node->GetObject<Ipv4>(), address) != nullptr;
}

void
Connection::CheckPath()
{
    const double now = GetNow();
    m_pathAlarm.Set(now + ROUTE_LIFETIME);
    const bool unanswered = m_addresses.size() > 1 && now + INSTANT >= m_nextTry &&
                            std::min(GetOverdue(), GetSilence() - ROUTE_LIFETIME) > m_greetingTime;
    if (const Ptr<Ipv4Route> route = FindRoute(m_node->GetObject<Ipv4>(), m_remote.GetIpv4());
        route && !unanswered)
    {
        CheckRoute(*route);
        return;
    }
    // An address goes out of reach with its link, even if its node does not.
    for (std::size_t tried = 0; tried < m_addresses.size(); ++tried)
    {
        std::rotate(m_addresses.begin(), m_addresses.begin() + 1, m_addresses.end());
        if (HasRouteTo(m_addresses.back()))
        {
            NS_LOG_INFO("Trying " << m_addresses.back() << " for " << m_remote.GetIpv4());
            SetRemote(m_addresses.back());
            m_nextTry =
                now + m_greetingTime +
                std::min(std::ldexp(FIRST_TRY, m_tries++ / m_addresses.size()), LONGEST_TRY);
            Redirect();
            return;
        }
    }
}

void
Connection::OnReset()
{
    if (!m_unanswered)
    {
        Fail(Failure::RESET);
        return;
    }
    NS_LOG_INFO("Reopening the connection with " << m_remote.GetIpv4());
    m_id = ConnectionId::Draw(m_node);
    const std::vector<Message> messages = *m_unanswered;
    Restart();
    for (const Message& message : messages)
    {
        Transmit(message);
    }
}

void
Connection::CheckSilence()
{
    const double interval = PING_AFTER * m_options.timeout;
    const double silence = GetSilence() + INSTANT;
    if (silence >= m_options.timeout)
    {
        Fail(HasRouteTo(m_remote.GetIpv4()) ? Failure::NO_ANSWER : Failure::NO_ROUTE);
        return;
    }
    m_watchdog.Set(m_lastHeard + (std::floor(silence / interval) + 1) * interval);
    if (silence >= interval)
    {
        Send(Message::Make(Message::PING));
    }
}

void
Connection::Fail(Failure failure)
{
    if (!m_open)
    {
        return;
    }
    NS_LOG_INFO("Lost the connection with " << m_remote.GetIpv4());
    m_open = false;
    m_failure = failure;
    m_watchdog.Clear();
    m_pathAlarm.Clear();
    m_queue.clear();
    m_turns = {};
    Silence();
    m_onClosed();
    m_listener.OnClosed(*this);
}

} // namespace ns3::streaming
