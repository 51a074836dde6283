// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ROUTES_H
#define STREAMING_ROUTES_H

#include "../../network/servers.h"

namespace ns3::streaming
{

/// The addresses of a proxy's servers.
struct ProxyServers
{
    std::vector<Address> upstreams; ///< an object's `origin` selects one
    std::vector<Address> backups;   ///< for any of those, in order of preference
    std::vector<Address> siblings;
    uint32_t self{0}; ///< its own place among the siblings
};

/**
 * Says which server has an object: a sibling, a parent, an origin, or a backup of one of these.
 *
 * Each object ranks the siblings by a hash, and its *home* is the first that is alive. A proxy
 * counts itself as alive, so a request can only rise in that ranking, and never goes round.
 */
class Routes
{
  public:
    Routes(Servers& pool, const Catalog& catalog, const ProxyServers& servers);

    /// @return the object's home, or nothing if that is this proxy
    std::optional<uint32_t> FindHome(ObjectId object);

    /// @return the server above this proxy and its siblings
    uint32_t FindUpstream(ObjectId object);

    /// @return the server to fetch from
    uint32_t Choose(ObjectId object, const Cause& cause);

    bool IsSibling(uint32_t server) const;

  private:
    Servers& m_pool;
    const Catalog& m_catalog;
    std::vector<uint32_t> m_upstreams;
    std::vector<uint32_t> m_backups;
    std::vector<std::optional<uint32_t>> m_siblings; ///< nothing for itself
};

} // namespace ns3::streaming

#endif
