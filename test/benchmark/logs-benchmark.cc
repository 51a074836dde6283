// SPDX-License-Identifier: GPL-2.0-only

#include "measure.h"

#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sstream>
#include <unistd.h>

namespace ns3::streaming::benchmarks
{

namespace
{

enum LogKind : int64_t
{
    RANGES,
    SEGMENTS,
    TABLE, ///< of ranges, read by column number
};

/// Writes a log in which each viewing makes 20 requests.
void
WriteServerLog(const std::string& path, uint64_t lines, int64_t kind)
{
    constexpr uint64_t AT_ONCE = 1000;
    std::ofstream log(path);
    log << std::setfill('0');
    for (uint64_t line = 0; line < lines; ++line)
    {
        const uint64_t part = line / AT_ONCE % 20;
        const uint64_t viewing = line / AT_ONCE / 20 * AT_ONCE + line % AT_ONCE;
        const uint64_t second = 4 * (line / AT_ONCE);
        const uint64_t object = viewing * 7919 % (lines / 200);
        if (kind == TABLE)
        {
            log << 1'700'000'000 + second << ".100 950 c" << viewing
                << " TCP_MISS/206 500000 GET http://example.com/" << object << ".mp4 "
                << part * 500'000 << " DIRECT/192.0.2.9 video/mp4\n";
            continue;
        }
        log << "10." << (viewing >> 16) << '.' << (viewing >> 8 & 255) << '.' << (viewing & 255)
            << " - - [03/Mar/2025:" << std::setw(2) << second / 3600 << ':' << std::setw(2)
            << second / 60 % 60 << ':' << std::setw(2) << second % 60 << " +0100] \"GET /vod/"
            << object;
        if (kind == SEGMENTS)
        {
            log << "/hd/seg" << part << R"(.ts HTTP/1.1" 200 500000 "-" "a player, version 1.0")"
                << '\n';
            continue;
        }
        log << R"(.mp4 HTTP/1.1" 206 500000 "-" "a player, version 1.0" "bytes=)" << part * 500'000
            << "-\"\n";
    }
}

void
LargeLog(benchmark::State& state)
{
    const auto measure = [kind = state.range(0)](uint64_t lines) {
        const std::string path = std::filesystem::temp_directory_path() /
                                 ("streaming-" + std::to_string(getpid()) + ".log");
        WriteServerLog(path, lines, kind);
        const Cost cost = Measure([&] {
            std::ostringstream warnings;
            TraceOptions options;
            options.warnings = &warnings;
            options.format.columns =
                kind == TABLE ? "time:1,client:3,status:4,sent:5,method:6,object:7,range:8" : "";
            options.urlPattern = kind == SEGMENTS ? "/vod/{object}/{encoding}/seg{segment}.ts" : "";
            NS_ABORT_UNLESS(ReadTrace(path, options).viewings.size() == lines / 20);
            return Cost{};
        });
        std::filesystem::remove(path);
        return cost;
    };
    for ([[maybe_unused]] auto once : state)
    {
        const Cost million = measure(1'000'000);
        const Cost tenMillion = measure(10'000'000);
        state.counters["seconds"] = tenMillion.seconds;
        state.counters["GB"] = tenMillion.peakBytes / 1e9;
        state.counters["time 10M/1M"] = tenMillion.seconds / million.seconds;
        state.counters["memory 10M/1M"] = tenMillion.peakBytes / million.peakBytes;
    }
}

BENCHMARK(LargeLog)
    ->ArgName("kind")
    ->DenseRange(RANGES, TABLE)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

} // namespace

} // namespace ns3::streaming::benchmarks
