// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_COLUMN_HEADING_H
#define STREAMING_COLUMN_HEADING_H

#include "../media/unit-names.h"

#include <string>

namespace ns3::streaming
{

/// Turns ` Play Time (ms)` and `playTimeMs` into `play_time_ms`.
std::string NormalizeHeading(std::string_view heading);

/// A column's heading, taken apart into its name and the unit that ends it.
struct Heading
{
    explicit Heading(const std::string& written);

    /// Finds a unit that does not end the heading, as in `ms_played`.
    void SearchWords();

    std::string whole;        ///< normalised
    std::string name;         ///< normalised, without the unit
    std::string unitText;     ///< empty if it seems to have no unit
    std::optional<Unit> unit; ///< if that is understood
};

} // namespace ns3::streaming

#endif // STREAMING_COLUMN_HEADING_H
