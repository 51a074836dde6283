// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include <sstream>

namespace ns3::streaming::benchmarks
{

namespace
{

Cost
RunWeb(const std::string& slot, const std::string& scheme, int scale)
{
    StreamingHelper helper(Generate(
        "web",
        {{"Objects", std::to_string(400 * scale)}, {"Viewings", std::to_string(15188 * scale)}}));
    if (slot == "cache")
    {
        helper.SetCache(scheme);
    }
    else if (slot == "prefetch")
    {
        helper.SetPrefetch(scheme);
    }
    else if (slot == "buffer")
    {
        helper.SetBuffer(scheme);
    }
    else
    {
        helper.SetSharing(scheme);
    }
    helper.InstallIdeal();
    return Run(helper);
}

void
IdealWeb(benchmark::State& state, const std::string& slot, const std::string& scheme)
{
    for (auto _ : state)
    {
        const Cost once = MeasureBest([&] { return RunWeb(slot, scheme, 1); }, 2);
        const Cost tenfold = Measure([&] { return RunWeb(slot, scheme, 10); });
        state.counters["web_seconds"] = once.seconds;
        state.counters["tenfold_ratio"] = tenfold.seconds / once.seconds;
    }
}

Cost
ReadRows(uint64_t rows)
{
    std::stringstream text;
    text << "user_id,video_id,time_ms,play_time_ms,duration_ms\n";
    for (uint64_t row = 0; row < rows; ++row)
    {
        const uint64_t object = row * 7919 % (rows / 100);
        text << row % (rows / 50) << ',' << object << ',' << 1650000000000 + 37 * row << ','
             << 1 + row % 9000 << ',' << 10000 + object % 5000 << '\n';
    }
    NS_ABORT_UNLESS(ReadTrace(text, "rows").viewings.size() == rows);
    return {};
}

void
LargeTrace(benchmark::State& state)
{
    for (auto _ : state)
    {
        const Cost million = Measure([] { return ReadRows(1'000'000); });
        const Cost tenMillion = Measure([] { return ReadRows(10'000'000); });
        state.counters["seconds"] = tenMillion.seconds;
        state.counters["peak_MB"] = tenMillion.peakBytes / 1e6;
        state.counters["tenfold_time"] = tenMillion.seconds / million.seconds;
        state.counters["tenfold_memory"] = tenMillion.peakBytes / million.peakBytes;
    }
}

BENCHMARK(LargeTrace)->Iterations(1)->Unit(benchmark::kSecond);

const bool g_registered = [] {
    const std::map<std::string, TypeId> slots{{"cache", CachePolicy::GetTypeId()},
                                              {"prefetch", PrefetchPolicy::GetTypeId()},
                                              {"buffer", BufferPolicy::GetTypeId()},
                                              {"sharing", SharingPolicy::GetTypeId()}};
    for (const auto& [slot, type] : slots)
    {
        for (const std::string& scheme : ListSchemes(type))
        {
            benchmark::RegisterBenchmark(("IdealWeb/" + slot + "/" + scheme).c_str(),
                                         IdealWeb,
                                         slot,
                                         scheme)
                ->Iterations(1)
                ->Unit(benchmark::kSecond);
        }
    }
    return true;
}();

} // namespace

} // namespace ns3::streaming::benchmarks
