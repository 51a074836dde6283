// SPDX-License-Identifier: GPL-2.0-only

#include "table-reader.h"

#include "table-advice.h"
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
const char* const TITLE_ADVICE = "; a line that is not data needs a # before it";

/// @return the date that 8 or 14 digits spell, as 20220411 and 20220411195959 do
std::optional<DateTime>
ReadCompactDate(const std::string& digits)
{
    const bool fits = (digits.size() == 8 || digits.size() == 14) &&
                      (digits.rfind("19", 0) == 0 || digits.rfind("20", 0) == 0);
    const std::optional<DateTime> date =
        fits ? ReadDateTime(digits.size() == 8 ? digits
                                               : digits.substr(0, 8) + 'T' + digits.substr(8))
             : std::nullopt;
    return date && date->ToEpoch(Convention::UNKNOWN) ? date : std::nullopt;
}

/// @return whether the fields are 0, 1, 2... or 1, 2, 3..., as programs head unnamed columns
bool
IsCounting(const std::vector<std::string>& fields)
{
    const std::size_t first = fields.front() == "1" ? 1 : 0;
    std::size_t next = first;
    return fields.size() > 2 &&
           std::all_of(fields.begin(), fields.end(), [&next](const std::string& field) {
               return field == std::to_string(next++);
           });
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

TableReader::TableReader(std::string text,
                         std::string name,
                         std::vector<ColumnSpec> specs,
                         const TableFormat& format,
                         std::string flag)
    : m_text(std::move(text)),
      m_name(std::move(name)),
      m_map(std::move(specs), format.columns, std::move(flag)),
      m_specs(m_map.GetSpecs()),
      m_scanner(m_text, ','),
      m_afterHeader(m_scanner),
      m_decimal(ChooseConvention("--decimal",
                                 format.decimal,
                                 {{"point", Convention::POINT}, {"comma", Convention::COMMA}})),
      m_dateOrder(
          ChooseConvention("--dateOrder",
                           format.dateOrder,
                           {{"dmy", Convention::DAY_FIRST}, {"mdy", Convention::MONTH_FIRST}}))
{
    m_byNumber = BindByNumber();
    if (!m_byNumber)
    {
        FindHeader();
    }
    m_afterHeader = m_scanner;
    m_dayField = std::find_if(m_header.begin(),
                              m_header.end(),
                              [](const std::string& heading) {
                                  return NormalizeHeading(heading) == "date";
                              }) -
                 m_header.begin();
}

bool
TableReader::BindByNumber()
{
    const std::vector<std::size_t> places = m_map.GetPlaces();
    m_scanner = FindFirstRow(m_text, places);
    const std::vector<std::string> first = m_scanner.GetFields();
    if (places.empty() || first.empty() ||
        (IsCounting(first) && m_scanner.GetDelimiter() != CsvScanner::WHITE_SPACE))
    {
        return false;
    }
    const bool hasHeader = std::all_of(places.begin(), places.end(), [&first](std::size_t place) {
        return place < first.size() &&
               first[place].find_first_of("0123456789") == std::string::npos;
    });
    m_header = first;
    for (std::size_t field = 0; !hasHeader && field < first.size(); ++field)
    {
        m_header[field] = "column " + std::to_string(field + 1);
    }
    m_match = m_map.Bind(m_header, true);
    if (!m_match.missing.empty())
    {
        const std::string& missing = m_specs[m_match.missing.front()].names.front();
        Refuse("the row has " + std::to_string(first.size()) + " fields, and " + m_map.GetFlag() +
               " gives none of them for " + missing + "; give its number, from 1, as in " +
               missing + ":N" + TITLE_ADVICE);
    }
    const std::vector<std::string> commented =
        FindCommentedHeadings(m_text, hasHeader ? 0 : first.size());
    const ColumnMap::Match described = m_map.Bind(commented, true);
    for (std::size_t column = 0; column < m_specs.size(); ++column)
    {
        // Only a unit is taken from there, as it may be no header at all.
        if (HasColumn(column) && described.bindings[column] && !GetUnit(column))
        {
            m_match.bindings[column]->unit = described.bindings[column]->unit;
            if (GetUnit(column) && GetUnit(column)->scale != 1)
            {
                m_borrowed.push_back("the unit of " + m_specs[column].names.front() +
                                     " is taken from the comment '" +
                                     commented[described.bindings[column]->field] + "'");
            }
        }
    }
    if (!hasHeader)
    {
        m_scanner = CsvScanner(m_text, m_scanner.GetDelimiter());
        m_scanner.SkipComments();
    }
    return true;
}

bool
TableReader::BindToComment()
{
    const CsvScanner first = FindFirstRow(m_text, {});
    m_header = FindCommentedHeadings(m_text, first.GetFields().size());
    m_match = m_map.Bind(m_header, false);
    m_scanner = CsvScanner(m_text, first.GetDelimiter());
    m_scanner.SkipComments();
    return !m_header.empty() && m_match.missing.empty() && m_match.clash.empty();
}

void
TableReader::FindHeader()
{
    std::optional<CsvScanner> nearest;
    std::vector<std::size_t> fewestMissing;
    for (char delimiter : {',', ';', '\t', '|', CsvScanner::WHITE_SPACE})
    {
        // Cut at its spaces, a heading such as Size [Bit] would lose its unit.
        if (delimiter == CsvScanner::WHITE_SPACE && BindToComment())
        {
            return;
        }
        m_scanner = CsvScanner(m_text, delimiter);
        for (int row = 0; row < MAX_TITLE_ROWS && m_scanner.Next(); ++row)
        {
            m_header = m_scanner.GetFields();
            m_match = m_map.Bind(m_header, false);
            if (m_match.missing.empty())
            {
                if (!m_match.clash.empty())
                {
                    Refuse("the columns " + m_match.clash + "; " +
                           (m_map.GetFlag().empty()
                                ? "rename one"
                                : "choose one with " + m_map.GetFlag() + ", or rename the other"));
                }
                // Elsewhere, a row that begins with # may be data.
                for (std::size_t column = 0; column < m_specs.size(); ++column)
                {
                    if (delimiter == CsvScanner::WHITE_SPACE ||
                        (HasColumn(column) && m_match.bindings[column]->field == 0 &&
                         m_specs[column].kind != ColumnSpec::TEXT))
                    {
                        m_scanner.SkipComments();
                    }
                }
                return;
            }
            if (!nearest || m_match.missing.size() < fewestMissing.size() ||
                (m_match.missing.size() == fewestMissing.size() && row == 0 &&
                 nearest->GetFields().size() == 1))
            {
                fewestMissing = m_match.missing;
                nearest = m_scanner;
            }
        }
    }
    if (!nearest)
    {
        throw InputError(m_name + ": the file is empty");
    }
    std::vector<std::string> names;
    for (std::size_t column : fewestMissing)
    {
        names.push_back(m_specs[column].names.front());
    }
    m_scanner = *nearest;
    Refuse("the header has no column for " + Join(names, ", ") +
           (m_map.GetFlag().empty() ? "" : "; " + AdviseOnHeader(m_text, m_map, *nearest)));
}

std::string
TableReader::GetReference(std::size_t field) const
{
    return m_byNumber ? std::to_string(field + 1) : m_header[field];
}

std::string
TableReader::SuggestUnit(const std::vector<std::size_t>& columns, const std::string& unit) const
{
    std::map<std::size_t, std::string> pairs;
    for (std::size_t column : columns)
    {
        pairs[column] = m_specs[column].names.front() + '_' + unit + ':' +
                        GetReference(m_match.bindings[column]->field);
    }
    return m_map.Suggest(pairs);
}

std::vector<std::string>
TableReader::GetDoubts() const
{
    std::vector<std::string> doubts = m_borrowed;
    if (m_mayBeDays.value_or(false))
    {
        doubts.emplace_back(
            "the times are read as seconds, but look like dates; write those as 2022-04-11");
    }
    std::set<std::size_t> named;
    for (std::size_t column = 0; column < m_specs.size(); ++column)
    {
        if (HasColumn(column) && GetUnit(column) && GetUnit(column)->doubtful)
        {
            doubts.push_back("'" + m_header[m_match.bindings[column]->field] +
                             "' is read as bits, since bytes have a capital B");
        }
        for (std::size_t field : m_map.FindLookalikes(m_header, m_match, column))
        {
            if (!m_specs[column].minor && named.insert(field).second)
            {
                doubts.push_back("the column '" + m_header[field] + "' is unused, and " +
                                 Suggest(column, GetReference(field)) + " would use it");
            }
        }
    }
    return doubts;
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
    const auto isLost = [&fields](const std::optional<ColumnMap::Binding>& binding) {
        return binding && binding->field >= fields.size();
    };
    const auto isFilled = [](const std::string& field) { return !field.empty(); };
    // White space cannot mark an empty field, so a short row may have shifted.
    if (std::any_of(m_match.bindings.begin(), m_match.bindings.end(), isLost) ||
        (fields.size() < m_header.size() && m_scanner.GetDelimiter() == CsvScanner::WHITE_SPACE) ||
        (fields.size() > m_header.size() &&
         std::any_of(fields.begin() + m_header.size(), fields.end(), isFilled)))
    {
        Refuse("the row has " + std::to_string(fields.size()) + " fields and the " +
               (m_byNumber ? "first row " : "header ") + std::to_string(m_header.size()) +
               (m_byNumber || m_scanner.GetDelimiter() == CsvScanner::WHITE_SPACE ? TITLE_ADVICE
                : fields.size() > m_header.size() ? "; quote a field that holds the delimiter"
                                                  : ""));
    }
    return true;
}

std::vector<std::string>
TableReader::GetIgnored() const
{
    std::vector<std::string> ignored = m_header;
    for (const std::optional<ColumnMap::Binding>& binding : m_match.bindings)
    {
        if (binding)
        {
            ignored[binding->field].clear();
        }
    }
    ignored.erase(std::remove(ignored.begin(), ignored.end(), ""), ignored.end());
    return ignored;
}

std::vector<std::pair<std::string, std::string>>
TableReader::GetUnused() const
{
    std::vector<std::pair<std::string, std::string>> unused;
    const std::vector<std::string> ignored = GetIgnored();
    for (std::size_t field = 0; field < std::min(m_header.size(), m_scanner.GetFields().size());
         ++field)
    {
        if (std::count(ignored.begin(), ignored.end(), m_header[field]) > 0)
        {
            unused.emplace_back(m_scanner.GetFields()[field], GetReference(field));
        }
    }
    return unused;
}

bool
TableReader::Has(std::size_t column) const
{
    const std::vector<std::string>& fields = m_scanner.GetFields();
    const std::optional<ColumnMap::Binding>& binding = m_match.bindings[column];
    return binding && !fields[binding->field].empty();
}

const std::string&
TableReader::GetText(std::size_t column) const
{
    if (!Has(column))
    {
        Refuse("the row has no " + m_specs[column].names.front());
    }
    return m_scanner.GetFields()[m_match.bindings[column]->field];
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
            const std::optional<ColumnMap::Binding>& binding = m_match.bindings[column];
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
    std::string_view text = GetText(column);
    const ColumnMap::Binding& binding = *m_match.bindings[column];
    const ColumnSpec::Kind kind = m_specs[column].kind;
    const double scale = binding.unit ? binding.unit->scale : 1;
    const bool isShare = binding.unit && binding.unit->kind == Unit::SHARE;
    if (isShare && scale < 1 && text.back() == '%')
    {
        text = Trim(text.substr(0, text.size() - 1));
    }
    if (kind != ColumnSpec::RATE && kind != ColumnSpec::SIZE && !isShare &&
        text.find(':') != text.npos)
    {
        const std::optional<long double> clock = ReadClock(text);
        if (!clock)
        {
            RefuseValue(column, "is not h:mm:ss; with one colon it could be hours or minutes");
        }
        return *clock;
    }
    if (!binding.unknownUnit.empty())
    {
        RefuseUnit(column);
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
    const ColumnSpec::Kind kind = m_specs[column].kind;
    const bool isShare = GetUnit(column) && GetUnit(column)->kind == Unit::SHARE;
    return (kind == ColumnSpec::TIME || kind == ColumnSpec::LENGTH) && !isShare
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

std::optional<DateTime>
TableReader::FindDate(std::size_t column)
{
    const std::string& text = GetText(column);
    if (text.find_first_not_of("0123456789") == text.npos)
    {
        // Eight digits may as well be seconds, but fourteen are too many.
        const std::optional<DateTime> date = GetUnit(column) ? std::nullopt : ReadCompactDate(text);
        m_mayBeDays = m_mayBeDays.value_or(true) && date && text.size() == 8;
        return text.size() == 8 ? std::nullopt : date;
    }
    const std::vector<std::string>& fields = m_scanner.GetFields();
    if (m_dayField >= std::min(fields.size(), m_header.size()) || !ReadClock(text))
    {
        return ReadDateTime(text);
    }
    const std::optional<DateTime> date = ReadDateTime(fields[m_dayField] + ' ' + text);
    if (!date)
    {
        RefuseValue(column,
                    "makes no date with the column '" + m_header[m_dayField] +
                        "'; rename that to leave it unused");
    }
    return date;
}

int64_t
TableReader::GetMoment(std::size_t column)
{
    const std::string& text = GetText(column);
    const std::optional<DateTime> date = FindDate(column);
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
        RefuseValue(column,
                    "is too large for its unit; end the column's name in _ms, _us or _ns, or say "
                    "so, as in " +
                        SuggestUnit({column}, "ms") + " or " + SuggestUnit({column}, "us"));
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
    Refuse(m_header[m_match.bindings[column]->field] + " '" + GetText(column).substr(0, 60) + "' " +
           cause);
}

void
TableReader::RefuseUnit(std::size_t column) const
{
    const ColumnMap::Binding& binding = *m_match.bindings[column];
    const ColumnSpec& spec = m_specs[column];
    const std::string usual = spec.kind == ColumnSpec::RATE   ? "kbps"
                              : spec.kind == ColumnSpec::SIZE ? "bytes"
                                                              : "s";
    std::string advice = "convert the column to " + usual;
    if (!m_map.GetFlag().empty())
    {
        advice += ", or, if it already is in that, say " + SuggestUnit({column}, usual) +
                  (spec.required ? ""
                                 : ", or leave it unused with " +
                                       m_map.Suggest({{column, spec.names.front() + ':'}}));
    }
    Refuse("in the heading '" + m_header[binding.field] + "', '" + binding.unknownUnit +
           "' is no known unit for " + spec.names.front() + "; " + advice);
}

} // namespace ns3::streaming
