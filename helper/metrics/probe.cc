// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "../../model/common/alarm.h"
#include "../../model/network/devices.h"
#include "../../model/network/endpoint.h"
#include "failures.h"

#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <iostream>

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

} // namespace

void
Metrics::Probe::Watch(Ptr<OriginApplication> origin)
{
    Connect<const MediaEvent&>(origin, "Send", [this](const MediaEvent& event) {
        const uint64_t counted =
            event.cause.arrival >= recording.warmup ? event.range.GetSize() : 0;
        recording.originSent += counted;
        // A client without a proxy has its media cross the backbone as it is sent.
        if (event.cause.isViewer)
        {
            recording.traffic.fetched += counted;
            recording.traffic.sent += counted;
        }
    });
    // It may not be on its node yet.
    Simulator::ScheduleNow(Callback<void>([this, origin] {
        if (origin->GetNode())
        {
            recording.originNodes.push_back(origin->GetNode()->GetId());
        }
    }));
}

void
Metrics::Probe::Watch(Ptr<ProxyApplication> proxy)
{
    const uint32_t number = proxies.size();
    proxies.push_back(proxy);
    ProxyRecording* seen = &recording.proxies.emplace_back(recording.warmup);
    m_backbones.emplace_back();
    const auto counted = [this](const MediaEvent& event) {
        return event.cause.arrival >= recording.warmup ? event.range.GetSize() : 0;
    };
    Connect<const RequestEvent&>(proxy, "Request", [this, seen, number](const RequestEvent& event) {
        Locate(number);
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
            recording.lastTraffic = GetNow();
            if (m_backbones[number])
            {
                m_backbones[number]->OnFetch(recording.lastTraffic);
            }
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
            seen->totals.siblingBytes += event.cause.isSibling ? counted(event) : 0;
            if (m_wifi && event.kind != StreamKind::PRIVATE)
            {
                m_wifi->OnShared(recording.workload->catalog->Get(event.object).GetBitRate());
            }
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
    Connect<>(proxy, "MulticastUnheard", [this, proxy = PeekPointer(proxy)] {
        WarnOfMulticast(*proxy);
    });
    Connect<const MergeEvent&>(proxy, "Merge", [this](const MergeEvent& event) {
        if (event.object == recording.diagram.object)
        {
            recording.diagram.OnMerge(recording.workload->catalog->Get(event.object),
                                      event,
                                      GetNow());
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
    Connect<const ViewingRecord&>(
        client,
        "Viewing",
        [this, client = PeekPointer(client)](const ViewingRecord& record) {
            recording.ended.push_back(WithServer(record, *client));
        });
    const auto isCounted = [this, client = PeekPointer(client)](const ChunkEvent& chunk) {
        TimeValue start;
        if (recording.warmup > 0)
        {
            client->GetAttribute("StartTime", start);
        }
        return recording.chunks &&
               start.Get().GetSeconds() + recording.workload->viewings.at(chunk.viewing).time >=
                   recording.warmup;
    };
    for (bool isWhole : {true, false})
    {
        Connect<const ChunkEvent&>(client,
                                   isWhole ? "Chunk" : "ChunkDropped",
                                   [this, isCounted, isWhole](const ChunkEvent& chunk) {
                                       if (isCounted(chunk))
                                       {
                                           recording.chunks->Add({chunk, isWhole});
                                       }
                                   });
    }
    Connect<const ChunkEvent&>(client, "ChunkPlayed", [this, isCounted](const ChunkEvent& chunk) {
        if (isCounted(chunk))
        {
            recording.chunks->OnPlayed(chunk);
        }
    });
    Connect<const std::string&>(client, "Misfit", [this](const std::string& warning) {
        // Each title would word it anew.
        if (!std::exchange(m_warnedOfMisfit, true))
        {
            Warn(warning);
        }
    });
    Connect<>(client, "MulticastUnheard", [this, client = PeekPointer(client)] {
        WarnOfMulticast(*client);
    });
    Connect<const StallEvent&>(client, "Stall", [this](const StallEvent& stall) {
        if (stall.object == recording.diagram.object)
        {
            recording.diagram.OnStall(stall);
        }
    });
}

ServerPlace
Metrics::Probe::FindServer(const Address& address, const Node& from)
{
    const InetSocketAddress server = ToIpv4Endpoint(address, DEFAULT_PORT, "a server");
    if (server.GetIpv4().IsLocalhost())
    {
        return {from.GetId(), server.GetPort()};
    }
    if (m_nodesByAddress.count(server.GetIpv4()) == 0)
    {
        m_nodesByAddress.merge(ListNodesByAddress());
    }
    return {m_nodesByAddress.emplace(server.GetIpv4(), ViewingRecord::NO_NODE).first->second,
            server.GetPort()};
}

ViewingRecord
Metrics::Probe::WithServer(ViewingRecord record, const ClientApplication& client)
{
    record.serverNode =
        client.GetNode() ? FindServer(client.GetServer(record), *client.GetNode()).node : 0;
    return record;
}

void
Metrics::Probe::WatchLinks(bool eachLink)
{
    if (eachLink)
    {
        links.emplace(recording.warmup, recording.packets);
    }
    const Callback<void, Ptr<const Packet>> count([this](Ptr<const Packet>) {
        recording.packets += recording.warmup == 0 || GetNow() >= recording.warmup;
    });
    for (auto node = NodeList::Begin(); !eachLink && node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            ConnectToDevice((*node)->GetDevice(i), "PhyTxEnd", "MacTx", count);
        }
    }
    m_wifi = std::make_unique<WifiWatch>([this] {
        Warn("a Wi-Fi link sends multicast too slowly for the shared streams, so their viewers "
             "wait or stall; raise the NonUnicastMode of its station manager");
    });
    for (uint32_t number = 0; number < proxies.size(); ++number)
    {
        Locate(number);
    }
}

void
Metrics::Probe::Locate(uint32_t number)
{
    const ProxyApplication& proxy = *proxies[number];
    recording.ideal = !proxy.HasTiming();
    if (proxy.GetNode() && !m_backbones[number])
    {
        ProxyRecording& seen = recording.proxies[number];
        seen.totals.node = proxy.GetNode()->GetId();
        UintegerValue port;
        proxy.GetAttribute("Port", port);
        seen.totals.port = port.Get();
        for (const Address& upstream : proxy.GetUpstreams())
        {
            recording.supplies.push_back(
                {{seen.totals.node, seen.totals.port}, FindServer(upstream, *proxy.GetNode())});
        }
        // What a proxy has cached is lost when it stops, which matters if viewers are still to
        // come.
        if (TimeValue stop; proxy.GetAttributeFailSafe("StopTime", stop) &&
                            stop.Get() > Simulator::Now() &&
                            !recording.workload->viewings.empty() &&
                            stop.Get().GetSeconds() < recording.workload->viewings.back().time)
        {
            Simulator::Schedule(stop.Get() - Simulator::Now(),
                                Callback<void>([&seen] { seen.cachedObjects.Set(GetNow(), 0); }));
        }
        m_backbones[number] =
            std::make_unique<BackboneWatch>(proxy, recording, seen, backboneCapacity);
    }
}

void
Metrics::Probe::Warn(const std::string& warning)
{
    if (m_warnings.insert(warning).second)
    {
        std::cerr << "warning: " << warning << '\n';
    }
}

void
Metrics::Probe::WarnOfMulticast(const Application& listener)
{
    if (!std::exchange(m_warnedOfMulticast, true))
    {
        Warn("multicast does not reach node " + std::to_string(listener.GetNode()->GetId()) +
             ", so it and others like it get unicast copies; every node on the way needs "
             "Ipv4ListRouting and MulticastRouting, and every link must carry multicast and have "
             "room for it");
    }
}

void
Metrics::Probe::WarnOfResults()
{
    std::map<Failure, uint64_t> failures;
    uint64_t failed = 0;
    for (const ViewingRecord& viewing : recording.ended)
    {
        if (viewing.failure != Failure::NONE)
        {
            ++failures[viewing.failure];
            ++failed;
        }
    }
    if (failed > 0)
    {
        Warn(std::to_string(failed) + " of " + std::to_string(recording.workload->viewings.size()) +
             " viewings failed: " + DescribeFailures(failures));
    }
    if (std::any_of(clients.begin(), clients.end(), [](const Ptr<ClientApplication>& client) {
            return !client->GetRunningViewings().empty();
        }))
    {
        Warn("the run was stopped while viewings were running; what was fetched ahead of them "
             "counts against backbone_saving");
    }
    for (std::size_t i = 0; i < proxies.size(); ++i)
    {
        // A store that is never used is no cache.
        if (const ProxyRecording& seen = recording.proxies[i];
            seen.cachedBytes.GetPeak() > 0 &&
            seen.transitBytes.GetPeak() > proxies[i]->GetStore()->GetCapacity() / 5.0)
        {
            Warn("bytes in transit took over a fifth of the cache's size, which is storage for "
                 "free; see transit_peak_bytes");
        }
    }
}

} // namespace ns3::streaming
