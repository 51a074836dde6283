// SPDX-License-Identifier: GPL-2.0-only

#include "../support/contest.h"

#include <benchmark/benchmark.h>

namespace ns3::streaming::benchmarks
{

namespace
{

void
Fairness(benchmark::State& state, const char* tcp)
{
    const test::Contest contest{state.range(0) != 0,
                                static_cast<uint32_t>(state.range(1)),
                                1e-3 * state.range(2),
                                static_cast<uint32_t>(state.range(3)),
                                tcp};
    for ([[maybe_unused]] auto once : state)
    {
        const test::Contest::Result result = contest.Run(200);
        state.counters["share"] = result.share;
        state.counters["control"] = result.control;
    }
}

void
AddCases(benchmark::internal::Benchmark* cases)
{
    cases->ArgNames({"fqCoDel", "queue", "rttMs", "flows"})
        ->ArgsProduct({{0, 1}, {20, 100, 500}, {10, 80}, {1, 4}})
        ->Iterations(1)
        ->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(Fairness, cubic, "ns3::streaming::RfcCubic")->Apply(AddCases);
BENCHMARK_CAPTURE(Fairness, reno, "ns3::TcpLinuxReno")->Apply(AddCases);

} // namespace

} // namespace ns3::streaming::benchmarks
