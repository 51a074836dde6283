// SPDX-License-Identifier: GPL-2.0-only

#include "chunk-sizes.h"

#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

namespace
{

using Grid = std::vector<std::vector<double>>;

/// @return the bit/s that a heading such as `750 kbps` or `size_1.2Mbps` names
std::optional<double>
ReadRateHeading(const std::string& heading)
{
    const std::string text = ToLower(heading);
    for (const auto& [prefix, scale] :
         {std::pair("k", 1e3), std::pair("m", 1e6), std::pair("", 1.0)})
    {
        for (const char* unit : {"bps", "bit/s", "b/s"})
        {
            const std::size_t at = text.rfind(prefix + std::string(unit));
            std::string before = text.substr(0, at == text.npos ? 0 : at);
            before.erase(before.find_last_not_of(" _([\xC2\xA0") + 1);
            // 1,200 is a fraction of megabits, and thousands of anything smaller.
            const bool hasFraction = scale == 1e6 && before.find('.') == before.npos;
            if (const auto number =
                    ReadNumber(before.substr(before.find_last_not_of("0123456789.,") + 1),
                               hasFraction ? Convention::COMMA : Convention::POINT))
            {
                return *number * scale;
            }
        }
    }
    return std::nullopt;
}

/// @return the headings that are rates, from the row that has most
std::vector<std::string>
FindRateHeadings(std::string_view text)
{
    constexpr int MOST_TITLE_ROWS = 100;
    std::vector<std::string> best;
    for (char delimiter : {';', '\t', '|', ','})
    {
        CsvScanner scanner(text, delimiter);
        for (int row = 0; row < MOST_TITLE_ROWS && scanner.Next(); ++row)
        {
            std::vector<std::string> headings;
            std::copy_if(scanner.GetFields().begin(),
                         scanner.GetFields().end(),
                         std::back_inserter(headings),
                         [](const std::string& field) {
                             return field.find_first_of(";\t|") == field.npos &&
                                    ReadRateHeading(field);
                         });
            // A row that is read with the wrong delimiter is one field.
            if (headings.size() > best.size() ||
                (headings.size() == best.size() && scanner.GetFields().size() > 1 &&
                 best.size() == 1 && best.front().find(delimiter) != std::string::npos))
            {
                best = headings;
            }
        }
    }
    return best;
}

bool
IsNumber(const std::string& field)
{
    return ReadNumber(field, Convention::UNKNOWN).has_value();
}

bool
IsOneOf(const std::string& heading, const std::vector<std::string>& names)
{
    return std::count(names.begin(), names.end(), Heading(heading).name) > 0;
}

const std::vector<std::string> LENGTH_NAMES{"duration", "length"};
const std::vector<std::string> CHUNK_NAMES{"chunk", "segment", "index", "number"};
const std::vector<std::string> RATE_NAMES{"rate", "bitrate", "bit_rate", "bandwidth"};
const std::vector<std::string>
    OTHER_NAMES{"time", "timestamp", "object", "total", "sum", "mean", "id", "height", "width"};

/// Reads a table whose header has the encodings' rates.
ChunkSizes
ReadColumns(std::string text,
            const std::string& path,
            const TableFormat& format,
            const std::vector<std::string>& headings)
{
    ChunkSizes sizes;
    std::vector<ColumnSpec> specs;
    for (const std::string& heading : headings)
    {
        sizes.rates.push_back(ReadRateHeading(heading).value_or(0));
        specs.push_back({{NormalizeHeading(heading)}, ColumnSpec::SIZE, true});
    }
    const std::size_t duration = specs.size();
    specs.push_back({LENGTH_NAMES, ColumnSpec::TIME, false});
    specs.push_back({CHUNK_NAMES, ColumnSpec::TEXT, false});
    TableReader table(std::move(text), path, specs, format);
    if (!table.GetIgnored().empty())
    {
        table.Refuse("the heading '" + table.GetIgnored().front() +
                     "' is not chunk, duration, or a rate with its unit such as 750kbps");
    }
    while (table.Next())
    {
        if (table.HasColumn(duration) &&
            sizes.lengths.emplace_back(table.GetQuantity(duration)) == 0)
        {
            table.Refuse("a chunk needs a duration above 0");
        }
        std::vector<double>& row = sizes.bytes.emplace_back();
        for (std::size_t column = 0; column < duration; ++column)
        {
            if (row.emplace_back(table.GetQuantity(column)) < 1)
            {
                table.Refuse("a chunk needs a size above 0");
            }
        }
    }
    return sizes;
}

template <typename Rows>
Rows
Transpose(const Rows& rows)
{
    Rows turned(rows.empty() ? 0 : rows.front().size());
    for (const auto& row : rows)
    {
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            turned[i].push_back(row[i]);
        }
    }
    return turned;
}

