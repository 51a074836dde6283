// SPDX-License-Identifier: GPL-2.0-only

#include "readings.h"

#include "../../model/io/text-file.h"

#include "ns3/streaming-units.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ns3::streaming
{

namespace
{

using Format = std::string (*)(double);

template <typename Items, typename Measure>
std::vector<double>
MeasureAll(const Items& items, Measure measure)
{
    std::vector<double> values(items.size());
    std::transform(items.begin(), items.end(), values.begin(), measure);
    return values;
}

std::string
FormatMedian(std::vector<double> values, Format format)
{
    std::sort(values.begin(), values.end());
    return format((values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2);
}

std::string
FormatRange(const std::vector<double>& values, Format format)
{
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return format(*least) + (format(*least) == format(*most) ? "" : " to " + format(*most));
}

std::string
Enumerate(std::size_t count, const std::string& noun)
{
    return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

} // namespace

std::string
DescribeViewings(const Workload& workload)
{
    const Catalog& catalog = *workload.catalog;
    const auto getWatched = [&catalog](const Viewing& viewing) {
        double seconds = 0;
        for (const Piece& piece : viewing.pieces)
        {
            seconds += std::min(piece.watch, catalog.Get(viewing.object).duration - piece.start);
        }
        return seconds;
    };
    return Enumerate(workload.viewings.size(), "viewing") + " of " +
           Enumerate(catalog.GetN(), "object") + " over " +
           FormatDuration(workload.viewings.back().time) + "; the median viewing lasts " +
           FormatMedian(MeasureAll(workload.viewings, getWatched), FormatDuration) +
           ", and the median object " +
           FormatMedian(MeasureAll(catalog.GetObjects(), std::mem_fn(&MediaObject::duration)),
                        FormatDuration) +
           " at " +
           FormatMedian(MeasureAll(catalog.GetObjects(), std::mem_fn(&MediaObject::GetBitRate)),
                        FormatBitRate);
}

std::string
DescribeObjects(const Catalog& catalog)
{
    return "with it, the trace's objects last " +
           FormatRange(MeasureAll(catalog.GetObjects(), std::mem_fn(&MediaObject::duration)),
                       FormatDuration) +
           ", play at " +
           FormatRange(MeasureAll(catalog.GetObjects(), std::mem_fn(&MediaObject::GetBitRate)),
                       FormatBitRate) +
           ", and hold " + FormatBytes(catalog.GetTotalBytes());
}

std::string
DescribeProfile(const RateProfile& profile)
{
    const double length = profile.GetLength();
    return FormatDuration(length) + " of media at a mean of " +
           FormatBitRate(8 * profile.BytesAt(length) / length);
}

std::string
DescribeLadder(const Ladder& ladder)
{
    std::vector<std::string> rates;
    for (double rate : ladder.GetRates())
    {
        rates.push_back(FormatNumber(rate / 1000, 0));
    }
    const double length = ladder.GetProfile(0)->GetLength();
    return Enumerate(rates.size(), "encoding") + " of " + Join(rates, ", ") + " kbit/s, in " +
           Enumerate(std::llround(length / ladder.GetChunkLength()), "chunk") + " of " +
           (ladder.GetLongestChunk() > ladder.GetChunkLength() ? "about " : "") +
           FormatDuration(ladder.GetChunkLength());
}

std::string
DescribeLinks(const std::vector<RateSchedule>& links)
{
    return (links.size() == 1 ? "a link" : Enumerate(links.size(), "link")) + " of " +
           FormatRange(MeasureAll(links, std::mem_fn(&RateSchedule::GetLength)), FormatDuration) +
           " with a mean rate of " +
           FormatRange(
               MeasureAll(links, [](const RateSchedule& link) { return link.GetMeanRate(); }),
               FormatBitRate);
}

std::string
DescribeMap(const NetworkMap& map)
{
    return Enumerate(map.nodes.size(), "node") + " and " + Enumerate(map.links.size(), "link") +
           (map.links.empty()
                ? ""
                : " of " +
                      FormatRange(MeasureAll(map.links, std::mem_fn(&NetworkMap::Link::rate)),
                                  FormatBitRate) +
                      ", with delays of " +
                      FormatRange(MeasureAll(map.links, std::mem_fn(&NetworkMap::Link::delay)),
                                  FormatDuration));
}

} // namespace ns3::streaming
