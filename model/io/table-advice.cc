// SPDX-License-Identifier: GPL-2.0-only

#include "table-advice.h"

#include "cell-values.h"
#include "json.h"
#include "mahimahi-file.h"
#include "text-file.h"

#include "ns3/streaming-units.h"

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

/// @return a field's numbers from the scanner's row on; none if it has other text
std::vector<double>
ListNumbers(CsvScanner row, std::size_t field)
{
    constexpr std::size_t MOST_ROWS = 1'000'000;
    std::vector<double> numbers;
    do
    {
        const std::string text = field < row.GetFields().size() ? row.GetFields()[field] : "";
        const std::optional<long double> number = ReadNumber(text, Convention::UNKNOWN);
        if (number)
        {
            numbers.push_back(static_cast<double>(*number));
        }
        else if (text.size() > 1 && numbers.empty())
        {
            break;
        }
    } while (numbers.size() < MOST_ROWS && row.Next());
    return numbers;
}

/// @param times of the rows; if there is one for each, a number counts for as long as it holds
double
GetMean(const std::vector<double>& numbers, const std::vector<double>& times = {})
{
    const bool isTimed = times.size() == numbers.size() && times.back() > times.front();
    double sum = 0;
    double weights = 0;
    for (std::size_t i = 0; i < numbers.size(); ++i)
    {
        const std::size_t next = std::min(i + 1, numbers.size() - 1);
        const double weight = isTimed ? times[next] - times[next - 1] : 1;
        sum += weight * numbers[i];
        weights += weight;
    }
    return sum / weights;
}

/// @return what some fields would give as a column
std::string
Offer(const ColumnSpec& spec,
      const std::vector<std::size_t>& fields,
      const std::vector<std::string>& references,
      const CsvScanner& first,
      const std::vector<double>& times)
{
    std::vector<std::string> offers;
    // bytes_bits would be no name.
    const std::string ours = spec.kind == ColumnSpec::SIZE ? "size" : spec.names.front();
    for (std::size_t field : fields)
    {
        const std::vector<double> numbers = ListNumbers(first, field);
        const auto name = [&](const std::string& unit) {
            return QuoteShell(ours + (unit.empty() ? "" : "_") + unit + ':' + references[field]);
        };
        if (spec.kind == ColumnSpec::TEXT || numbers.empty() || Heading(references[field]).unit)
        {
            offers.push_back(name(""));
            continue;
        }
        const auto [least, most] = std::minmax_element(numbers.begin(), numbers.end());
        offers.push_back((ours == "time" ? "a span of " : "a mean of ") +
                         ListReadings(spec.kind,
                                      ours == "time" ? *most - *least
                                                     : GetMean(numbers,
                                                               spec.kind == ColumnSpec::RATE
                                                                   ? times
                                                                   : std::vector<double>()),
                                      name));
    }
    return offers.empty() ? "" : "; for " + ours + ": " + Join(offers, "; or ");
}

/// @return the fields that could be a column, in a table that has few
std::vector<std::size_t>
FindCandidates(const ColumnSpec& spec, const std::vector<bool>& taken, const CsvScanner& first)
{
    constexpr std::size_t WIDEST = 4;
    std::vector<std::size_t> fields;
    for (std::size_t field = 0;
         spec.kind != ColumnSpec::TEXT && taken.size() <= WIDEST && field < taken.size();
         ++field)
    {
        const std::vector<double> numbers =
            taken[field] ? std::vector<double>() : ListNumbers(first, field);
        if (!numbers.empty() &&
            (spec.names.front() != "time" || std::is_sorted(numbers.begin(), numbers.end())))
        {
            fields.push_back(field);
        }
    }
    return fields;
}

/// @return what a column of sizes would give, as they may be frames or chunks
std::string
OfferFrameRates(const CsvScanner& first)
{
    const std::vector<double> sizes =
        first.GetFields().size() == 1 ? ListNumbers(first, 0) : std::vector<double>();
    const auto give = [&sizes](double rate) {
        return sizes.empty() ? "" : " (as bytes, " + FormatBitRate(8 * GetMean(sizes) * rate) + ')';
    };
    return "; rows without times need --frameRate, such as 25 for frames" + give(25) +
           " or 1/4 for chunks of 4 s" + give(0.25);
}

