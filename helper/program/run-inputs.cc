// SPDX-License-Identifier: GPL-2.0-only

#include "run-inputs.h"

#include "../../model/io/text-file.h"
#include "flags.h"
#include "readings.h"
#include "run-options.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-ladder-file.h"
#include "ns3/streaming-trace-file.h"
#include "ns3/streaming-units.h"
#include "ns3/streaming-workload-generator.h"

#include <filesystem>

namespace ns3::streaming
{

namespace
{

TableFormat
GetTableFormat(const Settings& settings, const std::string& columns = "")
{
    return {columns,
            settings.Get("decimal"),
            settings.Get("dateOrder"),
            settings.Has("frameRate") ? ParseFrameRate(settings.Get("frameRate")) : 0,
            settings.Get("linkTimes") == "end",
            ParseShare(settings.Get("linkScale")),
            settings.Has("linkGap") ? ParseSeconds(settings.Get("linkGap")) : 0};
}

void
Note(Readings& readings, const std::string& path, const std::string& words)
{
    // A report may be published, and its reader has no use for the folder.
    const std::filesystem::path whole(path);
    const std::string name = (whole.has_filename() ? whole : whole.parent_path()).filename();
    readings.push_back((BeginsWith(path, "/dev/") ? path : name) + ": " + words);
}

std::optional<double>
GetChunkLength(const Settings& settings)
{
    return settings.Has("chunk") ? std::optional(ParseSeconds(settings.Get("chunk")))
                                 : std::nullopt;
}

std::size_t
GetMostViewings(const Settings& settings)
{
    return settings.Has("sessions") ? ParseCount(settings.Get("sessions"))
                                    : TraceOptions().maxViewings;
}

Workload
ReadViewings(const Settings& settings, Readings& readings)
{
    std::string requests;
    Workload workload = ReadTrace(settings.Get("trace"),
                                  {ParseBitRate(settings.Get("bitrate")),
                                   GetMostViewings(settings),
                                   GetTableFormat(settings, settings.Get("columns")),
                                   nullptr,
                                   settings.Get("catalog"),
                                   settings.Get("urlPattern"),
                                   GetChunkLength(settings),
                                   &requests});
    Note(readings,
         settings.Get("trace"),
         DescribeViewings(workload) + (requests.empty() ? "" : "; ") + requests);
    if (settings.Has("catalog"))
    {
        Note(readings, settings.Get("catalog"), DescribeObjects(*workload.catalog));
    }
    return workload;
}

RateProfile
ReadProfile(const Settings& settings, Readings& readings)
{
    RateProfile profile =
        ReadSegmentSizes(settings.Get("segmentSizes"),
                         GetTableFormat(settings, settings.Get("segmentColumns")));
    Note(readings, settings.Get("segmentSizes"), DescribeProfile(profile));
    return profile;
}

Ladder
MakeLadder(const Settings& settings, Readings& readings)
{
    Ladder ladder = MakeLadder(settings);
    if (ladder.GetProfile(0))
    {
        Note(readings, settings.Get("ladder"), DescribeLadder(ladder));
    }
    return ladder;
}

/// @param path of the files, or of their folder
std::vector<RateSchedule>
ReadLinks(const Settings& settings,
          const std::string& path,
          const std::vector<std::string>& files,
          Readings& readings)
{
    std::vector<RateSchedule> links;
    links.reserve(files.size());
    for (const std::string& file : files)
    {
        links.emplace_back(
            ReadLinkTrace(file, GetTableFormat(settings, settings.Get("linkColumns"))));
    }
    if (!links.empty())
    {
        Note(readings, files.size() == 1 ? files.front() : path, DescribeLinks(links));
    }
    return links;
}

void
AddSchedules(TopologyOptions& options, const Settings& settings, Readings& readings)
{
    constexpr int64_t OFFSET_STREAMS = 2'000'000'000; // above those of the clients
    if (const std::string path = settings.Get("backboneTrace"); !path.empty())
    {
        if (ListInputFiles(path).front() != path)
        {
            throw InputError("--backboneTrace: " + path +
                             " is a folder, which only --accessTrace takes");
        }
        options.backboneSchedule = ReadLinks(settings, path, {path}, readings).front();
    }
    options.accessSchedules =
        ReadLinks(settings, settings.Get("accessTrace"), ListAccessFiles(settings), readings);
    const bool isRandom = settings.Get("linkOffset") == "random";
    options.accessOffset = isRandom ? 0 : ParseSeconds(settings.Get("linkOffset"));
    options.offsetStream = isRandom ? std::optional(OFFSET_STREAMS) : std::nullopt;
    if (options.accessSchedules.size() == 1)
    {
        options.accessSchedule = std::exchange(options.accessSchedules, {}).front();
    }
}

void
AddMap(TopologyOptions& options, const Settings& settings, Readings& readings)
{
    options.map = ReadMap(settings.Get("map"),
                          settings.Has("mapRate") ? ParseBitRate(settings.Get("mapRate")) : 0,
                          GetTableFormat(settings));
    Note(readings, settings.Get("map"), DescribeMap(*options.map));
    options.originAt = settings.Get("originAt");
    options.parentAt = settings.Get("parentAt");
    options.proxyCount = settings.Has("proxyCount") ? ParseCount(settings.Get("proxyCount")) : 0;
    if (std::string list = settings.Get("proxiesAt"); !list.empty() && list != "all")
    {
        // In a sweep, commas stand between the steps.
        std::replace(list.begin(), list.end(), '|', ',');
        for (const std::string& name : Split(list, ','))
        {
            options.proxiesAt.emplace_back(Trim(name));
        }
    }
}

} // namespace

Ladder
MakeLadder(const Settings& settings)
{
    const std::string value = settings.Get("ladder");
    const std::optional<double> chunk = GetChunkLength(settings);
    if (FindFlag("ladder")->IsFile(value))
    {
        return ReadLadder(value,
                          chunk,
                          GetTableFormat(settings),
                          settings.Has("ladderRates")
                              ? ParseLadder(settings.Get("ladderRates")).GetRates()
                              : std::vector<double>());
    }
    try
    {
        return ParseLadder(value, chunk.value_or(Ladder::DEFAULT_CHUNK_LENGTH));
    }
    catch (const InputError& error)
    {
        // The rates were checked when they were set.
        throw InputError(std::string("--chunk: ") + error.what());
    }
}

std::vector<std::string>
ListAccessFiles(const Settings& settings)
{
    if (!settings.Has("accessTrace"))
    {
        return {};
    }
    const std::vector<std::string> files = ListInputFiles(settings.Get("accessTrace"));
    // Run 1 takes the first.
    const uint64_t turn = (ParseCount(settings.Get("RngRun")) + files.size() - 1) % files.size();
    return settings.DealsLinksToRuns() ? std::vector{files[turn]} : files;
}

ParentOptions
MakeParentOptions(const Settings& settings)
{
    ParentOptions parent;
    for (const auto& [flag, member] : {std::pair{"parentCache", &parent.cache},
                                       {"parentPrefetch", &parent.prefetch},
                                       {"parentBuffer", &parent.buffer},
                                       {"parentSharing", &parent.sharing},
                                       {"parentCacheSize", &parent.cacheSize},
                                       {"parentMemorySize", &parent.memorySize}})
    {
        *member = settings.Has(flag) ? settings.Get(flag) : *member;
    }
    return parent;
}

Workload
MakeWorkload(const Settings& settings, bool& plainPoisson, Readings& readings)
{
    Workload workload;
    if (settings.Has("trace"))
    {
        workload = ReadViewings(settings, readings);
    }
    else
    {
        const auto generator = WorkloadGenerator::FromPreset(settings.Get("workload"));
        for (const Flag& flag : GetFlags())
        {
            if (flag.kind == Flag::GENERATOR)
            {
                const bool isRate =
                    settings.Has("bitrate") && (flag.name == "minRate" || flag.name == "maxRate");
                const TypeId::AttributeInformation attribute =
                    FindAttribute(flag.detail)->information;
                generator->SetAttribute(
                    attribute.name,
                    *ParseAttribute(*attribute.checker,
                                    settings.Get(isRate ? "bitrate" : flag.name)));
            }
        }
        workload = generator->Generate();
        plainPoisson = generator->IsPlainPoisson();
        workload.viewings.resize(std::min(workload.viewings.size(), GetMostViewings(settings)));
    }
    if (settings.Has("segmentSizes"))
    {
        workload.ApplyProfile(ReadProfile(settings, readings),
                              settings.Get("segmentScale") == "object");
    }
    if (settings.Has("ladder"))
    {
        workload.ApplyLadder(MakeLadder(settings, readings));
    }
    return workload;
}

Readings
DescribeInput(const Settings& settings, const std::string& flag)
{
    Readings readings;
    if (flag == "trace")
    {
        ReadViewings(settings, readings);
    }
    else if (flag == "segmentSizes")
    {
        ReadProfile(settings, readings);
    }
    else if (flag == "ladder")
    {
        MakeLadder(settings, readings);
    }
    else if (TopologyOptions options; flag == "map")
    {
        AddMap(options, settings, readings);
    }
    else if (flag == "accessTrace" || flag == "backboneTrace")
    {
        ReadLinks(settings, settings.Get(flag), ListInputFiles(settings.Get(flag)), readings);
    }
    return readings;
}

TopologyOptions
MakeTopologyOptions(const Settings& settings, Readings& readings)
{
    TopologyOptions options;
    const RunOptions run(settings);
    options.hosts = run.hosts;
    options.origins = ParseCount(settings.Get("origins"));
    options.backboneRate = ParseBitRate(settings.Get("backbone"));
    options.backboneDelay = ParseSeconds(settings.Get("backboneDelay"));
    options.accessRate = ParseBitRate(settings.Get("access"));
    options.accessDelay = ParseSeconds(settings.Get("accessDelay"));
    options.trunkRate = settings.Has("trunk") ? ParseBitRate(settings.Get("trunk")) : 0;
    options.loss = ParseShare(settings.Get("loss"));
    options.packetSize = settings.GetCount("packetSize");
    options.tcpWindow = settings.GetCount("tcpWindow");
    options.connections = settings.GetCount("connections");
    AddSchedules(options, settings, readings);
    options.backboneOnly = run.network == RunOptions::BACKBONE;
    options.crossFlows = run.crossFlows;
    options.edges = settings.Has("edges") ? ParseCount(settings.Get("edges")) : 0;
    options.metroRate = ParseBitRate(settings.Get("metro"));
    options.metroDelay = ParseSeconds(settings.Get("metroDelay"));
    options.hashedSiblings = run.hasSiblings;
    options.originBackups = !run.outages.empty();
    if (run.hasParent)
    {
        options.parent = MakeParentOptions(settings);
    }
    if (settings.Has("map"))
    {
        AddMap(options, settings, readings);
    }
    if (options.hosts == 0 && options.map && run.hasOwnTopology)
    {
        options.hosts = options.map->nodes.size();
    }
    return options;
}

} // namespace ns3::streaming
