// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TEST_NETWORK_H
#define STREAMING_TEST_NETWORK_H

#include "simulation.h"

#include "ns3/error-model.h"
#include "ns3/internet-module.h"

namespace ns3::streaming::test
{

/// Has a device lose packets at random, by a stream of its own. @return the error model
Ptr<ErrorModel> LosePackets(Ptr<NetDevice> device, double chance);

/// A topology as a user writes one, with ns-3's helpers and their defaults.
class StockNetwork
{
  public:
    explicit StockNetwork(uint32_t count, const InternetStackHelper& stack = {});

    /// @return the new link's number
    std::size_t Link(uint32_t a,
                     uint32_t b,
                     const std::string& rate = "20Mbps",
                     double delay = 0.002);
    std::size_t Lan(const std::vector<uint32_t>& members);
    /// @return the address of one of a link's ends, in the order in which they were named
    Ipv4Address GetAddress(std::size_t link, uint32_t end) const;
    /// Takes a link down or up at `time`, at one end or all, and has global routing follow.
    void Switch(std::size_t link, double time, bool up, std::optional<uint32_t> end = {}) const;
    NodeContainer Get(const std::vector<uint32_t>& numbers) const;

    NodeContainer nodes;
    std::vector<NetDeviceContainer> links;

  private:
    std::size_t Add(const NetDeviceContainer& devices);

    Ipv4AddressHelper m_addresses{"10.1.0.0", "255.255.255.0"};
    std::vector<Ipv4InterfaceContainer> m_interfaces;
};

} // namespace ns3::streaming::test

#endif // STREAMING_TEST_NETWORK_H
