// SPDX-License-Identifier: GPL-2.0-only

#include "server-pool.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingServerPool");

namespace
{
constexpr double QUIET_SHARE = 0.25;  ///< of the patience, that passes before the first call
constexpr double CALLS = 30;          ///< in the time of the patience; losses must not hit them all
constexpr double ROUND_TRIPS = 4;     ///< the least patience on a long path
constexpr double RECALL_INTERVAL = 1; ///< seconds
constexpr uint32_t MOST_RESETS = 3;   ///< of each connection, with no message between
} // namespace

ServerPool::ServerPool(Ptr<Node> node, User& user, PacketTraces traces, const Options& options)
    : m_user(user),
      m_options(options),
      m_endpoint(node, *this, traces, options.connection)
{
}

uint32_t
ServerPool::Add(const InetSocketAddress& address)
{
    uint32_t number = 0;
    while (number < m_servers.size() && Address(m_servers[number].address) != Address(address))
    {
        ++number;
    }
    if (number == m_servers.size())
    {
        m_servers.emplace_back(address, [this, number] { Watch(number); })
            .links.resize(m_options.transport == Transport::TCP ? m_options.connections : 1);
    }
    return number;
}

void
ServerPool::AddBackup(uint32_t server, uint32_t backup)
{
    std::vector<uint32_t>& backups = m_servers[server].backups;
    if (backup != server && std::count(backups.begin(), backups.end(), backup) == 0)
    {
        backups.push_back(backup);
    }
}

bool
ServerPool::Check(uint32_t server)
{
    if (!m_servers[server].isUp)
    {
        m_recallAlarm.SetNoLater(m_recalled + RECALL_INTERVAL);
    }
    return m_servers[server].isUp;
}

Peer&
ServerPool::Connect(uint32_t server)
{
    // A new one only when all the others are in use.
    const auto load = [](const Link& link) {
        return std::pair(link.isOwn, link.connection ? 2 * link.uses : 1);
    };
    std::vector<Link>& links = m_servers[server].links;
    Link& link = *std::min_element(links.begin(), links.end(), [&](const Link& a, const Link& b) {
        return load(a) < load(b);
    });
    if (!link.connection)
    {
        Open(server, link);
    }
    return *link.connection;
}

void
ServerPool::Open(uint32_t server, Link& link)
{
    link.connection = &m_endpoint.Connect(m_servers[server].address, m_options.transport);
    m_numbers[link.connection] = server;
}

Peer&
ServerPool::Acquire(uint32_t server)
{
    return Use(Connect(server));
}

Peer&
ServerPool::AcquireOwn(uint32_t number)
{
    Server& server = m_servers[number];
    // The server may no longer be within reach at the address that we were given.
    if (const Connection* latest = server.links.back().connection)
    {
        server.addresses = latest->GetAddresses();
    }
    Link& link = server.links.emplace_back(Link{nullptr, 0, true});
    Open(number, link);
    link.connection->Learn(server.addresses);
    return Use(*link.connection);
}

Peer&
ServerPool::Use(Peer& connection)
{
    const uint32_t number = GetServer(connection);
    connection.Hold();
    ++FindLink(connection)->uses;
    if (Server& server = m_servers[number]; server.uses++ == 0)
    {
        if (server.roundTrip == 0 && !server.backups.empty())
        {
            Call(number);
        }
        server.usedSince = GetNow();
        server.alarm.Set(GetNow() + GetQuiet(server));
    }
    return connection;
}

void
ServerPool::Release(Peer& connection)
{
    if (!static_cast<Connection&>(connection).IsOpen())
    {
        return;
    }
    Server& server = m_servers[GetServer(connection)];
    const auto link = FindLink(connection);
    --server.uses;
    if (link->isOwn)
    {
        // It stays held, so that it times out if the server never answers.
        server.addresses = link->connection->GetAddresses();
        server.links.erase(link);
        connection.Send(Message::Make(Message::CLOSE));
        return;
    }
    connection.Release();
    --link->uses;
}

uint32_t
ServerPool::GetServer(const Peer& connection) const
{
    return m_numbers.at(&connection);
}

Ipv4Address
ServerPool::GetAddress(const Peer& connection) const
{
    return static_cast<const Connection&>(connection).GetRemote().GetIpv4();
}

std::vector<ServerPool::Link>::iterator
ServerPool::FindLink(const Peer& peer)
{
    std::vector<Link>& links = m_servers[GetServer(peer)].links;
    return std::find_if(links.begin(), links.end(), [&peer](const Link& link) {
        return link.connection == &peer;
    });
}

void
ServerPool::OnMessage(Peer& peer, const Message& message)
{
    (m_servers.size() == 1 ? m_servers.front() : m_servers[GetServer(peer)]).resets = 0;
    m_user.OnMessage(peer, message);
}

