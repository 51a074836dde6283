// SPDX-License-Identifier: GPL-2.0-only

// A 100 s video whose first 55 s are cached, behind a path of half its bit rate. Fetched on
// demand, the other 45 s take 90 s and the viewer stalls; fetched from the start, they are in time.
// The active prefetcher looks only one segment ahead, which on this path is not far enough.

#include "ns3/core-module.h"
#include "ns3/streaming-proxy-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

namespace
{

/// @return how long the second viewer stalls; the first fills the cache and measures the path
double
MeasureStalls(const std::string& prefetcher)
{
    MediaObject video;
    video.name = "video";
    video.duration = 100;
    video.size = GetMediaSize(video.duration, 400e3);
    video.pathRate = 200e3;
    Workload workload;
    const ObjectId id = workload.catalog->Add(video);
    workload.viewings = {{0, id}, {300, id}};

    StreamingHelper streaming(workload);
    streaming.SetCache("prefix", "Length", StringValue("55s"));
    streaming.SetPrefetch(prefetcher);
    streaming.SetProxyAttribute("CacheSize", StringValue("100%"));
    Topology().Install(streaming);
    Simulator::Run();

    const double stalled = streaming.GetMetrics()->GetViewings().back().stallSeconds;
    Simulator::Destroy();
    std::cout << prefetcher << ": stalls for " << stalled << " s\n";
    return stalled;
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    const double onDemand = MeasureStalls("on-demand");
    const double active = MeasureStalls("active");
    NS_ABORT_UNLESS(onDemand > 40 && active > 0 && active < onDemand);
    for (const char* prefetcher : {"eager", "deadline"})
    {
        NS_ABORT_UNLESS(MeasureStalls(prefetcher) == 0);
    }
}
