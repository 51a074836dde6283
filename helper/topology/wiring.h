// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_WIRING_H
#define STREAMING_WIRING_H

#include "../../model/network/table-routing.h"
#include "layout.h"

namespace ns3::streaming
{

/// Builds a layout and its hosts: nodes, links, addresses and routes.
class Wiring
{
  public:
    Wiring(const Layout& layout, const TopologyOptions& options);

    /// @return the address of a node of the layout, for one who is at the node `from` or behind it
    Ipv4Address GetAddress(uint32_t node, uint32_t from) const;
    uint64_t GetQueueBytes(double rate, double delay) const;
    int64_t AssignStreams(int64_t stream) const;

    NodeContainer sites; ///< the layout's nodes
    NodeContainer hosts;
    NodeContainer all;
    std::vector<NetDeviceContainer> links; ///< the layout's, the trunks, and those of the hosts

  private:
    void AddAccess(const Layout& layout, const NodeContainer& routers);
    const NetDeviceContainer& AddLink(Ptr<Node> upper,
                                      Ptr<Node> lower,
                                      uint32_t networks,
                                      double rate,
                                      double delay);
    const NetDeviceContainer& AddLan(const NodeContainer& members,
                                     uint32_t network,
                                     uint32_t maskBits);
    /// Gives a link its addresses, queues and losses.
    const NetDeviceContainer& SetUp(const NetDeviceContainer& devices,
                                    uint32_t network,
                                    uint32_t maskBits,
                                    uint64_t queueBytes);
    /// Notes that a link's addresses are at a node of the layout, or behind it.
    void AddToSite(uint32_t site, const NetDeviceContainer& link);
    void RouteByDelay(const Layout& layout);
    uint16_t GetMtu() const;

    const TopologyOptions& m_options;
    std::vector<Ipv4Address> m_accessAddresses; ///< by site, for the hosts behind it
    std::shared_ptr<TableRouting::Places> m_places{std::make_shared<TableRouting::Places>()};
};

Ipv4Address GetDeviceAddress(Ptr<NetDevice> device);

} // namespace ns3::streaming

#endif // STREAMING_WIRING_H
