// SPDX-License-Identifier: GPL-2.0-only

#include "server-links.h"

namespace ns3::streaming
{

ServerLinks::ServerLinks(Setup setup)
    : m_setup(std::move(setup)),
      m_pool(m_setup.node, *this, m_setup.traces, m_setup.options)
{
    std::vector<uint32_t> numbers;
    for (const Server& server : m_setup.servers)
    {
        Link& link = m_links.emplace_back();
        if (PeerListener& self = *this; server.attachedAt)
        {
            link.attachment = std::make_unique<Attachment>(server.attachedAt,
                                                           server.address.GetPort(),
                                                           self,
                                                           m_setup.attachedRate);
            continue;
        }
        link.number = m_pool.Add(server.address);
        for (uint32_t other : numbers)
        {
            m_pool.AddBackup(other, link.number);
            m_pool.AddBackup(link.number, other);
        }
        numbers.push_back(link.number);
    }
}

void
ServerLinks::Add(Playback& player, bool isAlone)
{
    m_viewings.emplace(player.GetIndex(),
                       Viewing{&player, isAlone && m_setup.options.transport == Transport::TCP});
}

void
ServerLinks::Remove(uint64_t viewing)
{
    if (Peer* connection = m_viewings.extract(viewing).mapped().connection)
    {
        m_pool.Release(*connection);
    }
}

std::optional<uint32_t>
ServerLinks::Choose()
{
    for (uint32_t server = 0; server < m_links.size(); ++server)
    {
        if (const Link& link = m_links[server];
            link.attachment ? link.attachment->IsServed() : m_pool.Check(link.number))
        {
            return server;
        }
    }
    return std::nullopt;
}

void
ServerLinks::Send(uint64_t index, const Message& message)
{
    Viewing& viewing = m_viewings.at(index);
    if (!std::exchange(viewing.isBound, true))
    {
        const uint32_t server = Choose().value_or(viewing.server.value_or(0));
        viewing.changes += viewing.server.value_or(server) != server;
        viewing.server = server;
        const Link& link = m_links[server];
        viewing.connection = link.attachment   ? nullptr
                             : viewing.isAlone ? &m_pool.AcquireOwn(link.number)
                                               : &m_pool.Acquire(link.number);
    }
    if (viewing.connection)
    {
        viewing.connection->Send(message);
    }
    else if (viewing.strandedSince == UNLIMITED)
    {
        m_links[*viewing.server].attachment->Send(message);
    }
}

void
ServerLinks::SendIfConnected(uint64_t viewing, const Message& message)
{
    if (Peer* connection = m_viewings.at(viewing).connection)
    {
        connection->Send(message);
    }
}

Ipv4Address
ServerLinks::GetAddress(uint64_t index) const
{
    const Viewing& viewing = m_viewings.at(index);
    return viewing.connection ? m_pool.GetAddress(*viewing.connection)
                              : m_setup.servers[viewing.server.value_or(0)].address.GetIpv4();
}

void
ServerLinks::Complete(ViewingRecord& record) const
{
    record.server = m_viewings.at(record.index).server.value_or(0);
    record.serverChanges = m_viewings.at(record.index).changes;
}

void
ServerLinks::Abort()
{
    m_pool.Unbind();
    for (const Link& link : m_links)
    {
        if (link.attachment)
        {
            link.attachment->Close();
        }
    }
}

void
ServerLinks::OnMessage(Peer&, const Message& message)
{
    m_setup.onMessage(message);
}

void
ServerLinks::OnLost(Peer& peer, Failure failure)
{
    for (auto& [index, viewing] : m_viewings)
    {
        if (viewing.connection == &peer)
        {
            viewing.connection = nullptr;
            viewing.isBound = false;
            failure == Failure::NONE ? viewing.player->Rejoin() : viewing.player->Cut(failure);
        }
    }
}

bool
ServerLinks::IsOverdue(uint32_t server)
{
    return std::any_of(m_viewings.begin(), m_viewings.end(), [&](const auto& entry) {
        const Viewing& viewing = entry.second;
        return viewing.connection && m_links[*viewing.server].number == server &&
               viewing.player->IsOverdue();
    });
}

bool
ServerLinks::IsBusy() const
{
    return m_setup.isBusy();
}

void
ServerLinks::OnClosed(Peer& peer)
{
    for (auto& [index, viewing] : m_viewings)
    {
        if (viewing.isBound && !viewing.connection &&
            m_links[*viewing.server].attachment->Has(peer))
        {
            viewing.strandedSince = std::min(viewing.strandedSince, GetNow());
        }
    }
    Rescue();
}

void
ServerLinks::Rescue()
{
    constexpr double RETRY = 0.25; // seconds
    const bool hasServer = Choose().has_value();
    for (auto& [index, viewing] : m_viewings)
    {
        const double waited = GetNow() - viewing.strandedSince;
        if (waited >= 0 && (hasServer || waited + INSTANT >= m_setup.options.connection.timeout))
        {
            viewing.strandedSince = UNLIMITED;
            viewing.isBound = false;
            hasServer ? viewing.player->Rejoin() : viewing.player->Cut(Failure::NO_ANSWER);
        }
        else if (waited >= 0)
        {
            m_rescueAlarm.SetNoLater(GetNow() + RETRY);
        }
    }
}

} // namespace ns3::streaming
