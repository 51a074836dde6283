// SPDX-License-Identifier: GPL-2.0-only

#include "references.h"

#include "run-inputs.h"

#include "ns3/streaming-batching-sharing.h"
#include "ns3/streaming-grace-sharing.h"
#include "ns3/streaming-greedy-sharing.h"
#include "ns3/streaming-merging-sharing.h"
#include "ns3/streaming-none-buffer.h"
#include "ns3/streaming-none-cache.h"
#include "ns3/streaming-offline-bound.h"
#include "ns3/streaming-on-demand-prefetch.h"
#include "ns3/streaming-optimal-sharing.h"
#include "ns3/streaming-prefix-cache.h"
#include "ns3/streaming-scheme.h"
#include "ns3/streaming-threshold-sharing.h"
#include "ns3/streaming-unicast-sharing.h"
#include "ns3/streaming-units.h"

#include <functional>

namespace ns3::streaming
{

namespace
{

using Formula = std::function<double(const SharingModel&)>;

/**
 * @param speed the clients' rate over the object's
 * @return the sharing scheme's load, if it has a formula for these clients; a subclass has none
 */
Formula
FindFormula(const RunOptions& options, double speed)
{
    const double buffer = options.clientBuffer.value_or(UNLIMITED);
    if (options.sharing == UnicastSharing::GetTypeId())
    {
        return &SharingModel::GetUnicastLoad;
    }
    if (options.sharing == BatchingSharing::GetTypeId() && speed >= 1)
    {
        const double window = CreateObject<BatchingSharing>()->GetWindow().GetSeconds();
        return [window](const SharingModel& model) { return model.GetBatchingLoad(window); };
    }
    if (options.setsClientChannels)
    {
        return nullptr;
    }
    if (options.sharing == MergingSharing::GetTypeId() && options.cache == NoneCache::GetTypeId() &&
        !options.clientBuffer)
    {
        return [speed](const SharingModel& model) {
            return model.GetMergingLoad(std::min(speed, 2.0));
        };
    }
    if (speed < 2)
    {
        return nullptr;
    }
    if (options.sharing == GraceSharing::GetTypeId())
    {
        return [buffer](const SharingModel& model) { return model.GetGraceLoad(buffer); };
    }
    if (options.sharing == GreedySharing::GetTypeId() && options.cache == NoneCache::GetTypeId())
    {
        return [buffer](const SharingModel& model) { return model.GetGreedyLoad(buffer); };
    }
    if (options.sharing == OptimalSharing::GetTypeId() && !options.clientBuffer &&
        speed == UNLIMITED)
    {
        return &SharingModel::GetOptimalLoad;
    }
    if (options.sharing == ThresholdSharing::GetTypeId() && !options.clientBuffer)
    {
        return [scheme = CreateObject<ThresholdSharing>()](const SharingModel& model) {
            return model.GetThresholdLoad(scheme->GetThreshold(model));
        };
    }
    return nullptr;
}

std::map<std::string, double>
GetClosedForms(const RunOptions& options,
               const Workload& workload,
               uint64_t cacheSize,
               double proxies = 1)
{
    const bool hasPrefix = options.cache == PrefixCache::GetTypeId();
    if (!options.clientRate || (!hasPrefix && options.cache != NoneCache::GetTypeId()) ||
        workload.viewings.back().time == 0)
    {
        return {};
    }
    const double prefix = hasPrefix ? CreateObject<PrefixCache>()->GetLength().GetSeconds() : 0;
    std::vector<double> requests(workload.catalog->GetN());
    for (const Viewing& viewing : workload.viewings)
    {
        ++requests[viewing.object];
    }
    uint64_t prefixBytes = 0;
    double load = 0;
    double demand = 0;
    double streams = 0;
    for (const MediaObject& object : workload.catalog->GetObjects())
    {
        if (requests[object.id] > 0)
        {
            const SharingModel model{object.duration,
                                     requests[object.id] / workload.viewings.back().time / proxies,
                                     std::min(prefix, object.duration)};
            const Formula formula = FindFormula(options, object.GetSpeed(*options.clientRate));
            if (!formula)
            {
                return {};
            }
            prefixBytes += object.ByteAt(prefix);
            load += formula(model) * object.GetBitRate();
            demand += model.requestRate * 8 * object.size;
            streams += proxies * model.requestRate * object.duration;
        }
    }
    if (prefixBytes > cacheSize)
    {
        return {};
    }
    return {{"model_saving", 1 - load / demand}, {"model_streams", streams * load / demand}};
}

/// What a viewing has fetched ahead waits outside the cache, where one that overtakes it finds it.
bool
UsesBytesInTheOrderOfPlay(const RunOptions& options, const Workload& workload)
{
    return (options.prefetch == OnDemandPrefetch::GetTypeId() && options.startup == 0) ||
           std::all_of(workload.viewings.begin(),
                       workload.viewings.end(),
                       [](const Viewing& viewing) {
                           return viewing.pieces.size() == 1 && viewing.pieces.front().start == 0;
                       });
}

} // namespace

std::map<std::string, double>
GetReferences(const RunOptions& options, const Workload& workload, bool plainPoisson)
{
    std::map<std::string, double> references;
    // Nobody knows beforehand which bytes an adaptive player will want.
    if (options.buffer != NoneBuffer::GetTypeId() || options.adaptation)
    {
        return references;
    }
    const uint64_t cacheSize = ParseSize(options.cacheSize, workload.catalog->GetTotalBytes());
    if (options.sharing == UnicastSharing::GetTypeId() &&
        UsesBytesInTheOrderOfPlay(options, workload))
    {
        references["offline_bound"] = GetOfflineBound(workload, cacheSize, options.warmup);
    }
    if (plainPoisson)
    {
        references.merge(GetClosedForms(options, workload, cacheSize));
    }
    return references;
}

std::map<std::string, double>
GetEdgeReferences(const Settings& settings, const Workload& workload)
{
    RunOptions options(settings);
    const ParentOptions parent = MakeParentOptions(settings);
    if (!settings.Has("edges") || options.hasOwnTopology || options.hasSiblings ||
        !options.outages.empty() || options.adaptation || options.cache != NoneCache::GetTypeId() ||
        options.buffer != NoneBuffer::GetTypeId() ||
        (options.hasParent && (parent.cache != "none" || parent.buffer != "none")))
    {
        return {};
    }
    uint64_t proxies = ParseCount(settings.Get("edges"));
    if (options.hasParent && parent.sharing != "unicast")
    {
        // No formula is known for two levels that both share, or for edges that may run out of
        // memory.
        if (options.sharing != UnicastSharing::GetTypeId() || options.clientRate != UNLIMITED ||
            ParseSize(settings.Get("memorySize"), workload.catalog->GetTotalBytes()) <
                workload.catalog->GetTotalBytes())
        {
            return {};
        }
        options.sharing = FindScheme(SharingPolicy::GetTypeId(), parent.sharing);
        options.clientBuffer.reset();
        options.setsClientChannels = false;
        proxies = 1;
    }
    // Edges that take turns get their requests more evenly than by Poisson's law.
    const uint64_t viewers = settings.GetCount("viewers");
    const bool isPoisson = proxies == 1 || (viewers > 0 && viewers % options.hosts == 0 &&
                                            options.hosts % proxies == 0);
    const std::map<std::string, double> forms = GetClosedForms(options, workload, 0, proxies);
    if (forms.empty() || (!isPoisson && options.sharing != UnicastSharing::GetTypeId()))
    {
        return {};
    }
    std::map<std::string, double> references{{"model_origin_streams", forms.at("model_streams")}};
    if (options.hasParent)
    {
        references["model_parent_streams"] = forms.at("model_streams");
    }
    return references;
}

void
DropVoidBound(std::map<std::string, double>& references, const std::vector<ViewingRecord>& viewings)
{
    constexpr double LONGEST_WAIT = 1; // seconds, which no run with packets can avoid altogether
    if (std::any_of(viewings.begin(), viewings.end(), [](const ViewingRecord& viewing) {
            return viewing.outcome != ViewingRecord::COMPLETED || viewing.stallCount > 0 ||
                   viewing.startup + viewing.resumeSeconds > LONGEST_WAIT;
        }))
    {
        references.erase("offline_bound");
    }
}

} // namespace ns3::streaming
