// SPDX-License-Identifier: GPL-2.0-only

#include "network.h"

#include "ns3/csma-helper.h"
#include "ns3/point-to-point-helper.h"

namespace ns3::streaming::test
{

Ptr<ErrorModel>
LosePackets(Ptr<NetDevice> device, double chance)
{
    const auto errors = CreateObject<RateErrorModel>();
    errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    errors->SetRate(chance);
    errors->AssignStreams(100 * device->GetNode()->GetId() + device->GetIfIndex());
    device->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    return errors;
}

StockNetwork::StockNetwork(uint32_t count, const InternetStackHelper& stack)
{
    nodes.Create(count);
    stack.Install(nodes);
}

NodeContainer
StockNetwork::Get(const std::vector<uint32_t>& numbers) const
{
    NodeContainer some;
    for (uint32_t number : numbers)
    {
        some.Add(nodes.Get(number));
    }
    return some;
}

std::size_t
StockNetwork::Link(uint32_t a, uint32_t b, const std::string& rate, double delay)
{
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue(rate));
    link.SetChannelAttribute("Delay", TimeValue(Seconds(delay)));
    return Add(link.Install(Get({a, b})));
}

std::size_t
StockNetwork::Lan(const std::vector<uint32_t>& members)
{
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", StringValue("100Mbps"));
    return Add(lan.Install(Get(members)));
}

std::size_t
StockNetwork::Add(const NetDeviceContainer& devices)
{
    m_addresses.NewNetwork();
    m_interfaces.push_back(m_addresses.Assign(devices));
    links.push_back(devices);
    return links.size() - 1;
}

Ipv4Address
StockNetwork::GetAddress(std::size_t link, uint32_t end) const
{
    return m_interfaces.at(link).GetAddress(end);
}

void
StockNetwork::Switch(std::size_t link, double time, bool up, std::optional<uint32_t> end) const
{
    for (uint32_t i = 0; i < m_interfaces.at(link).GetN(); ++i)
    {
        const auto [ipv4, interface] = m_interfaces[link].Get(i);
        if (end.value_or(i) == i)
        {
            Simulator::Schedule(Seconds(time), up ? &Ipv4::SetUp : &Ipv4::SetDown, ipv4, interface);
        }
    }
    Simulator::Schedule(Seconds(time), &Ipv4GlobalRoutingHelper::RecomputeRoutingTables);
}

} // namespace ns3::streaming::test
