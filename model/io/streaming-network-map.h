// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NETWORK_MAP_H
#define STREAMING_NETWORK_MAP_H

#include "ns3/streaming-table-format.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/// The nodes of a network, and the two-way links between them.
struct NetworkMap
{
    static constexpr std::size_t MAX_NODES = 5000;
    static constexpr std::size_t MAX_LINKS = 50'000;

    /// In degrees.
    struct Place
    {
        double latitude;
        double longitude;
    };

    struct Site
    {
        std::string name; ///< its label, with `#` and its id added if another has that label too
        std::string id{}; ///< in its file
        std::optional<Place> place{};
    };

    struct Link
    {
        uint32_t from; ///< an index into the nodes
        uint32_t to;
        double rate;  ///< bit/s each way
        double delay; ///< seconds one way
    };

    /// @return the index of the node with this name, or else this id
    /// @throws InputError listing the names
    uint32_t Find(const std::string& name) const;

    std::vector<Site> nodes;
    std::vector<Link> links;
};

/**
 * Reads GML, as the Internet Topology Zoo and NetworkX write it, or a table with the columns
 * `from`, `to`, `rate` and `delay`.
 * @param rate bit/s for links that have none; with 0, a map that has such links is refused
 * @throws InputError naming the line
 */
NetworkMap ReadMap(const std::string& path, double rate = 0, const TableFormat& format = {});

/// @}

} // namespace ns3::streaming

#endif // STREAMING_NETWORK_MAP_H
