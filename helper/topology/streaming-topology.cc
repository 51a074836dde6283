// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-topology.h"

#include "../../model/network/path-window.h"
#include "../metrics/node-label.h"
#include "wiring.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/integer.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/pointer.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

/// @return the options, with what follows from others filled in
TopologyOptions
Complete(TopologyOptions o)
{
    if ((o.hosts == 0 && !o.map) || o.origins == 0)
    {
        throw InputError("a topology needs a host and an origin");
    }
    if (o.map && (o.edges > 0 || o.origins > 1 || o.backboneSchedule || o.crossFlows > 0))
    {
        throw InputError("a map has one origin, and no edges or backbone");
    }
    if (o.parent && o.edges == 0 && (!o.map || o.parentAt.empty()))
    {
        throw InputError("a parent needs edges, or a node of a map");
    }
    o.shape = o.backboneOnly || o.map ? TopologyOptions::STAR : o.shape;
    if (o.shape == TopologyOptions::LAN && (o.accessSchedule || !o.accessSchedules.empty()))
    {
        throw InputError("a LAN cannot follow a rate file; use the tree or the star");
    }
    o.backboneRate = o.backboneSchedule ? o.backboneSchedule->GetMeanRate() : o.backboneRate;
    o.accessRate = o.accessSchedule            ? o.accessSchedule->GetMeanRate()
                   : o.accessSchedules.empty() ? o.accessRate
                                               : 0;
    for (const RateSchedule& schedule : o.accessSchedules)
    {
        o.accessRate = std::max(o.accessRate, schedule.GetMeanRate());
    }
    return o;
}

template <typename Policy>
void
SetScheme(ProxyApplication& proxy, const std::string& slot, const std::string& name)
{
    proxy.SetAttribute(
        slot,
        PointerValue(ObjectFactory(FindScheme(Policy::GetTypeId(), name).GetName()).Create()));
}

void
SetUpParent(ProxyApplication& parent, const ParentOptions& options)
{
    SetScheme<CachePolicy>(parent, "Cache", options.cache);
    SetScheme<PrefetchPolicy>(parent, "Prefetch", options.prefetch);
    SetScheme<BufferPolicy>(parent, "Buffer", options.buffer);
    SetScheme<SharingPolicy>(parent, "Sharing", options.sharing);
    for (const auto& [name, size] :
         {std::pair{"CacheSize", options.cacheSize}, {"MemorySize", options.memorySize}})
    {
        // A mistake should be thrown now, since nothing can be once the proxy starts.
        ParseSize(size, 0);
        parent.SetAttribute(name, StringValue(size));
    }
}

} // namespace

std::optional<RateSchedule>
TopologyOptions::GetAccessSchedule(uint32_t host) const
{
    const auto schedule =
        accessSchedules.empty() ? accessSchedule : accessSchedules[host % accessSchedules.size()];
    if (!schedule || !offsetStream)
    {
        return schedule ? std::optional(schedule->StartAt(accessOffset)) : std::nullopt;
    }
    const auto random =
        CreateObjectWithAttributes<UniformRandomVariable>("Stream",
                                                          IntegerValue(*offsetStream + host));
    return schedule->StartAt(random->GetValue(0, schedule->GetLength()));
}

class Topology::Implementation
{
  public:
    explicit Implementation(const TopologyOptions& given)
        : options(Complete(given)),
          layout(MakeLayout(options)),
          wiring(layout, CountHosts())
    {
        for (uint32_t origin : layout.origins)
        {
            origins.Add(wiring.sites.Get(origin));
        }
    }

    /// How a proxy fetches from a server.
    struct Pipe
    {
        uint32_t connections;
        uint32_t window; ///< of each; 0 to leave it to the server
    };

    uint32_t GetWindow(const NetworkMap::Link& narrowest, double delay) const
    {
        return std::min<double>(
            GetFullWindow(narrowest.rate,
                          2 * delay,
                          wiring.GetQueueBytes(narrowest.rate, narrowest.delay)),
            1 << 28);
    }

    Pipe FitPipe(const Graph::Path& path, double fastest) const;
    void InstallServers(StreamingHelper& helper, Applications& applications) const;
    void InstallClients(StreamingHelper& helper, Applications& applications) const;
    void AddCrossTraffic() const;

    TopologyOptions options;
    const Layout layout;
    const Wiring wiring;
    NodeContainer origins;

  private:
    const TopologyOptions& CountHosts()
    {
        options.hosts = options.hosts > 0 ? options.hosts : layout.hostSites.size();
        return options;
    }
};

