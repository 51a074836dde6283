// SPDX-License-Identifier: GPL-2.0-only

#include "column-heading.h"

#include "text-file.h"

#include <set>

namespace ns3::streaming
{

namespace
{

constexpr std::string_view GAPS = " _-.()[]#\t\n";

bool
IsGap(char letter)
{
    return GAPS.find(letter) != GAPS.npos;
}

bool
IsHump(char previous, char letter)
{
    return previous >= 'a' && previous <= 'z' && letter >= 'A' && letter <= 'Z';
}

/// Replaces the full-width signs of East Asian keyboards.
std::string
Narrow(std::string text)
{
    for (const auto& [wide, narrow] : {std::pair<std::string_view, const char*>{"（", "("},
                                       {"）", ")"},
                                       {"［", "["},
                                       {"］", "]"},
                                       {"％", "%"}})
    {
        for (std::size_t at = text.find(wide); at != text.npos; at = text.find(wide, at))
        {
            text.replace(at, wide.size(), narrow);
        }
    }
    return text;
}

/// @return `text` without brackets, and without the "in" of "in seconds"
std::string_view
Bare(std::string_view text)
{
    text.remove_prefix(std::min(text.find_first_not_of(GAPS), text.size()));
    text.remove_suffix(text.size() - (text.find_last_not_of(GAPS) + 1));
    const bool hasIn = text.size() > 2 && ToLower(text.substr(0, 2)) == "in" &&
                       (IsGap(text[2]) || IsHump(text[1], text[2]));
    return hasIn ? text.substr(IsGap(text[2]) ? 3 : 2) : text;
}

std::optional<Unit>
FindHeadingUnit(std::string_view text)
{
    static const std::set<std::string> clocks{"utc", "gmt", "unix", "epoch", "h:mm:ss", "hh:mm:ss"};
    if (text.size() > 2 && text.substr(text.size() - 2) == "_s")
    {
        return FindUnit(std::string(text.substr(0, text.size() - 2)) + "/s");
    }
    return clocks.count(ToLower(text)) > 0 ? Unit{Unit::TIME, 1} : FindUnit(text);
}

/// @return whether a word is a unit that nothing here can convert
bool
IsForeignUnit(const std::string& word)
{
    static const std::set<std::string> words{
        "blocks",  "chunks",  "cs",       "ds",    "fps",    "frames",  "g",        "gbs",  "k",
        "kbs",     "m",       "mbs",      "megs",  "months", "packets", "permille", "pkts", "pps",
        "samples", "sectors", "segments", "slots", "ticks",  "weeks",   "years"};
    return words.count(word) > 0;
}

} // namespace

std::string
NormalizeHeading(std::string_view heading)
{
    std::string name;
    char previous = ' ';
    for (char letter : heading)
    {
        if ((IsGap(letter) || IsHump(previous, letter)) && !name.empty() && name.back() != '_')
        {
            name += '_';
        }
        if (!IsGap(letter))
        {
            name += letter;
        }
        previous = letter;
    }
    if (!name.empty() && name.back() == '_')
    {
        name.pop_back();
    }
    return ToLower(name);
}

Heading::Heading(const std::string& written)
    : whole(NormalizeHeading(written)),
      name(whole)
{
    const std::string text = Narrow(written);
    constexpr std::size_t LONGEST_UNIT = 30;
    for (std::size_t cut = text.size() - std::min(text.size(), LONGEST_UNIT); cut < text.size();
         ++cut)
    {
        const bool hump = cut > 0 && IsHump(text[cut - 1], text[cut]);
        if (cut > 0 && !hump && !IsGap(text[cut]) && text[cut] != '%' && text[cut] != '/')
        {
            continue;
        }
        const std::string_view rest = Bare(std::string_view(text).substr(cut + (text[cut] == '/')));
        unit = FindHeadingUnit(rest);
        // In sizeMb, the capital only begins a word.
        if (unit && unit->doubtful && hump)
        {
            unit = FindUnit(ToLower(rest));
        }
        if (unit || (cut > 0 && (text[cut] == '(' || text[cut] == '[')) ||
            IsForeignUnit(ToLower(rest)))
        {
            name = NormalizeHeading(text.substr(0, cut));
            unitText = rest;
            break;
        }
    }
    // The seconds of frames_per_second and of packets/s are not its unit.
    const std::size_t at = text.rfind(unitText);
    if (unit && unit->kind == Unit::TIME && at > 0 && text[at - 1] == '/' &&
        name.find('_') != name.npos)
    {
        unit.reset();
    }
    if (const std::size_t per = name.rfind("_per"); per != name.npos && per + 4 == name.size())
    {
        unit.reset();
    }
}

void
Heading::SearchWords()
{
    for (const std::string& word : Split(whole, '_'))
    {
        // These are more often parts of other words: a minimum, a bit rate, a country.
        if (unitText.empty() && word.size() > 1 && word != "min" && word != "bit" && word != "us" &&
            (FindUnit(word) || IsForeignUnit(word)))
        {
            unitText = word;
            // Normalising has lost the case that tells kBps from kbps.
            unit = word.find("bps") == word.npos ? FindUnit(word) : std::nullopt;
        }
    }
}

} // namespace ns3::streaming
