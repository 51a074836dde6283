// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NODE_LABEL_H
#define STREAMING_NODE_LABEL_H

#include "ns3/node.h"
#include "ns3/streaming-network-map.h"

namespace ns3::streaming
{

/// Aggregated to the nodes of a ready topology. ns-3's Names would outlive the simulation.
struct NodeLabel : Object
{
    static TypeId GetTypeId();

    explicit NodeLabel(NetworkMap::Site site)
        : site(std::move(site))
    {
    }

    const NetworkMap::Site site;
};

/// @return a node's name from ns-3's Names, or else its label, or else its number
std::string GetNodeName(uint32_t id);

} // namespace ns3::streaming

#endif // STREAMING_NODE_LABEL_H