/// @param fastest the highest bit rate of an object
Topology::Implementation::Pipe
Topology::Implementation::FitPipe(const Graph::Path& path, double fastest) const
{
    const TopologyOptions& o = options;
    const auto count = [&o](double wanted) -> uint32_t {
        return o.connections > 0 ? o.connections : std::clamp(wanted, 1.0, 256.0);
    };
    // On a map each proxy has another path, so a server fits each connection's window.
    if (o.map)
    {
        return {count(std::ceil(path.rate / 8 * 2 * path.delay /
                                (o.tcpWindow > 0 ? o.tcpWindow : PathWindow::LARGEST))),
                o.tcpWindow};
    }
    // ns-3's TCP walks its whole window for each segment, so a long fat path gets several
    // connections, each still many times faster than any object plays.
    const uint32_t whole = GetWindow(layout.map.links[path.narrowest / 2], path.delay);
    const double ample = o.tcpWindow > 0
                             ? o.tcpWindow
                             : std::max(128.0 * o.packetSize, 16 * fastest / 8 * 2 * path.delay);
    const uint32_t connections = count(std::floor(whole / ample));
    return {connections, o.tcpWindow > 0 ? o.tcpWindow : std::max(whole / connections, 1U)};
}

void
Topology::Implementation::InstallServers(StreamingHelper& helper, Applications& applications) const
{
    double fastest = 0;
    for (const MediaObject& object : helper.GetWorkload().catalog->GetObjects())
    {
        fastest = std::max(fastest, object.GetBitRate());
    }
    const bool hasBackups = options.originBackups || options.edges > 0 || options.map;
    // @return the proxies on `nodes`, and the window for their servers
    const auto install = [&](const std::vector<uint32_t>& nodes,
                             const std::vector<uint32_t>& servers) {
        const std::vector<Graph::Path> paths = layout.GetGraph().FindShortest({servers.front()});
        std::vector<Ptr<ProxyApplication>> proxies;
        for (uint32_t node : nodes)
        {
            helper.SetProxyAttribute("Connections",
                                     UintegerValue(FitPipe(paths[node], fastest).connections));
            const auto proxy =
                proxies.emplace_back(helper.InstallProxy(wiring.sites.Get(node),
                                                         wiring.GetAddress(servers.front(), node)));
            for (std::size_t i = 1; proxy && i < servers.size(); ++i)
            {
                proxy->AddUpstream(wiring.GetAddress(servers[i], node));
            }
            for (auto origin = layout.origins.begin();
                 proxy && hasBackups && origin != layout.origins.end();
                 ++origin)
            {
                proxy->AddBackup(wiring.GetAddress(*origin, node));
            }
        }
        return std::pair(proxies, FitPipe(paths[nodes.front()], fastest).window);
    };
    if (options.tcpWindow > 0)
    {
        helper.SetProxyAttribute("TcpWindow", UintegerValue(options.tcpWindow));
    }
    uint32_t window = 0;
    std::tie(applications.proxies, window) =
        install(layout.proxies, layout.parent ? std::vector{*layout.parent} : layout.origins);
    applications.proxy = applications.proxies.front();
    for (const Ptr<ProxyApplication>& proxy : applications.proxies)
    {
        // Its own window is for its clients, which share links with others only on a map, or as
        // siblings.
        if (UintegerValue own; proxy && !options.map && !options.hashedSiblings &&
                               proxy->GetAttributeFailSafe("TcpWindow", own) && own.Get() == 0)
        {
            proxy->SetAttribute("TcpWindow", UintegerValue(PathWindow::LARGEST));
        }
    }
    if (layout.parent)
    {
        const auto [parents, above] = install({*layout.parent}, layout.origins);
        applications.parent = parents.front();
        if (applications.parent)
        {
            SetUpParent(*applications.parent, options.parent.value_or(ParentOptions()));
            applications.parent->SetAttribute("TcpWindow", UintegerValue(window));
        }
        window = above;
    }
    helper.SetOriginAttribute("TcpWindow", UintegerValue(window));
    for (auto origin = origins.Begin(); origin != origins.End(); ++origin)
    {
        applications.origins.push_back(helper.InstallOrigin(*origin));
    }
    if (options.hashedSiblings)
    {
        helper.MakeSiblings();
    }
}

