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
const std::vector<std::string> RATE_NAMES{"rate", "bitrate", "bit_rate", "bandwidth", "encoding"};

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
        if (const std::optional<double> rate = ReadRateHeading(heading))
        {
            sizes.rates.push_back(*rate);
        }
        specs.push_back({{sizes.rates.empty() ? Heading(heading).name : NormalizeHeading(heading)},
                         ColumnSpec::SIZE,
                         true});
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

[[noreturn]] void
Refuse(const std::string& path, const CsvScanner& row, const std::string& cause)
{
    throw InputError(path + ':' + std::to_string(row.GetLine()) + ": " + cause);
}

double
ReadCell(const std::string& path,
         const CsvScanner& row,
         const std::string& cell,
         const TableFormat& format)
{
    const auto number =
        ReadNumber(cell, format.decimal == "comma" ? Convention::COMMA : Convention::POINT);
    const bool isOpen = format.decimal.empty() && IsAmbiguousNumber(cell) &&
                        (row.GetDelimiter() == ';' || cell.find(',') != cell.npos);
    if (isOpen || !(number > 0))
    {
        Refuse(
            path,
            row,
            "'" + cell.substr(0, 60) +
                (isOpen
                     ? "' could have decimals or thousands; say --decimal=point or --decimal=comma"
                     : "' is not a number above 0"));
    }
    return static_cast<double>(*number);
}

/// @return the numbers from the scanner's row on, without the first `labels` cells of each row
Grid
ReadGrid(const std::string& path, CsvScanner row, std::size_t labels, const TableFormat& format)
{
    Grid grid;
    const std::size_t width = row.GetFields().size();
    do
    {
        const std::vector<std::string>& fields = row.GetFields();
        if (fields.size() != width)
        {
            Refuse(path,
                   row,
                   "the row has " + std::to_string(fields.size()) + " fields and the first " +
                       std::to_string(width));
        }
        grid.emplace_back();
        for (std::size_t i = labels; i < width; ++i)
        {
            grid.back().push_back(ReadCell(path, row, fields[i], format));
        }
    } while (row.Next());
    return grid;
}

Grid
Transpose(const Grid& grid)
{
    Grid turned(grid.empty() ? 0 : grid.front().size());
    for (const std::vector<double>& row : grid)
    {
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            turned[i].push_back(row[i]);
        }
    }
    return turned;
}

/// Reads rows that each begin with an encoding's rate or name, or with `duration`.
ChunkSizes
ReadRows(const std::string& path, CsvScanner row, const TableFormat& format)
{
    const std::vector<std::string> first = row.GetFields();
    const Heading corner(first.front());
    const bool hasRates = IsOneOf(first.front(), RATE_NAMES);
    // Chunks of 0, 1 or 2 bytes are their numbers.
    if ((hasRates || !IsNumber(first[1]) || first[1] == "0" || first[1] == "1") &&
        !IsOneOf(first.front(), LENGTH_NAMES) && !row.Next())
    {
        return {};
    }
    ChunkSizes sizes;
    Grid encodings;
    for (std::vector<double>& numbers : ReadGrid(path, row, 1, format))
    {
        const std::string& label = row.GetFields().front();
        const std::optional<Unit> unit = Heading(label).unit;
        const double scale = unit && unit->kind != Unit::RATE ? unit->scale : 1;
        std::for_each(numbers.begin(), numbers.end(), [scale](double& number) { number *= scale; });
        (IsOneOf(label, LENGTH_NAMES) ? sizes.lengths : encodings.emplace_back()) = numbers;
        if (const std::optional<double> rate = ReadRateHeading(label))
        {
            sizes.rates.push_back(*rate);
        }
        else if (IsNumber(label) && corner.unit && corner.unit->kind == Unit::RATE)
        {
            sizes.rates.push_back(ReadCell(path, row, label, format) * corner.unit->scale);
        }
        else if (IsNumber(label) && corner.name != "encoding")
        {
            Refuse(path,
                   row,
                   "the rate '" + label +
                       "' has no unit; end the first heading in one, as in rate_kbps or rate_bps");
        }
        row.Next();
    }
    if (!sizes.rates.empty() && sizes.rates.size() != encodings.size())
    {
        throw InputError(path + ": only some rows begin with a rate");
    }
    sizes.bytes = Transpose(encodings);
    return sizes;
}

/// @return whether the first row stands out from the others, as rates or numbers of chunks would
bool
BeginsWithLabels(const Grid& grid)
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
             std::none_of(grid.begin() + 1, grid.end(), isRound)));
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

/// Reads sizes that have no heading at all.
ChunkSizes
ReadBare(const std::string& path,
         const CsvScanner& first,
         const TableFormat& format,
         std::size_t encodings)
{
    const Grid grid = ReadGrid(path, first, 0, format);
    const Grid turned = Transpose(grid);
    if (BeginsWithLabels(grid) || BeginsWithLabels(turned))
    {
        Refuse(path,
               first,
               std::string("the first ") + (BeginsWithLabels(grid) ? "row" : "column") +
                   " does not look like sizes; give the table a header of rates with their unit, "
                   "such as 300kbps,750kbps");
    }
    const bool byColumn = encodings > 0 ? turned.size() == encodings : HasRowsInOrder(grid);
    const bool byRow = encodings > 0 ? grid.size() == encodings : HasRowsInOrder(turned);
    if (byColumn == byRow && grid.size() < turned.size() && encodings == 0)
    {
        const std::string rows = std::to_string(grid.size());
        const std::string columns = std::to_string(turned.size());
        Refuse(path,
               first,
               "it could be " + rows + " chunks of " + columns + " encodings, or " + columns +
                   " chunks of " + rows +
                   "; name the encodings in a header or a first column, or give --ladderRates");
    }
    return {byRow && !byColumn ? turned : grid};
}

} // namespace

ChunkSizes
ReadChunkSizes(std::string text,
               const std::string& path,
               const TableFormat& format,
               std::size_t encodings)
{
    const CsvScanner first = FindFirstRow(text, {});
    const std::vector<std::string>& top = first.GetFields();
    if (Join(top, "").empty())
    {
        return {};
    }
    std::vector<std::string> last = top;
    for (CsvScanner row = first; row.Next();)
    {
        last = row.GetFields();
    }
    std::vector<std::string> headings = FindRateHeadings(text);
    const bool hasRows = IsOneOf(top.front(), RATE_NAMES) || ReadRateHeading(last.front()) ||
                         (!IsNumber(last.front()) && !IsOneOf(top.front(), CHUNK_NAMES));
    if (headings.size() < 2 && top.size() > 1 && last.size() > 1 && hasRows)
    {
        return ReadRows(path, first, format);
    }
    if (headings.empty() && std::all_of(top.begin(), top.end(), IsNumber))
    {
        return ReadBare(path, first, format, encodings);
    }
    for (std::size_t i = 0, count = headings.empty() ? top.size() : 0; i < count; ++i)
    {
        if (IsOneOf(top[i], {"time", "timestamp", "object", "rate"}))
        {
            Refuse(path,
                   first,
                   "a column '" + top[i] +
                       "' holds no sizes; a ladder has a header of rates with their unit, such as "
                       "300kbps,750kbps");
        }
        if (!top[i].empty() && !IsOneOf(top[i], LENGTH_NAMES) && !IsOneOf(top[i], CHUNK_NAMES))
        {
            headings.push_back(top[i]);
        }
    }
    return ReadColumns(std::move(text), path, format, headings);
}

ChunkSizes
ReadSizeLists(const std::vector<std::string>& paths, const TableFormat& format)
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
    return all;
}

} // namespace ns3::streaming
