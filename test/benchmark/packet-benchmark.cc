// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include "ns3/applications-module.h"
#include "ns3/core-module.h"

namespace ns3::streaming::benchmarks
{

namespace
{

constexpr uint32_t PACKET_SIZE = 1400;

/// Calls `count` with the size of each transmission on a topology's links.
void
WatchLinks(const Topology& topology, const std::function<void(uint32_t)>& count)
{
    for (const NetDeviceContainer& link : topology.GetLinks())
    {
        for (uint32_t end = 0; end < 2; ++end)
        {
            link.Get(end)->TraceConnectWithoutContext(
                "PhyTxEnd",
                Callback<void, Ptr<const Packet>>(
                    [count](Ptr<const Packet> packet) { count(packet->GetSize()); }));
        }
    }
}

Cost
RunDemo(bool shared, bool classify)
{
    StreamingHelper helper(Generate("demo"));
    helper.SetProxyAttribute("Transport", StringValue("udp"));
    if (shared)
    {
        helper.SetCache("hyper");
        helper.SetBuffer("srb");
        helper.SetSharing("optimal");
        helper.SetProxyAttribute("MemorySize", StringValue("20%"));
    }
    const Topology topology;
    const Ptr<ProxyApplication> proxy = topology.Install(helper).proxy;
    double media = 0;
    if (classify)
    {
        // No control packet is this long. The few short ends of media count as control too.
        WatchLinks(topology, [&media](uint32_t size) { media += size > 400; });
        proxy->TraceConnectWithoutContext(
            "Send",
            Callback<void, const MediaEvent&>(
                [&media](const MediaEvent& event) { media -= event.stream == 0 ? 2 : 0; }));
    }
    Cost cost = Run(helper);
    cost.mediaPackets = media;
    return cost;
}

/// ns-3's own applications, sending so many packets over the same links: one flow over the
/// backbone, and one to each host.
Cost
RunStock(double packets, double backboneShare)
{
    constexpr double SECONDS = 700;
    const Topology topology;
    const uint32_t hosts = topology.GetHosts().GetN();
    const double toHosts = packets / (2 + backboneShare);
    const auto addFlow = [](Ptr<Node> from, Ptr<Node> to, Ipv4Address address, double count) {
        const InetSocketAddress sink(address, 9);
        OnOffHelper sender("ns3::UdpSocketFactory", sink);
        sender.SetConstantRate(DataRate(static_cast<uint64_t>(count * PACKET_SIZE * 8 / SECONDS)),
                               PACKET_SIZE);
        sender.Install(from).Stop(Seconds(SECONDS));
        PacketSinkHelper("ns3::UdpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), 9))
            .Install(to);
    };
    addFlow(topology.GetOrigins().Get(0),
            topology.GetProxy(),
            topology.GetAddress(0, 1),
            toHosts * backboneShare);
    for (uint32_t host = 0; host < hosts; ++host)
    {
        addFlow(topology.GetProxy(),
                topology.GetHosts().Get(host),
                topology.GetAddress(2 + host, 1),
                toHosts / hosts);
    }
    Cost cost;
    WatchLinks(topology, [&cost](uint32_t) { ++cost.packets; });
    Simulator::Run();
    return cost;
}

void
AgainstStock(benchmark::State& state, bool shared)
{
    for (auto _ : state)
    {
        const Cost classified = Measure([shared] { return RunDemo(shared, true); });
        const Cost ours = MeasureBest([shared] { return RunDemo(shared, false); });
        const Cost stock = MeasureBest([&ours] { return RunStock(ours.packets, 1 - ours.saving); });
        state.counters["packets_a_second"] = ours.packets / ours.seconds;
        state.counters["of_baseline"] =
            ours.packets / ours.seconds / (stock.packets / stock.seconds);
        state.counters["control_percent"] =
            100 * (1 - classified.mediaPackets / classified.packets);
    }
}

/// Plays half a million packets or more, to so many viewers at once.
Cost
RunCrowd(uint32_t viewers, const std::string& transport)
{
    constexpr double BIT_RATE = 56e3;
    constexpr double RAMP = 10; // one segment, so that the fetches do not come in step
    const double duration = std::max(20.0, 1e5 / viewers);
    Workload workload;
    for (uint32_t i = 0; i < viewers; ++i)
    {
        if (i < 100)
        {
            workload.catalog->Add(std::to_string(i), duration, BIT_RATE);
        }
        workload.viewings.push_back({RAMP * i / viewers, i % 100});
    }
    StreamingHelper helper(workload);
    helper.SetCache("none");
    helper.SetProxyAttribute("Transport", StringValue(transport));
    TopologyOptions options;
    options.backboneRate = 2e9;
    Topology(options).Install(helper);
    return Run(helper);
}

void
Crowd(benchmark::State& state, const std::string& transport)
{
    for (auto _ : state)
    {
        const Cost few = MeasureBest([&] { return RunCrowd(100, transport); }, 2);
        const Cost many = MeasureBest([&] { return RunCrowd(10'000, transport); }, 2);
        state.counters["cost_ratio"] = many.seconds / many.packets / (few.seconds / few.packets);
        state.counters["KB_a_viewing"] = many.peakBytes / 10'000 / 1000;
    }
}

/// The demo with larger packets, against 1,400 bytes.
void
LargePackets(benchmark::State& state)
{
    const auto measure = [](uint32_t packetSize) {
        return Measure([packetSize] {
            StreamingHelper helper(Generate("demo"));
            helper.SetProxyAttribute("Transport", StringValue("udp"));
            TopologyOptions options;
            options.backboneRate = 8e6;
            options.packetSize = packetSize;
            Topology(options).Install(helper);
            return Run(helper);
        });
    };
    for (auto _ : state)
    {
        const Cost small = measure(PACKET_SIZE);
        const Cost large = measure(state.range(0));
        state.counters["speed_up"] = small.seconds / large.seconds;
        state.counters["load_error_percent"] = 100 * ((1 - large.saving) / (1 - small.saving) - 1);
        state.counters["hit_error_percent"] = 100 * (large.hitRatio / small.hitRatio - 1);
        state.counters["jitter_difference"] = large.jitter - small.jitter;
        state.counters["startup_difference_s"] = large.startup - small.startup;
    }
}

/// Packets on the backbone alone, against packets on ample access links too.
void
BackboneOnly(benchmark::State& state, const std::string& workload, uint32_t packetSize, double rate)
{
    const auto measure = [&](bool backboneOnly) {
        const auto simulate = [&] {
            StreamingHelper helper(Generate(workload));
            helper.SetProxyAttribute("Transport", StringValue("udp"));
            TopologyOptions options;
            options.packetSize = packetSize;
            options.backboneRate = rate;
            options.backboneOnly = backboneOnly;
            Topology(options).Install(helper);
            return Run(helper);
        };
        return MeasureBest(simulate, workload == "demo" ? 3 : 1);
    };
    for (auto _ : state)
    {
        const Cost all = measure(false);
        const Cost only = measure(true);
        state.counters["packet_seconds"] = all.seconds;
        state.counters["backbone_seconds"] = only.seconds;
        state.counters["speed_up"] = all.seconds / only.seconds;
        state.counters["load_error_percent"] = 100 * ((1 - only.saving) / (1 - all.saving) - 1);
        state.counters["hit_error_percent"] = 100 * (only.hitRatio / all.hitRatio - 1);
        state.counters["jitter"] = all.jitter;
        state.counters["jitter_difference"] = only.jitter - all.jitter;
    }
}

BENCHMARK_CAPTURE(AgainstStock, unicast, false)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstStock, shared, true)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(Crowd, udp, "udp")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(Crowd, tcp, "tcp")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(LargePackets)->Arg(8000)->Arg(60'000)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(BackboneOnly, demo, "demo", PACKET_SIZE, 8e6)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(BackboneOnly, tight, "demo", PACKET_SIZE, 5.6e6)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(BackboneOnly, web, "web", 60'000, 1e9)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace

} // namespace ns3::streaming::benchmarks
