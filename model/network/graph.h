// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GRAPH_H
#define STREAMING_GRAPH_H

#include <cstdint>
#include <limits>
#include <vector>

namespace ns3::streaming
{

/// Vertices and one-way arcs, and the best paths through them. Delays are seconds, and rates bit/s.
class Graph
{
  public:
    static constexpr uint32_t NONE = std::numeric_limits<uint32_t>::max();

    struct Arc
    {
        uint32_t to;
        uint32_t label; ///< the caller's number for it
        double delay;
        double rate;
    };

    /// The best way from a root to one vertex. Arcs go by their labels.
    struct Path
    {
        uint32_t root{NONE}; ///< NONE if there is no way
        uint32_t first{NONE};
        uint32_t last{NONE};
        uint32_t narrowest{NONE};
        uint32_t hops{0};
        double delay{0};
        double rate{std::numeric_limits<double>::infinity()};
    };

    explicit Graph(std::size_t vertices)
        : m_arcs(vertices)
    {
    }

    uint32_t AddVertex();
    void AddArc(uint32_t from, const Arc& arc);

    /// @return by vertex, the path of least delay from any root; then of fewest hops, and widest
    std::vector<Path> FindShortest(const std::vector<uint32_t>& roots) const;
    /// @return likewise, but from any root other than the nearest
    std::vector<Path> FindSecondShortest(const std::vector<uint32_t>& roots) const;

    /// @return by vertex, a path whose narrowest arc is as wide as can be
    std::vector<Path> FindWidest(uint32_t root) const;

  private:
    template <typename Cost>
    std::vector<Path> Search(const std::vector<uint32_t>& roots, Cost cost) const;

    std::vector<std::vector<Arc>> m_arcs;
};

} // namespace ns3::streaming

#endif // STREAMING_GRAPH_H
