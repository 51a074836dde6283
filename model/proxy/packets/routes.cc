// SPDX-License-Identifier: GPL-2.0-only

#include "routes.h"

#include "ns3/hash.h"

namespace ns3::streaming
{

namespace
{
uint64_t
GetRank(uint64_t name, uint64_t sibling)
{
    // Written out byte by byte, so that it is the same on every machine.
    std::array<char, 16> bytes{};
    for (std::size_t i = 0; i < bytes.size(); ++i)
    {
        bytes[i] = static_cast<char>((i < 8 ? name : sibling) >> (8 * (i % 8)));
    }
    return Hash64(bytes.data(), bytes.size());
}
} // namespace

Routes::Routes(Servers& pool, const Catalog& catalog, const ProxyServers& servers)
    : m_pool(pool),
      m_catalog(catalog)
{
    const auto add = [&pool](const Address& address) {
        return pool.Add(InetSocketAddress::ConvertFrom(address));
    };
    std::transform(servers.upstreams.begin(),
                   servers.upstreams.end(),
                   std::back_inserter(m_upstreams),
                   add);
    std::transform(servers.backups.begin(),
                   servers.backups.end(),
                   std::back_inserter(m_backups),
                   add);
    std::vector<uint32_t> above = m_upstreams;
    above.insert(above.end(), m_backups.begin(), m_backups.end());
    for (uint32_t server : above)
    {
        for (uint32_t backup : m_backups)
        {
            pool.AddBackup(server, backup);
            pool.AddBackup(backup, server);
        }
    }
    m_siblings.resize(servers.siblings.size());
    for (uint32_t i = 0; i < m_siblings.size(); ++i)
    {
        m_siblings[i] = i == servers.self ? std::nullopt : std::optional(add(servers.siblings[i]));
        for (auto server = above.begin(); m_siblings[i] && server != above.end(); ++server)
        {
            pool.AddBackup(*m_siblings[i], *server);
        }
    }
}

std::optional<uint32_t>
Routes::FindHome(ObjectId id)
{
    const MediaObject& object = m_catalog.Get(id);
    const uint64_t name =
        m_siblings.empty() ? 0 : Hash64(object.title ? object.title->name : object.name);
    std::optional<uint32_t> home;
    uint64_t best = 0;
    for (uint32_t i = 0; i < m_siblings.size(); ++i)
    {
        if (const uint64_t rank = GetRank(name, i);
            rank >= best && (!m_siblings[i] || m_pool.Check(*m_siblings[i])))
        {
            best = rank;
            home = m_siblings[i];
        }
    }
    return home;
}

uint32_t
Routes::FindUpstream(ObjectId object)
{
    const uint32_t first = m_upstreams[m_catalog.Get(object).origin % m_upstreams.size()];
    if (m_pool.Check(first))
    {
        return first;
    }
    const auto backup = std::find_if(m_backups.begin(), m_backups.end(), [this](uint32_t server) {
        return m_pool.Check(server);
    });
    return backup == m_backups.end() ? first : *backup;
}

uint32_t
Routes::Choose(ObjectId object, const Cause& cause)
{
    const std::optional<uint32_t> home = cause.isSibling ? std::nullopt : FindHome(object);
    return home ? *home : FindUpstream(object);
}

bool
Routes::IsSibling(uint32_t server) const
{
    return std::count(m_siblings.begin(), m_siblings.end(), server) > 0;
}

} // namespace ns3::streaming