/// @return whether the first row stands out from the others, as rates or lengths would
bool
BeginsWithOthers(const Grid& grid)
{
    const auto isRound = [](const std::vector<double>& row) {
        return std::all_of(row.begin(), row.end(), [](double value) {
            return std::fmod(value, 1000) == 0;
        });
    };
    const auto isTiny = [](double value, double next) { return 50 * value < next; };
    return grid.size() > 1 &&
           (std::equal(grid[0].begin(), grid[0].end(), grid[1].begin(), isTiny) ||
            (grid[0].size() > 1 && isRound(grid[0]) &&
             2.0 * std::count_if(grid.begin() + 1, grid.end(), isRound) < grid.size() - 1));
}

/// @return whether the sizes rise or fall along most rows, as they do from one encoding to the next
bool
HasRowsInOrder(const Grid& grid)
{
    const auto isInOrder = [](const std::vector<double>& row) {
        return std::adjacent_find(row.begin(), row.end(), std::greater_equal()) == row.end() ||
               std::adjacent_find(row.begin(), row.end(), std::less_equal()) == row.end();
    };
    return 2.0 * std::count_if(grid.begin(), grid.end(), isInOrder) > grid.size();
}

/// A table of sizes that may lie either way, with or without labels above and beside them.
class SizeTable
{
  public:
    SizeTable(std::string_view text, const std::string& path, const TableFormat& format)
        : m_path(path),
          m_format(format)
    {
        // A title has no delimiter to go by.
        const std::string_view body = text.substr(0, text.find_last_not_of("\n ,;\t") + 1);
        const CsvScanner last = FindFirstRow(body.substr(body.rfind('\n') + 1), {});
        m_delimiter =
            (last.GetLine() > 0 && last.GetFields().size() > 1 ? last : FindFirstRow(text, {}))
                .GetDelimiter();
        CsvScanner row(text, m_delimiter);
        for (row.SkipComments(); row.Next();)
        {
            Line& line = m_rows.emplace_back();
            for (const std::string& field : row.GetFields())
            {
                line.push_back({field, row.GetLine()});
            }
            while (line.size() > 1 && line.back().text.empty())
            {
                line.pop_back();
            }
        }
        while (m_rows.size() > 1 && m_rows.front().size() == 1 && m_rows.back().size() > 1 &&
               IsWord(m_rows.front().front()))
        {
            m_rows.erase(m_rows.begin());
        }
    }

    /// @return whether the rows begin with rates
    bool HasRatesBeside() const
    {
        return std::any_of(m_rows.begin(), m_rows.end(), [](const Line& row) {
            return row.size() > 1 && ReadRateHeading(row[0].text) && IsNumber(row.back().text);
        });
    }

    /// @param encodings their number, or 0 if it is not known
    ChunkSizes Read(std::size_t encodings)
    {
        if (m_rows.empty())
        {
            return {};
        }
        for (const Line& row : m_rows)
        {
            if (row.size() != m_rows.front().size())
            {
                Refuse(row[0],
                       "the row has " + std::to_string(row.size()) + " fields and the first " +
                           std::to_string(m_rows.front().size()));
            }
        }
        const Cell corner = m_rows[0][0];
        const bool isRated = IsOneOf(corner.text, RATE_NAMES) || IsOneOf(corner.text, {"encoding"});
        const bool hasHeader = isRated || AreLabels(m_rows[0]);
        const bool hasLabels = isRated || AreLabels(Transpose(m_rows)[0]);
        Side columns = hasHeader ? Side(m_rows[0].begin() + hasLabels, m_rows[0].end()) : Side();
        Side rows;
        Grid grid;
        for (std::size_t i = hasHeader; i < m_rows.size(); ++i)
        {
            rows.insert(rows.end(), m_rows[i].begin(), m_rows[i].begin() + hasLabels);
            grid.emplace_back();
            for (std::size_t j = hasLabels; j < m_rows[i].size(); ++j)
            {
                grid.back().push_back(ReadCell(m_rows[i][j]) *
                                      (hasHeader ? GetScale(m_rows[0][j]) : 1) *
                                      (hasLabels ? GetScale(m_rows[i][0]) : 1));
            }
        }
        if (grid.empty() || grid[0].empty())
        {
            return {};
        }
        const bool byRow = isRated ? !IsRates(columns) : LiesByRow(grid, columns, rows, encodings);
        return byRow ? Collect(grid, rows, columns, corner)
                     : Collect(Transpose(grid), columns, rows, corner);
    }

