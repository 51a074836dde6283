// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-units.h"

#include "unit-names.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <vector>

namespace ns3::streaming
{

namespace
{

/// @param kind of the units that may follow the number
double
ParseQuantity(const std::string& text,
              std::optional<Unit::Kind> kind,
              double limit,
              const std::string& expected)
{
    const char* last = text.data() + text.size();
    const char* first = text.data() + (text.rfind('+', 0) == 0 ? 1 : 0);
    double value = 0;
    const auto [rest, error] = std::from_chars(first, last, value);
    const std::optional<Unit> unit = FindUnit(std::string(rest, last));
    const bool fits =
        rest == last ? kind != Unit::SIZE : unit && unit->kind == kind && !unit->doubtful;
    if (error != std::errc() || !fits || !std::isfinite(value) || value < 0)
    {
        throw InputError("'" + text + "' is not " + expected);
    }
    // Dividing makes 7% the very number that 0.07 is.
    value = !unit                 ? value
            : kind == Unit::SHARE ? value / std::round(1 / unit->scale)
                                  : value * unit->scale;
    if (value > limit)
    {
        throw InputError("'" + text + "' is too large");
    }
    return value;
}

double
ParseRate(const std::string& text, const std::string& expected)
{
    return ParseQuantity(text, Unit::RATE, 1e15, expected);
}

std::string
FormatScaled(double value, const std::string& unit)
{
    const std::vector<std::string> prefixes{"", "k", "M", "G", "T", "P"};
    std::size_t step = 0;
    for (; value >= 999.5 && step + 1 < prefixes.size(); ++step)
    {
        value /= 1000;
    }
    return FormatNumber(value, value < 10 ? 2 : value < 100 ? 1 : 0) + ' ' + prefixes[step] + unit;
}

} // namespace

double
ParseNumber(const std::string& text)
{
    return ParseQuantity(text, std::nullopt, 1e18, "a number of 0 or more");
}

double
ParseShare(const std::string& text)
{
    return ParseQuantity(text, Unit::SHARE, 1e18, "a number of 0 or more, such as 0.01 or 1%");
}

uint64_t
ParseCount(const std::string& text)
{
    uint64_t value = 0;
    const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || rest != text.data() + text.size())
    {
        throw InputError("'" + text + "' is not a whole number of 0 or more");
    }
    return value;
}

bool
ParseBoolean(const std::string& text)
{
    if (text == "true" || text == "1" || text == "t")
    {
        return true;
    }
    if (text == "false" || text == "0" || text == "f")
    {
        return false;
    }
    throw InputError("'" + text + "' is neither true nor false");
}

double
ParseSeconds(const std::string& text)
{
    return ParseQuantity(text,
                         Unit::TIME,
                         100 * 365 * 86400.0,
                         "a time such as 250ms, 2s, 10min or 1h");
}

double
ParseBitRate(const std::string& text)
{
    return ParseRate(text, "a rate such as 500kbps or 10Mbps");
}

std::optional<double>
ParseClientRate(const std::string& text)
{
    if (text == "measured")
    {
        return std::nullopt;
    }
    const double rate = ParseRate(text, "a rate such as 1.5Mbps, 0 for no limit, or measured");
    if (rate > 0 && rate < 1000)
    {
        throw InputError("'" + text + "' is below 1kbps; a rate without a unit is in bit/s");
    }
    return rate > 0 ? rate : std::numeric_limits<double>::infinity();
}

uint64_t
ParseSize(const std::string& text, uint64_t whole)
{
    if (text == "0")
    {
        return 0;
    }
    const std::string expected = "a size such as 20%, 10GB, 512MiB, 1000B or 0";
    if (text.size() < 2 || text.back() != '%')
    {
        return std::llround(ParseQuantity(text, Unit::SIZE, 0x1p62, expected));
    }
    const double share = whole / 100.0;
    ParseQuantity(text, Unit::SHARE, 0x1p62 / std::max<uint64_t>(whole, 1), expected);
    return std::llround(ParseNumber(text.substr(0, text.find_last_not_of(" %") + 1)) * share);
}

std::string
FormatNumber(double value, int decimals)
{
    char digits[400];
    std::string text(
        digits,
        std::to_chars(digits, std::end(digits), value, std::chars_format::fixed, decimals).ptr);
    if (text.find('.') != std::string::npos)
    {
        text.erase(text.find_last_not_of('0') + 1);
        if (text.back() == '.')
        {
            text.pop_back();
        }
    }
    return text == "-0" ? "0" : text;
}

std::string
FormatBytes(double bytes)
{
    return FormatScaled(bytes, "B");
}

std::string
FormatDuration(double seconds)
{
    const auto [unit, length] = seconds >= 3 * 86400           ? std::pair("days", 86400.0)
                                : seconds >= 3 * 3600          ? std::pair("h", 3600.0)
                                : seconds >= 300               ? std::pair("min", 60.0)
                                : seconds >= 1 || seconds == 0 ? std::pair("s", 1.0)
                                                               : std::pair("ms", 1e-3);
    const double count = seconds / length;
    return FormatNumber(count, count >= 100 ? 0 : count >= 10 ? 1 : 2) + ' ' + unit;
}

std::string
FormatBitRate(double rate)
{
    return FormatScaled(rate, "bit/s");
}

} // namespace ns3::streaming
