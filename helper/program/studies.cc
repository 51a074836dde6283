// SPDX-License-Identifier: GPL-2.0-only

#include "studies.h"

#include "../../model/io/text-file.h"

namespace ns3::streaming
{

namespace
{

const std::string MODULE = "ns3::streaming::";

const std::string EXPONENTS = MODULE + "LazyCache::DurationExponent+" + MODULE +
                              "LazyCache::FrequencyExponent+" + MODULE + "LazyCache::SizeExponent";
const std::string PATHS = "network=backbone transport=udp minPathRatio=0.5 maxPathRatio=2";
/// Hyper Proxy's jitter experiment, shortened.
const std::string SLOW_PATHS =
    PATHS + " objects=100 viewings=3000 maxLength=30min warmup=3000s minRate=28kbps "
            "maxRate=256kbps packetSize=32000 startup=10s";
const std::string SLOW_PATHS_NOTE =
    " On the backbone network, with packets of 32,000 bytes and a startup buffer of 10 s, on 100 "
    "objects of up to 30 minutes; the first quarter of 3,000 viewings is warm-up.";
const std::string HYPER = ' ' + MODULE + "ProxyApplication::StartupShare=0.05";
const std::string HYPER_CACHES = "cache=none,lazy,revised-lazy,hyper";
const std::string SRB = "network=ideal workload=enterprise cache=none prefetch=on-demand";
const std::string SRB_NOTE =
    " On the ideal network, with a synthetic stand-in for the paper's log.";
const std::string IPB = "network=ideal workload=abandon cacheSize=10% prefetch=on-demand";
const std::string WINDOWS = MODULE + "PopularityCache::Window=7,15,30,60,90,180";
const std::string SIZES = "cacheSize=10%,20%,30%";
const std::string TIGHT = "workload=demo objects=5 watching=complete cache=none clientBuffer=30s "
                          "transport=udp packetSize=4000";
const std::string PATCHING = "sharing=unicast,greedy,grace,threshold,optimal";

std::vector<Study>
MakeLazyStudies()
{
    return {
        {"lazy",
         "Lazy segmentation against fixed segments of 1 MB, of 1 KB and of doubling size. On the "
         "ideal network; enterprise is a synthetic stand-in for the paper's log.",
         "network=ideal",
         "workload=web,vod,part,enterprise;cache+" + MODULE +
             "UniformCache::SegmentSize=lru+1000000,uniform+1000000,uniform+1000,exponential+"
             "1000000,lazy+1000000;" +
             SIZES,
         "cache=exponential",
         5},
        {"lazy-filling",
         "Fixed segments that are stored as they pass, or fetched on admission, against lazy "
         "segmentation. On the ideal network.",
         "network=ideal cacheSize=20%",
         "workload=web,vod,part,enterprise;cache+" + MODULE +
             "SegmentCache::FetchOnAdmission=exponential+false,exponential+true,uniform+false,"
             "uniform+true,lazy+false",
         "cache=lazy",
         5},
        {"lazy-skew",
         "The web workload with the published skew of popularity, and with a steeper one. On the "
         "ideal network.",
         "network=ideal workload=web",
         "skew=0.47,1;cache=exponential,lazy;" + SIZES,
         "cache=exponential",
         5},
        {"lazy-reduced",
         "Lazy segmentation with only the 90% of the cache that fixed segments have beside their "
         "reserve. On the ideal network.",
         "network=ideal",
         "workload=web,vod,part,enterprise;cache+cacheSize=exponential+20%,lazy+20%,lazy+18%",
         "cache=exponential",
         5},
        {"lazy-no-reserve",
         "Lazy segmentation against fixed segments with and without a reserve. On the ideal "
         "network.",
         "network=ideal cacheSize=20%",
         "workload=web,vod,part,enterprise;cache+" + MODULE +
             "SegmentCache::ReservedShare=exponential+0.1,exponential+0,uniform+0,lazy+0",
         "cache=lazy",
         5},
        {"lazy-exponents",
         "The exponents of lazy segmentation's utility. On the ideal network.",
         "network=ideal",
         "workload=web,vod,part,enterprise;" + EXPONENTS +
             "=1+1+1,2+1+1,1+2+1,1+1+2;cacheSize=20%,50%",
         EXPONENTS + "=1+1+1",
         5},
    };
}

std::vector<Study>
MakeHyperStudies()
{
    return {
        {"hyper",
         "Hyper Proxy against lazy segmentation, with paths of half to twice the bit rate." +
             SLOW_PATHS_NOTE,
         SLOW_PATHS + HYPER,
         "workload=web,part;" + HYPER_CACHES,
         "cache=lazy",
         10},
        {"hyper-slower",
         "The same with bit rates of half to four times the path's rate." + SLOW_PATHS_NOTE,
         SLOW_PATHS + HYPER + " minPathRatio=0.25",
         "workload=web,part;" + HYPER_CACHES,
         "cache=lazy",
         5},
        {"hyper-full",
         "Hyper Proxy against lazy segmentation on the whole of both workloads, once. On the "
         "backbone network, with packets of 60,000 bytes and a startup buffer of 20 s; the first "
         "quarter is warm-up.",
         PATHS + HYPER +
             " minRate=28kbps maxRate=256kbps packetSize=60000 startup=20s warmup=15000s",
         "workload=web,part;" + HYPER_CACHES,
         "cache=lazy",
         1},
        {"hyper-real",
         "Hyper Proxy against lazy segmentation on a synthetic stand-in for the paper's log, with "
         "paths of half to twice the bit rate. On the backbone network, with packets of 60,000 "
         "bytes and a startup buffer of 5 s.",
         PATHS + HYPER + " workload=enterprise packetSize=60000 startup=5s",
         HYPER_CACHES,
         "cache=lazy",
         5},
        {"hyper-priority",
         "Hyper Proxy with and without priority for objects on fast paths, on part." +
             SLOW_PATHS_NOTE,
         SLOW_PATHS + HYPER + " workload=part cache=hyper",
         MODULE + "HyperCache::PriorityOnFastPaths=false,true",
         MODULE + "HyperCache::PriorityOnFastPaths=false",
         10},
        {"hyper-reserve",
         "Byte hit ratio against delayed starts as the reserved share grows. On the ideal network.",
         "network=ideal workload=web cache=exponential",
         MODULE + "SegmentCache::ReservedShare=0.02,0.05,0.1,0.2,0.4",
         MODULE + "SegmentCache::ReservedShare=0.02",
         5},
    };
}

std::vector<Study>
MakeSrbStudies()
{
    return {
        {"srb",
         "Buffers, patching and shared running buffers, with 1 GB of memory and a client buffer of "
         "10 minutes." +
             SRB_NOTE,
         SRB + " clientBuffer=10min memorySize=1GB",
         "buffer+sharing=none+unicast,running+unicast,interval+unicast,none+greedy,none+grace,none+"
         "optimal,srb+unicast,srb+optimal",
         "buffer+sharing=srb+optimal",
         10},
        {"srb-storage",
         "Patching and shared running buffers as the client's buffer grows, with 1 GB of memory." +
             SRB_NOTE,
         SRB + " memorySize=1GB",
         "buffer+sharing=none+grace,none+optimal,srb+unicast,srb+optimal;clientBuffer=10s,1min,"
         "10min,3h",
         "buffer+sharing=srb+optimal",
         10},
        {"srb-scale",
         "The initial buffer as a share of the object, with 1 GB of memory and no upper bound." +
             SRB_NOTE,
         SRB + " clientBuffer=10min memorySize=1GB " + MODULE + "RunningBuffer::HighBound=1d",
         "buffer+sharing=running+unicast,srb+unicast,srb+optimal;" + MODULE +
             "RunningBuffer::Scale=0.03125,0.0625,0.125,0.25,0.5,1",
         "buffer+sharing=running+unicast",
         5},
        {"srb-memory",
         "The proxy's memory." + SRB_NOTE,
         SRB + " clientBuffer=10min",
         "buffer+sharing=running+unicast,interval+unicast,srb+unicast,srb+optimal;memorySize=10MB,"
         "30MB,100MB,300MB,1GB,3GB",
         "memorySize=1GB",
         5},
    };
}

std::vector<Study>
MakeIpbAndSectionStudies()
{
    return {
        {"ipb",
         "Four estimates of the popularity within videos." + SRB_NOTE,
         IPB,
         "cache=fine-grained,ipb,zipf,exponential-popularity;cacheSize=5%,10%,20%",
         "cache=fine-grained",
         5},
        {"ipb-window",
         "The days of history." + SRB_NOTE,
         IPB,
         "cache=fine-grained,ipb,zipf,exponential-popularity;" + WINDOWS,
         "cache=fine-grained",
         5},
        {"ipb-frequency",
         "The requests between two choices of kx and ky." + SRB_NOTE,
         IPB + " cache=ipb",
         MODULE + "IpbCache::UpdateFrequency=100,500,1500,2500",
         MODULE + "IpbCache::UpdateFrequency=100",
         10},
        {"ipb-records",
         "The number of record segments." + SRB_NOTE,
         IPB + " cache=ipb",
         MODULE + "ZipfCache::RecordSegments=4,6,8",
         MODULE + "ZipfCache::RecordSegments=4",
         10},
        {"ipb-threshold",
         "The popularity threshold that each window leads to." + SRB_NOTE,
         IPB + " cache=fine-grained",
         WINDOWS,
         "",
         5},
        {"ipb-fit",
         "The share of videos whose whole history, at 50 record segments, fits each model." +
             SRB_NOTE,
         IPB + ' ' + MODULE + "PopularityCache::Window=365 " + MODULE +
             "ZipfCache::RecordSegments=50",
         "cache=zipf,ipb",
         "",
         5},
        {"patching",
         "Adaptive sections with threshold patching against fixed segments, on a synthetic "
         "stand-in for the paper's test bed. On the ideal network, since the paper reports no "
         "times.",
         "network=ideal workload=testbed",
         "cache+sharing+" + MODULE +
             "ThresholdSharing::Rule=none+unicast+Optimal,uniform+unicast+Optimal,exponential+"
             "unicast+Optimal,section+unicast+Optimal,section+threshold+BreakEven,section+"
             "threshold+Optimal;cacheSize=15%,25%,35%",
         "cache=exponential",
         10},
        {"patching-testbed",
         "The same at one cache size, on the backbone network with the test bed's link of 10 "
         "Mbit/s and packets of 60,000 bytes.",
         "network=backbone workload=testbed cacheSize=25% packetSize=60000 transport=udp",
         "cache+sharing=uniform+unicast,exponential+unicast,section+unicast,section+threshold",
         "cache=exponential",
         3},
    };
}

std::vector<Study>
MakeOwnStudies()
{
    return {
        {"overview",
         "Three caches on the part workload. On the ideal network.",
         "network=ideal workload=part",
         "cache=lru,lazy,lookahead;" + SIZES,
         "cache=lru",
         5},
        {"traffic",
         "Byte hit ratio against real backbone traffic when whole objects are admitted and viewers "
         "leave early. On the ideal network.",
         "network=ideal workload=part",
         "cache=none,lru,exponential,lazy,hyper,ipb,lookahead;" + SIZES,
         "cache=none",
         5},
        {"packet-size",
         "What large packets cost in accuracy, on the demo.",
         "workload=demo transport=udp",
         "backbone=6Mbps,100Mbps;packetSize=1400,8000,60000",
         "packetSize=1400",
         5},
    };
}

std::vector<Study>
MakeSharingStudies()
{
    const std::string one = "workload=vod objects=1 cache=none prefetch=on-demand ";
    return {
        {"tight-backbone",
         "The patching schemes as the backbone gets tight. On the backbone network with packets of "
         "4,000 bytes, on five objects of the demo watched to the end.",
         TIGHT + " network=backbone",
         PATCHING + ";backbone=5Mbps,7Mbps,10Mbps,15Mbps",
         "sharing=unicast",
         5},
        {"tight-access",
         "The sharing schemes as the access links get tight, for clients whose rate is ignored, "
         "declared or measured. With packets of 4,000 bytes, on five "
         "objects of the demo watched to the end, and a host for each running viewing.",
         TIGHT + " backbone=100Mbps clients=60",
         PATCHING +
             ",merging;access+clientRate=600kbps+0,600kbps+585kbps,600kbps+measured,800kbps+0,"
             "800kbps+780kbps,800kbps+measured,1200kbps+0,1200kbps+1170kbps,1200kbps+measured",
         "sharing=unicast",
         3},
        {"merging",
         "Merging against patching, on links that just carry 2.1, 1.5 and 1.2 times the bit rate. "
         "With packets, for one object of 10 minutes and 100 kbit/s with 100 requests in its "
         "length; its first length is warm-up.",
         one +
             "bitrate=100kbps minLength=10min maxLength=10min meanGap=6s viewings=500 warmup=10min "
             "clientChannels=2 clients=200 topology=star transport=udp",
         "sharing=unicast,threshold,merging;clientRate+access=210kbps+222kbps,150kbps+159kbps,"
         "120kbps+127kbps",
         "sharing=unicast",
         3},
        {"request-rate",
         "The backbone's load for one object of an hour and 1 Mbit/s, with 3 to 300 requests in "
         "its length. On the ideal network; the first two lengths are warm-up.",
         one + "network=ideal bitrate=1Mbps minLength=1h maxLength=1h viewings=2000 warmup=2h",
         "sharing+clientRate=threshold+0,optimal+0,merging+2Mbps,merging+1.5Mbps,merging+1.2Mbps;"
         "meanGap=1200s,360s,120s,36s,12s",
         "sharing+clientRate=threshold+0",
         3},
    };
}

/// @return points of a sweep of cache, prefetcher and backbone
std::string
AtRates(const std::string& schemes, const std::vector<int>& megabits)
{
    std::vector<std::string> points;
    points.reserve(megabits.size());
    for (int rate : megabits)
    {
        points.push_back(schemes + '+' + std::to_string(rate) + "Mbps");
    }
    return Join(points, ",");
}

std::vector<Study>
MakeLookaheadStudies()
{
    const std::string adapt = MODULE + "DeadlinePrefetch::AdaptMargin";
    return {
        {"lookahead",
         "The lookahead cache against all others, with chunks of 30 s. On the ideal network.",
         "network=ideal " + MODULE + "ChunkCache::Length=30s",
         "workload=web,part,vod;cache=lru,prefix,uniform,exponential,lazy,revised-lazy,hyper,"
         "section,ipb,fine-grained,zipf,exponential-popularity,chunk-lru,s3-fifo,tiny-lfu,"
         "chunk-lfu,lookahead;" +
             SIZES,
         "cache=lookahead",
         5},
        {"lookahead-chunks",
         "The lookahead cache against chunks of 1 s and 4 s, with nothing fetched ahead; meant for "
         "a log of your own. On the ideal network.",
         "network=ideal prefetch=on-demand startup=0s",
         "cache+" + MODULE +
             "ChunkCache::Length=none+4s,chunk-lru+1s,chunk-lru+4s,s3-fifo+1s,s3-fifo+4s,tiny-lfu+"
             "1s,tiny-lfu+4s,chunk-lfu+1s,chunk-lfu+4s,lookahead+4s;cacheSize=2%,10%,20%",
         "cache=lookahead",
         5},
        {"lookahead-jitter",
         "Caches of 20% with two prefetchers, on part with paths of half to twice the bit rate." +
             SLOW_PATHS_NOTE,
         SLOW_PATHS + " workload=part",
         "cache=none,lazy,hyper,chunk-lru,s3-fifo,tiny-lfu,chunk-lfu,lookahead;prefetch=active,"
         "deadline",
         "cache+prefetch=hyper+active",
         8},
        {"lookahead-backbone",
         "The backbone that each scheme needs. On the backbone network with packets of 60,000 "
         "bytes, on 4,000 viewings of part "
         "with half the objects, each a quarter as long and four times as often requested; the "
         "first quarter is warm-up.",
         "network=backbone workload=part objects=200 viewings=4000 minLength=30s maxLength=30min "
         "meanGap=2s warmup=2000s packetSize=60000 transport=udp",
         "cache+prefetch+backbone=" + Join({AtRates("lookahead+deadline", {17, 18, 19}),
                                            AtRates("lookahead+active", {18, 19, 20}),
                                            AtRates("tiny-lfu+deadline", {22, 23, 24, 25}),
                                            AtRates("chunk-lfu+deadline", {21, 22, 23, 24}),
                                            AtRates("hyper+active", {25, 26, 27, 28}),
                                            AtRates("none+deadline", {40, 43})},
                                           ","),
         "",
         24},
        {"lookahead-margin",
         "The deadline prefetcher's margin, adapted or fixed, and no prefetching, on the demo. On "
         "the backbone network with packets of 8,000 bytes.",
         "network=backbone cache=lookahead packetSize=8000",
         "backbone=4Mbps,5Mbps,6Mbps,100Mbps;prefetch+" + adapt +
             "=on-demand+true,deadline+false,deadline+true",
         "prefetch+" + adapt + "=deadline+false",
         20},
    };
}

std::vector<Study>
MakeMapStudies()
{
    return {
        {"map-split",
         "One total cache of 32%, split over more and more nodes of the map that --map gives, "
         "which needs 17 or more. On the backbone network with packets of 60,000 bytes, on 4,000 "
         "viewings of part with half the objects, each a quarter as long; the first quarter is "
         "warm-up.",
         "network=backbone workload=part objects=200 viewings=4000 minLength=30s maxLength=30min "
         "meanGap=2s warmup=2000s packetSize=60000 startup=5s transport=udp cache=chunk-lfu "
         "prefetch=on-demand",
         "proxyCount+cacheSize=1+0,1+32%,2+16%,4+8%,8+4%,16+2%",
         "proxyCount+cacheSize=1+32%",
         5},
    };
}

std::vector<Study>
MakeEdgeStudies()
{
    const std::string film =
        "network=backbone workload=vod objects=1 bitrate=32kbps minLength=5min maxLength=5min "
        "meanGap=1.5s viewings=1000 warmup=5min viewers=16 clients=16 packetSize=4000 "
        "transport=udp cache=none "
        "prefetch=on-demand memorySize=100% parentCache=none parentPrefetch=on-demand";
    const std::string filmNote = " On the backbone network with packets of 4,000 bytes, for one "
                                 "film of 5 minutes and 32 kbit/s with "
                                 "200 requests in its length; its first length is warm-up.";
    const std::string places = "sharing+parentSharing=unicast+unicast,threshold+unicast,unicast+"
                               "threshold,threshold+threshold";
    const std::string atEdges = "sharing+parentSharing=threshold+unicast";
    return {
        {"patching-place",
         "Threshold patching nowhere, at the edges, at their parent or at both, for 1 to 16 "
         "edges." +
             filmNote,
         film,
         places + ";edges=1,2,4,8,16",
         atEdges,
         5},
        {"patching-place-tight",
         "The same with eight edges and 600 viewings, as the link that they share gets tight." +
             filmNote,
         film + " edges=8 viewings=600",
         places + ";metro=700kbps,1Mbps,2Mbps",
         atEdges,
         5},
        {"cache-place",
         "One total cache of 32% as four separate edges, as hashed edges, or half of it in a "
         "parent, with and without "
         "an edge that is down for 10 minutes. On the backbone network with packets of 30,000 "
         "bytes, on 2,000 viewings "
         "of part with 100 objects of up to 15 minutes; the first quarter is warm-up.",
         "network=backbone workload=part objects=100 viewings=2000 minLength=30s maxLength=15min "
         "meanGap=2s warmup=1000s "
         "packetSize=30000 transport=udp cache=chunk-lfu prefetch=on-demand edges=4 "
         "parentCache=chunk-lfu parentPrefetch=on-demand",
         "siblings+cacheSize+parentCacheSize=none+0+0,none+8%+0,hash+8%+0,none+4%+16%;fail=none,"
         "edge1@2000s+600s",
         "siblings+cacheSize+parentCacheSize=none+8%+0",
         5},
    };
}

std::vector<Study>
MakeAdaptiveStudies()
{
    const std::string five = " ladder=300kbps,750kbps,1200kbps,1850kbps,2850kbps access=10Mbps";
    const std::string pacing = MODULE + "ProxyApplication::ChunkPacing";
    const std::string safety = MODULE + "ThroughputAdaptation::Safety";
    return {
        {"abr",
         "Five adaptation rules, and always the lowest encoding, with packets of 4,000 bytes "
         "over TCP and a round trip of 40 ms. Six viewings of 5 minutes "
         "each have a link of their own, of 2 Mbit/s unless --accessTrace gives a measured one.",
         "ladder=230kbps,331kbps,477kbps,688kbps,991kbps,1427kbps,2056kbps,2962kbps,5027kbps,"
         "6000kbps chunk=3s objects=1 viewings=6 minLength=5min maxLength=5min "
         "watching=complete meanGap=1h topology=star access=2Mbps accessDelay=19ms backbone=1Gbps "
         "backboneDelay=1ms transport=udp packetSize=4000 cache=none prefetch=on-demand",
         "abr+" + safety + "=throughput+0,throughput+0.9,bba+0.9,bola+0.9,dynamic+0.9,mpc+0.9",
         "abr+" + safety + "=throughput+0.9",
         10},
        MakeLinksStudy(),
        {"abr-cache",
         "The swings that a cache causes behind a backbone of 1.6 Mbit/s, with access links of 10 "
         "Mbit/s, and their cure by pacing. On the backbone network with packets of 8,000 bytes, "
         "for 30 viewings of ten titles of 4 minutes, which seldom overlap.",
         "network=backbone objects=10 viewings=30 minLength=4min maxLength=4min watching=complete "
         "meanGap=10h backbone=1.6Mbps packetSize=8000 cacheSize=100% prefetch=on-demand" +
             five,
         "abr=throughput,bola,dynamic,mpc;cache+" + pacing + "=none+0,chunk-lru+0,chunk-lru+1",
         "cache+" + pacing + "=none+0",
         10},
        {"abr-proxy",
         "Quality against cache size and backbone rate, on 600 viewings of the demo with five "
         "encodings; the first third is warm-up. On the backbone network with packets of 30,000 "
         "bytes, and a link of 10 Mbit/s for each viewer.",
         "network=backbone transport=udp packetSize=30000 clients=200 viewings=600 warmup=600s "
         "RngRun=101 abr=dynamic" +
             five,
         "cache+prefetch=none+on-demand,chunk-lru+on-demand,s3-fifo+on-demand,tiny-lfu+on-demand,"
         "hyper+active,lookahead+on-demand,lookahead+deadline;backbone=10Mbps,20Mbps;cacheSize=5%,"
         "10%,20%",
         "cache+prefetch=chunk-lru+on-demand",
         8},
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
    experiment.baseline = baseline;
    experiment.runs = runs;
    experiment.study = name;
    return experiment;
}

const std::vector<Study>&
GetStudies()
{
    static const std::vector<Study> studies = [] {
        std::vector<Study> all;
        for (const auto& some : {MakeLazyStudies(),
                                 MakeHyperStudies(),
                                 MakeSrbStudies(),
                                 MakeIpbAndSectionStudies(),
                                 MakeOwnStudies(),
                                 MakeSharingStudies(),
                                 MakeLookaheadStudies(),
                                 MakeAdaptiveStudies(),
                                 MakeMapStudies(),
                                 MakeEdgeStudies()})
        {
            all.insert(all.end(), some.begin(), some.end());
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
