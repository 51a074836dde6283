// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "../../model/alarm.h"
#include "../../model/network/datagram-sender.h"

#include "ns3/channel.h"
#include "ns3/data-rate.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv4.h"
#include "ns3/node-list.h"
#include "ns3/pointer.h"

#include <set>

namespace ns3::streaming
{

namespace
{

/// Connects a function to a trace source whose arguments are given.
template <typename... Arguments, typename Function>
bool
Connect(Ptr<Object> source, const std::string& name, Function function)
{
    return source->TraceConnectWithoutContext(name, Callback<void, Arguments...>(function));
}

/// @return the rate at which the other end of a device's link sends, if it has one
std::optional<double>
FindIncomingRate(Ptr<NetDevice> device)
{
    const Ptr<Channel> channel = device->GetChannel();
    DataRateValue rate;
    if (channel &&
        (channel->GetAttributeFailSafe("DataRate", rate) ||
         (channel->GetNDevices() == 2 && channel->GetDevice(channel->GetDevice(0) == device)
                                             ->GetAttributeFailSafe("DataRate", rate))))
    {
        return rate.Get().GetBitRate();
    }
    return std::nullopt;
}

} // namespace

void
Metrics::Probe::Watch(Ptr<OriginApplication> origin)
{
    Connect<const MediaEvent&>(origin, "Send", [this](const MediaEvent& event) {
        // A client without a proxy has its media cross the backbone as it is sent.
        if (event.cause.isViewer && event.cause.arrival >= recording.warmup)
        {
            recording.traffic.fetched += event.range.GetSize();
            recording.traffic.sent += event.range.GetSize();
        }
    });
}

void
Metrics::Probe::Watch(Ptr<ProxyApplication> proxy)
{
    const uint32_t number = proxies.size();
    proxies.push_back(proxy);
    ProxyRecording* seen = &recording.proxies.emplace_back(recording.warmup);
    seen->totals.node = proxy->GetNode() ? proxy->GetNode()->GetId() : 0;
    recording.ideal = !proxy->GetNode();
    const auto counted = [this](const MediaEvent& event) {
        return event.cause.arrival >= recording.warmup ? event.range.GetSize() : 0;
    };
    Connect<const RequestEvent&>(proxy, "Request", [this, seen](const RequestEvent& event) {
        if (GetNow() >= recording.warmup)
        {
            ++(event.fromViewer ? seen->totals.viewings : seen->totals.fetchesServed);
            seen->totals.delayedStarts += event.fromViewer && event.delayed;
        }
    });
    Connect<const MediaEvent&>(
        proxy,
        "Fetch",
        [this, seen, counted, number](const MediaEvent& event) {
            // A dynamic routing protocol has no route until it is needed.
            if (!seen->hasLinks && !recording.ideal)
            {
                WatchBackbone(*proxies[number], *seen);
            }
            recording.lastTraffic = GetNow();
            recording.traffic.fetched += event.cause.isViewer ? counted(event) : 0;
            seen->totals.backboneBytes += counted(event);
            seen->mediaBytes.Add(recording.lastTraffic, event.range.GetSize());
        });
    Connect<const MediaEvent&>(proxy, "Waste", [this, seen, counted](const MediaEvent& event) {
        recording.traffic.wasted += event.cause.isViewer ? counted(event) : 0;
        seen->totals.wastedBytes += counted(event);
    });
    Connect<const MediaEvent&>(
        proxy,
        "Send",
        [this, seen, counted, number](const MediaEvent& event) {
            recording.traffic.sent += event.cause.isViewer ? counted(event) : 0;
            seen->totals.sentBytes += counted(event);
            seen->totals.sentHitBytes +=
                event.paid || event.source == Source::TRANSIT ? 0 : counted(event);
            if (event.object == recording.diagram.object)
            {
                recording.diagram.OnSend(recording.workload->catalog->Get(event.object),
                                         event,
                                         number,
                                         GetNow(),
                                         recording.ideal);
            }
        });
    Connect<uint64_t, uint64_t>(proxy,
                                "TransitBytes",
                                [this, seen](uint64_t before, uint64_t bytes) {
                                    // Only the peak is reported, so most changes need no look at
                                    // the clock.
                                    if (recording.warmup > 0 ||
                                        std::max(before, bytes) >= seen->transitBytes.GetPeak())
                                    {
                                        seen->transitBytes.Set(GetNow(), bytes);
                                    }
                                });
    Connect<uint64_t, uint32_t>(proxy->GetStore(),
                                "Content",
                                [seen](uint64_t bytes, uint32_t objects) {
                                    const double now = GetNow();
                                    seen->cachedBytes.Set(now, bytes);
                                    seen->cachedObjects.Set(now, objects);
                                });
    Connect<uint64_t>(proxy->GetMemory(), "Use", [seen](uint64_t bytes) {
        seen->memoryBytes.Set(GetNow(), bytes);
    });
    for (const char* source : {"Resize", "Slide"})
    {
        Connect<const MemoryBuffer&>(proxy->GetMemory(),
                                     source,
                                     [this, number](const MemoryBuffer& buffer) {
                                         if (buffer.object == recording.diagram.object)
                                         {
                                             recording.diagram.OnBuffer(
                                                 recording.workload->catalog->Get(buffer.object),
                                                 buffer,
                                                 number,
                                                 GetNow());
                                         }
                                     });
    }
}

void
Metrics::Probe::Watch(Ptr<ClientApplication> client)
{
    clients.push_back(client);
    Connect<const ViewingRecord&>(client, "Viewing", [this](const ViewingRecord& record) {
        recording.ended.push_back(record);
    });
    Connect<const StallEvent&>(client, "Stall", [this](const StallEvent& stall) {
        if (stall.object == recording.diagram.object)
        {
            recording.diagram.OnStall(stall);
        }
    });
}

void
Metrics::Probe::WatchLinks()
{
    const auto count = [this](Ptr<const Packet>) {
        recording.packets += recording.warmup == 0 || GetNow() >= recording.warmup;
    };
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            // Wi-Fi devices have no such source of their own; what their MAC is given stands in.
            const Ptr<NetDevice> device = (*node)->GetDevice(i);
            PointerValue mac;
            if (!Connect<Ptr<const Packet>>(device, "PhyTxEnd", count) &&
                device->GetAttributeFailSafe("Mac", mac))
            {
                Connect<Ptr<const Packet>>(mac.Get<Object>(), "MacTx", count);
            }
        }
    }
    for (std::size_t i = 0; i < proxies.size(); ++i)
    {
        if (proxies[i]->GetNode())
        {
            WatchBackbone(*proxies[i], recording.proxies[i]);
        }
    }
}

