// SPDX-License-Identifier: GPL-2.0-only

#include "scenario.h"

#include "flags.h"
#include "progress.h"
#include "references.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/inet-socket-address.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-ladder-file.h"
#include "ns3/streaming-trace-file.h"
#include "ns3/streaming-units.h"
#include "ns3/streaming-workload-generator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iostream>

namespace ns3::streaming
{

namespace
{

TableFormat
GetTableFormat(const Settings& settings, const std::string& columns = "")
{
    return {columns,
            settings.Get("decimal"),
            settings.Get("dateOrder"),
            settings.Has("frameRate") ? ParseFrameRate(settings.Get("frameRate")) : 0};
}

Ladder
MakeLadder(const Settings& settings)
{
    const std::string value = settings.Get("ladder");
    const std::optional<double> chunk =
        settings.Has("chunk") ? std::optional(ParseSeconds(settings.Get("chunk"))) : std::nullopt;
    if (FindFlag("ladder")->IsFile(value))
    {
        return ReadLadder(value, chunk, GetTableFormat(settings));
    }
    try
    {
        return ParseLadder(value, chunk.value_or(Ladder::DEFAULT_CHUNK_LENGTH));
    }
    catch (const InputError& error)
    {
        // The rates were checked when they were set.
        throw InputError(std::string("--chunk: ") + error.what());
    }
}

Workload
MakeWorkload(const Settings& settings, bool& plainPoisson)
{
    settings.Check();
    settings.Apply();
    TraceOptions options;
    if (settings.Has("sessions"))
    {
        options.maxViewings = ParseCount(settings.Get("sessions"));
    }
    Workload workload;
    if (settings.Has("trace"))
    {
        options.bitRate = ParseBitRate(settings.Get("bitrate"));
        options.format = GetTableFormat(settings, settings.Get("columns"));
        workload = ReadTrace(settings.Get("trace"), options);
    }
    else
    {
        const auto generator = WorkloadGenerator::FromPreset(settings.Get("workload"));
        for (const Flag& flag : GetFlags())
        {
            if (flag.kind == Flag::GENERATOR)
            {
                const bool isRate =
                    settings.Has("bitrate") && (flag.name == "minRate" || flag.name == "maxRate");
                const TypeId::AttributeInformation attribute =
                    FindAttribute(flag.detail)->information;
                generator->SetAttribute(
                    attribute.name,
                    *ParseAttribute(*attribute.checker,
                                    settings.Get(isRate ? "bitrate" : flag.name)));
            }
        }
        workload = generator->Generate();
        plainPoisson = generator->IsPlainPoisson();
        workload.viewings.resize(std::min(workload.viewings.size(), options.maxViewings));
    }
    if (settings.Has("segmentSizes"))
    {
        workload.ApplyProfile(
            ReadSegmentSizes(settings.Get("segmentSizes"),
                             GetTableFormat(settings, settings.Get("segmentColumns"))),
            settings.Get("segmentScale") == "object");
    }
    if (settings.Has("ladder"))
    {
        workload.ApplyLadder(MakeLadder(settings));
    }
    return workload;
}

TopologyOptions
GetTopologyOptions(const Settings& settings)
{
    const auto schedule = [&settings](const char* flag) {
        return settings.Has(flag) ? std::optional(RateSchedule(ReadLinkTrace(
                                        settings.Get(flag),
                                        GetTableFormat(settings, settings.Get("linkColumns")))))
                                  : std::nullopt;
    };
    TopologyOptions options;
    const std::string shape = settings.Get("topology");
    options.shape = shape == "star"  ? TopologyOptions::STAR
                    : shape == "lan" ? TopologyOptions::LAN
                                     : TopologyOptions::TREE;
    options.hosts = ParseCount(settings.Get("clients"));
    options.origins = ParseCount(settings.Get("origins"));
    options.backboneRate = ParseBitRate(settings.Get("backbone"));
    options.backboneDelay = ParseSeconds(settings.Get("backboneDelay"));
    options.accessRate = ParseBitRate(settings.Get("access"));
    options.accessDelay = ParseSeconds(settings.Get("accessDelay"));
    options.trunkRate = settings.Has("trunk") ? ParseBitRate(settings.Get("trunk")) : 0;
    options.loss = ParseShare(settings.Get("loss"));
    options.packetSize = settings.GetCount("packetSize");
    options.tcpWindow = settings.GetCount("tcpWindow");
    options.connections = settings.GetCount("connections");
    options.backboneSchedule = schedule("backboneTrace");
    options.accessSchedule = schedule("accessTrace");
    options.backboneOnly = RunOptions(settings).network == RunOptions::BACKBONE;
    return options;
}

} // namespace

Scenario::Scenario(const Settings& settings)
    : m_settings(settings),
      m_options(settings),
      m_helper(MakeWorkload(settings, m_plainPoisson))
{
    const Workload& workload = GetWorkload();
    const double warmup = m_options.warmup;
    if (warmup > workload.viewings.back().time)
    {
        throw InputError("--warmup: no viewing is left; the last arrives after " +
                         FormatNumber(workload.viewings.back().time) + " s");
    }
    m_helper.GetMetrics()->SetWarmup(Seconds(warmup));
    if (settings.Has("plotObject"))
    {
        const std::optional<ObjectId> object = workload.catalog->Find(settings.Get("plotObject"));
        if (!object)
        {
            throw InputError("--plotObject: the workload has no object '" +
                             settings.Get("plotObject") + "'");
        }
        m_helper.GetMetrics()->SetDiagramObject(*object);
    }
    m_references = GetReferences(m_options, workload, m_plainPoisson);
    m_helper.SetCache(m_options.cache.GetName());
    m_helper.SetPrefetch(m_options.prefetch.GetName());
    m_helper.SetBuffer(m_options.buffer.GetName());
    m_helper.SetSharing(m_options.sharing.GetName());
    if (m_options.network != RunOptions::IDEAL)
    {
        BuildNetwork();
    }
    else
    {
        const auto& objects = workload.catalog->GetObjects();
        if (ParseShare(settings.Get("loss")) > 0 || settings.Has("backboneTrace") ||
            settings.Has("accessTrace") || m_options.crossFlows > 0 ||
            std::any_of(objects.begin(), objects.end(), [](const MediaObject& object) {
                return object.pathRate != UNLIMITED;
            }))
        {
            std::cerr
                << "warning: the ideal network has no losses, rate limits or competing traffic\n";
        }
        m_proxy = m_helper.InstallIdeal(m_options.hosts);
    }
    m_helper.AssignStreams(0);
    // These could otherwise reach into the topology's.
    constexpr int64_t CLIENT_STREAMS = 1'000'000'000;
    for (std::size_t host = 0; host < m_clients.size(); ++host)
    {
        m_clients[host]->AssignStreams(CLIENT_STREAMS + host);
    }
}

Scenario::~Scenario()
{
    Simulator::Destroy();
}

void
Scenario::BuildNetwork()
{
    Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue(m_options.tcp));
    if (m_settings.Get("tcp") == "bbr")
    {
        std::cerr << "warning: ns-3.37's BBR can sink to a crawl, after losses or where a round "
                     "trip holds about one packet; check sessions.csv for long stalls\n";
    }
    const TopologyOptions options = GetTopologyOptions(m_settings);
    Topology topology(options);
    topology.AssignStreams(1000);
    const Topology::Applications applications = topology.Install(m_helper);
    m_proxy = applications.proxy;
    m_clients = applications.clients;
    for (uint32_t host = m_options.fixedHosts; m_options.adaptation && host < m_options.hosts;
         ++host)
    {
        m_clients[host]->SetAdaptation(ObjectFactory(m_options.adaptation->GetName()));
    }
    if (m_options.crossFlows > 0)
    {
        AddCrossTraffic(topology, options);
        for (const auto& client : applications.clients)
        {
            client->TraceConnectWithoutContext("Viewing",
                                               MakeCallback(&Scenario::OnViewingEnded, this));
        }
    }
}

