// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LAYOUT_H
#define STREAMING_LAYOUT_H

#include "../../model/network/graph.h"

#include "ns3/streaming-topology.h"

namespace ns3::streaming
{

/// A ready topology on paper, without its hosts. Nodes go by their index in the map.
struct Layout
{
    /// @return the links as arcs; a link's are labelled twice its index, and one more for the way
    /// back
    Graph GetGraph() const;

    NetworkMap map;
    std::vector<uint32_t> origins;
    std::optional<uint32_t> parent;
    std::vector<uint32_t> proxies;   ///< that hosts use
    std::vector<uint32_t> hostSites; ///< among which the hosts are dealt
    uint32_t backbones{0};           ///< so many of the first links, each from an origin
};

/// @return one proxy, edges under a hub, or a map with its servers. @throws InputError
Layout MakeLayout(const TopologyOptions& options);

} // namespace ns3::streaming

#endif // STREAMING_LAYOUT_H
