// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include "ns3/core-module.h"

namespace ns3::streaming::benchmarks
{

namespace
{

/// A busier demo, on 100 hosts under a parent.
Cost
RunEdges(uint32_t edges, bool backboneOnly, bool watchLinks)
{
    Config::SetDefault("ns3::streaming::Metrics::WatchLinks", BooleanValue(watchLinks));
    StreamingHelper helper(Generate("demo", {{"Viewings", "200"}, {"MeanGap", "0.5s"}}));
    TopologyOptions options;
    options.edges = edges;
    options.hosts = 100;
    options.backboneOnly = backboneOnly;
    options.parent.emplace();
    Topology(options).Install(helper);
    return Run(helper);
}

/// @return the least seconds a packet of the second case over the first's
double
Compare(const std::function<Cost(bool second)>& simulate)
{
    // In turns, so that a slow spell of the machine hits both.
    std::array<double, 2> best{UNLIMITED, UNLIMITED};
    for (int i = 0; i < 8; ++i)
    {
        const Cost cost = Measure([&] { return simulate(i % 2 == 1); });
        best.at(i % 2) = std::min(best.at(i % 2), cost.seconds / cost.packets);
    }
    return best[1] / best[0];
}

void
ManyEdges(benchmark::State& state)
{
    for ([[maybe_unused]] auto once : state)
    {
        state.counters["100/10"] = Compare(
            [&state](bool many) { return RunEdges(many ? 100 : 10, state.range(0) != 0, true); });
    }
}

void
WatchingLinks(benchmark::State& state)
{
    for ([[maybe_unused]] auto once : state)
    {
        state.counters["watched/not"] =
            Compare([](bool watches) { return RunEdges(10, false, watches); });
    }
}

BENCHMARK(ManyEdges)
    ->ArgName("backboneOnly")
    ->Arg(0)
    ->Arg(1)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK(WatchingLinks)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace

} // namespace ns3::streaming::benchmarks
