// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/point-to-point-helper.h"

namespace ns3::streaming::test
{

TEST(Accounting, AgreesWithTheDevicesTraces)
{
    Simulation run(MakeSmallDemo());
    run.Use("lazy", "active", "none", "threshold");
    run.SetProxy("Transport", "udp");
    run.Build();
    uint64_t packets = 0;
    std::vector<uint64_t> media(2); // on the backbone and the trunk
    for (std::size_t link = 0; link < run.topology->GetLinks().size(); ++link)
    {
        for (uint32_t end = 0; end < 2; ++end)
        {
            Listen<Ptr<const Packet>>(
                run.topology->GetLinks()[link].Get(end),
                "PhyTxEnd",
                [&, link](Ptr<const Packet> packet) {
                    const uint32_t lower = 2 + 20 + 8; // PPP, IP and UDP
                    StreamingHeader header;
                    ASSERT_TRUE(
                        header.ReadFrom(*packet->CreateFragment(lower, packet->GetSize() - lower)));
                    ++packets;
                    if (link < 2)
                    {
                        media[link] += header.GetPayloadSize();
                    }
                });
        }
    }
    const uint64_t& wire = run.CountSent(0, 0);
    const Summary& s = run.Run();
    run.ExpectClean();
    EXPECT_GT(s.sharedBytes, 0U);
    EXPECT_EQ(s.packets, packets);
    EXPECT_EQ(s.backboneWireBytes, wire);
    EXPECT_EQ(s.backboneBytes, media[0]);
    EXPECT_EQ(s.accessBytes, media[1]);
}

TEST(Accounting, NoByteIsFetchedTwiceIntoAnUnlimitedCache)
{
    for (const char* cache : {"lru", "lazy", "hyper"})
    {
        for (const std::string& prefetcher : ListSchemes(PrefetchPolicy::GetTypeId()))
        {
            Simulation run(MakeSmallDemo());
            run.options.backboneRate = 400e3; // so that viewings overlap the fetches
            run.options.packetSize = 4000;
            run.Use(cache, prefetcher);
            run.SetProxy("CacheSize", "100%");
            std::set<ObjectId> viewed;
            uint64_t bytes = 0;
            for (const Viewing& viewing : run.helper.GetWorkload().viewings)
            {
                bytes += viewed.insert(viewing.object).second
                             ? run.helper.GetWorkload().catalog->Get(viewing.object).size
                             : 0;
            }
            EXPECT_EQ(run.Run().backboneBytes, bytes) << cache << ' ' << prefetcher;
        }
    }
}

TEST(Accounting, TheStoreHoldsItsCapacityWithPackets)
{
    for (const char* size : {"0", "1000B", "5GiB"})
    {
        Simulation run(MakeSmallDemo());
        run.options.packetSize = 4000;
        run.SetProxy("CacheSize", size);
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(run.applications.proxy->GetStore()->GetCapacity(), ParseSize(size, 0));
        EXPECT_EQ(run.summary.cacheBytes > 0, ParseSize(size, 0) > 1000);
    }
}

TEST(Accounting, SLOW_AnObjectAbove4GiBCrossesBothTransportsAndIsCached)
{
    for (const char* transport : {"tcp", "udp"})
    {
        Workload workload = MakeArrivals(100, 360e6, {0, 200}); // 4.5 GB
        for (Viewing& viewing : workload.viewings)
        {
            viewing.pieces = {{98, 2}};
        }
        Simulation run(workload);
        run.options.backboneRate = run.options.accessRate = 1e9;
        run.options.backboneDelay = 0.001;
        run.options.packetSize = MAX_PACKET_SIZE;
        run.options.connections = 1;
        run.SetProxy("CacheSize", "5GiB");
        run.SetProxy("Transport", transport);
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(run.summary.cachePeakBytes, 4'500'000'000U);
        EXPECT_EQ(run.viewings[1].cacheBytes, 90'000'000U);
    }
}

TEST(Accounting, FollowsAWorkedExample)
{
    // A is cached whole by a viewer who leaves after 10 s, then played in full, then evicted by B.
    Workload workload = MakeArrivals(100, 80e3, {0, 50});
    workload.viewings[0].pieces[0].watch = 10;
    workload.viewings[1].pieces[0].watch = 40;
    workload.viewings.push_back({100, workload.catalog->Add("B", 100, 80e3)});
    Simulation run(workload);
    run.Use("lru");
    run.SetProxy("CacheSize", "1MB");
    const Summary& s = run.Run();
    EXPECT_EQ(s.viewedBytes, 1'500'000U);
    EXPECT_EQ(s.originBytes, 1'100'000U);
    EXPECT_EQ(s.cacheBytes, 400'000U);
    EXPECT_EQ(s.backboneBytes, 2'000'000U);
    EXPECT_DOUBLE_EQ(s.backboneSaving.value(), 1 - 2 / 1.5);
    EXPECT_DOUBLE_EQ(s.delayedStartRatio.value(), 2.0 / 3);
    // Nobody was sent A beyond 42.1 s.
    EXPECT_NEAR(s.prefetchWastedBytes, 579'000, 2 * 1400);
    EXPECT_NEAR(s.cachedObjectsMean, 1, 0.01);
    EXPECT_EQ(s.transitPeakBytes, 0U);
}

TEST(Accounting, UnadmittedBytesWaitInTransitForTheirOwnViewerOnly)
{
    Simulation run(MakeArrivals(100, 80e3, {0, 1}));
    run.Use("none", "eager");
    const Summary& s = run.Run();
    EXPECT_EQ(s.backboneBytes, 2'000'000U);
    // When the second fetch is in, after about 1.5 s, they have been sent 3.6 s and 2.6 s.
    EXPECT_NEAR(s.transitPeakBytes, 2'000'000 - 62'000, 15'000);
}

TEST(Accounting, TheWarmUpLeavesOutEarlyViewingsAndTheirTraffic)
{
    Simulation run(MakeArrivals(100, 80e3, {0, 60}));
    run.Use("none", "on-demand");
    run.helper.GetMetrics()->SetWarmup(Seconds(30));
    const Summary& s = run.Run();
    EXPECT_EQ(s.sessions, 1U);
    EXPECT_EQ(s.viewedBytes, 1'000'000U);
    EXPECT_EQ(s.backboneBytes, 1'000'000U);
    EXPECT_EQ(s.accessBytes, 1'000'000U);
}

TEST(Accounting, AViewingThatTheStopTimeCutsShortStillCounts)
{
    Simulation run(MakeArrivals(100, 80e3, {0}));
    Simulator::Stop(Seconds(30));
    run.Run();
    EXPECT_EQ(run.viewings.at(0).outcome, ViewingRecord::RUNNING);
    EXPECT_NEAR(run.summary.viewedBytes, (30 - run.viewings[0].startup) * 10'000, 1);
}

TEST(Accounting, AClientCanUseAnOriginDirectly)
{
    Simulation run(MakeArrivals(20, 80e3, {0, 5}));
    const Topology topology(run.options);
    run.helper.InstallOrigin(topology.GetProxy());
    run.helper.InstallClients(topology.GetHosts(), topology.GetAddress(1, 0));
    Simulator::Run();
    const Summary s = run.helper.GetMetrics()->GetSummary();
    EXPECT_EQ(s.originBytes, 400'000U);
    EXPECT_EQ(s.backboneSaving, 0);
    EXPECT_EQ(s.stallCount, 0);
}

TEST(Accounting, CountsEachViewingsBytesOnceWhicheverServerItUses)
{
    // One host uses the origin, one a parent proxy, and one a proxy below that.
    Simulation run(MakeArrivals(20, 80e3, {0, 1, 2}));
    run.Use("none");
    NodeContainer nodes;
    nodes.Create(6);
    InternetStackHelper().Install(nodes);
    Ipv4AddressHelper addresses("10.9.0.0", "255.255.255.0");
    const auto link = [&](uint32_t upper, uint32_t lower) {
        PointToPointHelper helper;
        helper.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
        addresses.NewNetwork();
        return addresses.Assign(helper.Install(nodes.Get(upper), nodes.Get(lower))).GetAddress(0);
    };
    run.helper.InstallOrigin(nodes.Get(0));
    run.helper.InstallProxy(nodes.Get(1), link(0, 1));
    run.helper.InstallProxy(nodes.Get(2), link(1, 2));
    for (uint32_t server = 0; server < 3; ++server)
    {
        run.helper.InstallClients(nodes.Get(3 + server), link(server, 3 + server));
    }
    Simulator::Run();
    const Summary s = run.helper.GetMetrics()->GetSummary();
    EXPECT_EQ(s.backboneBytes, 600'000U);
    EXPECT_EQ(s.accessBytes, 600'000U);
    EXPECT_EQ(run.helper.GetMetrics()->GetProxies().at(0).backboneBytes, 400'000U);
}

TEST(Accounting, AccessBytesIncludeWhatIsSentAgain)
{
    // A packet survives two links of 10% loss with a chance of 0.81.
    Simulation run(MakeArrivals(200, 400e3, {0}));
    run.options.loss = 0.1;
    run.SetProxy("Transport", "udp");
    const Summary& s = run.Run();
    EXPECT_NEAR(1.0 * s.accessBytes / s.viewedBytes, 1 / 0.81, 0.02);
}

TEST(Accounting, MergesWhatAnotherProcessExported)
{
    std::string exported;
    Summary alone;
    for (int process = 0; process < 2; ++process)
    {
        Simulation run(MakeSmallDemo({{"Viewings", "5"}}));
        alone = run.Run();
        if (process == 0)
        {
            exported = run.helper.GetMetrics()->Export();
            continue;
        }
        run.helper.GetMetrics()->Merge(exported);
        const Summary both = run.helper.GetMetrics()->GetSummary();
        EXPECT_EQ(both.sessions, 10U);
        EXPECT_EQ(both.packets, 2 * alone.packets);
        EXPECT_EQ(both.backboneBytes, 2 * alone.backboneBytes);
        EXPECT_EQ(both.backboneSaving, alone.backboneSaving);
    }
}

TEST(Accounting, AnIdleStretchCostsNoEvents)
{
    std::vector<uint64_t> events;
    for (double gap : {1e3, 1e7})
    {
        Simulation run(MakeArrivals(20, 80e3, {0, gap}));
        run.Use("hyper", "active", "srb", "optimal");
        run.Run();
        events.push_back(Simulator::GetEventCount());
    }
    EXPECT_NEAR(events[0], events[1], 10);
}

} // namespace ns3::streaming::test
