// SPDX-License-Identifier: GPL-2.0-only

#include "unit-names.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <sstream>
#include <vector>

namespace ns3::streaming
{

namespace
{

using Spellings = std::vector<std::pair<const char*, double>>;

std::map<std::string, Unit>
MakeNames()
{
    std::map<std::string, Unit> names;
    const auto add = [&names](Unit::Kind kind, const Spellings& spellings) {
        for (const auto& [list, scale] : spellings)
        {
            std::istringstream words(list);
            for (std::string name; words >> name;)
            {
                names.emplace(name, Unit{kind, scale});
            }
        }
    };
    add(Unit::TIME,
        {{"ns nsec nsecs nanos nanosecond nanoseconds", 1e-9},
         {"us µs μs usec usecs micros microsecond microseconds", 1e-6},
         {"ms msec msecs millis millisec millisecs millisecond milliseconds", 1e-3},
         {"s sec secs second seconds", 1},
         {"min mins minute minutes", 60},
         {"h hr hrs hour hours", 3600},
         {"d day days", 86400},
         {"y", 365 * 86400.0}});
    add(Unit::SHARE, {{"% pct perc percent percentage", 0.01}, {"ratio frac fraction", 1}});
    return names;
}

/// Takes the first of the spellings off the front of `text`. @return its factor
std::optional<double>
Take(std::string_view& text, const Spellings& spellings)
{
    for (const auto& [spelling, factor] : spellings)
    {
        if (const std::string_view word = spelling; text.substr(0, word.size()) == word)
        {
            text.remove_prefix(word.size());
            return factor;
        }
    }
    return std::nullopt;
}

std::optional<Unit>
FindDataUnit(const std::string& written, const std::string& lower)
{
    static const Spellings prefixes{{"kibi", 0x1p10},
                                    {"mebi", 0x1p20},
                                    {"gibi", 0x1p30},
                                    {"kilo", 1e3},
                                    {"mega", 1e6},
                                    {"giga", 1e9},
                                    {"tera", 1e12},
                                    {"ki", 0x1p10},
                                    {"mi", 0x1p20},
                                    {"gi", 0x1p30},
                                    {"ti", 0x1p40},
                                    {"k", 1e3},
                                    {"m", 1e6},
                                    {"g", 1e9},
                                    {"t", 1e12}};
    static const Spellings words{{"bytes", 8}, {"byte", 8}, {"octets", 8}, {"bits", 1}, {"bit", 1}};
    static const std::vector<std::string>
        perSecond{"ps", "/s", "/sec", "/second", "pers", "persec", "persecond", "sec"};
    std::string_view rest = lower;
    const double prefix = Take(rest, prefixes).value_or(1);
    const std::string_view letters = std::string_view(written).substr(lower.size() - rest.size());
    const std::optional<double> word = Take(rest, words);
    if (!word && !Take(rest, {{"b", 1}}))
    {
        return std::nullopt;
    }
    if (rest.empty())
    {
        const bool bits = !word && letters == "b" && written != lower;
        return Unit{Unit::SIZE, prefix * word.value_or(bits ? 1 : 8) / 8, bits};
    }
    if (std::count(perSecond.begin(), perSecond.end(), rest) == 0)
    {
        return std::nullopt;
    }
    return Unit{Unit::RATE,
                prefix * word.value_or(letters.front() == 'B' && letters != "BPS" ? 8 : 1)};
}

} // namespace

std::optional<Unit>
FindUnit(std::string_view spelling)
{
    static const std::map<std::string, Unit> names = MakeNames();
    std::string written;
    std::copy_if(spelling.begin(), spelling.end(), std::back_inserter(written), [](char letter) {
        return letter != ' ' && letter != '_' && letter != '-';
    });
    std::string lower = written;
    std::transform(lower.begin(), lower.end(), lower.begin(), [](unsigned char letter) {
        return static_cast<char>(std::tolower(letter));
    });
    const auto found = names.find(lower);
    return found != names.end() ? found->second : FindDataUnit(written, lower);
}

} // namespace ns3::streaming