void
Topology::Implementation::InstallClients(StreamingHelper& helper, Applications& applications) const
{
    const TopologyOptions& o = options;
    const std::vector<MediaObject>& objects = helper.GetWorkload().catalog->GetObjects();
    const bool hasTitles =
        std::any_of(objects.begin(), objects.end(), [](const MediaObject& object) {
            return object.title != nullptr;
        });
    const std::vector<Graph::Path> paths = layout.GetGraph().FindShortest(layout.proxies);
    const std::vector<Graph::Path> second =
        o.map ? layout.GetGraph().FindSecondShortest(layout.proxies) : std::vector<Graph::Path>{};
    for (uint32_t host = 0; host < o.hosts; ++host)
    {
        const uint32_t site = layout.hostSites[host % layout.hostSites.size()];
        const uint32_t proxy = paths[site].root;
        const Ptr<Node> node = o.backboneOnly ? wiring.sites.Get(site) : wiring.hosts.Get(host);
        const Ptr<ClientApplication> client = applications.clients.emplace_back(
            (o.backboneOnly && site == proxy
                 ? helper.AttachClients(node)
                 : helper.InstallClients(node, wiring.GetAddress(proxy, site)))
                .front());
        if (client && layout.proxies.size() > 1)
        {
            const uint32_t backup =
                o.map ? second[site].root : layout.proxies[(host + 1) % layout.proxies.size()];
            o.backboneOnly && !o.map ? client->AttachBackup(wiring.sites.Get(backup))
                                     : client->AddBackup(wiring.GetAddress(backup, site));
        }
        // Fixed-rate players get the same links as the adaptive ones that they are compared with.
        if (client && o.backboneOnly && !o.map && hasTitles)
        {
            client->SetAttachedRate(o.GetAccessSchedule(host).value_or(
                RateSchedule(std::vector<RateStep>{{0, o.accessRate}})));
        }
    }
}

void
Topology::Implementation::AddCrossTraffic() const
{
    constexpr uint16_t PORT = 9;
    // ns-3's defaults would give the competitors small segments and a small window.
    const uint32_t window = GetWindow(layout.map.links.front(), options.backboneDelay);
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(options.packetSize));
    Config::SetDefault("ns3::TcpSocket::SndBufSize", UintegerValue(window));
    Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(2 * window));
    PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), PORT))
        .Install(wiring.links.front().Get(1)->GetNode());
    for (uint32_t flow = 0; flow < options.crossFlows; ++flow)
    {
        const NetDeviceContainer& link = wiring.links[flow % layout.backbones];
        BulkSendHelper sender("ns3::TcpSocketFactory",
                              InetSocketAddress(GetDeviceAddress(link.Get(1)), PORT));
        sender.SetAttribute("SendSize", UintegerValue(options.packetSize));
        sender.Install(link.Get(0)->GetNode());
    }
}

Topology::Topology(const TopologyOptions& options)
    : m_implementation(std::make_shared<const Implementation>(options))
{
}

Topology::Applications
Topology::Install(StreamingHelper& helper) const
{
    const TopologyOptions& options = m_implementation->options;
    helper.SetPacketSize(options.packetSize);
    if (options.backboneSchedule && options.edges == 0)
    {
        helper.GetMetrics()->SetBackboneCapacity(*options.backboneSchedule);
    }
    Applications applications;
    m_implementation->InstallServers(helper, applications);
    m_implementation->InstallClients(helper, applications);
    if (options.crossFlows > 0)
    {
        m_implementation->AddCrossTraffic();
    }
    return applications;
}

int64_t
Topology::AssignStreams(int64_t stream)
{
    return m_implementation->wiring.AssignStreams(stream);
}

const NodeContainer&
Topology::GetOrigins() const
{
    return m_implementation->origins;
}

Ptr<Node>
Topology::GetProxy() const
{
    return m_implementation->wiring.sites.Get(m_implementation->layout.proxies.front());
}

const NodeContainer&
Topology::GetHosts() const
{
    return m_implementation->wiring.hosts;
}

Ptr<Node>
Topology::GetNode(const std::string& name) const
{
    const NodeContainer& all = m_implementation->wiring.all;
    const auto found = std::find_if(all.Begin(), all.End(), [&name](const Ptr<Node>& node) {
        return GetNodeName(node->GetId()) == name;
    });
    if (found == all.End())
    {
        throw InputError("the topology has no node '" + name + "'");
    }
    return *found;
}

const std::vector<NetDeviceContainer>&
Topology::GetLinks() const
{
    return m_implementation->wiring.links;
}

uint32_t
Topology::GetBackboneWindow() const
{
    const TopologyOptions& options = m_implementation->options;
    return m_implementation->GetWindow({0, 0, options.backboneRate, options.backboneDelay},
                                       options.backboneDelay);
}

Ipv4Address
Topology::GetAddress(std::size_t link, uint32_t end) const
{
    return GetDeviceAddress(GetLinks().at(link).Get(end));
}

} // namespace ns3::streaming