  private:
    struct Cell
    {
        std::string text;
        std::size_t line;
    };

    using Line = std::vector<Cell>;
    using Side = Line; ///< the labels of the rows or of the columns; none if they have none

    [[noreturn]] void Refuse(const Cell& cell, const std::string& cause) const
    {
        throw InputError(m_path + ':' + std::to_string(cell.line) + ": " + cause);
    }

    /// A spreadsheet's mark for a missing value is no label.
    static bool IsWord(const Cell& cell)
    {
        return !cell.text.empty() && !IsNumber(cell.text) && cell.text[0] != '#' &&
               !IsOneOf(cell.text, {"nan", "na_n", "na", "n/a", "null"}) && cell.text != "-";
    }

    /// @return whether the cells number something, from 0 or 1
    static bool IsCounting(Line::const_iterator first, Line::const_iterator end)
    {
        std::size_t next = first->text == "0" ? 0 : 1;
        return std::all_of(first, end, [&next](const Cell& cell) {
            return cell.text == std::to_string(next++);
        });
    }

    static bool AreLabels(const Line& line)
    {
        const auto first = line.begin() + (line.size() > 1);
        return std::all_of(first, line.end(), IsWord) ||
               IsCounting(IsNumber(line[0].text) ? line.begin() : first, line.end());
    }

    static bool IsRates(const Side& side)
    {
        return IsNumber(side.back().text) && !IsCounting(side.begin(), side.end());
    }

    /// @return the bytes or seconds in the unit that a label names
    static double GetScale(const Cell& label)
    {
        const std::optional<Unit> unit = Heading(label.text).unit;
        return unit && (unit->kind == Unit::SIZE || IsOneOf(label.text, LENGTH_NAMES)) &&
                       !ReadRateHeading(label.text)
                   ? unit->scale
                   : 1;
    }

    double ReadCell(const Cell& cell) const
    {
        const auto number =
            ReadNumber(cell.text,
                       m_format.decimal == "comma" ? Convention::COMMA : Convention::POINT);
        const bool isOpen = m_format.decimal.empty() && IsAmbiguousNumber(cell.text) &&
                            (m_delimiter == ';' || cell.text.find(',') != std::string::npos);
        if (isOpen || !number || *number <= 0)
        {
            Refuse(cell,
                   "'" + cell.text.substr(0, 60) +
                       (isOpen ? "' could have decimals or thousands; say --decimal=point or "
                                 "--decimal=comma"
                               : "' is not a number above 0"));
        }
        return static_cast<double>(*number);
    }

    bool LiesByRow(const Grid& grid,
                   const Side& columns,
                   const Side& rows,
                   std::size_t encodings) const
    {
        const auto namesEncodings = [](const Side& side) {
            return std::any_of(side.begin(), side.end(), [](const Cell& label) {
                return ReadRateHeading(label.text) || IsOneOf(label.text, LENGTH_NAMES);
            });
        };
        if (namesEncodings(rows) || namesEncodings(columns) ||
            (rows.empty() && !columns.empty() && IsWord(columns.back())))
        {
            return namesEncodings(rows);
        }
        const Grid turned = Transpose(grid);
        const bool byColumn = encodings > 0 ? turned.size() == encodings : HasRowsInOrder(grid);
        const bool byRow = encodings > 0 ? grid.size() == encodings : HasRowsInOrder(turned);
        if (byColumn != byRow)
        {
            return byRow;
        }
        // What is numbered is the chunks.
        const auto isNumbered = [](const Side& side) {
            return !side.empty() && !IsWord(side.back());
        };
        if (isNumbered(columns) == isNumbered(rows) &&
            (grid.size() < turned.size() || !rows.empty()))
        {
            const std::string tall = std::to_string(grid.size());
            const std::string wide = std::to_string(turned.size());
            Refuse(m_rows[0][0],
                   "it could be " + tall + " chunks of " + wide + " encodings, or " + wide +
                       " chunks of " + tall +
                       "; label the encodings with their rates, such as 300kbps");
        }
        return isNumbered(columns);
    }

