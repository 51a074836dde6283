// SPDX-License-Identifier: GPL-2.0-only

#include "gml.h"
#include "map-file.h"
#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iostream>
#include <map>
#include <set>

namespace ns3::streaming
{

namespace
{

constexpr double LEAST_RATE = 1e3; ///< bit/s
constexpr double HIGHEST_RATE = 1e15;
constexpr double LONGEST_DELAY = 10; ///< seconds; TCP could not connect over much more

/// Takes a file's nodes and links, and checks what both kinds of file must keep to.
class MapDraft
{
  public:
    MapDraft(const std::string& name, double rate, double scale)
        : m_name(name),
          m_rate(rate),
          m_scale(scale)
    {
    }

    [[noreturn]] void Refuse(std::size_t line, const std::string& cause) const
    {
        throw InputError(m_name + ':' + std::to_string(line) + ": " + cause);
    }

    std::optional<uint32_t> Find(const std::string& id) const
    {
        const auto found = m_byId.find(id);
        return found == m_byId.end() ? std::nullopt : std::optional(found->second);
    }

    uint32_t AddNode(std::size_t line, const NetworkMap::Site& node)
    {
        if (map.nodes.size() == NetworkMap::MAX_NODES)
        {
            Refuse(line,
                   "there are more nodes than the limit of " +
                       std::to_string(NetworkMap::MAX_NODES));
        }
        if (!m_byId.emplace(node.id, map.nodes.size()).second)
        {
            Refuse(line, "another node has the id " + node.id.substr(0, 40));
        }
        map.nodes.push_back(node);
        return map.nodes.size() - 1;
    }

    void AddLink(std::size_t line,
                 uint32_t from,
                 uint32_t to,
                 std::optional<double> rate,
                 double delay)
    {
        if (map.links.size() == NetworkMap::MAX_LINKS)
        {
            Refuse(line,
                   "there are more links than the limit of " +
                       std::to_string(NetworkMap::MAX_LINKS));
        }
        if (rate && (*rate < LEAST_RATE || *rate > HIGHEST_RATE))
        {
            Refuse(line,
                   "the link's rate is not from 1 kbit/s to 1,000 Tbit/s; is its unit right?");
        }
        if (delay > LONGEST_DELAY)
        {
            Refuse(line, "the link's delay is over 10 s; is its unit right?");
        }
        if (from == to)
        {
            ++m_loops;
            return;
        }
        if (!rate)
        {
            m_unrated.push_back(line);
        }
        map.links.push_back({from, to, rate ? *rate * m_scale : m_rate, delay});
    }

    NetworkMap Finish(std::ostream& warnings)
    {
        if (map.links.empty())
        {
            Refuse(1, "the map has no link between two nodes");
        }
        if (!m_unrated.empty() && m_rate == 0)
        {
            Refuse(m_unrated.front(),
                   std::to_string(m_unrated.size()) + " of " + std::to_string(map.links.size()) +
                       " links have no rate, this one first; give them one with --mapRate");
        }
        if (m_loops > 0)
        {
            doubts.push_back("links from a node to itself are left out (" +
                             std::to_string(m_loops) + ')');
        }
        WarnOfFile(warnings, m_name, doubts);
        MakeNamesUnique();
        return std::move(map);
    }

    NetworkMap map;
    std::vector<std::string> doubts;

  private:
    void MakeNamesUnique()
    {
        std::map<std::string, uint32_t> uses;
        for (const NetworkMap::Site& node : map.nodes)
        {
            ++uses[node.name];
        }
        for (NetworkMap::Site& node : map.nodes)
        {
            if (uses[node.name] > 1)
            {
                // The longer name could be another's label.
                do
                {
                    node.name += '#' + node.id;
                } while (!uses.emplace(node.name, 1).second);
            }
        }
    }

