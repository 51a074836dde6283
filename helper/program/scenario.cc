// SPDX-License-Identifier: GPL-2.0-only

#include "scenario.h"

#include "../../model/io/text-file.h"
#include "progress.h"
#include "references.h"

#include "ns3/config.h"
#include "ns3/inet-socket-address.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iostream>

namespace ns3::streaming
{

namespace
{

Workload
Prepare(const Settings& settings, bool& plainPoisson, Readings& readings)
{
    settings.Check();
    settings.Apply();
    return MakeWorkload(settings, plainPoisson, readings);
}

} // namespace

Scenario::Scenario(const Settings& settings, bool logsChunks)
    : m_settings(settings),
      m_options(settings),
      m_helper(Prepare(settings, m_plainPoisson, m_readings))
{
    const Workload& workload = GetWorkload();
    const double warmup = m_options.warmup;
    if (warmup > workload.viewings.back().time)
    {
        throw InputError("--warmup: no viewing is left; the last arrives after " +
                         FormatNumber(workload.viewings.back().time) + " s");
    }
    m_helper.GetMetrics()->SetWarmup(Seconds(warmup));
    if (!logsChunks)
    {
        m_helper.GetMetrics()->ForgetChunks();
    }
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
    if (m_options.hasOneProxy && m_options.outages.empty())
    {
        m_references = GetReferences(m_options, workload, m_plainPoisson);
    }
    if (m_plainPoisson)
    {
        m_references.merge(GetEdgeReferences(settings, workload));
    }
    m_helper.SetCache(m_options.cache.GetName());
    m_helper.SetPrefetch(m_options.prefetch.GetName());
    m_helper.SetBuffer(m_options.buffer.GetName());
    m_helper.SetSharing(m_options.sharing.GetName());
    if (m_options.network == RunOptions::IDEAL)
    {
        BuildIdeal();
    }
    else
    {
        BuildNetwork();
    }
}

Scenario::~Scenario()
{
    Simulator::Destroy();
}

void
Scenario::BuildIdeal()
{
    const auto& objects = GetWorkload().catalog->GetObjects();
    if (ParseShare(m_settings.Get("loss")) > 0 || m_settings.Has("backboneTrace") ||
        m_settings.Has("accessTrace") || m_options.crossFlows > 0 ||
        std::any_of(objects.begin(), objects.end(), [](const MediaObject& object) {
            return object.pathRate != UNLIMITED;
        }))
    {
        std::cerr << "warning: the ideal network has no losses, rate limits or competing traffic\n";
    }
    if (m_options.clientRate &&
        std::any_of(objects.begin(), objects.end(), [this](const MediaObject& object) {
            return object.GetSpeed(*m_options.clientRate) < 1;
        }))
    {
        std::cerr << "warning: --clientRate is below an object's bit rate; the ideal network "
                     "has no stalls, so its savings can be far off\n";
    }
    m_helper.InstallIdeal(m_options.hosts);
    m_helper.AssignStreams(0);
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
    const TopologyOptions options = MakeTopologyOptions(m_settings, m_readings);
    m_helper.SetPacketSize(options.packetSize);
    m_helper.SetOriginAttribute("TcpWindow", UintegerValue(options.tcpWindow));
    m_builder = ObjectFactory(m_options.topology.GetName()).Create<TopologyBuilder>();
    m_builder->Build(m_helper, options);
    CheckBuilt();
    if (m_options.hasSiblings && m_options.hasOwnTopology)
    {
        m_helper.MakeSiblings();
    }
    ScheduleOutages(m_helper, m_options.outages);
    const std::vector<Ptr<ClientApplication>>& clients = m_helper.GetClients();
    for (std::size_t host = m_options.fixedHosts; m_options.adaptation && host < clients.size();
         ++host)
    {
        clients[host]->SetAdaptation(ObjectFactory(m_options.adaptation->GetName()));
    }
    for (const Ptr<ProxyApplication>& proxy : m_helper.GetProxies())
    {
        for (const char* slot : {"Cache", "Prefetch", "Buffer", "Sharing"})
        {
            PointerValue scheme;
            proxy->GetAttribute(slot, scheme);
            m_settings.Adjust(*scheme.GetObject());
        }
    }
    AssignStreams();
    // A ready topology falls silent by itself, after the last word of each connection.
    if (m_options.hasOwnTopology || m_options.crossFlows > 0)
    {
        Simulator::Schedule(Seconds(GetWorkload().viewings.back().time),
                            &Scenario::StopWhenIdle,
                            this);
    }
}

void
Scenario::CheckBuilt() const
{
    const std::vector<Ptr<ClientApplication>>& clients = m_helper.GetClients();
    const std::string topology = "--topology=" + m_settings.Get("topology");
    if (clients.empty())
    {
        throw InputError(topology + " installs no client with the helper that it is given");
    }
    if (m_options.adaptation && m_options.fixedHosts >= clients.size())
    {
        throw InputError("--fixedClients leaves none of the " + std::to_string(clients.size()) +
                         " hosts for --abr");
    }
    const auto isAttached = [](const Ptr<ClientApplication>& client) {
        const Address server = client->GetServer();
        return InetSocketAddress::IsMatchingType(server) &&
               InetSocketAddress::ConvertFrom(server).GetIpv4().IsLocalhost();
    };
    if (m_options.network == RunOptions::BACKBONE && m_options.hasOwnTopology &&
        std::none_of(clients.begin(), clients.end(), isAttached))
    {
        std::cerr
            << "warning: " << topology
            << " attaches no client to a proxy, so --network=backbone has packets on every link\n";
    }
}

void
Scenario::AssignStreams()
{
    // These ranges could otherwise reach into each other.
    constexpr int64_t TOPOLOGY_STREAMS = 1000;
    constexpr int64_t CLIENT_STREAMS = 1'000'000'000;
    const int64_t used = m_helper.AssignStreams(0);
    m_builder->AssignStreams(m_options.hasOneProxy ? TOPOLOGY_STREAMS
                                                   : std::max(used, TOPOLOGY_STREAMS));
    const std::vector<Ptr<ClientApplication>>& clients = m_helper.GetClients();
    for (std::size_t host = 0; host < clients.size(); ++host)
    {
        clients[host]->AssignStreams(CLIENT_STREAMS + host);
    }
}

void
Scenario::StopWhenIdle()
{
    const auto isDone = [](const Ptr<ClientApplication>& client) { return client->IsDone(); };
    const auto isIdle = [](const Ptr<ProxyApplication>& proxy) {
        const ProxyApplication::Activity activity = proxy->GetActivity();
        return activity.sessions + activity.fetches == 0;
    };
    if (std::all_of(m_helper.GetClients().begin(), m_helper.GetClients().end(), isDone) &&
        std::all_of(m_helper.GetProxies().begin(), m_helper.GetProxies().end(), isIdle))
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
            sent->first += event.cause.isViewer ? event.range.GetSize() : 0;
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
    for (std::size_t i = 0; Progress::IsOnTerminal() && i < m_helper.GetProxies().size(); ++i)
    {
        m_helper.GetProxies()[i]->TraceConnectWithoutContext("Send", show);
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
Scenario::WriteChunks(const std::string& path) const
{
    WriteFile(path, [this](std::ostream& out) { m_helper.GetMetrics()->WriteChunks(out); });
}

void
Scenario::Write(const std::string& folder) const
{
    const auto get = [this](const char* flag) { return m_settings.Get(flag); };
    std::vector<std::string> paragraphs{
        (m_settings.Has("trace") ? "A trace" : "The workload " + get("workload")) + " on the " +
            get("network") + " network. Cache: " + get("cache") + ". Prefetcher: " +
            get("prefetch") + ". Buffer: " + get("buffer") + ". Sharing: " + get("sharing") + '.',
        m_settings.DescribeChanges()};
    for (const std::string& reading : m_readings)
    {
        paragraphs.push_back("Read " + reading + '.');
    }
    m_helper.GetMetrics()->SetDescription(paragraphs);
    m_helper.GetMetrics()->Write(folder, m_references);
}

} // namespace ns3::streaming
