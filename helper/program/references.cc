// SPDX-License-Identifier: GPL-2.0-only

#include "references.h"

#include "flags.h"

#include "ns3/nstime.h"
#include "ns3/streaming-offline-bound.h"
#include "ns3/streaming-sharing-model.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"

#include <functional>

namespace ns3::streaming
{

namespace
{

/// @return the value that an attribute of the module will have
Ptr<const AttributeValue>
GetValue(const std::string& name, std::string* text = nullptr)
{
    const TypeId::AttributeInformation attribute =
        FindAttribute("ns3::streaming::" + name).value().information;
    const Ptr<const AttributeValue> value =
        attribute.checker->CreateValidValue(*attribute.initialValue);
    if (text)
    {
        *text = value->SerializeToString(attribute.checker);
    }
    return value;
}

double
GetSeconds(const std::string& name)
{
    return DynamicCast<const TimeValue>(GetValue(name))->Get().GetSeconds();
}

using Formula = std::function<double(const SharingModel&)>;

/// @return the sharing scheme's load, if it has a formula for these clients
Formula
FindFormula(const Settings& settings)
{
    const std::string sharing = settings.Get("sharing");
    const double buffer = GetSeconds("ClientApplication::Buffer");
    const bool unlimited = !settings.Has("clientBuffer");
    if (sharing == "unicast")
    {
        return &SharingModel::GetUnicastLoad;
    }
    if (sharing == "batching")
    {
        return [window = GetSeconds("BatchingSharing::Window")](const SharingModel& model) {
            return model.GetBatchingLoad(window);
        };
    }
    if (settings.Has("clientChannels"))
    {
        return nullptr;
    }
    if (sharing == "grace")
    {
        return [buffer](const SharingModel& model) { return model.GetGraceLoad(buffer); };
    }
    if (sharing == "greedy" && settings.Get("cache") == "none")
    {
        return [buffer](const SharingModel& model) { return model.GetGreedyLoad(buffer); };
    }
    if (sharing == "optimal" && unlimited)
    {
        return &SharingModel::GetOptimalLoad;
    }
    if (sharing != "threshold" || !unlimited)
    {
        return nullptr;
    }
    std::string rule;
    GetValue("ThresholdSharing::Rule", &rule);
    return [rule, fixed = GetSeconds("ThresholdSharing::Threshold")](const SharingModel& model) {
        return model.GetThresholdLoad(rule == "Fixed"     ? fixed
                                      : rule == "Optimal" ? model.GetOptimalThreshold()
                                                          : model.GetBreakEvenThreshold());
    };
}

std::optional<double>
GetModelSaving(const Settings& settings, const Workload& workload, uint64_t cacheSize)
{
    const std::string cache = settings.Get("cache");
    const Formula formula = FindFormula(settings);
    const auto isZero = [&settings](const char* flag) {
        return ParseSeconds(settings.Get(flag)) == 0;
    };
    if (!formula || settings.Get("watching") != "complete" ||
        (cache != "none" && cache != "prefix") || workload.viewings.back().time == 0)
    {
        return std::nullopt;
    }
    for (const char* flag :
         {"burstShare", "driftTime", "freshTime", "offsetShare", "pauseEvery", "seekEvery"})
    {
        if (!isZero(flag))
        {
            return std::nullopt;
        }
    }
    const double prefix = cache == "prefix" ? GetSeconds("PrefixCache::Length") : 0;
    std::vector<double> requests(workload.catalog->GetN());
    for (const Viewing& viewing : workload.viewings)
    {
        ++requests[viewing.object];
    }
    uint64_t prefixBytes = 0;
    double load = 0;
    double demand = 0;
    for (const MediaObject& object : workload.catalog->GetObjects())
    {
        if (requests[object.id] > 0)
        {
            const SharingModel model{object.duration,
                                     requests[object.id] / workload.viewings.back().time,
                                     std::min(prefix, object.duration)};
            prefixBytes += object.ByteAt(prefix);
            load += formula(model) * object.GetBitRate();
            demand += model.requestRate * 8 * object.size;
        }
    }
    return prefixBytes <= cacheSize ? std::optional(1 - load / demand) : std::nullopt;
}

/// What a viewing has fetched ahead waits outside the cache, where one that overtakes it finds it.
bool
UsesBytesInTheOrderOfPlay(const Settings& settings, const Workload& workload)
{
    return (settings.Get("prefetch") == "on-demand" &&
            ParseSeconds(settings.Get("startup")) == 0) ||
           std::all_of(workload.viewings.begin(),
                       workload.viewings.end(),
                       [](const Viewing& viewing) {
                           return viewing.pieces.size() == 1 && viewing.pieces.front().start == 0;
                       });
}

} // namespace

std::map<std::string, double>
GetReferences(const Settings& settings, const Workload& workload)
{
    std::map<std::string, double> references;
    if (settings.Get("buffer") != "none")
    {
        return references;
    }
    const uint64_t cacheSize =
        ParseSize(settings.Get("cacheSize"), workload.catalog->GetTotalBytes());
    if (settings.Get("sharing") == "unicast" && UsesBytesInTheOrderOfPlay(settings, workload))
    {
        references["offline_bound"] =
            GetOfflineBound(workload, cacheSize, ParseSeconds(settings.Get("warmup")));
    }
    if (const std::optional<double> saving = GetModelSaving(settings, workload, cacheSize))
    {
        references["model_saving"] = *saving;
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
