// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-rate-files.h"
#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <algorithm>
#include <iostream>

namespace ns3::streaming
{

namespace
{

/// A stretch of media: its length, or its time until all are read.
struct Segment
{
    double seconds;
    double bytes;
};

/// Turns frames with times, which may be in the order of decoding, into frames with lengths.
void
TakeDifferences(std::vector<Segment>& frames, const std::string& path)
{
    std::stable_sort(frames.begin(), frames.end(), [](const Segment& a, const Segment& b) {
        return a.seconds < b.seconds;
    });
    if (frames.front().seconds == frames.back().seconds)
    {
        throw InputError(path + ": all rows have one time; give a duration, or --frameRate");
    }
    double length = 0;
    for (std::size_t i = 0; i < frames.size(); ++i)
    {
        const bool isLast = i + 1 == frames.size();
        frames[i].seconds = isLast ? length : frames[i + 1].seconds - frames[i].seconds;
        length = frames[i].seconds > 0 ? frames[i].seconds : length;
    }
}

/// A frame without bytes or without length is joined to its neighbour.
RateProfile
MakeProfile(const std::vector<Segment>& segments, const std::string& path)
{
    std::vector<Segment> joined{{0, 0}};
    Segment total{0, 0};
    for (const Segment& segment : segments)
    {
        if (joined.back().seconds > 0 && joined.back().bytes >= 1 && segment.bytes >= 1)
        {
            joined.push_back({0, 0});
        }
        for (Segment* sum : {&joined.back(), &total})
        {
            *sum = {sum->seconds + segment.seconds, sum->bytes + segment.bytes};
        }
    }
    if (total.seconds > Catalog::MAX_DURATION || total.bytes > Catalog::MAX_OBJECT_SIZE)
    {
        throw InputError(path +
                         ": the segments add up to more than the limit of 366 days or 10 TB");
    }
    if (joined.back().bytes < 1)
    {
        throw InputError(path + ": no frame has a size above 0");
    }
    if (const double rate = 8 * total.bytes / total.seconds; rate < 7e3 || rate > 1e9)
    {
        WarnOfFile(std::cerr,
                   path,
                   {"its mean rate is " + FormatBitRate(rate) +
                    "; are its units right? --segmentColumns can state them"});
    }
    RateProfile profile;
    for (const Segment& segment : joined)
    {
        profile.Append(segment.seconds, segment.bytes);
    }
    return profile;
}

} // namespace

RateProfile
ReadSegmentSizes(const std::string& path, const TableFormat& format)
{
    enum Column : std::size_t
    {
        DURATION,
        BYTES,
        TIME,
    };

    const bool isCounted = format.frameRate > 0;
    TableReader table(ReadTextFile(path),
                      path,
                      {{{"duration"}, ColumnSpec::TIME, !isCounted, {TIME}},
                       {{"bytes", "size"}, ColumnSpec::SIZE, true},
                       {{"time", "timestamp"}, ColumnSpec::TIME, false, {}, true}},
                      format,
                      "--segmentColumns");
    const bool hasLengths = table.HasColumn(DURATION);
    if (hasLengths && isCounted)
    {
        table.Refuse("the file gives durations, and so needs no --frameRate");
    }
    std::vector<Segment> segments;
    std::optional<int64_t> first;
    while (table.Next())
    {
        Segment segment{isCounted ? 1 / format.frameRate : 0, table.GetQuantity(BYTES)};
        if (hasLengths)
        {
            segment.seconds = table.GetQuantity(DURATION);
            if (segment.seconds == 0 || segment.bytes < 1)
            {
                table.Refuse("a segment needs a duration and a size above 0");
            }
        }
        else if (!isCounted)
        {
            const int64_t moment = table.GetMoment(TIME);
            first = first.value_or(moment);
            segment.seconds = (moment - *first) / 1e6;
        }
        segments.push_back(segment);
    }
    if (segments.empty())
    {
        throw InputError(path + ": the file has no segments");
    }
    if (!hasLengths && !isCounted)
    {
        TakeDifferences(segments, path);
    }
    std::vector<std::string> doubts = table.GetDoubts();
    const auto isNoShorter = [](const Segment& a, const Segment& b) {
        return a.seconds >= b.seconds;
    };
    if (hasLengths && segments.size() > 2 &&
        std::adjacent_find(segments.begin(), segments.end(), isNoShorter) == segments.end())
    {
        doubts.emplace_back(
            "each duration is longer than the last; if they are times, name the column time");
    }
    WarnOfFile(std::cerr, path, doubts);
    return MakeProfile(segments, path);
}

} // namespace ns3::streaming
