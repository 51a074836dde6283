// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-metrics.h"

#include "../../model/common/alarm.h"
#include "../../model/io/text-file.h"
#include "plain-words.h"
#include "probe.h"
#include "result-files.h"
#include "run-report.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"
#include "ns3/streaming-statistics.h"

#include <cstring>
#include <filesystem>
#include <numeric>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(Metrics);

namespace
{

Summary::Figure
Divide(double part, double whole)
{
    return whole > 0 ? Summary::Figure(part / whole) : std::nullopt;
}

void
AddViewings(Summary& summary,
            const std::vector<ViewingRecord>& viewings,
            const Catalog& catalog,
            bool timed)
{
    std::vector<double> startups;
    double late = 0;
    double stalls = 0;
    double stalled = 0;
    double resuming = 0;
    double channels = 0;
    double meanChannels = 0;
    double storage = 0;
    double foreign = 0;
    double foreignPlayed = 0;
    for (const ViewingRecord& viewing : viewings)
    {
        summary.sessionsFailed +=
            viewing.outcome == ViewingRecord::FAILED || viewing.outcome == ViewingRecord::GAVE_UP;
        if (viewing.failure != Failure::NONE)
        {
            ++summary.failures[viewing.failure];
        }
        summary.sessionsRunning += viewing.outcome == ViewingRecord::RUNNING;
        summary.serverChanges += viewing.serverChanges;
        summary.viewedBytes += viewing.viewedBytes;
        summary.cacheBytes += viewing.cacheBytes;
        summary.bufferBytes += viewing.bufferBytes;
        summary.sharedBytes += viewing.sharedBytes;
        summary.originBytes += viewing.originBytes;
        if (viewing.startup >= 0)
        {
            startups.push_back(viewing.startup);
        }
        late += viewing.lateBytes;
        stalls += viewing.stallCount;
        summary.sessionsStalled += viewing.stallCount > 0;
        stalled += viewing.stallSeconds;
        resuming += viewing.resumeSeconds;
        channels += viewing.peakChannels;
        meanChannels += viewing.meanChannels;
        const MediaObject& object = catalog.Get(viewing.object);
        const MediaObject& largest =
            viewing.adaptive
                ? catalog.Get(object.title->lowest + object.title->GetEncodingCount() - 1)
                : object;
        storage += static_cast<double>(viewing.peakStoredBytes) / largest.size;
        foreign += viewing.foreignBytes;
        foreignPlayed += viewing.foreignPlayedBytes;
    }
    summary.sessions = viewings.size();
    summary.byteHitRatio = Divide(summary.cacheBytes + summary.bufferBytes, summary.viewedBytes);
    summary.clientChannelsMean = Divide(channels, summary.sessions);
    summary.clientChannelsTimeMean = Divide(meanChannels, summary.sessions);
    summary.clientStorageMean = Divide(storage, summary.sessions);
    summary.clientWasteRatio = Divide(foreign - foreignPlayed, foreign).value_or(0);
    if (timed)
    {
        std::sort(startups.begin(), startups.end());
        summary.startupMean =
            Divide(std::accumulate(startups.begin(), startups.end(), 0.0), startups.size());
        if (!startups.empty())
        {
            summary.startupP95 = GetQuantile(startups, 0.95);
        }
        summary.jitterByteRatio = Divide(late, summary.viewedBytes);
        summary.stallCount = stalls;
        summary.stallSeconds = stalled;
        summary.resumeSeconds = resuming;
    }
}

void
AddAdaptation(Summary& summary, const std::vector<ViewingRecord>& viewings)
{
    double seconds = 0;
    double bits = 0;
    double chunks = 0;
    double score = 0;
    for (const ViewingRecord& viewing : viewings)
    {
        if (viewing.adaptive)
        {
            summary.switchCount = summary.switchCount.value_or(0) + viewing.switchCount;
            summary.abandonedBytes += viewing.abandonedBytes;
            seconds += viewing.playedSeconds;
            bits += viewing.playedSeconds * viewing.meanBitRate;
            chunks += viewing.scoredChunks;
            score += viewing.scoreSum;
        }
    }
    summary.bitrateMean = Divide(bits, seconds);
    summary.qoeMean = Divide(score, chunks);
}

void
AddOriginAndLevels(Summary& summary,
                   const Recording& recording,
                   const std::vector<ProxySummary>& proxies)
{
    if (recording.ideal || !recording.originNodes.empty())
    {
        summary.originSentBytes = recording.ideal ? summary.backboneBytes : recording.originSent;
        summary.originSaving =
            Divide(static_cast<double>(summary.viewedBytes) - *summary.originSentBytes,
                   summary.viewedBytes);
    }
    // One that restarts is still one proxy.
    std::set<ServerPlace> places;
    for (const ProxySummary& proxy : proxies)
    {
        summary.levels.resize(std::max<std::size_t>(summary.levels.size(), proxy.level + 1));
        LevelSummary& level = summary.levels[proxy.level];
        level.proxies += places.insert({proxy.node, proxy.port}).second;
        level.backboneBytes += proxy.backboneBytes;
        level.sentBytes += proxy.sentBytes;
        level.sentHitBytes += proxy.sentHitBytes;
        summary.siblingBytes += proxy.siblingBytes;
    }
}

void
AddLinks(Summary& summary, const std::vector<LinkSummary>& links)
{
    bool knowsAll = !links.empty();
    uint64_t bytes = 0;
    for (const LinkSummary& link : links)
    {
        knowsAll = knowsAll && link.bytes;
        bytes += link.bytes.value_or(0);
        summary.fullestLinkRatio = std::max(summary.fullestLinkRatio, link.GetFullness());
    }
    summary.linkBytes = knowsAll ? std::optional(bytes) : std::nullopt;
}

/// @return the seconds of media played for each second in which viewings arrived
Summary::Figure
GetDemand(const Recording& recording, const std::vector<ViewingRecord>& viewings)
{
    double played = 0;
    double first = UNLIMITED;
    double last = 0;
    for (const ViewingRecord& viewing : viewings)
    {
        played += viewing.adaptive
                      ? viewing.playedSeconds
                      : 8 * viewing.viewedBytes /
                            recording.workload->catalog->Get(viewing.object).GetBitRate();
        first = std::min(first, viewing.time);
        last = std::max(last, viewing.time);
    }
    // Between n arrivals lie n - 1 gaps.
    return last > first ? Divide(played - played / viewings.size(), last - first) : std::nullopt;
}

/// @return how many of the workload's viewings after the warm-up have no record
uint64_t
CountNotBegun(const Recording& recording,
              const std::vector<ViewingRecord>& viewings,
              const std::vector<Ptr<ClientApplication>>& clients)
{
    std::vector<double> starts(std::max<std::size_t>(clients.size(), 1));
    for (std::size_t host = 0; host < clients.size(); ++host)
    {
        TimeValue start;
        clients[host]->GetAttribute("StartTime", start);
        starts[host] = start.Get().GetSeconds();
    }
    const std::vector<Viewing>& planned = recording.workload->viewings;
    std::vector<bool> begun(planned.size());
    for (const ViewingRecord& viewing : viewings)
    {
        begun.at(viewing.index) = true;
    }
    // One that arrives just as the warm-up ends may have been timed a nanosecond before it.
    uint64_t count = 0;
    for (std::size_t i = 0; i < planned.size(); ++i)
    {
        const double time = starts[recording.workload->GetHost(i, starts.size())] + planned[i].time;
        count += !begun[i] && time >= recording.warmup + (recording.warmup > 0 ? INSTANT : 0);
    }
    return count;
}

template <typename T>
void
Append(std::string& bytes, const std::vector<T>& values)
{
    static_assert(std::is_trivially_copyable_v<T>);
    const uint64_t count = values.size();
    bytes.append(reinterpret_cast<const char*>(&count), sizeof count);
    bytes.append(reinterpret_cast<const char*>(values.data()), count * sizeof(T));
}

template <typename T>
T
Take(std::string_view& bytes)
{
    NS_ABORT_MSG_IF(bytes.size() < sizeof(T), "These bytes did not come from Metrics::Export");
    T value;
    std::memcpy(&value, bytes.data(), sizeof value);
    bytes.remove_prefix(sizeof value);
    return value;
}

template <typename T>
void
Extract(std::string_view& bytes, std::vector<T>& values)
{
    for (auto count = Take<uint64_t>(bytes); count > 0; --count)
    {
        values.push_back(Take<T>(bytes));
    }
}

} // namespace

