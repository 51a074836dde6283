// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TOPOLOGY_H
#define STREAMING_TOPOLOGY_H

#include "ns3/net-device-container.h"
#include "ns3/streaming-helper.h"
#include "ns3/streaming-network-map.h"

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

/// A parent proxy's own settings; the others are the helper's. Schemes go by their names.
struct ParentOptions
{
    std::string cache{"lazy"};
    std::string prefetch{"active"};
    std::string buffer{"none"};
    std::string sharing{"unicast"};
    std::string cacheSize{"20%"};
    std::string memorySize{"5%"};
};

/// What a ready topology looks like. Rates are bit/s, and delays seconds.
struct TopologyOptions
{
    enum Shape
    {
        TREE, ///< origin - proxy - router - hosts
        STAR, ///< each host has a link of its own to the proxy
        LAN,  ///< the proxy and the hosts share one CSMA segment
    };

    Shape shape{TREE};
    uint32_t hosts{10};  ///< on a map, 0 is one for each node
    uint32_t origins{1}; ///< each has a backbone link of its own
    double backboneRate{1e9};
    double backboneDelay{0.02};
    double accessRate{1e9}; ///< of each host's link, or of the LAN
    double accessDelay{0.002};
    double trunkRate{0}; ///< from the proxy to the tree's router; 0 for all hosts' rates together
    double loss{0};      ///< on every link, both ways
    uint32_t packetSize{1400};
    uint32_t tcpWindow{0};   ///< bytes a connection; 0 to suit the backbone
    uint32_t connections{0}; ///< to each origin; 0 for as many as fill the backbone and its queue
    std::optional<RateSchedule> backboneSchedule; ///< replaces the rate towards the proxy
    std::optional<RateSchedule> accessSchedule;   ///< replaces the rate towards each host
    /// Whether only the backbone is built, and the hosts' players are attached to the proxy.
    /// If the workload has a ladder, they then still receive at the access rate.
    bool backboneOnly{false};
    uint32_t crossFlows{0}; ///< endless TCP flows on the backbones

    /// If not 0, so many proxies, each with hosts as `shape` says: origin - hub - router - edges.
    uint32_t edges{0};
    double metroRate{1e9}; ///< from the hub to the router, and from that to each edge
    double metroDelay{0.002};
    std::optional<ParentOptions> parent{}; ///< on the hub, or at `parentAt`

    /// In place of backbones and edges. Hosts are dealt among its nodes, each with a link of its
    /// own.
    std::optional<NetworkMap> map{};
    std::string originAt{}; ///< a node's name or id; empty for the most central
    std::string parentAt{};
    std::vector<std::string> proxiesAt{}; ///< empty for `proxyCount` of them
    uint32_t proxyCount{0}; ///< on the nodes that bring them nearest to the hosts; 0 for all

    bool hashedSiblings{
        false}; ///< whether each object has one home among the proxies that hosts use
    bool originBackups{
        false}; ///< whether several origins stand in for each other; with edges they always do

    std::vector<RateSchedule>
        accessSchedules{};  ///< in place of `accessSchedule`, for the hosts in turn
    double accessOffset{0}; ///< the time of its schedule at which each host starts
    /// If set, each host starts at a random time instead, drawn from this stream plus its number.
    std::optional<int64_t> offsetStream{};

    /// @return the schedule of a host's link, with its offset, if it has one
    std::optional<RateSchedule> GetAccessSchedule(uint32_t host) const;
};

/// Builds nodes, links, addresses and routes. Links have one drop-tail queue and no queue disc.
class Topology
{
  public:
    /// What Install made.
    struct Applications
    {
        std::vector<Ptr<OriginApplication>> origins;
        Ptr<ProxyApplication> proxy; ///< the first of `proxies`
        std::vector<Ptr<ClientApplication>> clients;
        std::vector<Ptr<ProxyApplication>> proxies{}; ///< that hosts use
        Ptr<ProxyApplication> parent{};
    };

    /// @throws InputError if the options contradict each other
    explicit Topology(const TopologyOptions& options = {});

    /// Installs all applications, with a packet size and a TCP window that suit the links.
    Applications Install(StreamingHelper& helper) const;
    /// Fixes the random streams of the links and the IP stacks. @return how many it used
    int64_t AssignStreams(int64_t stream);

    const NodeContainer& GetOrigins() const;
    /// @return the node of the first proxy that hosts use
    Ptr<Node> GetProxy() const;
    const NodeContainer& GetHosts() const;
    /// @return the node that has this name in the results, such as `edge0`. @throws InputError
    Ptr<Node> GetNode(const std::string& name) const;

    /// @return every link's devices, the upstream end first: backbones, then the metro's or the
    /// map's links, trunks, and access links
    const std::vector<NetDeviceContainer>& GetLinks() const;

    /// @return the bytes in flight that fill a backbone link and most of its queue
    uint32_t GetBackboneWindow() const;
    /// @return the address of an end of a link
    Ipv4Address GetAddress(std::size_t link, uint32_t end) const;

  private:
    class Implementation;

    std::shared_ptr<const Implementation> m_implementation;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_TOPOLOGY_H