void
Scenario::AddCrossTraffic(const Topology& topology, const TopologyOptions& options)
{
    constexpr uint16_t PORT = 9;
    // ns-3's defaults would give the competitors small segments and a small window.
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(options.packetSize));
    Config::SetDefault("ns3::TcpSocket::SndBufSize", UintegerValue(topology.GetBackboneWindow()));
    Config::SetDefault("ns3::TcpSocket::RcvBufSize",
                       UintegerValue(2 * topology.GetBackboneWindow()));
    PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), PORT))
        .Install(topology.GetProxy());
    for (uint32_t flow = 0; flow < m_options.crossFlows; ++flow)
    {
        const uint32_t link = flow % options.origins;
        BulkSendHelper sender("ns3::TcpSocketFactory",
                              InetSocketAddress(topology.GetAddress(link, 1), PORT));
        sender.SetAttribute("SendSize", UintegerValue(options.packetSize));
        sender.Install(topology.GetOrigins().Get(link));
    }
}

void
Scenario::OnViewingEnded(const ViewingRecord&)
{
    if (++m_ended == GetWorkload().viewings.size())
    {
        StopWhenIdle();
    }
}

void
Scenario::StopWhenIdle()
{
    const ProxyApplication::Activity activity = m_proxy->GetActivity();
    if (activity.sessions + activity.fetches == 0)
    {
        Simulator::Stop();
    }
    else
    {
        Simulator::Schedule(Seconds(1), &Scenario::StopWhenIdle, this);
    }
}

void
Scenario::Run()
{
    Progress progress;
    const double end = GetWorkload().GetEndTime();
    // How much adaptive players take is not known, so for them the clock must do.
    const double bytes = m_options.adaptation ? 0 : GetWorkload().GetViewedBytes();
    const Callback<void, const MediaEvent&> show(
        [&progress, end, bytes, sent = std::make_shared<std::pair<double, uint64_t>>()](
            const MediaEvent& event) {
            sent->first += event.range.GetSize();
            // With sharing, fewer bytes are sent than viewed; with stalls, the clock passes the
            // end.
            if (++sent->second % 1024 == 0)
            {
                progress.Show(bytes == 0 ? std::min(Simulator::Now().GetSeconds() / end, 0.99)
                              : sent->first > bytes / 2
                                  ? sent->first / bytes
                                  : std::max(sent->first / bytes,
                                             std::min(Simulator::Now().GetSeconds() / end, 0.5)));
            }
        });
    if (Progress::IsOnTerminal())
    {
        m_proxy->TraceConnectWithoutContext("Send", show);
    }
    Simulator::Run();
    DropVoidBound(m_references, m_helper.GetMetrics()->GetViewings());
}

Summary
Scenario::GetSummary() const
{
    Summary summary = m_helper.GetMetrics()->GetSummary();
    summary.extras.insert(m_references.begin(), m_references.end());
    return summary;
}

void
Scenario::Write(const std::string& folder) const
{
    const auto get = [this](const char* flag) { return m_settings.Get(flag); };
    m_helper.GetMetrics()->SetDescription(
        {(m_settings.Has("trace") ? "A trace" : "The workload " + get("workload")) + " on the " +
             get("network") + " network. Cache: " + get("cache") + ". Prefetcher: " +
             get("prefetch") + ". Buffer: " + get("buffer") + ". Sharing: " + get("sharing") + '.',
         m_settings.DescribeChanges()});
    m_helper.GetMetrics()->Write(folder, m_references);
}

} // namespace ns3::streaming
