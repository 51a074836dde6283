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
            for (const RateSchedule& link : proxy.capacities)
            {
                load[i].capacity =
                    load[i].capacity.value_or(0) + link.GetMeanRate(i * width, (i + 1) * width);
            }
        }
    }
    return load;
}

} // namespace ns3::streaming
