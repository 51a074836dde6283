// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TOPOLOGY_BUILDER_H
#define STREAMING_TOPOLOGY_BUILDER_H

#include "ns3/streaming-topology.h"

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

/**
 * A network for the simulator program. One that your program registers is found by its name, like
 * a scheme: `RingTopology` is `--topology=ring`, and its attribute `Routers` is `--ring.routers`.
 */
class TopologyBuilder : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * Makes nodes, links and routes, and installs the applications. The run ends after the last
     * viewing, whatever other traffic there is.
     * @param streaming has the workload, the schemes and the packet size that the flags chose
     * @param options the network's flags, to use or to ignore
     * @throws InputError for settings that it cannot build
     */
    virtual void Build(StreamingHelper& streaming, const TopologyOptions& options) = 0;

    /// Fixes the random streams of what it has built. @return how many it used
    virtual int64_t AssignStreams(int64_t stream);
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_TOPOLOGY_BUILDER_H
