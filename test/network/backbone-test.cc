// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"
#include "../support/network.h"
#include "../support/program.h"

namespace ns3::streaming::test
{

namespace
{

constexpr double SECOND = 8000; ///< bytes

} // namespace

TEST(Backbone, PlaysEveryByteOnceUnderAnyMixOfSchemes)
{
    for (int seed = 0; seed < CountSeeds(40); ++seed)
    {
        Mix mix(seed, {});
        Simulation run(mix.workload);
        mix.Apply(run);
        run.options.backboneOnly = true;
        run.options.backboneRate = std::stod(mix.Choose("backbone", {"20e6", "400e3"}));
        run.options.loss = std::stod(mix.Choose("loss", {"0", "0.02"}));
        run.options.origins = std::stoi(mix.Choose("origins", {"1", "2"}));
        run.options.packetSize = 4000;
        SCOPED_TRACE("seed " + std::to_string(seed) + ": " + mix.story);
        run.Run();
        run.ExpectClean();
        const uint32_t channels = std::stoi(mix.chosen.at("Channels"));
        for (const ViewingRecord& viewing : run.viewings)
        {
            EXPECT_TRUE(channels == 0 || viewing.peakChannels <= channels);
        }
    }
}

TEST(Backbone, SLOW_AgreesWithPacketsOnAmpleAccessLinks)
{
    const std::vector<std::array<std::string, 4>> mixes{{"none", "on-demand", "none", "unicast"},
                                                        {"lazy", "active", "none", "unicast"},
                                                        {"hyper", "deadline", "none", "threshold"},
                                                        {"none", "active", "srb", "optimal"}};
    for (const auto& schemes : mixes)
    {
        const auto run = [&schemes](bool backboneOnly) {
            Simulation simulation(MakeSmallDemo({{"MinPathRatio", "0.5"}, {"MaxPathRatio", "2"}}));
            simulation.Use(schemes[0], schemes[1], schemes[2], schemes[3]);
            simulation.SetProxy("Transport", "udp");
            simulation.SetProxy("MemorySize", "50%");
            simulation.options.backboneOnly = backboneOnly;
            return simulation.Run();
        };
        const Summary packets = run(false);
        const Summary backbone = run(true);
        SCOPED_TRACE(schemes[0] + ' ' + schemes[3]);
        EXPECT_GT(*packets.jitterByteRatio, 0.03);
        EXPECT_NEAR(backbone.backboneBytes, packets.backboneBytes, 0.01 * packets.backboneBytes);
        EXPECT_NEAR(*backbone.byteHitRatio, *packets.byteHitRatio, 0.01);
        EXPECT_NEAR(*backbone.jitterByteRatio, *packets.jitterByteRatio, 0.01);
        EXPECT_LT(backbone.packets, packets.packets / 2);
    }
}

TEST(Backbone, StallsAsTheWorkedValuesSay)
{
    // 20 s of 100 are cached, and the rest comes at half the bit rate. Eager begins 20 s sooner.
    for (const auto& [prefetch, late] :
         std::map<std::string, double>{{"eager", 60}, {"on-demand", 80}})
    {
        MediaObject film = MakeArrivals(100, 8 * SECOND, {}).catalog->Get(0);
        film.pathRate = 4 * SECOND;
        Workload workload;
        workload.viewings = {{0, workload.catalog->Add(film)}, {300, 0}};
        Simulation run(workload);
        run.options.backboneOnly = true;
        run.options.packetSize = 400;
        run.helper.SetCache("prefix", "Length", StringValue("20s"));
        run.helper.SetPrefetch(prefetch);
        run.SetClient("Startup", "0s");
        run.Run();
        EXPECT_NEAR(run.viewings.at(1).stallSeconds, late, 0.3) << prefetch;
        EXPECT_NEAR(run.viewings.at(1).lateBytes / SECOND, late, 0.5) << prefetch;
        EXPECT_EQ(run.viewings.at(1).startup, 0) << prefetch;
    }
}

TEST(Backbone, ServesAttachedAndLinkedClientsFromOneStreamInAnyTopology)
{
    // An origin, a router, the proxy and one host. Two more hosts are attached.
    StockNetwork network(4);
    for (uint32_t node = 0; node < 3; ++node)
    {
        network.Link(node, node + 1);
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    StreamingHelper helper(MakeArrivals(60, 8 * SECOND, {0, 10, 20}));
    helper.SetCache("none");
    helper.SetSharing("threshold", "Rule", StringValue("Fixed"));
    helper.SetProxyAttribute("Port", UintegerValue(6000));
    helper.InstallOrigin(network.nodes.Get(0));
    EXPECT_TRUE(
        Contains(GetError([&] { helper.AttachClients(network.nodes.Get(2)); }), "no proxy"));
    helper.InstallProxy(network.nodes.Get(2), network.GetAddress(0, 0));
    helper.AttachClients(network.nodes.Get(2), 2);
    helper.InstallClients(network.nodes.Get(3), InetSocketAddress(network.GetAddress(2, 0), 6000));
    Simulator::Run();
    const Summary summary = helper.GetMetrics()->GetSummary();
    EXPECT_EQ(summary.viewedBytes, 180 * SECOND);
    EXPECT_NEAR(summary.backboneBytes / SECOND, 60 + 10 + 20, 0.1);
    // Each joiner is also sent the 2.1 s that the stream had run ahead, and one gets a copy or two.
    EXPECT_NEAR(summary.accessBytes / SECOND, 60 + 12.1 + 22.1, 1);
    Simulator::Destroy();
}

TEST(Backbone, EndsViewingsAtOnceWhenTheClientStopsAndAfterTheTimeOutWhenTheProxyDoes)
{
    Simulation run(MakeArrivals(60, 8 * SECOND, {0, 1, 2, 3, 100}));
    run.options.backboneOnly = true;
    run.options.hosts = 2;
    run.Build();
    run.applications.clients[1]->SetStopTime(Seconds(10));
    run.applications.proxy->SetStopTime(Seconds(20));
    std::size_t sessions = 0;
    Simulator::Schedule(Seconds(10.001), Callback<void>([&] {
                            sessions = run.applications.proxy->GetActivity().sessions;
                        }));
    run.Run();
    EXPECT_EQ(sessions, 2U);
    for (const ViewingRecord& viewing : run.viewings)
    {
        EXPECT_EQ(viewing.failure,
                  viewing.host == 1 ? Failure::CLIENT_STOPPED : Failure::NO_ANSWER);
    }
    // The first has lost its proxy at 20 s, and the last finds none at 100 s.
    EXPECT_NEAR(run.viewings.at(0).end, 20 + 120, 1e-3);
    EXPECT_NEAR(run.viewings.at(4).end, 100 + 120, 1e-3);
}

TEST(ChannelsOverTime, AreTheSameOnEveryNetwork)
{
    // The second viewer hears a patch for 20 s, and the full stream for 80 s, less the leads of 0.2
    // s.
    for (const std::string_view network : {"packet", "backbone", "ideal"})
    {
        Simulation run(MakeArrivals(100, 8 * SECOND, {0, 20}));
        run.Use("none", "on-demand", "none", "greedy");
        run.SetClient("Startup", "200ms");
        run.ideal = network == "ideal";
        run.options.backboneOnly = network == "backbone";
        run.Run();
        EXPECT_NEAR(run.viewings.at(0).meanChannels, 1, 1e-9) << network;
        EXPECT_NEAR(run.viewings.at(1).meanChannels, 100.0 / 80, 0.01) << network;
        EXPECT_NEAR(*run.summary.clientChannelsTimeMean, 1.125, 0.005) << network;
    }
}

using BackboneFlags = ProgramTest;

TEST_F(BackboneFlags, TakeEffectAndThoseOfTheAccessLinksAreWarnedOf)
{
    // One viewing of 1 Mbit/s on half of that, for 20 s.
    Write("log.csv", "time,object,duration\n0,a,20\n");
    Write("link.csv", "time,rate_kbps\n0,500\n1000,500\n");
    const Outcome outcome = Sim("--network=backbone --trace=log.csv --backboneTrace=link.csv "
                                "--backboneDelay=5ms --tcp=newreno --access=1kbps --out=o");
    EXPECT_TRUE(Contains(outcome.err, "--access has no effect"));
    EXPECT_FALSE(Contains(outcome.err, "--backboneDelay has no"));
    const CsvRow summary = ReadCsv("o/summary.csv").at(0);
    EXPECT_NEAR(std::stod(summary.at("startup_mean_s")) + std::stod(summary.at("stall_seconds")),
                23,
                1);
    const std::string ample = "--network=backbone --trace=log.csv --backbone=1500kbps";
    EXPECT_TRUE(Contains(Sim(ample).out, "no viewing stalled"));
    EXPECT_FALSE(Contains(Sim(ample + " --crossFlows=8").out, "no viewing stalled"));
}

} // namespace ns3::streaming::test
