// SPDX-License-Identifier: GPL-2.0-only

// One origin and many regions, each a proxy with a few hosts, spread over MPI ranks:
//
//   ./ns3 run streaming-mpi --command-template="mpiexec -np 2 %s --regions=8"
//
// Every rank builds the whole topology and runs its own nodes. Rank 0 merges the metrics.

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mpi-interface.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"

#include <chrono>
#include <iostream>
#include <mpi.h>

using namespace ns3;
using namespace ns3::streaming;

namespace
{

void
MergeIntoRankZero(Metrics& metrics)
{
    if (MpiInterface::GetSystemId() != 0)
    {
        const std::string bytes = metrics.Export();
        MPI_Send(bytes.data(), bytes.size(), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
        return;
    }
    for (uint32_t rank = 1; rank < MpiInterface::GetSize(); ++rank)
    {
        MPI_Status status;
        int size = 0;
        MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_CHAR, &size);
        std::string bytes(size, '\0');
        MPI_Recv(bytes.data(), size, MPI_CHAR, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        metrics.Merge(bytes);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t regions = 4;
    uint32_t viewings = 100;
    bool together = false;
    std::string out;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("regions", "Proxies, each with three hosts", regions);
    commandLine.AddValue("viewings", "Viewings in all regions together", viewings);
    commandLine.AddValue(
        "together",
        "Whether the proxies are hashed siblings, of which one fails, and share a parent's streams",
        together);
    commandLine.AddValue("out", "A folder for the tables and the report", out);
    commandLine.Parse(argc, argv);
    GlobalValue::Bind("SimulatorImplementationType", StringValue("ns3::DistributedSimulatorImpl"));
    MpiInterface::Enable(&argc, &argv);

    const auto generator = WorkloadGenerator::FromPreset("demo");
    generator->SetAttribute("Viewings", UintegerValue(viewings));
    generator->SetAttribute("MeanGap", TimeValue(Seconds(2.0 / regions)));
    StreamingHelper streaming(generator->Generate());
    streaming.SetCache("lookahead");
    streaming.SetSharing("threshold");
    // ns-3's MPI messages hold 2,000 bytes, which rules out larger packets between ranks.
    streaming.SetProxyAttribute("Transport", StringValue("udp"));

    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
    const auto addBelow = [&](Ptr<Node> upper, uint32_t rank, const char* delay) {
        const auto node = CreateObject<Node>(rank);
        InternetStackHelper().Install(node);
        link.SetChannelAttribute("Delay", StringValue(delay));
        addresses.NewNetwork();
        return std::pair(node, addresses.Assign(link.Install(upper, node)).GetAddress(0));
    };
    const auto origin = CreateObject<Node>(0);
    InternetStackHelper().Install(origin);
    streaming.InstallOrigin(origin);
    const auto [upper, originAddress] =
        together ? addBelow(origin, 0, "10ms") : std::pair(origin, Ipv4Address());
    if (together)
    {
        streaming.InstallProxy(upper, originAddress);
    }
    NodeContainer proxies;
    NodeContainer hosts;
    for (uint32_t region = 0; region < regions; ++region)
    {
        // Ranks meet only on the backbones, whose delay is how far they can run apart.
        const uint32_t rank = region % MpiInterface::GetSize();
        const auto [proxy, upstream] = addBelow(upper, rank, "20ms");
        streaming.InstallProxy(proxy, upstream);
        proxies.Add(proxy);
        for (int i = 0; i < 3; ++i)
        {
            const auto [host, proxyAddress] = addBelow(proxy, rank, "2ms");
            hosts.Add(host);
            if (!together)
            {
                streaming.InstallClients(host, proxyAddress);
            }
        }
    }
    // Otherwise each node talks to its neighbours only, and needs no routes.
    if (together)
    {
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        streaming.InstallClientsAtNearestProxy(hosts);
        streaming.MakeSiblings();
        streaming.StopServers(proxies.Get(regions - 1), Seconds(10), Seconds(20));
    }
    streaming.AssignStreams(0);
    const auto start = std::chrono::steady_clock::now();
    Simulator::Run();

    MergeIntoRankZero(*streaming.GetMetrics());
    if (MpiInterface::GetSystemId() == 0)
    {
        const Summary summary = streaming.GetMetrics()->GetSummary();
        std::cout << summary;
        std::cerr << "wall time "
                  << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()
                  << " s\n";
        if (!out.empty())
        {
            streaming.GetMetrics()->Write(out);
        }
        NS_ABORT_UNLESS(summary.viewedBytes == streaming.GetWorkload().GetViewedBytes());
    }
    Simulator::Destroy();
    MpiInterface::Disable();
}