/// @param headings empty if the file has none, so that its fields go by their numbers
std::string
AdviseOnColumns(const ColumnMap& map,
                const std::vector<std::string>& headings,
                const CsvScanner& first)
{
    constexpr std::size_t MOST_SHOWN = 300;
    std::vector<std::string> references = headings;
    std::vector<std::string> shown = headings;
    for (std::size_t field = 0; headings.empty() && field < first.GetFields().size(); ++field)
    {
        references.push_back(std::to_string(field + 1));
        shown.push_back(references.back() + ": " + first.GetFields()[field].substr(0, 40));
    }
    const ColumnMap::Match match = map.Bind(headings, false);
    std::vector<bool> taken(references.size());
    for (const auto& binding : match.bindings)
    {
        if (binding)
        {
            taken[binding->field] = true;
        }
    }
    const bool isFrames = map.GetFlag() == "--segmentColumns";
    std::map<std::size_t, std::string> pairs;
    std::string offers;
    // A link's first column is its time.
    std::vector<double> times = match.bindings.front()
                                    ? ListNumbers(first, match.bindings.front()->field)
                                    : std::vector<double>();
    for (std::size_t missing : match.missing)
    {
        const ColumnSpec& wanted = map.GetSpecs()[missing];
        if (isFrames && wanted.kind == ColumnSpec::TIME && references.size() == 1)
        {
            continue;
        }
        pairs[missing] = wanted.names.front() + (headings.empty() ? ":N" : ":NAME");
        std::vector<std::size_t> columns{missing};
        if (!wanted.substitutes.empty() && map.GetFlag() != "--linkColumns")
        {
            columns.push_back(wanted.substitutes.front());
        }
        const bool isHinted = std::any_of(columns.begin(), columns.end(), [&](std::size_t column) {
            return !map.FindLookalikes(headings, match, column).empty();
        });
        for (std::size_t column : columns)
        {
            const ColumnSpec& spec = map.GetSpecs()[column];
            const std::vector<std::size_t> fields =
                isHinted ? map.FindLookalikes(headings, match, column)
                         : FindCandidates(spec, taken, first);
            offers += Offer(spec, fields, references, first, times);
            if (fields.size() == 1 && columns.size() == 1)
            {
                taken[fields.front()] = true;
                times = column == 0 ? ListNumbers(first, fields.front()) : times;
            }
        }
    }
    return (headings.empty() ? "it seems to have no header, and begins with " : "it has ") +
           Join(shown, ", ").substr(0, MOST_SHOWN) + "; say which is which, as in " +
           map.Suggest(pairs) + ", with a unit before the colon" + offers +
           (isFrames                       ? OfferFrameRates(first)
            : !headings.empty()            ? ""
            : map.GetFlag() == "--columns" ? "; size can stand for duration; a server's log needs "
                                             "client, status, sent and any range too"
            : references.size() > 2        ? "; bytes and duration can stand for rate and time"
                                    : "; add --linkTimes=end if a rate holds up to its time");
}

} // namespace

std::string
ListReadings(ColumnSpec::Kind kind,
             double value,
             const std::function<std::string(const std::string&)>& name)
{
    constexpr double SLOWEST = 1e3; // bit/s
    constexpr double FASTEST = 1e11;
    using Units = std::vector<std::pair<const char*, double>>;
    Units units = kind == ColumnSpec::RATE   ? Units{{"bps", 1}, {"kbps", 1e3}, {"mbps", 1e6}}
                  : kind == ColumnSpec::SIZE ? Units{{"bytes", 1}, {"bits", 0.125}}
                                             : Units{{"s", 1}, {"ms", 1e-3}};
    if (kind == ColumnSpec::RATE && (value < SLOWEST || 1e6 * value > FASTEST))
    {
        units.erase(value < SLOWEST ? units.begin() : units.end() - 1);
    }
    std::vector<std::string> readings;
    for (const auto& [unit, scale] : units)
    {
        const auto format = kind == ColumnSpec::RATE   ? FormatBitRate
                            : kind == ColumnSpec::SIZE ? FormatBytes
                                                       : FormatDuration;
        readings.push_back(format(value * scale) + " with " + name(unit));
    }
    return Join(readings, " or ");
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
        return flag == "--columns" && first.GetFields().size() == 2
                   ? "it seems to have no header, and 2 columns, like a link's trace; " + AS_LINK
                   : AdviseOnColumns(map, {}, first);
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
    CsvScanner row = header;
    row.Next();
    return AdviseOnColumns(map, header.GetFields(), row);
}

} // namespace ns3::streaming
