// SPDX-License-Identifier: GPL-2.0-only

#include "../model/network/devices.h"
#include "../model/network/endpoint.h"
#include "metrics/node-label.h"
#include "streaming-helper.h"

#include "ns3/streaming-input-error.h"

#include <set>

namespace ns3::streaming
{

// The part of StreamingHelper that finds the ways to the proxies that hosts use.

std::vector<StreamingHelper::ProxySite>
StreamingHelper::ListEdges() const
{
    const std::map<Ipv4Address, uint32_t> nodes = ListNodesByAddress();
    std::set<std::pair<uint32_t, uint16_t>> parents;
    for (const ProxySite& site : m_proxySites)
    {
        const InetSocketAddress upstream =
            ToIpv4Endpoint(site.upstream, DEFAULT_PORT, "the proxy's upstream");
        const auto found = nodes.find(upstream.GetIpv4());
        parents.emplace(
            found == nodes.end() ? site.node : found->second,
            found != nodes.end() || upstream.GetIpv4().IsLocalhost() ? upstream.GetPort() : 0);
    }
    std::set<uint32_t> taken;
    std::vector<ProxySite> edges;
    for (const ProxySite& site : m_proxySites)
    {
        if (parents.count({site.node, site.port}) == 0 && taken.insert(site.node).second)
        {
            edges.push_back(site);
        }
    }
    return edges;
}

std::vector<Ptr<ClientApplication>>
StreamingHelper::InstallClientsAtNearestProxy(const NodeContainer& hosts)
{
    std::map<uint32_t, uint16_t> ports;
    std::vector<uint32_t> roots;
    for (const ProxySite& site : ListEdges())
    {
        ports[site.node] = site.port;
        roots.push_back(site.node);
    }
    const NetworkGraph graph;
    const std::vector<Graph::Path> paths = graph.FindShortest(roots);
    for (auto host = hosts.Begin(); host != hosts.End(); ++host)
    {
        if (paths[(*host)->GetId()].root == Graph::NONE)
        {
            throw InputError("no links lead from node " + GetNodeName((*host)->GetId()) +
                             " to a proxy; make them and install the proxies first");
        }
    }
    const auto getAddress = [&](const Graph::Path& path) {
        return InetSocketAddress(graph.GetRootAddress(path), ports[path.root]);
    };
    const std::vector<Graph::Path> backups = graph.FindSecondShortest(roots);
    std::vector<Ptr<ClientApplication>> clients;
    for (auto host = hosts.Begin(); host != hosts.End(); ++host)
    {
        const uint32_t node = (*host)->GetId();
        clients.push_back(InstallClients(*host, getAddress(paths[node])).front());
        if (clients.back() && backups[node].root != Graph::NONE)
        {
            clients.back()->AddBackup(getAddress(backups[node]));
        }
    }
    return clients;
}

void
StreamingHelper::MakeSiblings()
{
    const std::vector<ProxySite> edges = ListEdges();
    const NetworkGraph graph;
    std::vector<std::vector<Address>> siblings(edges.size());
    for (const ProxySite& home : edges)
    {
        const std::vector<Graph::Path> paths = graph.FindShortest({home.node});
        for (std::size_t i = 0; i < edges.size(); ++i)
        {
            const Graph::Path& path = paths[edges[i].node];
            if (path.root == Graph::NONE)
            {
                throw InputError("no links lead from the proxy on node " +
                                 GetNodeName(edges[i].node) + " to its sibling on " +
                                 GetNodeName(home.node));
            }
            siblings[i].emplace_back(InetSocketAddress(graph.GetRootAddress(path), home.port));
        }
    }
    for (uint32_t i = 0; i < edges.size(); ++i)
    {
        if (edges[i].proxy)
        {
            edges[i].proxy->SetSiblings(siblings[i], i);
        }
    }
}

} // namespace ns3::streaming
