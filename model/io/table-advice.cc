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

std::string
AdviseOnNumbers(const std::string& flag, const CsvScanner& row)
{
    const std::vector<std::string>& fields = row.GetFields();
    const std::size_t last = fields.rend() - std::find_if(fields.rbegin(), fields.rend(), IsValue);
    const std::string time = FindHighest(row, 0) > 1e11 ? "time_ms:1" : "time:1";
    const std::string link = "--linkColumns=" + time + ",rate_" +
                             GuessRateUnit(FindHighest(row, last - 1)) + ':' + std::to_string(last);
    const std::string start = "it seems to have no header, and " + std::to_string(fields.size()) +
                              (fields.size() == 1 ? " column" : " columns");
    const std::string advice = start + "; give their numbers, from 1, and their units, perhaps ";
    if (flag == "--segmentColumns")
    {
        return advice + flag + "=bytes:" + std::to_string(last) + " --frameRate=25";
    }
    if (flag == "--linkColumns")
    {
        return last > 1 ? advice + link : start + "; a link needs a time and a rate";
    }
    return fields.size() > 2 ? advice + flag + '=' + time + ",object:2,size:3"
           : last > 1        ? start + ", like a link's trace; " + AS_LINK + ", with " + link
                             : start + "; a trace needs a time, an object, and a duration or size";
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
        const ColumnSpec& spec = map.GetSpecs()[column];
        const std::vector<std::size_t> alike = map.FindLookalikes(headings, match, column);
        const bool needsUnit = !alike.empty() && spec.kind == ColumnSpec::RATE &&
                               !Heading(headings[alike.front()]).unit;
        pairs[column] = spec.names.front() +
                        (needsUnit ? '_' + GuessRateUnit(FindHighest(header, alike.front())) : "") +
                        ':' + (alike.empty() ? "NAME" : headings[alike.front()]);
    }
    return "it has " + Join(headings, ", ").substr(0, MOST_SHOWN) + "; name yours, as in " +
           map.Suggest(pairs);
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