TypeId
Metrics::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::Metrics")
                            .SetParent<Object>()
                            .SetGroupName("Streaming")
                            .AddAttribute("WatchLinks",
                                          "Whether the traffic of each link is recorded.",
                                          BooleanValue(true),
                                          MakeBooleanAccessor(&Metrics::m_watchesLinks),
                                          MakeBooleanChecker());
    return tid;
}

Metrics::Metrics(std::shared_ptr<const Workload> workload)
    : m_probe(std::make_unique<Probe>())
{
    m_probe->recording.diagram.object = workload->GetMostViewed();
    m_probe->recording.workload = std::move(workload);
    Simulator::ScheduleNow(Callback<void>([this] { m_probe->WatchLinks(m_watchesLinks); }));
    // The simulator's reference keeps the probe alive for as long as traces can fire.
    Simulator::ScheduleDestroy(&Metrics::Dispose, Ptr<Metrics>(this));
}

Metrics::~Metrics() = default;

void
Metrics::DoDispose()
{
    if (m_probe)
    {
        m_probe->WarnOfResults();
    }
    m_probe.reset();
    Object::DoDispose();
}

const Recording&
Metrics::GetRecording() const
{
    NS_ABORT_MSG_UNLESS(m_probe, "Read the metrics before Simulator::Destroy");
    return m_probe->recording;
}

