// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ladder-file.h"

#include "sabre-files.h"
#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <cmath>
#include <iostream>

namespace ns3::streaming
{

namespace
{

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

/// Refuses sizes that cannot be those of their encoding, and questions those that are far from it.
void
CheckSizes(const Ladder& ladder, const std::string& path, const std::string& advice)
{
    constexpr double DOUBTFUL = 1.4;
    constexpr double IMPOSSIBLE = 3;
    constexpr double LONG_TITLE = 86400; // seconds
    double worst = 1;
    std::string finding;
    for (uint32_t encoding = 0; encoding < ladder.GetRates().size(); ++encoding)
    {
        const double nominal = ladder.GetRates()[encoding];
        const double mean = 8 * ladder.GetProfile(encoding)->BytesAt(LONG_TITLE) / LONG_TITLE;
        if (const double apart = std::max(mean / nominal, nominal / mean); apart > worst)
        {
            worst = apart;
            finding = path + ": the encoding of " + FormatNumber(nominal / 1000) +
                      " kbit/s has a mean of " + FormatNumber(mean / 1000, 0) +
                      " kbit/s in chunks of " + FormatNumber(ladder.GetChunkLength()) + " s; " +
                      advice;
        }
    }
    if (worst > IMPOSSIBLE)
    {
        throw InputError(finding);
    }
    if (worst > DOUBTFUL)
    {
        std::cerr << "warning: " << finding << '\n';
    }
}

Ladder
ReadTable(std::string text,
          const std::string& path,
          std::optional<double> chunkLength,
          const TableFormat& format)
{
    std::vector<double> rates;
    std::vector<ColumnSpec> specs;
    for (const std::string& heading : FindRateHeadings(text))
    {
        rates.push_back(ReadRateHeading(heading).value_or(0));
        specs.push_back({{NormalizeHeading(heading)}, ColumnSpec::SIZE, true});
    }
    if (rates.empty())
    {
        throw InputError(path +
                         ": it has no header of rates with their unit, such as 300kbps,750kbps");
    }
    const std::size_t duration = specs.size();
    specs.push_back({{"duration", "length"}, ColumnSpec::TIME, false});
    specs.push_back({{"chunk", "segment", "index", "number"}, ColumnSpec::TEXT, false});
    TableReader table(std::move(text), path, specs, format);
    if (!table.GetIgnored().empty())
    {
        table.Refuse("the heading '" + table.GetIgnored().front() +
                     "' is not chunk, duration, or a rate with its unit such as 750kbps");
    }

    std::vector<std::vector<double>> sizes;
    std::optional<double> length;
    bool wasShort = false;
    while (table.Next())
    {
        const double own = table.HasColumn(duration)
                               ? table.GetQuantity(duration)
                               : chunkLength.value_or(Ladder::DEFAULT_CHUNK_LENGTH);
        length = length.value_or(own);
        if (wasShort || own == 0 || own > *length)
        {
            table.Refuse("all chunks but the last need the same duration, above 0");
        }
        wasShort = own < *length;
        sizes.emplace_back();
        for (std::size_t column = 0; column < rates.size(); ++column)
        {
            const double bytes = table.GetQuantity(column);
            if (bytes < 1)
            {
                table.Refuse("a chunk needs a size above 0");
            }
            // The sizes repeat, so a short last chunk stands for a whole one at its rate.
            sizes.back().push_back(std::round(bytes * *length / own));
        }
    }
    if (!length)
    {
        throw InputError(path + ": the file has no chunks");
    }
    try
    {
        return Ladder(rates, *length, sizes);
    }
    catch (const InputError& error)
    {
        throw InputError(path + ": " + error.what());
    }
}

} // namespace

Ladder
ParseLadder(const std::string& rates, double chunkLength)
{
    std::vector<double> parsed;
    for (const std::string& rate : Split(rates, rates.find(':') == rates.npos ? ',' : ':'))
    {
        parsed.push_back(ParseBitRate(rate));
    }
    return Ladder(parsed, chunkLength);
}

Ladder
ReadLadder(const std::string& path, std::optional<double> chunkLength, const TableFormat& format)
{
    std::string text = ReadTextFile(path);
    const bool isJson = LooksLikeJson(text, path);
    Ladder ladder = isJson ? ReadSabreMovie(JsonFile(text, path))
                           : ReadTable(std::move(text), path, chunkLength, format);
    if (chunkLength && std::abs(*chunkLength - ladder.GetChunkLength()) > 1e-6)
    {
        throw InputError(path + ": its chunks are " + FormatNumber(ladder.GetChunkLength()) +
                         " s long, and --chunk says " + FormatNumber(*chunkLength) + " s");
    }
    CheckSizes(ladder,
               path,
               isJson ? "sizes must be bits"
                      : "sizes must be bytes, and --chunk or a column duration gives their length");
    return ladder;
}

} // namespace ns3::streaming