    /// @param grid a row for each of `names`, with a size for each of `chunks`
    ChunkSizes Collect(const Grid& grid,
                       const Side& names,
                       const Side& chunks,
                       const Cell& corner) const
    {
        for (const Side* side : {&names, &chunks})
        {
            for (const Cell& label : *side)
            {
                if (IsOneOf(label.text, RATE_NAMES) || IsOneOf(label.text, OTHER_NAMES) ||
                    (side == &chunks && IsOneOf(label.text, CHUNK_NAMES)))
                {
                    Refuse(label,
                           "'" + label.text +
                               "' names no sizes; a ladder has only those, and perhaps a duration");
                }
            }
        }
        ChunkSizes sizes;
        Grid encodings;
        const std::optional<Unit> unit = Heading(corner.text).unit;
        for (std::size_t i = 0; i < grid.size(); ++i)
        {
            const Cell name = names.empty() ? Cell{} : names[i];
            if (!IsOneOf(name.text, CHUNK_NAMES))
            {
                (IsOneOf(name.text, LENGTH_NAMES) ? sizes.lengths : encodings.emplace_back()) =
                    grid[i];
            }
            if (const std::optional<double> rate = ReadRateHeading(name.text))
            {
                sizes.rates.push_back(*rate);
            }
            else if (IsNumber(name.text) && IsRates(names))
            {
                if (!unit || unit->kind != Unit::RATE)
                {
                    Refuse(name,
                           "the rate '" + name.text +
                               "' has no unit; end the first heading in one, as in rate_kbps or "
                               "rate_bps");
                }
                sizes.rates.push_back(ReadCell(name) * unit->scale);
            }
        }
        sizes.bytes = Transpose(encodings);
        if (!sizes.rates.empty() && sizes.rates.size() != encodings.size())
        {
            Refuse(corner, "only some encodings have a rate");
        }
        if (sizes.rates.empty() && (BeginsWithOthers(encodings) || BeginsWithOthers(sizes.bytes)))
        {
            Refuse(corner,
                   "the first row or column of numbers does not look like sizes; label it "
                   "duration, or give rates their unit, as in 300kbps");
        }
        return sizes;
    }

    const std::string& m_path;
    const TableFormat& m_format;
    char m_delimiter{','};
    std::vector<Line> m_rows;
};

} // namespace

ChunkSizes
ReadChunkSizes(std::string text,
               const std::string& path,
               const TableFormat& format,
               std::size_t encodings)
{
    SizeTable table(text, path, format);
    const std::vector<std::string> headings = FindRateHeadings(text);
    return headings.empty() || table.HasRatesBeside()
               ? table.Read(encodings)
               : ReadColumns(std::move(text), path, format, headings);
}

ChunkSizes
ReadSizeLists(const std::vector<std::string>& paths, const TableFormat& format, bool hasRates)
{
    ChunkSizes all;
    for (const std::string& path : paths)
    {
        const ChunkSizes one = ReadChunkSizes(ReadTextFile(path), path, format, 1);
        if (one.bytes.empty() || one.bytes.front().size() != 1)
        {
            throw InputError(
                path + ": each file of a ladder's folder needs one chunk's bytes on each line");
        }
        if (!all.bytes.empty() &&
            (one.bytes.size() != all.bytes.size() || one.lengths != all.lengths ||
             one.rates.empty() != all.rates.empty()))
        {
            throw InputError(path + ": its " + std::to_string(one.bytes.size()) +
                             " chunks are not like the " + std::to_string(all.bytes.size()) +
                             " of " + paths.front());
        }
        all.bytes.resize(one.bytes.size());
        for (std::size_t chunk = 0; chunk < one.bytes.size(); ++chunk)
        {
            all.bytes[chunk].push_back(one.bytes[chunk].front());
        }
        all.rates.insert(all.rates.end(), one.rates.begin(), one.rates.end());
        all.lengths = one.lengths;
    }
    std::vector<double> named;
    for (const std::string& path : paths)
    {
        if (const std::optional<double> rate = ReadRateHeading(path.substr(path.rfind('/') + 1)))
        {
            named.push_back(*rate);
        }
    }
    all.rates = all.rates.empty() && named.size() == paths.size() && !hasRates ? named : all.rates;
    return all;
}

} // namespace ns3::streaming