void
Metrics::SetWarmup(Time warmup)
{
    m_probe->recording.warmup = warmup.GetSeconds();
    for (ProxyRecording& proxy : m_probe->recording.proxies)
    {
        for (Level* level :
             {&proxy.cachedBytes, &proxy.cachedObjects, &proxy.memoryBytes, &proxy.transitBytes})
        {
            *level = Level(warmup.GetSeconds());
        }
    }
}

void
Metrics::SetDiagramObject(ObjectId object)
{
    m_probe->recording.diagram.object = object;
}

void
Metrics::ForgetChunks()
{
    m_probe->recording.chunks.reset();
}

void
Metrics::SetDescription(const std::vector<std::string>& paragraphs)
{
    m_probe->recording.description = paragraphs;
}

void
Metrics::SetBackboneCapacity(const RateSchedule& capacity)
{
    m_probe->backboneCapacity = capacity;
}

void
Metrics::Watch(Ptr<OriginApplication> origin)
{
    if (m_probe->watched.insert(origin).second)
    {
        m_probe->Watch(origin);
    }
}

void
Metrics::Watch(Ptr<ProxyApplication> proxy)
{
    if (m_probe->watched.insert(proxy).second)
    {
        m_probe->Watch(proxy);
    }
}

void
Metrics::Watch(Ptr<ClientApplication> client)
{
    if (m_probe->watched.insert(client).second)
    {
        m_probe->Watch(client);
    }
}

void
Metrics::Watch(const ApplicationContainer& applications)
{
    for (auto application = applications.Begin(); application != applications.End(); ++application)
    {
        if (const auto origin = DynamicCast<OriginApplication>(*application))
        {
            Watch(origin);
        }
        else if (const auto proxy = DynamicCast<ProxyApplication>(*application))
        {
            Watch(proxy);
        }
        else if (const auto client = DynamicCast<ClientApplication>(*application))
        {
            Watch(client);
        }
    }
}

