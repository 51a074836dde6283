// SPDX-License-Identifier: GPL-2.0-only

#include "graph.h"

#include <algorithm>
#include <queue>
#include <tuple>

namespace ns3::streaming
{

uint32_t
Graph::AddVertex()
{
    m_arcs.emplace_back();
    return m_arcs.size() - 1;
}

void
Graph::AddArc(uint32_t from, const Arc& arc)
{
    m_arcs.at(from).push_back(arc);
}

/// Dijkstra's algorithm. `cost` rates a path, given the rate of its last arc.
template <typename Cost>
std::vector<Graph::Path>
Graph::Search(const std::vector<uint32_t>& roots, Cost cost) const
{
    using Key = decltype(cost(Path(), 0.0));
    using Entry = std::pair<Key, uint32_t>;
    std::vector<Path> paths(m_arcs.size());
    std::vector<Key> keys(m_arcs.size());
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    for (uint32_t root : roots)
    {
        paths.at(root).root = root;
        keys[root] = cost(paths[root], paths[root].rate);
        open.emplace(keys[root], root);
    }
    while (!open.empty())
    {
        const auto [key, vertex] = open.top();
        open.pop();
        if (key != keys[vertex])
        {
            continue;
        }
        const Path here = paths[vertex];
        for (const Arc& arc : m_arcs[vertex])
        {
            const Path longer{here.root,
                              here.hops == 0 ? arc.label : here.first,
                              arc.label,
                              arc.rate < here.rate ? arc.label : here.narrowest,
                              here.hops + 1,
                              here.delay + arc.delay,
                              std::min(here.rate, arc.rate)};
            if (const Key next = cost(longer, arc.rate);
                paths[arc.to].root == NONE || next < keys[arc.to])
            {
                paths[arc.to] = longer;
                keys[arc.to] = next;
                open.emplace(next, arc.to);
            }
        }
    }
    return paths;
}

std::vector<Graph::Path>
Graph::FindShortest(const std::vector<uint32_t>& roots) const
{
    return Search(roots, [](const Path& path, double lastRate) {
        return std::tuple(path.delay, path.hops, -lastRate);
    });
}

std::vector<Graph::Path>
Graph::FindSecondShortest(const std::vector<uint32_t>& roots) const
{
    const std::vector<Path> nearest = FindShortest(roots);
    std::vector<Path> second(nearest.size());
    for (uint32_t root : roots)
    {
        const std::vector<Path> paths = FindShortest({root});
        for (std::size_t i = 0; i < paths.size(); ++i)
        {
            if (paths[i].root != NONE && root != nearest[i].root &&
                (second[i].root == NONE || std::tie(paths[i].delay, paths[i].hops) <
                                               std::tie(second[i].delay, second[i].hops)))
            {
                second[i] = paths[i];
            }
        }
    }
    return second;
}

std::vector<Graph::Path>
Graph::FindWidest(uint32_t root) const
{
    return Search({root}, [](const Path& path, double) {
        return std::tuple(-path.rate, path.hops, path.delay);
    });
}

} // namespace ns3::streaming
