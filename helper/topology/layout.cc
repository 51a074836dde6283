// SPDX-License-Identifier: GPL-2.0-only

#include "layout.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <iostream>
#include <numeric>

namespace ns3::streaming
{

namespace
{

uint32_t
AddNode(Layout& layout, const std::string& name)
{
    layout.map.nodes.push_back({name});
    return layout.map.nodes.size() - 1;
}

void
AddOrigins(Layout& layout, const TopologyOptions& options, uint32_t below)
{
    for (; layout.backbones < options.origins; ++layout.backbones)
    {
        layout.origins.push_back(
            AddNode(layout,
                    "origin" + (options.origins > 1 ? std::to_string(layout.backbones) : "")));
        layout.map.links.push_back(
            {layout.origins.back(), below, options.backboneRate, options.backboneDelay});
    }
}

Layout
LayOutOneProxy(const TopologyOptions& options)
{
    Layout layout;
    layout.hostSites = layout.proxies = {AddNode(layout, "proxy")};
    AddOrigins(layout, options, layout.proxies.front());
    return layout;
}

Layout
LayOutEdges(const TopologyOptions& options)
{
    Layout layout;
    const uint32_t hub = AddNode(layout, "hub");
    AddOrigins(layout, options, hub);
    const uint32_t router = AddNode(layout, "router");
    layout.map.links.push_back({hub, router, options.metroRate, options.metroDelay});
    for (uint32_t i = 0; i < options.edges; ++i)
    {
        layout.proxies.push_back(AddNode(layout, "edge" + std::to_string(i)));
        layout.map.links.push_back(
            {router, layout.proxies.back(), options.metroRate, options.metroDelay});
    }
    layout.hostSites = layout.proxies;
    layout.parent = options.parent ? std::optional(hub) : std::nullopt;
    return layout;
}

/// @return the node that reaches most others, and those with the least delay in all
uint32_t
FindCentre(const Layout& layout)
{
    const Graph graph = layout.GetGraph();
    std::vector<std::pair<uint32_t, double>> costs(layout.map.nodes.size());
    for (uint32_t node = 0; node < costs.size(); ++node)
    {
        for (const Graph::Path& path : graph.FindShortest({node}))
        {
            costs[node].first += path.root == Graph::NONE;
            costs[node].second += path.delay;
        }
    }
    return std::min_element(costs.begin(), costs.end()) - costs.begin();
}

/// Leaves out the nodes that the origin does not reach, as some of the Topology Zoo's maps have.
void
KeepReachable(Layout& layout, uint32_t origin)
{
    const std::vector<Graph::Path> paths = layout.GetGraph().FindShortest({origin});
    const NetworkMap whole = std::exchange(layout.map, {});
    std::vector<uint32_t> indices(paths.size(), Graph::NONE);
    for (uint32_t node = 0; node < paths.size(); ++node)
    {
        if (paths[node].root != Graph::NONE)
        {
            indices[node] = layout.map.nodes.size();
            layout.map.nodes.push_back(whole.nodes[node]);
        }
    }
    for (const NetworkMap::Link& link : whole.links)
    {
        if (indices[link.from] != Graph::NONE)
        {
            layout.map.links.push_back(
                {indices[link.from], indices[link.to], link.rate, link.delay});
        }
    }
    layout.origins = {indices[origin]};
    if (const std::size_t left = paths.size() - layout.map.nodes.size(); left > 0)
    {
        std::cerr << "warning: " << left << " of the map's " << paths.size()
                  << " nodes have no way to the origin, and are left out\n";
    }
}

/// @return `count` of the candidates, each the one that most shortens the way of all nodes to one
std::vector<uint32_t>
PlaceGreedily(const Layout& layout, std::vector<uint32_t> candidates, uint32_t count)
{
    const Graph graph = layout.GetGraph();
    std::vector<std::vector<float>> delays(layout.map.nodes.size());
    for (uint32_t candidate : candidates)
    {
        for (const Graph::Path& path : graph.FindShortest({candidate}))
        {
            delays[candidate].push_back(static_cast<float>(path.delay));
        }
    }
    const auto lesser = [](float a, float b) { return std::min(a, b); };
    std::vector<float> nearest(delays.size(), std::numeric_limits<float>::max());
    std::vector<uint32_t> chosen;
    while (chosen.size() < count)
    {
        std::vector<double> totals(candidates.size());
        std::transform(candidates.begin(),
                       candidates.end(),
                       totals.begin(),
                       [&](uint32_t candidate) {
                           return std::inner_product(nearest.begin(),
                                                     nearest.end(),
                                                     delays[candidate].begin(),
                                                     0.0,
                                                     std::plus<>(),
                                                     lesser);
                       });
        const auto best =
            candidates.begin() + (std::min_element(totals.begin(), totals.end()) - totals.begin());
        std::transform(nearest.begin(),
                       nearest.end(),
                       delays[*best].begin(),
                       nearest.begin(),
                       lesser);
        chosen.push_back(*best);
        candidates.erase(best);
    }
    return chosen;
}

uint32_t
FindSite(const NetworkMap& map, const std::string& flag, const std::string& name)
{
    try
    {
        return map.Find(name);
    }
    catch (const InputError& error)
    {
        throw InputError(flag + ": " + error.what());
    }
}

Layout
LayOutMap(const TopologyOptions& options)
{
    Layout layout;
    layout.map = options.map.value();
    KeepReachable(layout,
                  options.originAt.empty() ? FindCentre(layout)
                                           : FindSite(layout.map, "--originAt", options.originAt));
    layout.hostSites.resize(layout.map.nodes.size());
    std::iota(layout.hostSites.begin(), layout.hostSites.end(), 0);

    std::vector<uint32_t> free = layout.hostSites;
    free.erase(free.begin() + layout.origins.front());
    const auto take = [&](const std::string& flag, const std::string& name) {
        const uint32_t node = FindSite(layout.map, flag, name);
        const auto found = std::find(free.begin(), free.end(), node);
        if (found == free.end())
        {
            throw InputError(flag + ": " + name + " has " +
                             (node == layout.origins.front() ? "the origin" : "a proxy") +
                             " already");
        }
        free.erase(found);
        return node;
    };
    if (!options.parentAt.empty())
    {
        layout.parent = take("--parentAt", options.parentAt);
    }
    for (const std::string& name : options.proxiesAt)
    {
        layout.proxies.push_back(take("--proxiesAt", name));
    }
    if (options.proxiesAt.empty())
    {
        if (free.size() < std::max(options.proxyCount, 1U))
        {
            throw InputError("the map has only " + std::to_string(free.size()) +
                             " nodes left for proxies");
        }
        layout.proxies =
            options.proxyCount > 0 ? PlaceGreedily(layout, free, options.proxyCount) : free;
    }
    return layout;
}

} // namespace

Graph
Layout::GetGraph() const
{
    Graph graph(map.nodes.size());
    for (uint32_t i = 0; i < map.links.size(); ++i)
    {
        const NetworkMap::Link& link = map.links[i];
        graph.AddArc(link.from, {link.to, 2 * i, link.delay, link.rate});
        graph.AddArc(link.to, {link.from, 2 * i + 1, link.delay, link.rate});
    }
    return graph;
}

Layout
MakeLayout(const TopologyOptions& options)
{
    return options.map         ? LayOutMap(options)
           : options.edges > 0 ? LayOutEdges(options)
                               : LayOutOneProxy(options);
}

} // namespace ns3::streaming
