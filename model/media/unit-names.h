// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_UNIT_NAMES_H
#define STREAMING_UNIT_NAMES_H

#include <optional>
#include <string_view>

namespace ns3::streaming
{

/// A unit as people spell it in a flag or a heading.
struct Unit
{
    enum Kind
    {
        TIME,  ///< seconds
        SIZE,  ///< bytes
        RATE,  ///< bit/s
        SHARE, ///< a part of 1
    };

    Kind kind;
    double scale;
    bool doubtful{false}; ///< spelled as bits, like `Mb`, where many writers mean bytes
};

/**
 * Knows `ms`, `mins`, `MiB`, `kbit/s`, `bytes per second`, `%` and their like. `B` is a byte and
 * `b` a bit, except in one case throughout: `mb` is a megabyte, and `KBPS` a kilobit a second.
 */
std::optional<Unit> FindUnit(std::string_view spelling);

} // namespace ns3::streaming

#endif // STREAMING_UNIT_NAMES_H
