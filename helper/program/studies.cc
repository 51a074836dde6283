// SPDX-License-Identifier: GPL-2.0-only

#include "studies.h"

#include "../../model/io/text-file.h"

namespace ns3::streaming
{

namespace
{

const std::string MODULE = "ns3::streaming::";

/// Hyper Proxy's jitter experiment, shortened.
const std::string SLOW_PATHS = "objects=100 viewings=3000 maxLength=30min warmup=3000s "
                               "minRate=28kbps maxRate=256kbps minPathRatio=0.5 maxPathRatio=2 "
                               "packetSize=16000 startup=5s transport=udp topology=star clients=4";
const std::string SLOW_PATHS_NOTE =
    " With packets of 16,000 bytes and a startup buffer of 5 s, on 100 objects of up to 30 "
    "minutes; the first quarter of 3,000 viewings is warm-up.";
const std::string SRB =
    "network=ideal workload=enterprise cache=none prefetch=on-demand clientBuffer=";
const std::string SEVEN_WAYS = "buffer+sharing=running+unicast,interval+unicast,none+greedy,none+"
                               "grace,none+optimal,srb+unicast,srb+optimal";
const std::string SRB_NOTE =
    " On the ideal network, with a synthetic stand-in for the paper's log.";
const std::string IPB = "network=ideal workload=abandon cacheSize=10% prefetch=on-demand";
const std::string WINDOWS = MODULE + "PopularityCache::Window=7,15,30,60,90,180";
const std::string SIZES = "cacheSize=10%,20%,30%";
const std::string TIGHT = "workload=demo objects=5 watching=complete cache=none clientBuffer=30s "
                          "transport=udp packetSize=4000";
const std::string PATCHING = "sharing=unicast,greedy,grace,threshold,optimal";

std::vector<Study>
MakePaperStudies()
{
    return {
        {"lazy",
         "Lazy segmentation against fixed segments. On the ideal network; enterprise is a "
         "synthetic stand-in for the paper's log.",
         "network=ideal",
         "workload=web,vod,part,enterprise;cache=lru,uniform,exponential,lazy;" + SIZES,
         5},
        {"lazy-reduced",
         "Lazy segmentation with only the 90% of the cache that fixed segments have beside their "
         "reserve. On the ideal network.",
         "network=ideal",
         "workload=web,part;cache+cacheSize=exponential+10%,lazy+9%,exponential+20%,lazy+18%,"
         "exponential+30%,lazy+27%",
         5},
        {"lazy-no-reserve",
         "Lazy segmentation against fixed segments without a reserve. On the ideal network.",
         "network=ideal " + MODULE + "SegmentCache::ReservedShare=0",
         "workload=web,part;cache=uniform,exponential,lazy;" + SIZES,
         5},
        {"lazy-exponents",
         "The exponents of lazy segmentation's utility. On the ideal network.",
         "network=ideal workload=part",
         MODULE + "LazyCache::DurationExponent+" + MODULE + "LazyCache::FrequencyExponent+" +
             MODULE + "LazyCache::SizeExponent=1+1+1,2+1+1,1+2+1,1+1+2;" + SIZES,
         5},
        {"hyper",
         "Hyper Proxy against lazy segmentation, with paths of half to twice the bit rate and a "
         "startup length of 5%." +
             SLOW_PATHS_NOTE,
         SLOW_PATHS + ' ' + MODULE + "ProxyApplication::StartupShare=0.05",
         "workload=web,part;cache+" + MODULE +
             "HyperCache::PriorityOnFastPaths=lazy+true,revised-lazy+true,hyper+true,hyper+false",
         3},
        {"hyper-reserve",
         "Byte hit ratio against delayed starts as the reserved share grows. On the ideal network.",
         "network=ideal workload=web cache=exponential",
         MODULE + "SegmentCache::ReservedShare=0.02,0.05,0.1,0.2,0.3,0.4",
         5},
        {"srb",
         "Buffers, patching and shared running buffers, with 1 GB of memory and a client buffer of "
         "10 minutes." +
             SRB_NOTE,
         SRB + "10min memorySize=1GB",
         SEVEN_WAYS,
         5},
        {"srb-scale",
         "The initial buffer as a share of the object, with 1 GB of memory and no upper bound." +
             SRB_NOTE,
         SRB + "10min memorySize=1GB " + MODULE + "RunningBuffer::HighBound=1d",
         "buffer+sharing=running+unicast,srb+unicast,srb+optimal;" + MODULE +
             "RunningBuffer::Scale=0.03125,0.0625,0.125,0.25,0.5,1",
         5},
        {"srb-memory",
         "The proxy's memory." + SRB_NOTE,
         SRB + "10min",
         "buffer+sharing=running+unicast,interval+unicast,srb+unicast,srb+optimal;memorySize=10MB,"
         "30MB,100MB,300MB,1GB,3GB",
         5},
        {"ipb",
         "Four estimates of the popularity within videos." + SRB_NOTE,
         IPB,
         "cache=fine-grained,ipb,zipf,exponential-popularity;cacheSize=5%,10%,20%",
         5},
        {"ipb-window",
         "The days of history." + SRB_NOTE,
         IPB,
         "cache=fine-grained,ipb,zipf,exponential-popularity;" + WINDOWS,
         5},
        {"ipb-frequency",
         "The requests between two choices of kx and ky." + SRB_NOTE,
         IPB + " cache=ipb",
         MODULE + "IpbCache::UpdateFrequency=100,500,1500,2500",
         5},
        {"ipb-records",
         "The number of record segments." + SRB_NOTE,
         IPB + " cache=ipb",
         MODULE + "ZipfCache::RecordSegments=4,6,8",
         5},
        {"ipb-threshold",
         "The popularity threshold that each window leads to." + SRB_NOTE,
         IPB + " cache=fine-grained",
         WINDOWS,
         5},
        {"ipb-fit",
         "The share of videos whose whole history, at 50 record segments, fits each model." +
             SRB_NOTE,
         IPB + ' ' + MODULE + "PopularityCache::Window=365 " + MODULE +
             "ZipfCache::RecordSegments=50",
         "cache=zipf,ipb",
         5},
        {"patching",
         "Adaptive sections with threshold patching against fixed segments, on the paper's test "
         "bed. With packets of 60,000 bytes, on the first 400 viewings of a synthetic stand-in for "
         "its workload.",
         "workload=testbed sessions=400 packetSize=60000 transport=udp",
         "cache+sharing=uniform+unicast,exponential+unicast,section+unicast,section+threshold;"
         "cacheSize=15%,35%",
         3},
    };
}

std::vector<Study>
MakeOwnStudies()
{
    return {
        {"traffic",
         "Byte hit ratio against real backbone traffic when whole objects are admitted and viewers "
         "leave early. On the ideal network.",
         "network=ideal workload=part",
         "cache=lru,exponential,lazy,hyper,ipb,lookahead;" + SIZES,
         5},
        {"tight-backbone",
         "The patching schemes as the backbone gets tight. With packets of 4,000 bytes, on five "
         "objects of the demo watched to the end.",
         TIGHT,
         PATCHING + ";backbone=5Mbps,7Mbps,10Mbps,15Mbps",
         5},
        {"tight-access",
         "The patching schemes as the access links get tight. With packets of 4,000 bytes, on five "
         "objects of the demo watched to the end, and a host for each running viewing.",
         TIGHT + " backbone=100Mbps clients=60",
         PATCHING + ";access=600kbps,800kbps,1200kbps,2Mbps",
         3},
        {"lookahead",
         "The lookahead cache against all others. On the ideal network.",
         "network=ideal",
         "workload=web,part,vod;cache=lru,prefix,uniform,exponential,lazy,revised-lazy,hyper,"
         "section,ipb,fine-grained,zipf,exponential-popularity,lookahead;" +
             SIZES,
         5},
        {"lookahead-jitter",
         "Lookahead with deadline prefetching against Hyper Proxy, on part with paths of half to "
         "twice the bit rate." +
             SLOW_PATHS_NOTE,
         SLOW_PATHS + " workload=part",
         "cache+prefetch=hyper+active,lookahead+deadline;" + SIZES,
         5},
        {"lookahead-backbone",
         "Lookahead with deadline prefetching against Hyper Proxy as one shared backbone gets "
         "tight. With packets of 60,000 bytes, on 4,000 viewings of part with half the objects, "
         "each a quarter as long and four times as often requested; the first quarter is warm-up.",
         "workload=part objects=200 viewings=4000 minLength=30s maxLength=30min meanGap=2s "
         "warmup=2000s packetSize=60000 transport=udp topology=star clients=4",
         "cache+prefetch=hyper+active,lookahead+deadline;backbone=16Mbps,17Mbps,18Mbps,19Mbps,"
         "20Mbps,24Mbps,25Mbps,26Mbps,27Mbps,28Mbps",
         5},
        {"packet-size",
         "What large packets cost in accuracy, on the demo.",
         "workload=demo transport=udp",
         "backbone=6Mbps,100Mbps;packetSize=1400,8000,60000",
         5},
    };
}

} // namespace

Experiment
Study::MakeExperiment() const
{
    Experiment experiment;
    for (const std::string& flag : Split(flags, ' '))
    {
        experiment.settings.Set(flag.substr(0, flag.find('=')), flag.substr(flag.find('=') + 1));
    }
    experiment.SetSweep(sweep);
    experiment.runs = runs;
    experiment.study = name;
    return experiment;
}

const std::vector<Study>&
GetStudies()
{
    static const std::vector<Study> studies = [] {
        std::vector<Study> all = MakePaperStudies();
        for (const Study& study : MakeOwnStudies())
        {
            all.push_back(study);
        }
        return all;
    }();
    return studies;
}

const Study*
FindStudy(const std::string& name)
{
    for (const Study& study : GetStudies())
    {
        if (study.name == name)
        {
            return &study;
        }
    }
    return nullptr;
}

} // namespace ns3::streaming
