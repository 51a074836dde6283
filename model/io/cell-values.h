// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CELL_VALUES_H
#define STREAMING_CELL_VALUES_H

#include <cstdint>
#include <optional>
#include <string_view>

namespace ns3::streaming
{

/// Which of two readings a file follows: point or comma for decimals, day or month first in dates.
enum class Convention
{
    UNKNOWN,
    POINT,
    COMMA,
    DAY_FIRST,
    MONTH_FIRST,
};

/// @return the decimal sign that `text` proves, if it is a number that reads only one way
Convention DetectDecimalSign(std::string_view text);
/// @return whether `text` reads both as a fraction and as thousands, like 1,234
bool IsAmbiguousNumber(std::string_view text);
/// Reads a number that may group its thousands. `sign` settles an ambiguous one.
std::optional<long double> ReadNumber(std::string_view text, Convention sign);

/// Reads h:mm:ss, with optional decimals, as seconds.
std::optional<long double> ReadClock(std::string_view text);

/// A date and time as written, before the order of day and month is settled.
struct DateTime
{
    int year{0};
    int first{0};
    int second{0};
    Convention order{Convention::UNKNOWN}; ///< known if the text reads only one way
    long double seconds{0};                ///< from midnight, less the zone's offset
    bool zoned{false};

    /// @return seconds from 1970, if the date exists when read in `fallback` order
    std::optional<long double> ToEpoch(Convention fallback) const;
};

std::optional<DateTime> ReadDateTime(std::string_view text);

} // namespace ns3::streaming

#endif // STREAMING_CELL_VALUES_H
