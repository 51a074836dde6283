// SPDX-License-Identifier: GPL-2.0-only

#include "table-reader.h"

#include "text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace ns3::streaming
{

namespace
{

constexpr int MAX_TITLE_ROWS = 100;

/// @return the factor of the unit that `suffix` names, if it suits the kind
std::optional<double>
FindScale(ColumnSpec::Kind kind, const std::string& suffix)
{
    static const std::map<ColumnSpec::Kind, std::map<std::string, double>> units{
        {ColumnSpec::TEXT, {{"_id", 1}}},
        {ColumnSpec::TIME,
         {{"_s", 1},
          {"_sec", 1},
          {"_secs", 1},
          {"_seconds", 1},
          {"_utc", 1},
          {"_ms", 1e-3},
          {"_msec", 1e-3},
          {"_us", 1e-6},
          {"_ns", 1e-9},
          {"_min", 60},
          {"_minutes", 60},
          {"_h", 3600},
          {"_hours", 3600}}},
        {ColumnSpec::RATE,
         {{"_bps", 1},
          {"_bit/s", 1},
          {"_kbps", 1e3},
          {"_kbit/s", 1e3},
          {"_mbps", 1e6},
          {"_mbit/s", 1e6}}},
        {ColumnSpec::SIZE,
         {{"_bytes", 1}, {"_kb", 1e3}, {"_k_b", 1e3}, {"_mb", 1e6}, {"_gb", 1e9}}}};
    if (suffix.empty())
    {
        return 1;
    }
    const auto found = units.at(kind).find(suffix);
    return found == units.at(kind).end() ? std::nullopt : std::optional(found->second);
}

/// @return the factor of the unit that ends a heading, or 1
double
FindTrailingScale(ColumnSpec::Kind kind, const std::string& heading)
{
    const std::size_t cut = heading.rfind('_');
    return cut == heading.npos ? 1 : FindScale(kind, heading.substr(cut)).value_or(1);
}

Convention
ChooseConvention(const std::string& option,
                 const std::string& value,
                 const std::map<std::string, Convention>& choices)
{
    if (value.empty())
    {
        return Convention::UNKNOWN;
    }
    if (choices.count(value) == 0)
    {
        throw InputError(option + ": '" + value + "' is neither " + choices.begin()->first +
                         " nor " + choices.rbegin()->first);
    }
    return choices.at(value);
}

} // namespace

std::string
NormalizeHeading(const std::string& heading)
{
    std::string name;
    char previous = ' ';
    for (char letter : heading)
    {
        const bool gap = std::string_view(" _-.()[]#\t\n").find(letter) != std::string_view::npos;
        const bool hump = previous >= 'a' && previous <= 'z' && letter >= 'A' && letter <= 'Z';
        if ((gap || hump) && !name.empty() && name.back() != '_')
        {
            name += '_';
        }
        if (!gap)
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

TableReader::TableReader(std::string text,
                         std::string name,
                         std::vector<ColumnSpec> specs,
                         const TableFormat& format,
                         bool mappable)
    : m_mappable(mappable),
      m_text(std::move(text)),
      m_name(std::move(name)),
      m_specs(std::move(specs)),
      m_scanner(m_text, ','),
      m_afterHeader(m_scanner)
{
    ApplyFormat(format);
    FindHeader();
}

void
TableReader::ApplyFormat(const TableFormat& format)
{
    m_decimal = ChooseConvention("--decimal",
                                 format.decimal,
                                 {{"point", Convention::POINT}, {"comma", Convention::COMMA}});
    m_dateOrder =
        ChooseConvention("--dateOrder",
                         format.dateOrder,
                         {{"dmy", Convention::DAY_FIRST}, {"mdy", Convention::MONTH_FIRST}});
    if (format.columns.empty())
    {
        return;
    }
    std::vector<std::string> known;
    for (const ColumnSpec& spec : m_specs)
    {
        known.push_back(spec.names.front());
    }
    for (const std::string& pair : Split(format.columns, ','))
    {
        const std::vector<std::string> sides = Split(pair, ':');
        const std::string ours = NormalizeHeading(sides.front());
        const auto spec =
            std::find_if(m_specs.begin(), m_specs.end(), [&ours](const ColumnSpec& s) {
                return ours.rfind(s.names.front(), 0) == 0 &&
                       FindScale(s.kind, ours.substr(s.names.front().size()));
            });
        if (sides.size() != 2 || spec == m_specs.end())
        {
            throw InputError("--columns: '" + pair + "' is not OURS:THEIRS, with OURS one of " +
                             Join(known, ", "));
        }
        // Renaming the file's heading lets the usual matching, units included, do the rest.
        m_renamed[NormalizeHeading(sides.back())] = ours;
        spec->required = true;
        m_mapped.insert(spec - m_specs.begin());
    }
}

TableReader::Bindings
TableReader::Bind(const std::vector<std::string>& fields, std::string& clash) const
{
    Bindings bindings(m_specs.size());
    std::vector<std::string> headings(fields.size());
    std::transform(fields.begin(), fields.end(), headings.begin(), NormalizeHeading);
    for (std::size_t column = 0; column < m_specs.size(); ++column)
    {
        const ColumnSpec& spec = m_specs[column];
        std::optional<Binding>& binding = bindings[column];
        for (auto name = spec.names.begin(); name != spec.names.end() && !binding; ++name)
        {
            for (std::size_t field = 0; field < fields.size(); ++field)
            {
                const auto renamed = m_renamed.find(headings[field]);
                const bool mapped = renamed != m_renamed.end();
                const std::string& heading = mapped ? renamed->second : headings[field];
                if (mapped != (m_mapped.count(column) > 0) || heading.rfind(*name, 0) != 0)
                {
                    continue;
                }
                std::optional<double> scale = FindScale(spec.kind, heading.substr(name->size()));
                if (!scale)
                {
                    continue;
                }
                if (mapped && heading == *name)
                {
                    scale = FindTrailingScale(spec.kind, headings[field]);
                }
                if (binding)
                {
                    clash = "'" + fields[binding->field] + "' and '" + fields[field] +
                            "' both mean " + spec.names.front();
                }
                binding = Binding{field, *scale};
            }
        }
    }
    return bindings;
}

void
TableReader::FindHeader()
{
    std::size_t fewestMissing = m_specs.size() + 1;
    std::string complaint = m_name + ": the file is empty";
    for (char delimiter : {',', ';', '\t', '|'})
    {
        m_scanner = CsvScanner(m_text, delimiter);
        for (int row = 0; row < MAX_TITLE_ROWS && m_scanner.Next(); ++row)
        {
            std::string clash;
            m_bindings = Bind(m_scanner.GetFields(), clash);
            std::vector<std::string> missing;
            for (std::size_t column = 0; column < m_specs.size(); ++column)
            {
                if (m_specs[column].required && !m_bindings[column])
                {
                    missing.push_back(m_specs[column].names.front());
                }
            }
            if (missing.empty())
            {
                if (!clash.empty())
                {
                    Refuse("the columns " + clash +
                           "; choose one with --columns, or rename the other");
                }
                m_header = m_scanner.GetFields();
                m_afterHeader = m_scanner;
                return;
            }
            if (missing.size() < fewestMissing)
            {
                fewestMissing = missing.size();
                complaint =
                    m_name + ":" + std::to_string(GetLine()) + ": the header has no column for " +
                    Join(missing, ", ") +
                    (m_mappable ? "; name yours with --columns=" + missing.front() + ":NAME" : "");
            }
        }
    }
    throw InputError(complaint);
}

bool
TableReader::Next()
{
    do
    {
        if (!m_scanner.Next())
        {
            return false;
        }
    } while (m_scanner.GetFields() == m_header); // Files that were joined repeat their header.
    if (m_scanner.GetFault())
    {
        Refuse(m_scanner.GetFault());
    }
    const std::vector<std::string>& fields = m_scanner.GetFields();
    // A row that ends before one of our columns may have been cut off.
    const auto isLost = [&fields](const std::optional<Binding>& binding) {
        return binding && binding->field >= fields.size();
    };
    const auto isFilled = [](const std::string& field) { return !field.empty(); };
    if (std::any_of(m_bindings.begin(), m_bindings.end(), isLost) ||
        (fields.size() > m_header.size() &&
         std::any_of(fields.begin() + m_header.size(), fields.end(), isFilled)))
    {
        Refuse("the row has " + std::to_string(fields.size()) + " fields and the header " +
               std::to_string(m_header.size()) +
               (fields.size() > m_header.size() ? "; quote a field that holds the delimiter" : ""));
    }
    return true;
}

std::vector<std::string>
TableReader::GetIgnored() const
{
    std::vector<std::string> ignored = m_header;
    for (const std::optional<Binding>& binding : m_bindings)
    {
        if (binding)
        {
            ignored[binding->field].clear();
        }
    }
    ignored.erase(std::remove(ignored.begin(), ignored.end(), ""), ignored.end());
    return ignored;
}

bool
TableReader::Has(std::size_t column) const
{
    const std::vector<std::string>& fields = m_scanner.GetFields();
    const std::optional<Binding>& binding = m_bindings[column];
    return binding && !fields[binding->field].empty();
}

const std::string&
TableReader::GetText(std::size_t column) const
{
    if (!Has(column))
    {
        Refuse("the row has no " + m_specs[column].names.front());
    }
    return m_scanner.GetFields()[m_bindings[column]->field];
}

void
TableReader::Survey()
{
    if (m_surveyed)
    {
        return;
    }
    m_surveyed = true;
    std::set<Convention> signs;
    std::set<Convention> orders;
    for (CsvScanner scanner = m_afterHeader; scanner.Next();)
    {
        for (std::size_t column = 0; column < m_specs.size(); ++column)
        {
            const std::optional<Binding>& binding = m_bindings[column];
            if (!binding || m_specs[column].kind == ColumnSpec::TEXT ||
                binding->field >= scanner.GetFields().size())
            {
                continue;
            }
            const std::string& text = scanner.GetFields()[binding->field];
            if (ReadNumber(text, Convention::POINT))
            {
                signs.insert(DetectDecimalSign(text));
            }
            else if (const auto date = ReadDateTime(text);
                     date && text.find_first_not_of("0123456789") < 3)
            {
                orders.insert(date->order);
            }
        }
    }
    signs.erase(Convention::UNKNOWN);
    orders.erase(Convention::UNKNOWN);
    m_mixedDecimals = signs.size() > 1;
    if (m_decimal == Convention::UNKNOWN && signs.size() == 1)
    {
        m_decimal = *signs.begin();
    }
    if (m_dateOrder == Convention::UNKNOWN && orders.size() == 1)
    {
        m_dateOrder = *orders.begin();
    }
}

long double
TableReader::GetScaled(std::size_t column)
{
    const std::string& text = GetText(column);
    if (m_specs[column].kind == ColumnSpec::TIME && text.find(':') != text.npos)
    {
        const std::optional<long double> clock = ReadClock(text);
        if (!clock)
        {
            RefuseValue(column, "is not h:mm:ss; with one colon it could be hours or minutes");
        }
        return *clock;
    }
    if (m_decimal == Convention::UNKNOWN && IsAmbiguousNumber(text))
    {
        Survey();
        // Only locales with decimal commas group by points, and they separate by semicolons.
        const bool plainPoint =
            text.find('.') != text.npos && m_scanner.GetDelimiter() != ';' && !m_mixedDecimals;
        if (m_decimal == Convention::UNKNOWN && !plainPoint)
        {
            RefuseValue(column,
                        "could have decimals or thousands; say --decimal=point or --decimal=comma");
        }
    }
    const std::optional<long double> number = ReadNumber(text, m_decimal);
    if (!number)
    {
        RefuseValue(column, "is not a number");
    }
    // Dividing by a whole number is exact where multiplying by 0.001 is not.
    const double scale = m_bindings[column]->scale;
    return scale < 1 ? *number / std::round(1 / scale) : *number * scale;
}

double
TableReader::GetQuantity(std::size_t column)
{
    const long double value = GetScaled(column);
    if (value < 0)
    {
        RefuseValue(column, "is negative");
    }
    if (value > 1e15L)
    {
        RefuseValue(column, "is too large");
    }
    return m_specs[column].kind == ColumnSpec::TIME
               ? static_cast<double>(std::round(value * 1e6L)) / 1e6
               : static_cast<double>(value);
}

long double
TableReader::GetDate(std::size_t column, const DateTime& date)
{
    if (date.order == Convention::UNKNOWN && m_dateOrder == Convention::UNKNOWN)
    {
        Survey();
        if (m_dateOrder == Convention::UNKNOWN && date.first != date.second)
        {
            RefuseValue(
                column,
                "could have the day or the month first; say --dateOrder=dmy or --dateOrder=mdy");
        }
    }
    const std::optional<long double> seconds = date.ToEpoch(m_dateOrder);
    if (!seconds)
    {
        RefuseValue(column, "is not a date that exists");
    }
    return *seconds;
}

int64_t
TableReader::GetMoment(std::size_t column)
{
    const std::string& text = GetText(column);
    const bool plain = text.find_first_not_of("0123456789") == text.npos;
    const std::optional<DateTime> date = plain ? std::nullopt : ReadDateTime(text);
    const char* style = !date         ? "a number"
                        : date->zoned ? "a date with a zone"
                                      : "a date without a zone";
    if (!date && !ReadClock(text) && !ReadNumber(text, m_decimal))
    {
        RefuseValue(column, "is not a number, h:mm:ss, or a date such as 2024-03-31T12:00:00Z");
    }
    if (m_momentStyle.empty())
    {
        m_momentStyle = style;
    }
    if (m_momentStyle != style)
    {
        RefuseValue(column,
                    "is " + std::string(style) + ", but the first row has " + m_momentStyle);
    }
    const long double seconds = date ? GetDate(column, *date) : GetScaled(column);
    const std::size_t exponent = text.find_first_of("eE");
    if (!date && exponent < 10 && std::abs(seconds) > 1e8L)
    {
        RefuseValue(
            column,
            "has lost its last digits in a spreadsheet; export the column as whole numbers");
    }
    if (!date && std::abs(seconds) > 1e11L)
    {
        RefuseValue(
            column,
            "is too large for its unit; if it is in milliseconds, end the column's name in _ms");
    }
    return std::llround(seconds * 1e6L);
}

void
TableReader::Refuse(const std::string& cause) const
{
    throw InputError(m_name + ":" + std::to_string(GetLine()) + ": " + cause);
}

void
TableReader::RefuseValue(std::size_t column, const std::string& cause) const
{
    Refuse(m_header[m_bindings[column]->field] + " '" + GetText(column).substr(0, 60) + "' " +
           cause);
}

} // namespace ns3::streaming
