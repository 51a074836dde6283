// SPDX-License-Identifier: GPL-2.0-only

#include "column-map.h"

#include "text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <set>

namespace ns3::streaming
{

namespace
{

bool
Fits(const std::optional<Unit>& unit, ColumnSpec::Kind kind)
{
    if (!unit)
    {
        return false;
    }
    switch (unit->kind)
    {
    case Unit::TIME:
        return kind == ColumnSpec::TIME || kind == ColumnSpec::LENGTH;
    case Unit::SIZE:
        return kind == ColumnSpec::SIZE;
    case Unit::RATE:
        return kind == ColumnSpec::RATE;
    default:
        return kind == ColumnSpec::LENGTH;
    }
}

bool
IsNamed(const Heading& heading, const std::string& name, ColumnSpec::Kind kind)
{
    if (name.empty())
    {
        return heading.name.empty() && Fits(heading.unit, kind);
    }
    return heading.whole == name ||
           (kind == ColumnSpec::TEXT ? heading.whole == name + "_id" : heading.name == name);
}

/// Of two columns for one purpose, that with such a unit is used, as it is in every release.
bool
IsPreferredUnit(const std::string& unitText)
{
    static const std::set<std::string> units{
        "s",      "sec",  "secs",    "seconds", "utc",   "ms",  "msec",  "us",
        "ns",     "min",  "minutes", "h",       "hours", "bps", "bit/s", "kbps",
        "kbit/s", "mbps", "mbit/s",  "bytes",   "kb",    "mb",  "gb"};
    return units.count(ToLower(unitText)) > 0;
}

ColumnMap::Binding
MakeBinding(std::size_t field, const Heading& heading, ColumnSpec::Kind kind)
{
    if (kind == ColumnSpec::TEXT || heading.unitText.empty())
    {
        return {field, std::nullopt, ""};
    }
    return Fits(heading.unit, kind) ? ColumnMap::Binding{field, heading.unit, ""}
                                    : ColumnMap::Binding{field, std::nullopt, heading.unitText};
}

} // namespace

ColumnMap::ColumnMap(std::vector<ColumnSpec> specs, const std::string& columns, std::string flag)
    : m_specs(std::move(specs)),
      m_flag(std::move(flag))
{
    std::vector<std::string> known;
    for (const ColumnSpec& spec : m_specs)
    {
        known.push_back(spec.names.front());
    }
    for (const std::string& pair :
         columns.empty() ? std::vector<std::string>() : Split(columns, ','))
    {
        const std::size_t colon = pair.find(':');
        const Heading ours(pair.substr(0, colon));
        const auto spec =
            std::find_if(m_specs.begin(), m_specs.end(), [&ours](const ColumnSpec& s) {
                return std::any_of(s.names.begin(), s.names.end(), [&](const std::string& name) {
                    return IsNamed(ours, name, s.kind) &&
                           (ours.whole == name || ours.unitText.empty() || Fits(ours.unit, s.kind));
                });
            });
        if (colon == pair.npos || spec == m_specs.end())
        {
            throw InputError((m_flag.empty() ? "columns" : m_flag) + ": '" + pair +
                             "' is not OURS:THEIRS, with OURS one of " + Join(known, ", ") +
                             ", and perhaps a unit such as _ms or _kbps");
        }
        const bool hasUnit = Fits(ours.unit, spec->kind) && ours.whole != spec->names.front();
        const std::string theirs = NormalizeHeading(pair.substr(colon + 1));
        m_pairs[spec - m_specs.begin()] = {pair, theirs, hasUnit ? ours.unit : std::nullopt};
        if (!theirs.empty())
        {
            spec->required = true;
            spec->substitutes.clear();
        }
    }
}

std::vector<std::size_t>
ColumnMap::GetPlaces() const
{
    std::vector<std::size_t> places;
    for (const auto& [column, pair] : m_pairs)
    {
        const std::string& number = pair.theirs;
        if (number.size() > 4 || number.find_first_not_of("0123456789") != number.npos ||
            number.rfind('0', 0) == 0)
        {
            return {};
        }
        if (!number.empty())
        {
            places.push_back(std::stoul(number) - 1);
        }
    }
    return places;
}

std::optional<std::size_t>
ColumnMap::Rank(const Heading& heading, std::size_t column) const
{
    const ColumnSpec& spec = m_specs[column];
    for (std::size_t i = 0; !spec.onlyIfNamed && i < spec.names.size(); ++i)
    {
        if (IsNamed(heading, spec.names[i], spec.kind))
        {
            const bool plain = spec.kind == ColumnSpec::TEXT || heading.whole == spec.names[i];
            const std::size_t level = plain                               ? 0
                                      : !Fits(heading.unit, spec.kind)    ? 3
                                      : heading.unit->kind == Unit::SHARE ? 2
                                      : IsPreferredUnit(heading.unitText) ? 0
                                                                          : 1;
            return level * spec.names.size() + i;
        }
    }
    return std::nullopt;
}

ColumnMap::Match
ColumnMap::Bind(const std::vector<std::string>& headings, bool byNumber) const
{
    Match match{std::vector<std::optional<Binding>>(m_specs.size()), {}, ""};
    std::vector<std::size_t> ranks(m_specs.size());
    std::vector<std::string> clashes(m_specs.size());
    const auto offer = [&](std::size_t column, std::size_t rank, const Binding& binding) {
        std::optional<Binding>& best = match.bindings[column];
        if (best && rank == ranks[column])
        {
            clashes[column] = "'" + headings[best->field] + "' and '" + headings[binding.field] +
                              "' both mean " + m_specs[column].names.front();
        }
        else if (!best || rank < ranks[column])
        {
            best = binding;
            ranks[column] = rank;
            clashes[column].clear();
        }
    };
    for (std::size_t field = 0; field < headings.size(); ++field)
    {
        Heading heading(headings[field]);
        bool taken = false;
        for (const auto& [column, pair] : m_pairs)
        {
            if (!pair.theirs.empty() &&
                pair.theirs == (byNumber ? std::to_string(field + 1) : heading.whole))
            {
                heading.SearchWords();
                offer(column,
                      0,
                      pair.unit ? Binding{field, pair.unit, ""}
                                : MakeBinding(field, heading, m_specs[column].kind));
                taken = true;
            }
        }
        for (std::size_t column = 0; !taken && column < m_specs.size(); ++column)
        {
            const ColumnSpec& spec = m_specs[column];
            if (const auto rank = Rank(heading, column); rank && m_pairs.count(column) == 0)
            {
                // A ladder's heading ends in a rate that is its name, and not its unit.
                offer(column,
                      *rank,
                      heading.whole == spec.names.front() ? Binding{field, std::nullopt, ""}
                                                          : MakeBinding(field, heading, spec.kind));
            }
        }
    }
    for (std::size_t column = 0; column < m_specs.size(); ++column)
    {
        const ColumnSpec& spec = m_specs[column];
        if (spec.required && !match.bindings[column] &&
            std::none_of(spec.substitutes.begin(),
                         spec.substitutes.end(),
                         [&match](std::size_t other) { // A share says nothing of the whole.
                             return match.bindings[other] &&
                                    (!match.bindings[other]->unit ||
                                     match.bindings[other]->unit->kind != Unit::SHARE);
                         }))
        {
            match.missing.push_back(column);
        }
        match.clash = clashes[column].empty() ? match.clash : clashes[column];
    }
    return match;
}

std::vector<std::size_t>
ColumnMap::FindLookalikes(const std::vector<std::string>& headings,
                          const Match& match,
                          std::size_t column) const
{
    const ColumnSpec& spec = m_specs[column];
    std::vector<bool> used(headings.size());
    for (const std::optional<Binding>& binding : match.bindings)
    {
        if (binding)
        {
            used[binding->field] = true;
        }
    }
    const bool isOpen = !match.bindings[column];
    const bool isChosen =
        m_pairs.count(column) > 0 && (!isOpen || m_pairs.at(column).theirs.empty());
    std::vector<std::size_t> fields;
    for (std::size_t field = 0; !isChosen && field < headings.size(); ++field)
    {
        const Heading heading(headings[field]);
        const bool holdsName =
            std::any_of(spec.names.begin(), spec.names.end(), [&heading](const std::string& name) {
                return name.size() > 2 && heading.whole.find(name) != name.npos;
            });
        const bool hasItsUnit = (spec.kind == ColumnSpec::RATE || spec.kind == ColumnSpec::SIZE) &&
                                Fits(heading.unit, spec.kind);
        if (!used[field] && (Rank(heading, column) || (isOpen && (holdsName || hasItsUnit))))
        {
            fields.push_back(field);
        }
    }
    return fields;
}

std::string
ColumnMap::Suggest(const std::map<std::size_t, std::string>& pairs) const
{
    std::map<std::size_t, std::string> all = pairs;
    for (const auto& [column, pair] : m_pairs)
    {
        all.emplace(column, pair.text);
    }
    std::vector<std::string> texts;
    for (const auto& [column, text] : all)
    {
        texts.push_back(text);
    }
    return QuoteShell(m_flag + '=' + Join(texts, ","));
}

} // namespace ns3::streaming
