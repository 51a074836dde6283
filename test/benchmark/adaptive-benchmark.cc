// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include "ns3/applications-module.h"
#include "ns3/core-module.h"

#include <chrono>

namespace ns3::streaming::benchmarks
{

namespace
{

constexpr uint32_t PLAYERS = 100;
constexpr double DURATION = 60;

/// Adds up the time that mpc takes.
class TimedAdaptation : public MpcAdaptation
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("TimedAdaptation").SetParent<MpcAdaptation>().AddConstructor<TimedAdaptation>();
        return tid;
    }

    uint32_t Choose(const AdaptationContext& context) override
    {
        const auto start = std::chrono::steady_clock::now();
        const uint32_t encoding = MpcAdaptation::Choose(context);
        spent += std::chrono::steady_clock::now() - start;
        return encoding;
    }

    static inline std::chrono::duration<double> spent{0};
};

TopologyOptions
GetLinks()
{
    TopologyOptions options;
    options.hosts = PLAYERS;
    options.accessRate = 1e6;
    options.accessDelay = 0.02;
    return options;
}

/// The players watch one title, which the cache keeps, so nearly all packets are on their links.
Cost
RunPlayers(const std::string& rule)
{
    Workload workload;
    const ObjectId film = workload.catalog->Add("film", DURATION, 1e6);
    for (uint32_t i = 0; i < PLAYERS; ++i)
    {
        workload.viewings.push_back({3.0 * i / PLAYERS, film});
    }
    workload.ApplyLadder(
        Ladder({230e3, 331e3, 477e3, 688e3, 991e3, 1427e3, 2056e3, 2962e3, 5027e3, 6000e3}, 3));
    StreamingHelper helper(workload);
    helper.SetCache("chunk-lru");
    helper.SetPrefetch("on-demand");
    helper.SetProxyAttribute("CacheSize", StringValue("100%"));
    helper.SetAdaptation(rule);
    Topology(GetLinks()).Install(helper);
    Cost cost = Run(helper);
    cost.mediaPackets =
        helper.GetMetrics()->GetSummary().accessBytes / static_cast<double>(GetLinks().packetSize);
    cost.ruleSeconds = TimedAdaptation::spent.count();
    return cost;
}

/// ns-3's BulkSend, sending as many packets from the proxy's node to the same hosts.
Cost
RunBulk(double packets)
{
    const uint32_t size = GetLinks().packetSize;
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(size));
    Config::SetDefault("ns3::TcpSocketBase::Timestamp", BooleanValue(false));
    const Topology topology(GetLinks());
    ApplicationContainer sinks;
    for (uint32_t host = 0; host < PLAYERS; ++host)
    {
        BulkSendHelper sender("ns3::TcpSocketFactory",
                              InetSocketAddress(topology.GetAddress(2 + host, 1), 9));
        sender.SetAttribute("SendSize", UintegerValue(size));
        sender.SetAttribute("MaxBytes", UintegerValue(size * std::llround(packets / PLAYERS)));
        sender.Install(topology.GetProxy()).Start(Seconds(3.0 * host / PLAYERS));
        sinks.Add(
            PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), 9))
                .Install(topology.GetHosts().Get(host)));
    }
    Simulator::Run();
    Cost cost;
    for (auto sink = sinks.Begin(); sink != sinks.End(); ++sink)
    {
        cost.mediaPackets +=
            static_cast<double>(DynamicCast<PacketSink>(*sink)->GetTotalRx()) / size;
    }
    return cost;
}

void
Adaptive(benchmark::State& state)
{
    for (auto _ : state)
    {
        const Cost ours = MeasureBest([] { return RunPlayers("dynamic"); }, 2);
        const Cost bulk = MeasureBest([&ours] { return RunBulk(ours.mediaPackets); }, 2);
        const Cost mpc = Measure([] { return RunPlayers(TimedAdaptation::GetTypeId().GetName()); });
        state.counters["cost_ratio"] =
            ours.seconds / ours.mediaPackets / (bulk.seconds / bulk.mediaPackets);
        state.counters["mpc_percent"] = 100 * mpc.ruleSeconds / mpc.seconds;
    }
}

BENCHMARK(Adaptive)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace

} // namespace ns3::streaming::benchmarks
