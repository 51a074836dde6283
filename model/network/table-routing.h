// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_ROUTING_H
#define STREAMING_TABLE_ROUTING_H

#include "../common/ns3-versions.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4.h"

#include <memory>
#include <unordered_map>

namespace ns3::streaming
{

/**
 * A list of protocols with a table of fixed unicast routes before it. ns-3's list would search all
 * of a node's interfaces for each packet, and its protocols all their routes.
 */
class TableRouting : public Ipv4ListRouting
{
  public:
    /// The number of the place that each address belongs to.
    using Places = std::unordered_map<uint32_t, uint32_t>;

    static TypeId GetTypeId();
    /// @param interfaces by place, the point-to-point interface towards it; 0 for no route
    void SetTable(std::shared_ptr<const Places> places, std::vector<uint16_t> interfaces);

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    RouteInputParameter<3> unicast,
                    RouteInputParameter<4> multicast,
                    RouteInputParameter<5> local,
                    RouteInputParameter<6> error) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;

  private:
    void DoDispose() override;
    Ptr<Ipv4Route> Find(Ipv4Address destination) const;

    Ptr<Ipv4> m_ipv4;
    std::shared_ptr<const Places> m_places{std::make_shared<Places>()};
    std::vector<uint16_t> m_interfaces;
};

} // namespace ns3::streaming

#endif // STREAMING_TABLE_ROUTING_H
