// SPDX-License-Identifier: GPL-2.0-only

#include "recording.h"

#include "node-label.h"

#include "ns3/node-list.h"

#include <set>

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

std::vector<ProxySummary>
Recording::GetProxies() const
{
    const double end = GetEndTime();
    std::vector<ProxySummary> rows;
    for (const MergedProxy& other : otherProxies)
    {
        double& mean = rows.emplace_back(other.totals).cachedObjectsMean;
        mean +=
            end > other.end ? (other.finalObjects - mean) * (end - other.end) / (end - warmup) : 0;
    }
    for (const ProxyRecording& seen : proxies)
    {
        rows.push_back(seen.Summarize(end));
    }
    // A ring of proxies would rise for ever.
    constexpr uint32_t HIGHEST_LEVEL = 8;
    std::map<ServerPlace, uint32_t> levels;
    for (uint32_t round = 0; round < HIGHEST_LEVEL; ++round)
    {
        for (const Supply& supply : supplies)
        {
            levels[supply.server] =
                std::max(levels[supply.server], std::min(levels[supply.proxy], round) + 1);
        }
    }
    for (ProxySummary& row : rows)
    {
        row.level = levels[{row.node, row.port}];
    }
    std::stable_sort(rows.begin(), rows.end(), [](const ProxySummary& a, const ProxySummary& b) {
        return a.node < b.node;
    });
    return rows;
}

std::string
Recording::GetName(uint32_t node) const
{
    return ideal                          ? "proxy"
           : node < NodeList::GetNNodes() ? GetNodeName(node)
                                          : std::to_string(node);
}

std::vector<LoadSample>
Recording::GetLoad() const
{
    const double end = GetEndTime();
    BinnedSeries wire = wireBytes;
    wire.Cover(end);
    const double width = wire.GetWidth();
    std::vector<LoadSample> load;
    std::set<uint32_t> nodes;
    std::set<const NetDevice*> routes;
    bool sharesLinks = false;
    for (const ProxyRecording& proxy : proxies)
    {
        if (!IsEdge(proxy.totals))
        {
            continue;
        }
        BinnedSeries media = proxy.mediaBytes;
        media.Cover(end);
        // Control packets can outlast the media, and widen their series.
        while (media.GetWidth() < width)
        {
            media.Cover(width * (wire.GetBins().size() - 1));
        }
        const bool isNewNode = nodes.insert(proxy.totals.node).second;
        for (const NetDevice* device : proxy.route)
        {
            sharesLinks = (!routes.insert(device).second && isNewNode) || sharesLinks;
        }
        load.resize(static_cast<std::size_t>(end / width) + 1, {0, 0, 0, {}});
        for (std::size_t i = 0; i < load.size(); ++i)
        {
            load[i].time = i * width;
            load[i].media += 8 * media.GetBins()[i] / width;
            load[i].wire = load[i].wire && proxy.totals.knowsWireBytes
                               ? std::optional(8 * wire.GetBins()[i] / width)
                               : std::nullopt;
            if (const auto capacity = proxy.GetCapacity(i * width, (i + 1) * width);
                capacity && isNewNode)
            {
                load[i].capacity = load[i].capacity.value_or(0) + *capacity;
            }
        }
    }
    // The sum would count a link once for each proxy behind it.
    for (LoadSample& sample : load)
    {
        sample.capacity = sharesLinks ? std::nullopt : sample.capacity;
    }
    return load;
}

} // namespace ns3::streaming
