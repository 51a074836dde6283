// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-summary.h"

#include "failures.h"

#include "ns3/streaming-units.h"

#include <iomanip>
#include <ostream>

namespace ns3::streaming
{

namespace
{

std::string
Format(uint64_t value)
{
    return std::to_string(value);
}

std::string
Format(Summary::Figure value)
{
    return value ? FormatNumber(*value) : "";
}

std::string
Percent(Summary::Figure ratio)
{
    return ratio ? FormatNumber(100 * *ratio, 1) + "%" : "-";
}

} // namespace

std::vector<std::pair<std::string, std::string>>
Summary::GetColumns() const
{
    std::vector<std::pair<std::string, std::string>> columns{
        {"sessions", Format(sessions)},
        {"sessions_failed", Format(sessionsFailed)},
        {"catalog_bytes", Format(catalogBytes)},
        {"viewed_bytes", Format(viewedBytes)},
        {"cache_bytes", Format(cacheBytes)},
        {"buffer_bytes", Format(bufferBytes)},
        {"shared_bytes", Format(sharedBytes)},
        {"origin_bytes", Format(originBytes)},
        {"byte_hit_ratio", Format(byteHitRatio)},
        {"backbone_bytes", Format(backboneBytes)},
        {"backbone_wire_bytes", Format(backboneWireBytes)},
        {"backbone_saving", Format(backboneSaving)},
        {"prefetch_wasted_bytes", Format(prefetchWastedBytes)},
        {"access_bytes", Format(accessBytes)},
        {"delayed_start_ratio", Format(delayedStartRatio)},
        {"startup_mean_s", Format(startupMean)},
        {"startup_p95_s", Format(startupP95)},
        {"jitter_byte_ratio", Format(jitterByteRatio)},
        {"stall_count", Format(stallCount)},
        {"stall_seconds", Format(stallSeconds)},
        {"cached_objects_mean", FormatNumber(cachedObjectsMean)},
        {"cache_peak_bytes", Format(cachePeakBytes)},
        {"memory_peak_bytes", Format(memoryPeakBytes)},
        {"transit_peak_bytes", Format(transitPeakBytes)},
        {"client_channels_mean", Format(clientChannelsMean)},
        {"client_storage_mean", Format(clientStorageMean)},
        {"client_waste_ratio", FormatNumber(clientWasteRatio)},
        {"packets", Format(packets)},
        {"resume_seconds", Format(resumeSeconds)},
        {"sessions_not_begun", Format(sessionsNotBegun)},
        {"client_channels_time_mean", Format(clientChannelsTimeMean)},
        {"backbone_streams", Format(backboneStreams)},
        {"bitrate_mean_bps", Format(bitrateMean)},
        {"switch_count", Format(switchCount)},
        {"qoe_mean", Format(qoeMean)},
    };
    for (const auto& [name, value] : extras)
    {
        columns.emplace_back(name, FormatNumber(value));
    }
    return columns;
}

std::ostream&
operator<<(std::ostream& os, const Summary& s)
{
    const auto share = [&s](uint64_t bytes) {
        return Percent(s.viewedBytes > 0
                           ? Summary::Figure(static_cast<double>(bytes) / s.viewedBytes)
                           : std::nullopt);
    };
    os << "sessions         " << s.sessions << " (" << s.sessionsFailed << " failed"
       << (s.failures.empty() ? "" : ": ") << DescribeFailures(s.failures) << ')'
       << (s.sessionsNotBegun > 0 ? ", and " + Format(s.sessionsNotBegun) + " that never began"
                                  : "")
       << '\n'
       << "viewed bytes     " << s.viewedBytes << ": cache " << share(s.cacheBytes) << ", buffer "
       << share(s.bufferBytes) << ", shared " << share(s.sharedBytes) << ", origin "
       << share(s.originBytes) << '\n'
       << "byte hit ratio   " << Percent(s.byteHitRatio) << '\n'
       << "backbone bytes   " << s.backboneBytes << " (saving " << Percent(s.backboneSaving)
       << ")\n"
       << "delayed starts   " << Percent(s.delayedStartRatio) << '\n';
    if (s.startupMean && s.startupP95)
    {
        os << "startup          " << FormatNumber(*s.startupMean, 3) << " s mean, "
           << FormatNumber(*s.startupP95, 3) << " s at the 95th percentile\n";
    }
    if (s.stallCount && s.stallSeconds)
    {
        os << "stalls           " << Format(s.stallCount) << ", "
           << FormatNumber(*s.stallSeconds, 1) << " s in all; " << Percent(s.jitterByteRatio)
           << " of bytes late\n";
    }
    if (s.bitrateMean)
    {
        os << "bit rate         " << FormatNumber(*s.bitrateMean / 1000, 0) << " kbit/s mean, "
           << Format(s.switchCount) << " switches; score "
           << (s.qoeMean ? FormatNumber(*s.qoeMean, 3) : "-") << '\n';
    }
    return os;
}

} // namespace ns3::streaming
