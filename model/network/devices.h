// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DEVICES_H
#define STREAMING_DEVICES_H

#include "graph.h"

#include "ns3/channel.h"
#include "ns3/ipv4-address.h"
#include "ns3/node.h"
#include "ns3/streaming-rate-schedule.h"

#include <map>
#include <optional>

namespace ns3::streaming
{

// What the simulation's devices tell of their links, whatever their kind.

/// Aggregated to a device whose DataRate changes with each packet, to follow a schedule.
struct ScheduledRate : Object
{
    static TypeId GetTypeId();

    explicit ScheduledRate(RateSchedule schedule)
        : schedule(std::move(schedule))
    {
    }

    RateSchedule schedule;
};

/// @return the device's channel, or null if it has none or several
Ptr<Channel> FindChannel(const NetDevice& device);
/// @return the other device on its channel, or null unless there is just one
Ptr<NetDevice> FindOtherEnd(const NetDevice& device);
/// @return the bit/s at which it sends now, if it or its channel has a DataRate
std::optional<double> FindRate(const NetDevice& device);
/// @return the same, but the mean if it follows a schedule
std::optional<double> FindMeanRate(const NetDevice& device);
/// @return the seconds that its channel delays a packet, or 0 if it does not say
double GetDelay(const NetDevice& device);
/// @return the node of each IPv4 address but the loopback's
std::map<Ipv4Address, uint32_t> ListNodesByAddress();

/// All nodes and links as they are now. A node's vertex is its id; a shared medium has one too.
struct NetworkGraph : Graph
{
    NetworkGraph();

    /// @return the address at which a path's root is reached from the path's end
    Ipv4Address GetRootAddress(const Path& path) const;

    std::vector<Ptr<NetDevice>> senders; ///< by an arc's label
};

} // namespace ns3::streaming

#endif // STREAMING_DEVICES_H