std::vector<ViewingRecord>
Metrics::GetViewings() const
{
    const Recording& recording = GetRecording();
    std::vector<ViewingRecord> viewings = recording.ended;
    for (const Ptr<ClientApplication>& client : m_probe->clients)
    {
        for (const ViewingRecord& running : client->GetRunningViewings())
        {
            viewings.push_back(m_probe->WithServer(running, *client));
        }
    }
    viewings.erase(std::remove_if(viewings.begin(),
                                  viewings.end(),
                                  [&recording](const ViewingRecord& viewing) {
                                      return viewing.time < recording.warmup;
                                  }),
                   viewings.end());
    std::sort(viewings.begin(), viewings.end(), [](const ViewingRecord& a, const ViewingRecord& b) {
        return a.index < b.index;
    });
    return viewings;
}

std::vector<ProxySummary>
Metrics::GetProxies() const
{
    return GetRecording().GetProxies();
}

std::vector<LinkSummary>
Metrics::GetLinks() const
{
    const double end = GetRecording().GetEndTime();
    return m_probe->links ? m_probe->links->Summarize(end) : std::vector<LinkSummary>();
}

Summary
Metrics::GetSummary() const
{
    const Recording& recording = GetRecording();
    Summary summary;
    summary.catalogBytes = recording.workload->catalog->GetTotalBytes();
    summary.packets = recording.packets;
    const std::vector<ViewingRecord> viewings = GetViewings();
    AddViewings(summary, viewings, *recording.workload->catalog, !recording.ideal);
    AddAdaptation(summary, viewings);
    summary.sessionsNotBegun = CountNotBegun(recording, viewings, m_probe->clients);
    const std::vector<ProxySummary> proxies = GetProxies();
    double requests = 0;
    double delayed = 0;
    std::map<ServerPlace, ProxySummary> peaks; // one that restarts has the same storage again
    for (const ProxySummary& proxy : proxies)
    {
        if (recording.IsEdge(proxy))
        {
            requests += proxy.viewings;
            delayed += proxy.delayedStarts;
            summary.knowsWireBytes = summary.knowsWireBytes && proxy.knowsWireBytes;
            summary.cachedObjectsMean += proxy.cachedObjectsMean;
            ProxySummary& peak = peaks[{proxy.node, proxy.port}];
            peak.cachePeakBytes = std::max(peak.cachePeakBytes, proxy.cachePeakBytes);
            peak.memoryPeakBytes = std::max(peak.memoryPeakBytes, proxy.memoryPeakBytes);
            peak.transitPeakBytes = std::max(peak.transitPeakBytes, proxy.transitPeakBytes);
        }
    }
    for (const auto& [place, peak] : peaks)
    {
        summary.cachePeakBytes += peak.cachePeakBytes;
        summary.memoryPeakBytes += peak.memoryPeakBytes;
        summary.transitPeakBytes += peak.transitPeakBytes;
    }
    summary.backboneBytes = recording.traffic.fetched;
    summary.backboneWireBytes = recording.traffic.wire;
    summary.knowsWireBytes = summary.knowsWireBytes && !proxies.empty();
    summary.prefetchWastedBytes = recording.traffic.wasted;
    summary.accessBytes = recording.traffic.sent;
    summary.delayedStartRatio = Divide(delayed, requests);
    summary.backboneSaving =
        Divide(static_cast<double>(summary.viewedBytes) - summary.backboneBytes,
               summary.viewedBytes);
    AddOriginAndLevels(summary, recording, proxies);
    if (const Summary::Figure demand = GetDemand(recording, viewings))
    {
        const auto count = [&](uint64_t bytes) {
            return Divide(*demand * bytes, summary.viewedBytes);
        };
        summary.backboneStreams = count(summary.backboneBytes);
        summary.originStreams =
            summary.originSentBytes ? count(*summary.originSentBytes) : std::nullopt;
        summary.parentStreams =
            summary.levels.size() > 1 ? count(summary.levels[1].sentBytes) : std::nullopt;
    }
    AddLinks(summary, GetLinks());
    if (proxies.size() == 1 && m_probe->proxies.size() == 1)
    {
        summary.extras = m_probe->proxies.front()->GetCachePolicy()->GetStatistics();
    }
    return summary;
}

