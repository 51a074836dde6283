// SPDX-License-Identifier: GPL-2.0-only

#include "devices.h"

#include "datagram-sender.h"

#include "ns3/data-rate.h"
#include "ns3/node-list.h"
#include "ns3/nstime.h"
#include "ns3/object-ptr-container.h"

namespace ns3::streaming
{

namespace
{

std::optional<Ipv4InterfaceAddress>
FindAddress(const Ptr<NetDevice>& device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
    const int32_t interface = ipv4 ? ipv4->GetInterfaceForDevice(device) : -1;
    return interface >= 0 && ipv4->GetNAddresses(interface) > 0
               ? std::optional(ipv4->GetAddress(interface, 0))
               : std::nullopt;
}

/// @return 0 on a wire; else the device's subnet, since separate networks may share the air
uint32_t
GetNetwork(const Ptr<NetDevice>& device)
{
    const auto address = FindRate(*device) ? std::nullopt : FindAddress(device);
    return address ? address->GetLocal().CombineMask(address->GetMask()).Get() : 0;
}

} // namespace

TypeId
ScheduledRate::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::ScheduledRate").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

Ptr<Channel>
FindChannel(const NetDevice& device)
{
    // A Wi-Fi device with several radios aborts when asked.
    ObjectPtrContainerValue radios;
    return device.GetAttributeFailSafe("Phys", radios) && radios.GetN() > 1 ? nullptr
                                                                            : device.GetChannel();
}

Ptr<NetDevice>
FindOtherEnd(const NetDevice& device)
{
    const Ptr<Channel> channel = FindChannel(device);
    return channel && channel->GetNDevices() == 2
               ? channel->GetDevice(PeekPointer(channel->GetDevice(0)) == &device ? 1 : 0)
               : nullptr;
}

std::optional<double>
FindRate(const NetDevice& device)
{
    DataRateValue rate;
    const Ptr<Channel> channel = FindChannel(device);
    const bool hasRate = channel && (channel->GetAttributeFailSafe("DataRate", rate) ||
                                     device.GetAttributeFailSafe("DataRate", rate));
    // For a SimpleNetDevice, 0 is no limit.
    return hasRate && rate.Get().GetBitRate() > 0 ? std::optional<double>(rate.Get().GetBitRate())
                                                  : std::nullopt;
}

std::optional<double>
FindMeanRate(const NetDevice& device)
{
    const auto scheduled = device.GetObject<ScheduledRate>();
    return scheduled ? scheduled->schedule.GetMeanRate() : FindRate(device);
}

double
GetDelay(const NetDevice& device)
{
    TimeValue delay;
    if (const Ptr<Channel> channel = FindChannel(device))
    {
        channel->GetAttributeFailSafe("Delay", delay);
    }
    return delay.Get().GetSeconds();
}

std::map<Ipv4Address, uint32_t>
ListNodesByAddress()
{
    std::map<Ipv4Address, uint32_t> nodes;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        for (uint32_t i = 0; ipv4 && i < ipv4->GetNInterfaces(); ++i)
        {
            for (uint32_t k = 0; k < ipv4->GetNAddresses(i); ++k)
            {
                nodes.emplace(ipv4->GetAddress(i, k).GetLocal(), (*node)->GetId());
            }
        }
    }
    nodes.erase(Ipv4Address::GetLoopback());
    return nodes;
}

NetworkGraph::NetworkGraph()
    : Graph(NodeList::GetNNodes())
{
    std::map<std::pair<Ptr<Channel>, uint32_t>, uint32_t> media;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            const Ptr<NetDevice> device = (*node)->GetDevice(i);
            // A bridge's ports are devices of the node too.
            const Ptr<Channel> channel = device->IsBridge() ? nullptr : FindChannel(*device);
            if (!channel)
            {
                continue;
            }
            Arc arc{0,
                    static_cast<uint32_t>(senders.size()),
                    GetDelay(*device),
                    FindMeanRate(*device).value_or(UNLIMITED)};
            senders.push_back(device);
            if (const Ptr<NetDevice> other = FindOtherEnd(*device))
            {
                arc.to = other->GetNode()->GetId();
            }
            else
            {
                const auto [medium, isNew] = media.try_emplace({channel, GetNetwork(device)});
                arc.to = medium->second = isNew ? AddVertex() : medium->second;
                AddArc(arc.to, {(*node)->GetId(), NONE, 0, UNLIMITED});
            }
            AddArc((*node)->GetId(), arc);
        }
    }
}

Ipv4Address
NetworkGraph::GetRootAddress(const Path& path) const
{
    if (const auto address = path.hops > 0 ? FindAddress(senders[path.first]) : std::nullopt)
    {
        return address->GetLocal();
    }
    const Ptr<Node> root = NodeList::GetNode(path.root);
    const std::vector<Ipv4Address> addresses =
        root->GetObject<Ipv4>() ? ListAddresses(root) : std::vector<Ipv4Address>();
    return addresses.empty() ? Ipv4Address::GetLoopback() : addresses.front();
}

} // namespace ns3::streaming
