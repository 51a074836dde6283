// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NETWORK_DRAWING_H
#define STREAMING_NETWORK_DRAWING_H

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace ns3::streaming
{

/// Nodes and links as a picture. All text that it is given stays text.
struct NetworkDrawing
{
    enum Role
    {
        ROUTER,
        PROXY,
        ORIGIN,
    };

    struct Point
    {
        double x;
        double y;
    };

    struct Vertex
    {
        std::string name;
        std::string note; ///< written below the name
        Role role;
        double filled;              ///< the share of its mark
        std::optional<Point> place; ///< longitude and latitude
    };

    struct Edge
    {
        std::size_t from;
        std::size_t to;
        std::optional<double> fullness;
        std::string description; ///< shown when the pointer rests on it
    };

    /// @return an SVG element: a map if most vertices have a place, and else a tree from the
    /// origins
    std::string ToSvg() const;

    std::vector<Vertex> vertices;
    std::vector<Edge> edges;
};

} // namespace ns3::streaming

#endif // STREAMING_NETWORK_DRAWING_H
