// SPDX-License-Identifier: GPL-2.0-only

#include "network-report.h"

#include "../report/network-drawing.h"
#include "node-label.h"
#include "plain-words.h"

#include "ns3/node-list.h"
#include "ns3/streaming-units.h"

namespace ns3::streaming
{

namespace
{

constexpr std::size_t MOST_DRAWN = 1000; ///< nodes
constexpr std::size_t MOST_ROWS = 100;

std::string
GetEnd(const LinkSummary& link)
{
    return link.to ? GetNodeName(*link.to) : "a shared medium";
}

double
GetHitRatio(const ProxySummary& proxy)
{
    return static_cast<double>(proxy.sentHitBytes) / std::max<uint64_t>(proxy.sentBytes, 1);
}

/// @return the links between each two nodes by the fullest of them, the lower id first
std::map<std::pair<uint32_t, uint32_t>, const LinkSummary*>
FindFullestByPair(const std::vector<LinkSummary>& links)
{
    std::map<std::pair<uint32_t, uint32_t>, const LinkSummary*> fullest;
    for (const LinkSummary& link : links)
    {
        if (link.to)
        {
            const LinkSummary*& known = fullest[std::minmax(link.from, *link.to)];
            known = !known || link.GetFullness() > known->GetFullness() ? &link : known;
        }
    }
    return fullest;
}

/// @return the nodes with their neighbours, but for branches with no server, which lead to hosts
std::map<uint32_t, std::set<uint32_t>>
FindCore(const std::vector<LinkSummary>& links, const std::set<uint32_t>& servers)
{
    std::map<uint32_t, std::set<uint32_t>> core;
    for (uint32_t server : servers)
    {
        core[server];
    }
    for (const LinkSummary& link : links)
    {
        if (link.to)
        {
            core[link.from].insert(*link.to);
        }
    }
    for (uint32_t start = 0; start < NodeList::GetNNodes(); ++start)
    {
        for (auto leaf = core.find(start);
             leaf != core.end() && leaf->second.size() <= 1 && servers.count(leaf->first) == 0;)
        {
            const auto label = NodeList::GetNode(leaf->first)->GetObject<NodeLabel>();
            if (label && !label->site.id.empty())
            {
                break; // A map is drawn whole.
            }
            const auto next = leaf->second.empty() ? core.end() : core.find(*leaf->second.begin());
            if (next != core.end())
            {
                next->second.erase(leaf->first);
            }
            core.erase(std::exchange(leaf, next));
        }
    }
    return core;
}

NetworkDrawing
Draw(const Recording& recording,
     const std::vector<ProxySummary>& proxies,
     const std::vector<LinkSummary>& links)
{
    std::set<uint32_t> servers(recording.originNodes.begin(), recording.originNodes.end());
    for (const ProxySummary& proxy : proxies)
    {
        servers.insert(proxy.node);
    }
    NetworkDrawing drawing;
    std::map<uint32_t, std::size_t> indices;
    for (const auto& [node, neighbours] : FindCore(links, servers))
    {
        indices[node] = drawing.vertices.size();
        const auto label = NodeList::GetNode(node)->GetObject<NodeLabel>();
        drawing.vertices.push_back({GetNodeName(node), "", NetworkDrawing::ROUTER, 0, {}});
        if (label && label->site.place)
        {
            drawing.vertices.back().place = {label->site.place->longitude,
                                             label->site.place->latitude};
        }
    }
    for (const ProxySummary& proxy : proxies)
    {
        NetworkDrawing::Vertex& vertex = drawing.vertices[indices.at(proxy.node)];
        vertex.role = NetworkDrawing::PROXY;
        vertex.filled = GetHitRatio(proxy);
        vertex.note =
            proxy.sentBytes > 0 ? FormatNumber(100 * vertex.filled, 0) + "% hits" : "unused";
    }
    for (uint32_t origin : recording.originNodes)
    {
        drawing.vertices[indices.at(origin)].role = NetworkDrawing::ORIGIN;
    }
    for (const auto& [ends, link] : FindFullestByPair(links))
    {
        if (indices.count(ends.first) > 0 && indices.count(ends.second) > 0)
        {
            drawing.edges.push_back(
                {indices[ends.first],
                 indices[ends.second],
                 link->GetFullness(),
                 GetNodeName(link->from) + " to " + GetEnd(*link) +
                     (link->meanRate ? ": " + FormatBitRate(*link->meanRate) : "") +
                     (link->capacity ? " of " + FormatBitRate(*link->capacity) : "")});
        }
    }
    return drawing;
}

void
AddFullestLinks(HtmlPage& page, std::vector<LinkSummary> links)
{
    constexpr std::size_t MOST_LINKS = 10;
    std::stable_sort(links.begin(), links.end(), [](const LinkSummary& a, const LinkSummary& b) {
        return a.GetFullness() > b.GetFullness();
    });
    std::vector<std::vector<std::string>> rows{
        {"from", "to", "capacity", "mean load", "of capacity", "peak second", "drops"}};
    for (const LinkSummary& link : links)
    {
        if (rows.size() <= MOST_LINKS && link.GetFullness() > 0.0)
        {
            rows.push_back({GetNodeName(link.from),
                            GetEnd(link),
                            FormatBitRate(link.capacity.value_or(0)),
                            FormatBitRate(link.meanRate.value_or(0)),
                            FormatPercent(link.GetFullness().value_or(0)),
                            FormatBitRate(link.peakRate.value_or(0)),
                            link.drops ? std::to_string(*link.drops) : ""});
        }
    }
    if (rows.size() > 1)
    {
        page.AddParagraph("The fullest links; links.csv has all.");
        page.AddTable(rows);
    }
}

void
AddProxies(HtmlPage& page, const std::vector<ProxySummary>& proxies)
{
    std::vector<std::vector<std::string>> rows{{"proxy", "viewings", "fetched", "sent", "hits"}};
    for (std::size_t i = 0; i < std::min(proxies.size(), MOST_ROWS); ++i)
    {
        const ProxySummary& proxy = proxies[i];
        rows.push_back({GetNodeName(proxy.node),
                        std::to_string(proxy.viewings),
                        FormatBytes(proxy.backboneBytes),
                        FormatBytes(proxy.sentBytes),
                        proxy.sentBytes > 0 ? FormatPercent(GetHitRatio(proxy)) : ""});
    }
    page.AddParagraph(proxies.size() > MOST_ROWS ? "The first proxies; proxies.csv has all."
                                                 : "The proxies; proxies.csv has more of each.");
    page.AddTable(rows);
}

} // namespace

void
AddNetwork(HtmlPage& page, const Recording& recording, const std::vector<LinkSummary>& links)
{
    if (links.empty())
    {
        return;
    }
    page.AddHeading("The network");
    const std::vector<ProxySummary> proxies = recording.GetProxies();
    if (const NetworkDrawing drawing = Draw(recording, proxies, links);
        !drawing.edges.empty() && drawing.vertices.size() <= MOST_DRAWN)
    {
        page.AddDrawing(
            "network",
            drawing.ToSvg(),
            "A link's width and figure are its mean load over its capacity, in the fuller "
            "direction. A square is an origin. A circle is a proxy, filled by the share "
            "of hits in what it sent. Hosts and shared media are left out.");
    }
    AddFullestLinks(page, links);
    if (proxies.size() > 1)
    {
        AddProxies(page, proxies);
    }
}

} // namespace ns3::streaming
