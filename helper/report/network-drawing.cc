// SPDX-License-Identifier: GPL-2.0-only

#include "network-drawing.h"

#include "html-page.h"

#include "ns3/streaming-units.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <sstream>

namespace ns3::streaming
{

namespace
{

using Point = NetworkDrawing::Point;
using Neighbours = std::vector<std::vector<std::size_t>>;

constexpr double WIDTH = 860;
constexpr double MARGIN = 80;
constexpr double RADIUS = 9;
constexpr double ROW = 56;               ///< for a mark and its two lines
constexpr std::size_t MOST_LABELED = 60; ///< vertices

/// Columns by hops from an origin, and a row for each leaf of the tree that those hops make.
std::vector<Point>
PlaceAsTree(const NetworkDrawing& drawing, const Neighbours& neighbours)
{
    const std::size_t count = neighbours.size();
    std::vector<std::size_t> starts(count);
    std::iota(starts.begin(), starts.end(), 0);
    std::stable_sort(starts.begin(), starts.end(), [&](std::size_t a, std::size_t b) {
        return drawing.vertices[a].role > drawing.vertices[b].role;
    });
    std::vector<Point> points(count, {-1, 0});
    Neighbours children(count);
    double rows = 0;
    const std::function<double(std::size_t)> place = [&](std::size_t vertex) {
        double sum = 0;
        for (std::size_t child : children[vertex])
        {
            sum += place(child);
        }
        return points[vertex].y = children[vertex].empty() ? rows++ : sum / children[vertex].size();
    };
    double columns = 1;
    for (std::size_t start : starts)
    {
        if (points[start].x >= 0)
        {
            continue;
        }
        points[start].x = 0;
        std::vector<std::size_t> reached{start};
        for (std::size_t i = 0; i < reached.size(); ++i)
        {
            const std::size_t vertex = reached[i];
            for (std::size_t next : neighbours[vertex])
            {
                if (points[next].x < 0)
                {
                    points[next].x = points[vertex].x + 1;
                    columns = std::max(columns, points[next].x);
                    children[vertex].push_back(next);
                    reached.push_back(next);
                }
            }
        }
        place(start);
    }
    for (Point& point : points)
    {
        point = {point.x * (WIDTH - 2 * MARGIN) / columns,
                 point.y * (count > MOST_LABELED ? 2 * RADIUS : ROW)};
    }
    return points;
}

/// Moves apart what would hide each other, as two sites in one city would.
void
Spread(std::vector<Point>& points, double room)
{
    constexpr int ROUNDS = 50;
    for (int round = 0; round < ROUNDS; ++round)
    {
        for (std::size_t a = 0; a < points.size(); ++a)
        {
            for (std::size_t b = 0; b < a; ++b)
            {
                const double distance =
                    std::hypot(points[a].x - points[b].x, points[a].y - points[b].y);
                const double angle =
                    distance > 0 ? std::atan2(points[a].y - points[b].y, points[a].x - points[b].x)
                                 : static_cast<double>(a);
                const double push = std::max(room - distance, 0.0) / 2;
                const Point step{push * std::cos(angle), push * std::sin(angle)};
                points[a] = {points[a].x + step.x, points[a].y + step.y};
                points[b] = {points[b].x - step.x, points[b].y - step.y};
            }
        }
    }
}

/// Makes the least coordinates 0. @return the greatest
Point
Align(std::vector<Point>& points)
{
    Point least = points.front();
    Point most = least;
    for (const Point& point : points)
    {
        least = {std::min(least.x, point.x), std::min(least.y, point.y)};
        most = {std::max(most.x, point.x), std::max(most.y, point.y)};
    }
    for (Point& point : points)
    {
        point = {point.x - least.x, point.y - least.y};
    }
    return {most.x - least.x, most.y - least.y};
}

std::vector<Point>
PlaceAsMap(const NetworkDrawing& drawing, const Neighbours& neighbours)
{
    std::vector<Point> points(neighbours.size(), {0, 0});
    // A vertex without a place settles among its neighbours.
    constexpr int ROUNDS = 100;
    double latitude = 0;
    for (int round = 0; round < ROUNDS; ++round)
    {
        latitude = 0;
        for (std::size_t i = 0; i < points.size(); ++i)
        {
            Point mean{0, 0};
            for (std::size_t next : neighbours[i])
            {
                mean = {mean.x + points[next].x / neighbours[i].size(),
                        mean.y + points[next].y / neighbours[i].size()};
            }
            points[i] = drawing.vertices[i].place.value_or(mean);
            latitude += points[i].y / points.size();
        }
    }
    for (Point& point : points)
    {
        point = {point.x * std::cos(latitude * M_PI / 180), -point.y};
    }
    const Point size = Align(points);
    const double scale = (WIDTH - 2 * MARGIN) / std::max({size.x, size.y, 1e-9});
    for (Point& point : points)
    {
        point = {point.x * scale, point.y * scale};
    }
    Spread(points, points.size() > MOST_LABELED ? 2 * RADIUS : 1.5 * ROW);
    return points;
}

std::string
Format(const char* x, const char* y, Point point)
{
    return std::string(" ") + x + "=\"" + FormatNumber(point.x, 1) + "\" " + y + "=\"" +
           FormatNumber(point.y, 1) + '"';
}

void
WriteText(std::ostream& out, Point at, const std::string& text, const char* style)
{
    out << "<text" << Format("x", "y", at) << ' ' << style << '>' << EscapeHtml(text)
        << "</text>\n";
}

void
WriteEdge(std::ostream& out, const NetworkDrawing::Edge& edge, Point a, Point b)
{
    // Width and darkness both grow with the load, so that it can be printed in grey.
    const double fullness = std::min(edge.fullness.value_or(0), 1.0);
    out << "<line" << Format("x1", "y1", a) << Format("x2", "y2", b) << " stroke=\""
        << (fullness >= 0.8   ? "#8b1a00"
            : fullness >= 0.4 ? "#d55e00"
                              : "#8fa8bf")
        << "\" stroke-width=\"" << FormatNumber(1 + 9 * fullness, 1)
        << (edge.fullness ? "" : "\" stroke-dasharray=\"4") << "\"><title>"
        << EscapeHtml(edge.description) << "</title></line>\n";
}

void
WriteMark(std::ostream& out, const NetworkDrawing::Vertex& vertex, Point at)
{
    out << "<g><title>" << EscapeHtml(vertex.name + ' ' + vertex.note) << "</title>";
    if (vertex.role == NetworkDrawing::ORIGIN)
    {
        out << "<rect" << Format("x", "y", {at.x - RADIUS, at.y - RADIUS})
            << Format("width", "height", {2 * RADIUS, 2 * RADIUS}) << "/>";
    }
    else if (vertex.role == NetworkDrawing::PROXY)
    {
        // A dash on a circle of half the radius, as wide as the radius, fills a sector.
        out << "<circle" << Format("cx", "cy", at) << " r=\"" << RADIUS
            << R"(" fill="white" stroke="#0b4f8a"/><circle)" << Format("cx", "cy", at) << " r=\""
            << RADIUS / 2 << R"(" fill="none" stroke="#0b4f8a" stroke-width=")" << RADIUS
            << "\" stroke-dasharray=\"" << FormatNumber(vertex.filled * M_PI * RADIUS, 2)
            << " 99\"/>";
    }
    else
    {
        out << "<circle" << Format("cx", "cy", at) << R"( r="4" fill="#555"/>)";
    }
    out << "</g>\n";
}

} // namespace

