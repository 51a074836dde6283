// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GML_H
#define STREAMING_GML_H

#include <string>
#include <string_view>
#include <vector>

namespace ns3::streaming
{

constexpr std::size_t MAX_GML_DEPTH = 32; ///< lists within each other

/// A key and its value, in the Graph Modelling Language.
struct Gml
{
    /// @return the first item with this key, or null
    const Gml* Find(std::string_view wanted) const;

    std::string key{};
    std::size_t line{1};
    bool isList{false};
    std::string text{}; ///< of a number or a string
    std::vector<Gml> items{};
};

/// @return whether a file is named as GML, or has a list where a table has headings
bool LooksLikeGml(std::string_view text, std::string_view name);
/// @return the file as one list. @throws InputError naming `name` and the line
Gml ParseGml(std::string_view text, const std::string& name);

} // namespace ns3::streaming

#endif // STREAMING_GML_H
