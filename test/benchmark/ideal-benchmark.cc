// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include "ns3/config.h"
#include "ns3/string.h"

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
        // Chunks of 4 s would make 13 million steps.
        Config::SetDefault("ns3::streaming::ChunkCache::Length", StringValue("30s"));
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

void
LookaheadCost(benchmark::State& state)
{
    const std::vector<std::string>
        published{"uniform", "exponential", "lazy", "revised-lazy", "hyper", "section", "ipb"};
    const auto time = [](const std::string& cache) {
        return MeasureBest([&] { return RunWeb("cache", cache, 1); }, 5).seconds;
    };
    for (auto _ : state)
    {
        double mean = 0;
        for (const std::string& cache : published)
        {
            mean += time(cache) / published.size();
        }
        state.counters["published_seconds"] = mean;
        state.counters["lookahead_ratio"] = time("lookahead") / mean;
    }
}

BENCHMARK(LookaheadCost)->Iterations(1)->Unit(benchmark::kSecond);

/// The same 1.3 million uses of chunks, whatever the cache's size.
void
ChunkCost(benchmark::State& state, const std::string& scheme)
{
    const auto time = [&scheme](const std::string& size) {
        return MeasureBest([&] {
            StreamingHelper helper(
                Generate("web",
                         {{"Viewings", "4000"}, {"Objects", "4000"}, {"MaxLength", "40min"}}));
            helper.SetCache(scheme);
            helper.SetProxyAttribute("CacheSize", StringValue(size));
            helper.InstallIdeal();
            return Run(helper);
        });
    };
    for (auto _ : state)
    {
        const Cost small = time("1%");
        const Cost large = time("10%");
        state.counters["small_hits"] = small.hitRatio;
        state.counters["large_hits"] = large.hitRatio;
        state.counters["tenfold_ratio"] = large.seconds / small.seconds;
    }
}

BENCHMARK_CAPTURE(ChunkCost, lru, "chunk-lru")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(ChunkCost, s3, "s3-fifo")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(ChunkCost, lfu, "tiny-lfu")->Iterations(1)->Unit(benchmark::kSecond);

/// One object with about 90 requests in its length, for clients with one limit.
void
LimitedSharing(benchmark::State& state, const char* scheme, const char* limit, const char* value)
{
    const auto measure = [&](const std::string& viewings) {
        return MeasureBest([&] {
            StreamingHelper helper(Generate("vod", {{"Objects", "1"}, {"Viewings", viewings}}));
            helper.SetCache("none");
            helper.SetPrefetch("on-demand");
            helper.SetSharing(scheme);
            helper.SetClientAttribute(limit, StringValue(value));
            helper.InstallIdeal();
            return Run(helper);
        });
    };
    for (auto _ : state)
    {
        const Cost once = measure("200");
        state.counters["seconds"] = once.seconds;
        state.counters["tenfold_ratio"] = measure("2000").seconds / once.seconds;
    }
}

BENCHMARK_CAPTURE(LimitedSharing, two, "optimal", "Channels", "2")->Iterations(1);
BENCHMARK_CAPTURE(LimitedSharing, three, "optimal", "Channels", "3")->Iterations(1);
BENCHMARK_CAPTURE(LimitedSharing, ten, "optimal", "Channels", "10")->Iterations(1);
BENCHMARK_CAPTURE(LimitedSharing, buffer, "optimal", "Buffer", "10min")->Iterations(1);
BENCHMARK_CAPTURE(LimitedSharing, merging, "merging", "Channels", "2")->Iterations(1);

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
