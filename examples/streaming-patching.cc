// SPDX-License-Identifier: GPL-2.0-only

// Three viewers start one video 10 s apart. The first gets a full stream; the others join it by
// multicast and get the 10 s and 20 s that they missed as patches.

#include "ns3/core-module.h"
#include "ns3/streaming-proxy-module.h"

#include <cmath>
#include <iostream>

using namespace ns3;
using namespace ns3::streaming;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    Workload workload;
    const ObjectId film = workload.catalog->Add("film", 120, 400e3);
    workload.viewings = {{0, film}, {10, film}, {20, film}};

    StreamingHelper streaming(workload);
    streaming.SetCache("none");
    streaming.SetSharing("threshold",
                         "Rule",
                         StringValue("Fixed"),
                         "Threshold",
                         StringValue("30s"));
    Topology().Install(streaming);
    Simulator::Run();

    const Summary summary = streaming.GetMetrics()->GetSummary();
    const double fetched = summary.backboneBytes * 8 / 400e3;
    std::cout << summary << "The backbone carried " << fetched << " s of media for 360 s played.\n";
    NS_ABORT_UNLESS(std::abs(fetched - (120 + 10 + 20)) < 1);
    Simulator::Destroy();
}
