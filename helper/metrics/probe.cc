// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "../../model/common/alarm.h"
#include "failures.h"

#include "ns3/node-list.h"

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
    Connect<const ViewingRecord&>(client, "Viewing", [this](const ViewingRecord& record) {
        recording.ended.push_back(record);
        recording.chunks.OnEnd(record.index);
    });
    const auto isCounted = [this, client = PeekPointer(client)](const ChunkEvent& chunk) {
        TimeValue start;
        if (recording.warmup > 0)
        {
            client->GetAttribute("StartTime", start);
        }
        return start.Get().GetSeconds() + recording.workload->viewings.at(chunk.viewing).time >=
               recording.warmup;
    };
    Connect<const ChunkEvent&>(client, "Chunk", [this, isCounted](const ChunkEvent& chunk) {
        const Catalog& catalog = *recording.workload->catalog;
        if (catalog.Get(chunk.object).title == catalog.Get(recording.diagram.object).title &&
            isCounted(chunk))
        {
            recording.chunks.OnChunk(chunk);
        }
    });
    Connect<const ChunkEvent&>(client, "ChunkPlayed", [this, isCounted](const ChunkEvent& chunk) {
        if (isCounted(chunk))
        {
            recording.chunks.secondsByRate[chunk.rate] += chunk.played;
        }
    });
    Connect<>(client, "MulticastUnheard", [this, client = PeekPointer(client)] {
        if (!std::exchange(m_warnedOfMulticast, true))
        {
            std::cerr << "warning: multicast does not reach node " << client->GetNode()->GetId()
                      << ", so it and others like it get unicast copies; every node on the way "
                         "needs Ipv4ListRouting and MulticastRouting, and every link must carry "
                         "multicast and have room "
                         "for it\n";
        }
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
    const Callback<void, Ptr<const Packet>> count([this](Ptr<const Packet>) {
        recording.packets += recording.warmup == 0 || GetNow() >= recording.warmup;
    });
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            ConnectToDevice((*node)->GetDevice(i), "PhyTxEnd", "MacTx", count);
        }
    }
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
        m_backbones[number] =
            std::make_unique<BackboneWatch>(proxy, recording, seen, backboneCapacity);
    }
}

void
Metrics::Probe::WarnOfFailures()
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
    const std::string warning = "warning: " + std::to_string(failed) + " of " +
                                std::to_string(recording.workload->viewings.size()) +
                                " viewings failed: " + DescribeFailures(failures) + '\n';
    if (failed > 0 && std::exchange(m_failureWarning, warning) != warning)
    {
        std::cerr << warning;
    }
}

} // namespace ns3::streaming
