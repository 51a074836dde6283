// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include "ns3/core-module.h"

namespace ns3::streaming::benchmarks
{

namespace
{

/// Sets the scheme of one slot.
using Choice = std::function<void(StreamingHelper&)>;

/// So many viewers come within the length of one film.
Cost
RunOneFilm(const Choice& choose, uint32_t viewers, bool stalled, uint32_t crowdSize)
{
    constexpr double BIT_RATE = 100e3;
    StreamingHelper helper(Generate("demo",
                                    {{"Objects", "1"},
                                     {"Viewings", std::to_string(viewers)},
                                     {"MinLength", "300s"},
                                     {"MaxLength", "300s"},
                                     {"MinRate", "100kbps"},
                                     {"MaxRate", "100kbps"},
                                     {"Watching", "complete"},
                                     {"MeanGap", FormatNumber(300.0 / viewers) + "s"}}));
    helper.SetCache("none");
    helper.SetProxyAttribute("Transport", StringValue("udp"));
    helper.SetProxyAttribute("MemorySize", StringValue("100%"));
    helper.SetProxyAttribute("CrowdSize", UintegerValue(crowdSize));
    choose(helper);
    TopologyOptions options;
    options.backboneOnly = true;
    options.backboneRate = stalled ? viewers * BIT_RATE / 2 : 1e9;
    Topology(options).Install(helper);
    return Run(helper);
}

void
OneFilm(benchmark::State& state, const Choice& choose, bool stalled)
{
    for (auto _ : state)
    {
        const Cost few =
            MeasureBest([&] { return RunOneFilm(choose, 100, stalled, state.range()); }, 2);
        const Cost many = Measure([&] { return RunOneFilm(choose, 1000, stalled, state.range()); });
        state.counters["time_ratio"] = many.seconds / few.seconds;
        state.counters["packet_ratio"] = many.packets / few.packets;
        state.counters["seconds"] = many.seconds;
        state.counters["jitter"] = many.jitter;
    }
}

void
RegisterOneFilm(TypeId slot,
                const std::string& flag,
                void (*set)(StreamingHelper&, const std::string&))
{
    for (const std::string& scheme : ListSchemes(slot))
    {
        for (bool stalled : {false, true})
        {
            const std::string name =
                (stalled ? "OneFilm/stalled/" : "OneFilm/ample/") + flag + '=' + scheme;
            const Choice choose = [=](StreamingHelper& helper) { set(helper, scheme); };
            benchmark::RegisterBenchmark(name.c_str(), OneFilm, choose, stalled)
                ->ArgName("CrowdSize")
                ->Arg(0)
                ->Arg(128)
                ->Iterations(1)
                ->Unit(benchmark::kSecond);
        }
    }
}

/// One call of InstallClients for each of so many hosts, which have ten viewings each.
Cost
InstallEach(uint32_t hosts)
{
    StreamingHelper helper(Generate("demo", {{"Viewings", std::to_string(10 * hosts)}}));
    for (uint32_t host = 0; host < hosts; ++host)
    {
        helper.InstallClients(CreateObject<Node>(), Ipv4Address("10.0.0.1"));
    }
    return {};
}

void
Installing(benchmark::State& state)
{
    for (auto _ : state)
    {
        state.counters["time_ratio"] = MeasureBest([] { return InstallEach(20'000); }).seconds /
                                       MeasureBest([] { return InstallEach(2000); }).seconds;
    }
}

BENCHMARK(Installing)->Iterations(1)->Unit(benchmark::kSecond);

[[maybe_unused]] const bool REGISTERED = [] {
    RegisterOneFilm(CachePolicy::GetTypeId(), "cache", [](auto& helper, auto& name) {
        helper.SetCache(name);
    });
    RegisterOneFilm(PrefetchPolicy::GetTypeId(), "prefetch", [](auto& helper, auto& name) {
        helper.SetPrefetch(name);
    });
    RegisterOneFilm(BufferPolicy::GetTypeId(), "buffer", [](auto& helper, auto& name) {
        helper.SetBuffer(name);
    });
    RegisterOneFilm(SharingPolicy::GetTypeId(), "sharing", [](auto& helper, auto& name) {
        helper.SetSharing(name);
    });
    return true;
}();

} // namespace

} // namespace ns3::streaming::benchmarks
