// SPDX-License-Identifier: GPL-2.0-only

#include "result-files.h"

#include "../../model/io/text-file.h"
#include "failures.h"
#include "node-label.h"

#include "ns3/streaming-units.h"

#include <fstream>
#include <iostream>
#include <ostream>

namespace ns3::streaming
{

bool
MayReplace(const std::string& path, const std::string& mark)
{
    std::string heading;
    if (std::ifstream earlier(path);
        std::getline(earlier, heading) && heading.find(mark) == heading.npos)
    {
        std::cerr << "warning: " << path << " is not ours, so it is left as it is\n";
        return false;
    }
    return true;
}

void
WriteTable(const std::string& path, const std::vector<std::vector<std::string>>& rows)
{
    WriteFile(path, [&rows](std::ostream& out) {
        for (const auto& row : rows)
        {
            out << Join(row, ",") << '\n';
        }
    });
}

void
WriteSummary(const std::string& path, const Summary& summary)
{
    std::vector<std::vector<std::string>> rows(2);
    auto columns = summary.GetColumns();
    columns.emplace_back("format", RESULT_FORMAT);
    for (const auto& [name, value] : columns)
    {
        rows[0].push_back(QuoteCsv(name));
        rows[1].push_back(value);
    }
    WriteTable(path, rows);
}

void
WriteSessions(const std::string& path,
              const Recording& recording,
              const std::vector<ViewingRecord>& viewings)
{
    static const char* const outcomes[] = {"completed", "gave_up", "failed", "running"};
    const Workload& workload = *recording.workload;
    std::map<uint32_t, std::string> proxyNames;
    for (const ProxySummary& proxy : recording.GetProxies())
    {
        proxyNames[proxy.node] = QuoteCsv(recording.GetName(proxy.node));
    }
    WriteFile(path, [&](std::ostream& out) {
        out << "time,object,client,viewed_bytes,cache_bytes,buffer_bytes,shared_bytes,origin_bytes,"
               "startup_s,stall_count,stall_seconds,late_bytes,outcome,cause,bitrate_mean_bps,"
               "switch_count,qoe_mean,proxy,server_changes,viewing\n";
        for (const ViewingRecord& v : viewings)
        {
            const uint32_t client = workload.viewings.at(v.index).client;
            const MediaObject& object = workload.catalog->Get(v.object);
            out << FormatNumber(v.time) << ','
                << QuoteCsv(v.adaptive ? object.title->name : object.name) << ','
                << (client < workload.clientNames.size() ? QuoteCsv(workload.clientNames[client])
                                                         : std::to_string(v.host))
                << ',' << v.viewedBytes << ',' << v.cacheBytes << ',' << v.bufferBytes << ','
                << v.sharedBytes << ',' << v.originBytes << ','
                << (v.startup < 0 ? "" : FormatNumber(v.startup)) << ',';
            if (recording.ideal)
            {
                out << ",,";
            }
            else
            {
                out << v.stallCount << ',' << FormatNumber(v.stallSeconds) << ',' << v.lateBytes;
            }
            out << ',' << outcomes[v.outcome] << ',' << GetFailureName(v.failure) << ','
                << (v.playedSeconds > 0 ? FormatNumber(v.meanBitRate) : "") << ','
                << (v.adaptive ? std::to_string(v.switchCount) : "") << ','
                << (v.scoredChunks > 0 ? FormatNumber(v.scoreSum / v.scoredChunks) : "") << ','
                << proxyNames[v.serverNode] << ',' << v.serverChanges << ',' << v.index << '\n';
        }
    });
}

void
WriteLoad(const std::string& path, const Recording& recording)
{
    std::vector<std::vector<std::string>> rows{{"time", "media_bps", "wire_bps", "capacity_bps"}};
    for (const LoadSample& sample : recording.GetLoad())
    {
        rows.push_back({FormatNumber(sample.time),
                        FormatNumber(sample.media, 3),
                        sample.wire ? FormatNumber(*sample.wire, 3) : "",
                        sample.capacity ? FormatNumber(*sample.capacity, 0) : ""});
    }
    WriteTable(path, rows);
}

void
WriteProxies(const std::string& path, const Recording& recording)
{
    WriteFile(path, [&recording](std::ostream& out) {
        out << "node,viewings,delayed_starts,fetches_served,backbone_bytes,backbone_wire_bytes,"
               "prefetch_wasted_bytes,sent_bytes,sent_hit_bytes,cache_peak_bytes,memory_peak_bytes,"
               "transit_peak_bytes,cached_objects_mean,name,level\n";
        for (const ProxySummary& p : recording.GetProxies())
        {
            out << p.node << ',' << p.viewings << ',' << p.delayedStarts << ',' << p.fetchesServed
                << ',' << p.backboneBytes << ','
                << (p.knowsWireBytes ? std::to_string(p.backboneWireBytes) : "") << ',';
            for (uint64_t count : {p.wastedBytes,
                                   p.sentBytes,
                                   p.sentHitBytes,
                                   p.cachePeakBytes,
                                   p.memoryPeakBytes,
                                   p.transitPeakBytes})
            {
                out << count << ',';
            }
            out << FormatNumber(p.cachedObjectsMean) << ',' << QuoteCsv(recording.GetName(p.node))
                << ',' << p.level << '\n';
        }
    });
}

void
WriteLinks(const std::string& path, const std::vector<LinkSummary>& links)
{
    // Programs that counted bytes for themselves may use this name, and so may a map.
    if (!MayReplace(path, "from,to,capacity_bps,bytes,mean_bps"))
    {
        return;
    }
    const auto format = [](const auto& value) { return value ? FormatNumber(*value, 0) : ""; };
    std::vector<std::vector<std::string>> rows{
        {"from", "to", "capacity_bps", "bytes", "mean_bps", "peak_bps", "drops"}};
    for (const LinkSummary& link : links)
    {
        rows.push_back({QuoteCsv(GetNodeName(link.from)),
                        link.to ? QuoteCsv(GetNodeName(*link.to)) : "",
                        format(link.capacity),
                        format(link.bytes),
                        format(link.meanRate),
                        format(link.peakRate),
                        format(link.drops)});
    }
    WriteTable(path, rows);
}

} // namespace ns3::streaming
