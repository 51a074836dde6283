// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-units.h"

#include "ns3/streaming-input-error.h"

#include <charconv>
#include <cmath>
#include <limits>
#include <map>

namespace ns3::streaming
{

namespace
{

using Units = std::map<std::string, double>;

double
ParseQuantity(const std::string& text,
              const Units& units,
              double limit,
              const std::string& expected)
{
    const char* last = text.data() + text.size();
    const char* first = text.data() + (text.rfind('+', 0) == 0 ? 1 : 0);
    double value = 0;
    const auto [rest, error] = std::from_chars(first, last, value);
    const auto unit = units.find(std::string(rest, last));
    if (error != std::errc() || unit == units.end() || !std::isfinite(value) || value < 0)
    {
        throw InputError("'" + text + "' is not " + expected);
    }
    if (value * unit->second > limit)
    {
        throw InputError("'" + text + "' is too large");
    }
    return value * unit->second;
}

Units
WithPrefixes(const Units& bases)
{
    const Units prefixes{{"", 1},
                         {"k", 1e3},
                         {"K", 1e3},
                         {"M", 1e6},
                         {"G", 1e9},
                         {"T", 1e12},
                         {"Ki", 0x1p10},
                         {"Mi", 0x1p20},
                         {"Gi", 0x1p30},
                         {"Ti", 0x1p40}};
    Units units;
    for (const auto& [base, size] : bases)
    {
        for (const auto& [prefix, factor] : prefixes)
        {
            units[prefix + base] = size * factor;
        }
    }
    return units;
}

double
ParseRate(const std::string& text, const std::string& expected)
{
    Units units = WithPrefixes({{"bps", 1}, {"b/s", 1}, {"Bps", 8}, {"B/s", 8}});
    units[""] = 1;
    return ParseQuantity(text, units, 1e15, expected);
}

} // namespace

double
ParseNumber(const std::string& text)
{
    return ParseQuantity(text, {{"", 1}}, 1e18, "a number of 0 or more");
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
    const double year = 365 * 86400.0;
    const Units units{{"", 1},
                      {"ns", 1e-9},
                      {"us", 1e-6},
                      {"ms", 1e-3},
                      {"s", 1},
                      {"min", 60},
                      {"h", 3600},
                      {"d", 86400},
                      {"y", year}};
    return ParseQuantity(text, units, 100 * year, "a time such as 250ms, 2s, 10min or 1h");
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
    Units units = WithPrefixes({{"B", 1}});
    units["%"] = whole / 100.0;
    return std::llround(
        ParseQuantity(text, units, 0x1p62, "a size such as 20%, 10GB, 512MiB, 1000B or 0"));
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

} // namespace ns3::streaming
