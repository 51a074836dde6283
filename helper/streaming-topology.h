// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TOPOLOGY_H
#define STREAMING_TOPOLOGY_H

#include "ns3/net-device-container.h"
#include "ns3/streaming-helper.h"

namespace ns3::streaming
{

/// @addtogroup streaming-helpers
/// @{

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
    uint32_t hosts{10};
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
};

/// Builds nodes, links, addresses and routes. Links have one drop-tail queue and no queue disc.
class Topology
{
  public:
    /// What Install made.
    struct Applications
    {
        std::vector<Ptr<OriginApplication>> origins;
        Ptr<ProxyApplication> proxy;
        std::vector<Ptr<ClientApplication>> clients;
    };

    /// @throws InputError if the options contradict each other
    explicit Topology(const TopologyOptions& options = {});

    /// Installs all applications, with a packet size and a TCP window that suit the links.
    Applications Install(StreamingHelper& helper) const;
    /// Fixes the random streams of the links and the IP stacks. @return how many it used
    int64_t AssignStreams(int64_t stream);

    const NodeContainer& GetOrigins() const
    {
        return m_origins;
    }

    Ptr<Node> GetProxy() const
    {
        return m_proxy;
    }

    const NodeContainer& GetHosts() const
    {
        return m_hosts;
    }

    /// @return every link's devices, the upstream end first: backbones, the trunk, access links
    const std::vector<NetDeviceContainer>& GetLinks() const
    {
        return m_links;
    }

    /// @return the bytes in flight that fill a backbone link and most of its queue
    uint32_t GetBackboneWindow() const;
    /// @return the address of an end of a link
    Ipv4Address GetAddress(std::size_t link, uint32_t end) const;

  private:
    void AddLink(Ptr<Node> upper,
                 Ptr<Node> lower,
                 double rate,
                 double delay,
                 const std::optional<RateSchedule>& schedule);
    void AddLan();
    /// Gives a link its addresses, queues and losses.
    void SetUp(const NetDeviceContainer& devices,
               uint32_t network,
               uint32_t maskBits,
               uint64_t queueBytes);
    uint64_t GetQueueBytes(double rate, double delay) const;
    uint16_t GetMtu() const;

    TopologyOptions m_options;
    NodeContainer m_origins;
    Ptr<Node> m_proxy;
    NodeContainer m_hosts;
    NodeContainer m_all;
    std::vector<NetDeviceContainer> m_links;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_TOPOLOGY_H
