// SPDX-License-Identifier: GPL-2.0-only

// An access link whose rate follows a schedule, here with a 20 s outage. Give --rates=FILE to
// take the schedule from a CSV, such as examples/data/link.csv.

#include "ns3/core-module.h"
#include "ns3/streaming-proxy-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    std::string file;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("rates", "A CSV with the columns time and rate", file);
    commandLine.Parse(argc, argv);

    Workload workload;
    workload.viewings = {{0, workload.catalog->Add("film", 90, 500e3)}};
    StreamingHelper streaming(workload);
    TopologyOptions options;
    options.accessSchedule =
        RateSchedule(file.empty() ? std::vector<RateStep>{{0, 2e6}, {30, 0}, {50, 1e6}, {200, 1e6}}
                                  : ReadLinkTrace(file));
    Topology(options).Install(streaming);
    Simulator::Run();

    const Summary summary = streaming.GetMetrics()->GetSummary();
    std::cout << summary;
    NS_ABORT_UNLESS(summary.viewedBytes == workload.GetViewedBytes());
    // The playout buffer covers 2 s of the outage, and takes a moment to refill.
    NS_ABORT_UNLESS(!file.empty() || (summary.stallSeconds > 18 && summary.stallSeconds < 22));
    Simulator::Destroy();
}