void
ServerPool::OnClosed(Peer& peer)
{
    Server& server = m_servers[GetServer(peer)];
    const auto found = FindLink(peer);
    if (found == server.links.end())
    {
        m_numbers.erase(&peer);
        return;
    }
    const std::size_t connections = server.links.size();
    const Link link = std::exchange(*found, {});
    if (link.isOwn)
    {
        server.links.erase(found);
    }
    server.uses -= link.uses;
    const Failure failure = link.connection->GetFailure();
    bool goesOn = false;
    if (failure == Failure::RESET)
    {
        // It has restarted, or else it does not speak our protocol.
        goesOn = ++server.resets <= MOST_RESETS * connections;
    }
    else if (std::any_of(server.backups.begin(), server.backups.end(), [this](uint32_t backup) {
                 return m_servers[backup].isUp;
             }))
    {
        goesOn = true;
        server.isUp = false;
    }
    m_user.OnLost(peer, goesOn ? Failure::NONE : failure);
    m_numbers.erase(&peer);
}

void
ServerPool::OnAnswer(const Message& answer)
{
    if (answer.server < m_servers.size())
    {
        Server& server = m_servers[answer.server];
        server.isUp = true;
        server.answered = GetNow();
        server.roundTrip = std::max(GetNow() - answer.sent, server.roundTrip / 2);
    }
}

double
ServerPool::GetQuiet(const Server& server) const
{
    return (server.backups.empty() ? 1 : QUIET_SHARE) * m_options.patience;
}

void
ServerPool::Watch(uint32_t number)
{
    const double now = GetNow();
    Server& server = m_servers[number];
    double heard = std::max(server.usedSince, server.answered);
    for (const Link& link : server.links)
    {
        heard = std::max(heard, link.connection ? link.connection->GetLastSign() : 0);
    }
    const double quiet = GetQuiet(server);
    const bool isSilent = now + INSTANT >= heard + quiet;
    if (server.uses == 0 || !isSilent || !m_user.IsOverdue(number))
    {
        server.suspectedSince = UNLIMITED;
        server.alarm.Set(server.uses == 0 ? UNLIMITED : isSilent ? now + quiet / 2 : heard + quiet);
        return;
    }
    if (server.suspectedSince == UNLIMITED || server.suspectedSince < heard)
    {
        server.suspectedSince = now;
        server.relievableSince = UNLIMITED;
        // Only a packet on a connection makes a server that has restarted say so.
        for (const Link& link : server.links)
        {
            if (link.uses > 0)
            {
                link.connection->Send(Message::Make(Message::PING));
            }
        }
    }
    const bool isHopeless =
        server.backups.empty() || now > server.suspectedSince + 2 * m_options.patience;
    server.alarm.Set(now + (isHopeless ? quiet : m_options.patience / CALLS));
    if (!server.backups.empty() && Test(number))
    {
        GiveUp(server);
    }
}

bool
ServerPool::Test(uint32_t number)
{
    const double now = GetNow();
    Server& server = m_servers[number];
    Call(number);
    const Server* relief = nullptr;
    for (uint32_t backup : server.backups)
    {
        // Most suspicions end with the first answer.
        if (now > server.suspectedSince)
        {
            Call(backup);
        }
        if (!relief && m_servers[backup].answered >
                           std::max(server.suspectedSince, now - m_options.patience / 2))
        {
            relief = &m_servers[backup];
        }
    }
    server.relievableSince = relief ? std::min(server.relievableSince, now) : UNLIMITED;
    const double patience =
        std::max(m_options.patience,
                 ROUND_TRIPS * std::max(server.roundTrip, relief ? relief->roundTrip : 0));
    return now + INSTANT >= std::max(server.suspectedSince + (1 - QUIET_SHARE) * patience,
                                     server.relievableSince + patience / 2);
}

void
ServerPool::GiveUp(Server& server)
{
    NS_LOG_INFO("Giving up " << server.address.GetIpv4());
    for (uint32_t backup : server.backups)
    {
        m_servers[backup].isUp = m_servers[backup].answered > server.suspectedSince;
    }
    server.isUp = false;
    for (const Link& link : std::vector(server.links))
    {
        if (link.connection)
        {
            link.connection->Fail(Failure::NO_ANSWER);
        }
    }
}

void
ServerPool::Call(uint32_t number)
{
    Message call = Message::Make(Message::CALL);
    call.server = number;
    call.sent = GetNow();
    // A connection may have found another of the server's addresses.
    const Server& server = m_servers[number];
    const Connection* connection =
        (server.links.back().isOwn ? server.links.back() : server.links.front()).connection;
    m_endpoint.Call(connection ? connection->GetRemote() : server.address, call);
}

void
ServerPool::Recall()
{
    m_recalled = GetNow();
    for (uint32_t number = 0; number < m_servers.size(); ++number)
    {
        if (!m_servers[number].isUp)
        {
            Call(number);
            m_recallAlarm.Set(m_user.IsBusy() ? GetNow() + RECALL_INTERVAL : UNLIMITED);
        }
    }
}

} // namespace ns3::streaming
