// SPDX-License-Identifier: GPL-2.0-only

#include "sabre-files.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-input-error.h"

#include <cmath>

namespace ns3::streaming
{

std::vector<LinkPeriod>
ReadSabreLink(const JsonFile& file)
{
    constexpr double SHORTEST = 1e-6; // seconds
    const Json& root = file.GetRoot();
    if (root.Find("segment_sizes_bits"))
    {
        file.Refuse(root, "this is a movie, and not a link; give it to --ladder");
    }
    std::vector<LinkPeriod> periods;
    double total = 0;
    bool carries = false;
    for (const Json& item : file.GetList(root, "a link file in JSON"))
    {
        LinkPeriod period{file.GetQuantityOf(item, "duration_ms") / 1000,
                          file.GetQuantityOf(item, "bandwidth_kbps") * 1000,
                          {}};
        if (item.Find("latency_ms"))
        {
            period.latency = file.GetQuantityOf(item, "latency_ms") / 1000;
        }
        total += period.duration;
        if (total > Catalog::MAX_DURATION)
        {
            file.Refuse(item, "the time is past the limit of 366 days");
        }
        if (period.duration >= SHORTEST)
        {
            carries = carries || period.rate >= 1;
            periods.push_back(period);
        }
    }
    if (!carries)
    {
        file.Refuse(root, "no period has a rate of 1 bit/s or more");
    }
    return periods;
}

std::vector<RateStep>
ToSteps(const std::vector<LinkPeriod>& periods)
{
    std::vector<RateStep> steps;
    double time = 0;
    for (const LinkPeriod& period : periods)
    {
        steps.push_back({time, period.rate});
        time += period.duration;
    }
    // A schedule's last step lasts as long as the one before it.
    steps.push_back({time - periods.back().duration / 2, periods.back().rate});
    return steps;
}

Ladder
ReadSabreMovie(const JsonFile& file)
{
    const Json& root = file.GetRoot();
    if (root.kind == Json::LIST && !root.items.empty() && root.items.front().Find("bandwidth_kbps"))
    {
        file.Refuse(root,
                    "this is a link, and not a movie; give it to --accessTrace or --backboneTrace");
    }
    const double chunkLength = file.GetQuantityOf(root, "segment_duration_ms") / 1000;
    const Json& listed = file.GetMember(root, "bitrates_kbps");
    std::vector<double> rates;
    for (const Json& rate : file.GetList(listed, "bitrates_kbps"))
    {
        rates.push_back(file.GetQuantity(rate, "a rate") * 1000);
    }
    std::vector<std::vector<double>> sizes;
    for (const Json& row :
         file.GetList(file.GetMember(root, "segment_sizes_bits"), "segment_sizes_bits"))
    {
        if (file.GetList(row, "a chunk").size() != rates.size())
        {
            file.Refuse(row,
                        "the chunk has " + std::to_string(row.items.size()) + " sizes, for " +
                            std::to_string(rates.size()) + " rates");
        }
        sizes.emplace_back();
        for (const Json& size : row.items)
        {
            sizes.back().push_back(std::ceil(file.GetQuantity(size, "a size") / 8));
            if (sizes.back().back() == 0 || sizes.back().back() > Catalog::MAX_OBJECT_SIZE)
            {
                file.Refuse(size, "a chunk needs a size above 0 and of at most 10 TB");
            }
        }
    }
    const Json* place = &file.GetMember(root, "segment_duration_ms");
    try
    {
        // The length is checked by itself first, so that a refusal names the right line.
        const Ladder trial({1e6}, chunkLength);
        place = &listed;
        return Ladder(rates, chunkLength, sizes);
    }
    catch (const InputError& error)
    {
        file.Refuse(*place, error.what());
    }
}

} // namespace ns3::streaming
