// SPDX-License-Identifier: GPL-2.0-only

#include "recording.h"

namespace ns3::streaming
{

ProxySummary
ProxyRecording::Summarize(double end) const
{
    ProxySummary summary = totals;
    summary.cachePeakBytes = cachedBytes.GetPeak();
    summary.memoryPeakBytes = memoryBytes.GetPeak();
    summary.transitPeakBytes = transitBytes.GetPeak();
    summary.cachedObjectsMean = cachedObjects.GetMean(end);
    return summary;
}

std::optional<double>
ProxyRecording::GetCapacity(double from, double to) const
{
    std::optional<double> mean;
    for (const RateSchedule& link : schedules)
    {
        mean = mean.value_or(0) + link.GetMeanRate(from, to);
    }
    for (auto step = capacities.empty() ? capacities.end()
                                        : std::prev(capacities.upper_bound(from));
         step != capacities.end() && step->first < to;
         ++step)
    {
        if (!step->second)
        {
            return std::nullopt;
        }
        const auto next = std::next(step);
        const double until = next == capacities.end() ? to : std::min(next->first, to);
        mean =
            mean.value_or(0) + *step->second * (until - std::max(step->first, from)) / (to - from);
    }
    return mean;
}

double
Recording::GetEndTime() const
{
    double end = lastTraffic;
    for (const MergedProxy& proxy : otherProxies)
    {
        end = std::max(end, proxy.end);
    }
    for (const ViewingRecord& viewing : ended)
    {
        end = std::max(end, viewing.end);
    }
    for (const ProxyRecording& proxy : proxies)
    {
        end =
            std::max({end, proxy.cachedObjects.GetLastChange(), proxy.memoryBytes.GetLastChange()});
    }
    return end;
}

bool
Recording::IsEdge(const ProxySummary& proxy) const
{
    return proxy.viewings > 0 || proxy.fetchesServed == 0;
}

std::vector<LoadSample>
Recording::GetLoad() const
{
    const double end = GetEndTime();
    std::vector<LoadSample> load;
    for (const ProxyRecording& proxy : proxies)
    {
        if (!IsEdge(proxy.totals))
        {
            continue;
        }
        BinnedSeries media = proxy.mediaBytes;
        BinnedSeries wire = proxy.wireBytes;
        media.Cover(end);
        wire.Cover(end);
        // Control packets can outlast the media, and widen their series.
        while (media.GetWidth() < wire.GetWidth())
        {
            media.Cover(wire.GetWidth() * (wire.GetBins().size() - 1));
        }
        const double width = media.GetWidth();
        load.resize(static_cast<std::size_t>(end / width) + 1);
        for (std::size_t i = 0; i < load.size(); ++i)
        {
            load[i].time = i * width;
            load[i].media += 8 * media.GetBins()[i] / width;
            load[i].wire += 8 * wire.GetBins()[i] / width;
            if (const auto capacity = proxy.GetCapacity(i * width, (i + 1) * width))
            {
                load[i].capacity = load[i].capacity.value_or(0) + *capacity;
            }
        }
    }
    return load;
}

} // namespace ns3::streaming