    const std::string& m_name;
    const double m_rate;
    const double m_scale; ///< of the rates in the file
    std::map<std::string, uint32_t> m_byId;
    std::vector<std::size_t> m_unrated; ///< their lines
    std::size_t m_loops{0};
};

/// @return the delay of light in a fibre along the great circle, in seconds
double
GetDelay(const NetworkMap::Place& a, const NetworkMap::Place& b)
{
    constexpr double EARTH_RADIUS = 6371; // km
    constexpr double PER_KM = 5e-6;
    constexpr double LEAST = 1e-4;
    const auto haversine = [](double degrees) { return (1 - std::cos(degrees * M_PI / 180)) / 2; };
    const double share = haversine(a.latitude - b.latitude) +
                         std::cos(a.latitude * M_PI / 180) * std::cos(b.latitude * M_PI / 180) *
                             haversine(a.longitude - b.longitude);
    return std::max(2 * EARTH_RADIUS * std::asin(std::sqrt(std::clamp(share, 0.0, 1.0))) * PER_KM,
                    LEAST);
}

/// NetworkX puts large whole numbers in quotes, so a string may hold one too.
std::optional<double>
FindNumber(const MapDraft& draft, const Gml& list, const std::string& key)
{
    const Gml* item = list.Find(key);
    if (!item)
    {
        return std::nullopt;
    }
    const char* end = item->text.data() + item->text.size();
    double number = 0;
    const auto [stop, error] =
        std::from_chars(item->text.data() + (item->text[0] == '+'), end, number);
    if (stop != end || error != std::errc() || !std::isfinite(number))
    {
        draft.Refuse(item->line, key + " '" + item->text.substr(0, 40) + "' is not a number");
    }
    return number;
}

const Gml&
GetItem(const MapDraft& draft, const Gml& list, const std::string& key)
{
    const Gml* item = list.Find(key);
    if (!item || item->text.empty())
    {
        draft.Refuse(list.line, "the " + list.key + " has no " + key);
    }
    return *item;
}

void
ReadGmlNode(MapDraft& draft, const Gml& node)
{
    const std::string& id = GetItem(draft, node, "id").text;
    const Gml* label = node.Find("label");
    const std::string name(label ? Trim(label->text) : "");
    const std::optional<double> latitude = FindNumber(draft, node, "Latitude");
    const std::optional<double> longitude = FindNumber(draft, node, "Longitude");
    if (std::abs(latitude.value_or(0)) > 90 || std::abs(longitude.value_or(0)) > 360)
    {
        draft.Refuse(node.line, "the node's Latitude and Longitude are no place on Earth");
    }
    draft.AddNode(node.line,
                  {name.empty() ? id : name,
                   id,
                   latitude && longitude ? std::optional(NetworkMap::Place{*latitude, *longitude})
                                         : std::nullopt});
}

/// @return whether both its ends have a place
bool
ReadGmlEdge(MapDraft& draft, const Gml& edge)
{
    constexpr double UNKNOWN_DELAY = 1e-3;
    const auto getEnd = [&](const std::string& key) {
        const Gml& end = GetItem(draft, edge, key);
        const std::optional<uint32_t> node = draft.Find(end.text);
        if (!node)
        {
            draft.Refuse(end.line, "no node has the id " + end.text.substr(0, 40));
        }
        return *node;
    };
    const uint32_t from = getEnd("source");
    const uint32_t to = getEnd("target");
    const auto& a = draft.map.nodes[from].place;
    const auto& b = draft.map.nodes[to].place;
    draft.AddLink(edge.line,
                  from,
                  to,
                  FindNumber(draft, edge, "LinkSpeedRaw"),
                  a && b ? GetDelay(*a, *b) : UNKNOWN_DELAY);
    return from == to || (a && b);
}

void
ReadGml(MapDraft& draft, const Gml& file)
{
    const Gml* graph = file.Find("graph");
    if (!graph || !graph->isList)
    {
        draft.Refuse(graph ? graph->line : 1, "there is no list 'graph'");
    }
    for (const Gml& item : file.items)
    {
        if (item.key == "graph" && &item != graph)
        {
            draft.Refuse(item.line, "there is a second graph");
        }
    }
    if (FindNumber(draft, *graph, "directed").value_or(0) != 0)
    {
        draft.Refuse(graph->Find("directed")->line,
                     "the graph is directed, and a map's links go both ways");
    }
    for (const Gml& item : graph->items)
    {
        if (item.key == "node")
        {
            ReadGmlNode(draft, item);
        }
    }
    std::size_t unplaced = 0;
    for (const Gml& item : graph->items)
    {
        unplaced += item.key == "edge" && !ReadGmlEdge(draft, item);
    }
    if (unplaced > 0)
    {
        draft.doubts.push_back(
            std::to_string(unplaced) + " of " + std::to_string(draft.map.links.size()) +
            " links have an end without Latitude and Longitude, and so get a delay of 1 ms");
    }
}

void
ReadTable(MapDraft& draft, TableReader table)
{
    enum Column : std::size_t
    {
        FROM,
        TO,
        RATE,
        DELAY,
    };

    for (const auto& [column, heading] : {std::pair{RATE, "rate_mbps"}, {DELAY, "delay_ms"}})
    {
        if (table.HasColumn(column) && !table.GetUnit(column))
        {
            table.Refuse(std::string("a heading has no known unit; write it like ") + heading);
        }
    }
    const auto getEnd = [&](Column column) {
        const std::string& name = table.GetText(column);
        const std::optional<uint32_t> known = draft.Find(name);
        return known ? *known : draft.AddNode(table.GetLine(), {name, name});
    };
    while (table.Next())
    {
        const uint32_t from = getEnd(FROM);
        const uint32_t to = getEnd(TO);
        std::optional<double> rate;
        if (table.Has(RATE))
        {
            rate = table.GetQuantity(RATE);
        }
        draft.AddLink(table.GetLine(), from, to, rate, table.GetQuantity(DELAY));
    }
    draft.doubts = table.GetDoubts();
    // A table does not list its nodes, so a slip in a name makes a new one.
    std::map<std::string, std::string> spellings;
    for (const NetworkMap::Site& node : draft.map.nodes)
    {
        const auto [first, isNew] =
            spellings.emplace(ToLower(node.name.substr(0, node.name.find_last_not_of(".,;") + 1)),
                              node.name);
        if (!isNew)
        {
            draft.doubts.push_back("'" + first->second + "' and '" + node.name +
                                   "' are taken for two nodes");
            break;
        }
    }
}

} // namespace

uint32_t
NetworkMap::Find(const std::string& name) const
{
    constexpr std::size_t MOST_LISTED = 50;
    for (const auto key : {&Site::name, &Site::id})
    {
        const auto found = std::find_if(nodes.begin(), nodes.end(), [&](const Site& node) {
            return node.*key == name;
        });
        if (found != nodes.end())
        {
            return found - nodes.begin();
        }
    }
    std::vector<std::string> names(std::min(nodes.size(), MOST_LISTED));
    std::transform(nodes.begin(),
                   nodes.begin() + names.size(),
                   names.begin(),
                   [](const Site& node) { return node.name; });
    throw InputError("the map has no node '" + name + "'; it has " + Join(names, ", ") +
                     (nodes.size() > names.size() ? " and more" : ""));
}

NetworkMap
ParseMap(std::string text,
         const std::string& name,
         double rate,
         const TableFormat& format,
         std::ostream& warnings)
{
    MapDraft draft(name, rate, format.rateScale);
    const std::size_t first = text.find_first_not_of(" \t\n");
    if (first != text.npos && text[first] == '<')
    {
        draft.Refuse(1,
                     std::string(text.find("<graphml") == text.npos ? "XML" : "GraphML") +
                         " is not read; the Topology Zoo has each map as GML too, and NetworkX "
                         "converts with write_gml");
    }
    if (LooksLikeGml(text, name))
    {
        ReadGml(draft, ParseGml(text, name));
    }
    else
    {
        ReadTable(
            draft,
            TableReader(std::move(text),
                        name,
                        {{{"from", "source", "src"}, ColumnSpec::TEXT, true},
                         {{"to", "target", "dst", "destination"}, ColumnSpec::TEXT, true},
                         {{"rate", "bandwidth", "capacity", "speed"}, ColumnSpec::RATE, false},
                         {{"delay", "latency"}, ColumnSpec::TIME, true}},
                        format));
    }
    return draft.Finish(warnings);
}

NetworkMap
ReadMap(const std::string& path, double rate, const TableFormat& format)
{
    return ParseMap(ReadTextFile(path), path, rate, format, std::cerr);
}

} // namespace ns3::streaming