void
Metrics::Probe::WatchBackbone(const ProxyApplication& proxy, ProxyRecording& seen)
{
    const Ptr<Ipv4> ipv4 = proxy.GetNode()->GetObject<Ipv4>();
    std::set<Ptr<NetDevice>> devices;
    for (const Address& upstream : proxy.GetUpstreams())
    {
        const Ptr<Ipv4Route> route =
            ipv4 ? FindRoute(ipv4, InetSocketAddress::ConvertFrom(upstream).GetIpv4()) : nullptr;
        if (!route || route->GetGateway().IsLocalhost() ||
            !devices.insert(route->GetOutputDevice()).second)
        {
            continue;
        }
        const Ptr<NetDevice> device = route->GetOutputDevice();
        seen.hasLinks = true;
        Connect<Ptr<const Packet>>(device,
                                   device->IsPointToPoint() ? "PhyRxEnd" : "MacRx",
                                   [this, seen = &seen](Ptr<const Packet> packet) {
                                       const double now = GetNow();
                                       seen->totals.backboneWireBytes +=
                                           now >= recording.warmup ? packet->GetSize() : 0;
                                       seen->wireBytes.Add(now, packet->GetSize());
                                   });
        const std::optional<double> rate = FindIncomingRate(device);
        if (backboneCapacity || rate)
        {
            seen.capacities.push_back(backboneCapacity ? *backboneCapacity
                                                       : RateSchedule({{0, *rate}}));
        }
    }
}

} // namespace ns3::streaming
