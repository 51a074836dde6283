// SPDX-License-Identifier: GPL-2.0-only

#include "table-advice.h"

#include "cell-values.h"
#include "json.h"
#include "mahimahi-file.h"
#include "text-file.h"

#include <algorithm>

namespace ns3::streaming
{

namespace
{

const std::string AS_LINK = "give it to --accessTrace or --backboneTrace";

bool
IsValue(const std::string& field)
{
    return ReadNumber(field, Convention::UNKNOWN) || ReadDateTime(field) || ReadClock(field);
}

/// @return the largest number in a field, from the scanner's row on
double
FindHighest(CsvScanner scanner, std::size_t field)
{
    long double highest = 0;
    do
    {
        if (field < scanner.GetFields().size())
        {
            highest =
                std::max(highest,
                         ReadNumber(scanner.GetFields()[field], Convention::UNKNOWN).value_or(0));
        }
    } while (scanner.Next());
    return static_cast<double>(highest);
}

/// Guesses only for shapes that leave little choice, since a wrong column gives a wrong result.
std::string
AdviseOnNumbers(const std::string& flag, const CsvScanner& row)
{
    const std::size_t count = row.GetFields().size();
    const std::string time = FindHighest(row, 0) > 1e11 ? "time_ms:1" : "time:1";
    const std::string link =
        "--linkColumns=" + time + ",rate_" + GuessRateUnit(FindHighest(row, 1)) + ":2";
    const std::string start = "it seems to have no header, and " + std::to_string(count) +
                              (count == 1 ? " column" : " columns");
    const std::string advice =
        start + "; give their numbers, from 1, and their units, as in " + flag + '=';
    if (flag == "--segmentColumns")
    {
        return advice + (count == 1 ? "bytes:1" : "bytes:N") + " --frameRate=25" +
               (count == 1 ? "" : ", or with time_ms:N for the frame rate");
    }
    if (flag == "--linkColumns")
    {
        return count == 1   ? start + "; a link needs a time and a rate"
               : count == 2 ? advice + link.substr(flag.size() + 1)
                            : advice + "time:N,rate_kbps:N" +
                                  (count == 6 ? "; logs that end in bytes and milliseconds take "
                                                "bytes:5,duration_ms:6"
                                              : "");
    }
    return count == 1 ? start + "; a trace needs a time, an object, and a duration or size"
           : count == 2
               ? start + ", like a link's trace; " + AS_LINK + ", with " + link
               : advice + (count == 3 ? time + ",object:2,size:3" : "time:N,object:N,size:N");
}

/// @return the field of the one unused heading that ends in a name of the column
std::optional<std::size_t>
GuessField(const ColumnMap& map,
           const std::vector<std::string>& headings,
           const ColumnMap::Match& match,
           std::size_t column)
{
    std::vector<std::size_t> fields;
    for (std::size_t field : map.FindLookalikes(headings, match, column))
    {
        const std::string own = Heading(headings[field]).name;
        const std::vector<std::string>& names = map.GetSpecs()[column].names;
        if (std::any_of(names.begin(), names.end(), [&own](const std::string& name) {
                return !name.empty() && own.size() >= name.size() &&
                       own.substr(own.size() - name.size()) == name;
            }))
        {
            fields.push_back(field);
        }
    }
    return fields.size() == 1 ? std::optional(fields.front()) : std::nullopt;
}

std::string
AdviseOnNames(const ColumnMap& map, const CsvScanner& header)
{
    constexpr std::size_t MOST_SHOWN = 300;
    const std::vector<std::string>& headings = header.GetFields();
    const ColumnMap::Match match = map.Bind(headings, false);
    std::map<std::size_t, std::string> pairs;
    for (std::size_t column : match.missing)
    {
        const std::optional<std::size_t> substitute = map.GetSpecs()[column].substitute;
        if (substitute && !GuessField(map, headings, match, column) &&
            GuessField(map, headings, match, *substitute))
        {
            column = *substitute;
        }
        const ColumnSpec& spec = map.GetSpecs()[column];
        const std::optional<std::size_t> field = GuessField(map, headings, match, column);
        const bool needsUnit =
            field && spec.kind == ColumnSpec::RATE && Heading(headings[*field]).unitText.empty();
        pairs[column] = spec.names.front() +
                        (needsUnit ? '_' + GuessRateUnit(FindHighest(header, *field)) : "") + ':' +
                        (field ? headings[*field] : "NAME");
    }
    return "it has " + Join(headings, ", ").substr(0, MOST_SHOWN) + "; name yours, as in " +
           map.Suggest(pairs) + " (a unit goes before the colon, as in duration_ms)" +
           (map.GetFlag() == "--segmentColumns" ? "; frames without times need --frameRate" : "");
}

} // namespace

std::string
GuessRateUnit(double highest)
{
    return highest < 1e3 ? "mbps" : highest < 1e6 ? "kbps" : "bps";
}

std::string
AdviseOnHeader(std::string_view text, const ColumnMap& map, const CsvScanner& header)
{
    const std::string& flag = map.GetFlag();
    if (LooksLikeJson(text, ""))
    {
        return text.find("bandwidth_kbps") != text.npos
                   ? "it seems to be one of Sabre's links in JSON; " + AS_LINK
               : text.find("segment_sizes_bits") != text.npos
                   ? "it seems to be one of Sabre's movies in JSON; give it to --ladder"
                   : "it seems to be JSON; save its records as CSV";
    }
    if (flag == "--columns" && LooksLikeMahimahi(text))
    {
        return "it seems to be one of Mahimahi's link traces; " + AS_LINK;
    }
    const CsvScanner first = FindFirstRow(text, {});
    if (header.GetLine() <= first.GetLine() &&
        std::any_of(first.GetFields().begin(), first.GetFields().end(), IsValue))
    {
        return AdviseOnNumbers(flag, first);
    }
    const auto hasAll = [&header](const std::vector<ColumnSpec>& specs) {
        return ColumnMap(specs, "", "").Bind(header.GetFields(), false).missing.empty();
    };
    const bool hasObject = hasAll({{{"object", "video"}, ColumnSpec::TEXT, true}});
    if (flag != "--linkColumns" && !hasObject &&
        hasAll({{{"rate", "bandwidth", "throughput"}, ColumnSpec::RATE, true}}))
    {
        return "it seems to be a link's trace; " + AS_LINK;
    }
    if (flag != "--columns" && hasObject)
    {
        return "it seems to be a trace of viewings; give it to --trace";
    }
    return AdviseOnNames(map, header);
}

} // namespace ns3::streaming