std::string
NetworkDrawing::ToSvg() const
{
    Neighbours neighbours(vertices.size());
    for (const Edge& edge : edges)
    {
        neighbours[edge.from].push_back(edge.to);
        neighbours[edge.to].push_back(edge.from);
    }
    const std::size_t placed =
        std::count_if(vertices.begin(), vertices.end(), [](const Vertex& vertex) {
            return vertex.place.has_value();
        });
    std::vector<Point> points = 2 * placed > vertices.size() ? PlaceAsMap(*this, neighbours)
                                                             : PlaceAsTree(*this, neighbours);
    const Point size = Align(points);
    const Point page{std::max(size.x + 2 * MARGIN, WIDTH), size.y + 2 * MARGIN};

    std::ostringstream out;
    out << R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="13" text-anchor="middle" viewBox=")"
        << -MARGIN << ' ' << -MARGIN << ' ' << FormatNumber(page.x, 0) << ' '
        << FormatNumber(page.y, 0) << "\">\n<rect" << Format("x", "y", {-MARGIN, -MARGIN})
        << Format("width", "height", page) << " fill=\"white\"/>\n";
    for (const Edge& edge : edges)
    {
        WriteEdge(out, edge, points[edge.from], points[edge.to]);
    }
    for (std::size_t i = 0; i < vertices.size(); ++i)
    {
        WriteMark(out, vertices[i], points[i]);
    }
    out << "<g stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\">\n";
    const bool hasRoom = vertices.size() <= MOST_LABELED;
    for (const Edge& edge : edges)
    {
        if (const double percent = 100 * edge.fullness.value_or(0); percent >= (hasRoom ? 0.5 : 40))
        {
            const Point& a = points[edge.from];
            const Point& b = points[edge.to];
            WriteText(out,
                      {(a.x + b.x) / 2, (a.y + b.y) / 2 - 6},
                      FormatNumber(percent, 0) + '%',
                      R"(fill="#8b1a00")");
        }
    }
    for (std::size_t i = 0; i < vertices.size(); ++i)
    {
        if (hasRoom || vertices[i].role == ORIGIN)
        {
            WriteText(out,
                      {points[i].x, points[i].y - RADIUS - 4},
                      vertices[i].name,
                      R"(font-weight="bold")");
            WriteText(out,
                      {points[i].x, points[i].y + RADIUS + 13},
                      vertices[i].note,
                      R"(fill="#0b4f8a")");
        }
    }
    out << "</g>\n</svg>\n";
    return out.str();
}

} // namespace ns3::streaming