std::string
Metrics::Export() const
{
    std::string bytes;
    Append(bytes, GetViewings());
    const Recording& recording = GetRecording();
    const double end = recording.GetEndTime();
    std::vector<MergedProxy> proxies = recording.otherProxies;
    for (const ProxyRecording& seen : recording.proxies)
    {
        proxies.push_back({seen.Summarize(end), end, seen.cachedObjects.GetValue()});
    }
    Append(bytes, proxies);
    const ViewerTraffic& traffic = recording.traffic;
    Append(bytes,
           std::vector{recording.packets,
                       traffic.fetched,
                       traffic.wasted,
                       traffic.sent,
                       traffic.wire,
                       recording.originSent});
    Append(bytes, recording.supplies);
    Append(bytes, recording.originNodes);
    Append(bytes, m_probe->links ? m_probe->links->GetRecords() : std::vector<LinkRecord>());
    std::vector<ChunkLog::Entry> chunks;
    if (recording.chunks)
    {
        for (const auto& [viewing, entries] : recording.chunks->GetViewings())
        {
            chunks.insert(chunks.end(), entries.begin(), entries.end());
        }
    }
    Append(bytes, chunks);
    return bytes;
}

void
Metrics::Merge(const std::string& exported)
{
    Recording& recording = m_probe->recording;
    std::string_view bytes = exported;
    std::vector<uint64_t> counters;
    Extract(bytes, recording.ended);
    Extract(bytes, recording.otherProxies);
    Extract(bytes, counters);
    recording.packets += counters.at(0);
    recording.traffic.fetched += counters.at(1);
    recording.traffic.wasted += counters.at(2);
    recording.traffic.sent += counters.at(3);
    recording.traffic.wire += counters.at(4);
    recording.originSent += counters.at(5);
    Extract(bytes, recording.supplies);
    Extract(bytes, recording.originNodes);
    std::vector<LinkRecord> links;
    Extract(bytes, links);
    if (m_probe->links)
    {
        m_probe->links->Merge(links);
    }
    std::vector<ChunkLog::Entry> chunks;
    Extract(bytes, chunks);
    for (std::size_t i = 0; recording.chunks && i < chunks.size(); ++i)
    {
        recording.chunks->Add(chunks[i]);
    }
}

void
Metrics::WriteChunks(std::ostream& out) const
{
    const ChunkLog none;
    const std::optional<ChunkLog>& chunks = GetRecording().chunks;
    (chunks ? *chunks : none).Write(out);
}

void
Metrics::Write(const std::string& folder, const std::map<std::string, double>& extras) const
{
    PrepareFolder(folder);
    Summary summary = GetSummary();
    m_probe->WarnOfResults();
    summary.extras.insert(extras.begin(), extras.end());
    const std::vector<ViewingRecord> viewings = GetViewings();
    WriteSessions(folder + "/sessions.csv", GetRecording(), viewings);
    WriteLoad(folder + "/backbone.csv", GetRecording());
    WriteProxies(folder + "/proxies.csv", GetRecording());
    const std::vector<LinkSummary> links = GetLinks();
    WriteLinks(folder + "/links.csv", links);
    // The chunks of an earlier run must not pass for this one's.
    if (const std::string path = folder + "/chunks.csv";
        (summary.switchCount || std::filesystem::exists(path)) &&
        MayReplace(path, "viewing,chunk,bitrate_bps"))
    {
        WriteFile(path, [this](std::ostream& out) { WriteChunks(out); });
    }
    WriteSummary(folder + "/summary.csv", summary);
    if (GetRecording().description.empty() && !m_probe->proxies.empty())
    {
        m_probe->recording.description = {DescribeAttributes(*m_probe->proxies.front())};
    }
    WriteRunReport(folder, GetRecording(), summary, viewings, links);
}

} // namespace ns3::streaming
