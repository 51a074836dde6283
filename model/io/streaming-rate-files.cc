// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-rate-files.h"

#include "sabre-files.h"
#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <iostream>

namespace ns3::streaming
{

namespace
{

void
WarnOfLatencies(const std::string& path, const std::vector<LinkPeriod>& periods)
{
    double lowest = UNLIMITED;
    double highest = 0;
    for (const LinkPeriod& period : periods)
    {
        lowest = std::min(lowest, period.latency.value_or(UNLIMITED));
        highest = std::max(highest, period.latency.value_or(0));
    }
    if (highest > 0)
    {
        std::cerr << "warning: " << path << ": its latencies of "
                  << (lowest < highest ? FormatNumber(1000 * lowest, 3) + " to " : "")
                  << FormatNumber(1000 * highest, 3)
                  << " ms are not used; a link has one delay each way, which --accessDelay or "
                     "--backboneDelay sets\n";
    }
}

} // namespace

std::vector<RateStep>
ReadLinkTrace(const std::string& path, const TableFormat& format)
{
    enum Column : std::size_t
    {
        TIME,
        RATE,
    };

    std::string text = ReadTextFile(path);
    if (LooksLikeJson(text, path))
    {
        const std::vector<LinkPeriod> periods = ReadSabreLink(JsonFile(text, path));
        WarnOfLatencies(path, periods);
        return ToSteps(periods);
    }
    TableReader table(std::move(text),
                      path,
                      {{{"time", "timestamp"}, ColumnSpec::TIME, true},
                       {{"rate", "bandwidth", "throughput"}, ColumnSpec::RATE, true}},
                      format);
    std::vector<RateStep> steps;
    int64_t first = 0;
    bool carries = false;
    while (table.Next())
    {
        const int64_t moment = table.GetMoment(TIME);
        first = steps.empty() ? moment : first;
        const RateStep step{(moment - first) / 1e6, table.GetQuantity(RATE)};
        if (!steps.empty() && step.time <= steps.back().time)
        {
            table.Refuse("the time is not after that of the row before");
        }
        if (step.time > Catalog::MAX_DURATION)
        {
            table.Refuse("the time is past the limit of 366 days");
        }
        carries = carries || step.rate >= 1;
        steps.push_back(step);
    }
    if (!carries)
    {
        throw InputError(path + ": no row has a rate of 1 bit/s or more");
    }
    return steps;
}

RateProfile
ReadSegmentSizes(const std::string& path, const TableFormat& format)
{
    enum Column : std::size_t
    {
        DURATION,
        BYTES,
    };

    TableReader table(
        ReadTextFile(path),
        path,
        {{{"duration"}, ColumnSpec::TIME, true}, {{"bytes", "size"}, ColumnSpec::SIZE, true}},
        format);
    RateProfile profile;
    double totalSeconds = 0;
    double totalBytes = 0;
    while (table.Next())
    {
        const double seconds = table.GetQuantity(DURATION);
        const double bytes = table.GetQuantity(BYTES);
        if (seconds == 0 || bytes < 1)
        {
            table.Refuse("a segment needs a duration and a size above 0");
        }
        totalSeconds += seconds;
        totalBytes += bytes;
        if (totalSeconds > Catalog::MAX_DURATION || totalBytes > Catalog::MAX_OBJECT_SIZE)
        {
            table.Refuse("the segments add up to more than the limit of 366 days or 10 TB");
        }
        profile.Append(seconds, bytes);
    }
    if (totalSeconds == 0)
    {
        throw InputError(path + ": the file has no segments");
    }
    return profile;
}

} // namespace ns3::streaming
