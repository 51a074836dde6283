// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-rate-files.h"

#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-input-error.h"

namespace ns3::streaming
{

std::vector<RateStep>
ReadLinkTrace(const std::string& path, const TableFormat& format)
{
    enum Column : std::size_t
    {
        TIME,
        RATE,
    };

    TableReader table(ReadTextFile(path),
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
