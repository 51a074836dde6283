// SPDX-License-Identifier: GPL-2.0-only

#include "../io/text-file.h"
#include "streaming-workload-generator.h"

#include "ns3/streaming-input-error.h"
#include "ns3/string.h"

namespace ns3::streaming
{

namespace
{

const std::map<std::string, WorkloadGenerator::Preset>&
GetPresets()
{
    static const std::map<std::string, WorkloadGenerator::Preset> presets{
        {"demo",
         {{"Viewings", "200"},
          {"Objects", "20"},
          {"MinLength", "30s"},
          {"MaxLength", "120s"},
          {"MinRate", "500kbps"},
          {"MaxRate", "500kbps"},
          {"MeanGap", "3s"},
          {"Skew", "0.8"},
          {"Watching", "partial"},
          {"StopShare", "0.3"},
          {"StopWithin", "0.5"}}},
        {"web", {}},
        {"part", {{"Watching", "partial"}}},
        {"vod",
         {{"Viewings", "10731"},
          {"Objects", "100"},
          {"MinLength", "60min"},
          {"MinRate", "2200kbps"},
          {"MaxRate", "2200kbps"},
          {"MeanGap", "60s"},
          {"Skew", "0.73"}}},
        {"enterprise",
         {{"Viewings", "9000"},
          {"Objects", "403"},
          {"MinLength", "6min"},
          {"MaxLength", "131min"},
          {"LengthBias", "3"},
          {"TotalLength", "900705s"},
          {"MinRate", "177.6kbps"},
          {"MaxRate", "177.6kbps"},
          {"MeanGap", "102s"},
          {"Skew", "0.73"},
          {"BurstShare", "0.5"},
          {"Watching", "enterprise"}}},
        {"testbed",
         {{"Viewings", "1500"},
          {"Objects", "20"},
          {"MinLength", "30min"},
          {"MaxLength", "100min"},
          {"TotalLength", "80000s"},
          {"MinRate", "500kbps"},
          {"MaxRate", "500kbps"},
          {"MeanGap", "60s"},
          {"Skew", "0.73"},
          {"Watching", "partial"},
          {"StopShare", "0.5"},
          {"StopWithin", "0.5"}}},
        {"abandon",
         {{"Viewings", "24000"},
          {"Objects", "150"},
          {"MinLength", "5min"},
          {"MaxLength", "67min"},
          {"TotalLength", "324510s"},
          {"MeanGap", "756s"},
          {"FreshTime", "30d"},
          {"Watching", "abandon"}}},
    };
    return presets;
}

} // namespace

std::vector<std::string>
WorkloadGenerator::GetPresetNames()
{
    std::vector<std::string> names;
    for (const auto& preset : GetPresets())
    {
        names.push_back(preset.first);
    }
    return names;
}

const WorkloadGenerator::Preset&
WorkloadGenerator::GetPreset(const std::string& name)
{
    const auto found = GetPresets().find(name);
    if (found == GetPresets().end())
    {
        throw InputError("unknown workload '" + name + "'; known: " + Join(GetPresetNames(), ", "));
    }
    return found->second;
}

Ptr<WorkloadGenerator>
WorkloadGenerator::FromPreset(const std::string& name)
{
    auto generator = CreateObject<WorkloadGenerator>();
    for (const auto& [attribute, value] : GetPreset(name))
    {
        generator->SetAttribute(attribute, StringValue(value));
    }
    // Far from the streams that a script is likely to assign, which start at 0.
    generator->AssignStreams(1'000'000'000);
    return generator;
}

} // namespace ns3::streaming
