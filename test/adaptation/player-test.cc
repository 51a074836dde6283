// SPDX-License-Identifier: GPL-2.0-only

#include "../support/adaptive.h"
#include "../support/network.h"

namespace ns3::streaming::test
{

// Chunks have 50,000, 100,000 and 200,000 bytes.

using Numbers = std::vector<uint32_t>;

TEST(AdaptivePlayer, ScoresWhatItPlays)
{
    // At 250 kbit/s the chunks of 100, 400, 200 and 200 kbit/s are whole at 1.6, 8, 11.2 and 14.4
    // s.
    ScriptedRun run(MakeTitle(16), "211", 250e3);
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_NEAR(s.startupMean.value(), 1.6, 1e-3);
    EXPECT_EQ(s.stallCount, 1);
    EXPECT_NEAR(s.stallSeconds.value(), 2.4, 1e-3);
    EXPECT_EQ(s.viewedBytes, 450'000U);
    EXPECT_NEAR(s.bitrateMean.value(), 225e3, 1e-3);
    EXPECT_EQ(s.switchCount, 2);
    EXPECT_NEAR(s.qoeMean.value(), ((0.4 - 0.3 - 0.4 * 2.4) + (0.2 - 0.2) + 0.2) / 3, 1e-3);
    // Without the stall, 2.4, 1.6 and 0.8 s of the last three would have played before they came.
    EXPECT_NEAR(run.viewings[0].lateBytes, 120'000 + 40'000 + 20'000, 50);
    EXPECT_NEAR(run.chunks.at(2).buffer, 4.8, 1e-3);
}

TEST(AdaptivePlayer, MeasuresTheLinksRateWhateverThePacketSize)
{
    for (uint32_t packetSize : {1400, 30'000, 60'000})
    {
        ScriptedRun run(MakeTitle(12), "21", 500e3);
        run.options.packetSize = packetSize;
        run.Play();
        ASSERT_EQ(run.chunks.size(), 3U);
        for (const ChunkEvent& chunk : run.chunks)
        {
            EXPECT_NEAR(chunk.GetThroughput(), 500e3, 500) << packetSize;
        }
    }
}

TEST(AdaptivePlayer, IdlesUntilAChunkFits)
{
    ScriptedRun run(MakeTitle(22), "1");
    run.SetClient("MaxBuffer", "12s");
    run.Play();
    const std::vector<double> times{0, 0, 0, 4, 8, 12};
    ASSERT_EQ(run.chunks.size(), times.size());
    for (std::size_t i = 0; i < times.size(); ++i)
    {
        EXPECT_NEAR(run.chunks[i].requested, times[i], 0.01) << i;
    }
    EXPECT_EQ(run.chunks.back().bytes, 50'000U);
    EXPECT_NEAR(run.viewings[0].end, 22, 0.01);
}

TEST(AdaptivePlayer, ThatStopsEarlyCountsOnlyWhatItPlayed)
{
    Workload workload = MakeTitle(100);
    workload.viewings[0].pieces = {{0, 6}};
    ScriptedRun run(workload, "210");
    run.SetClient("MaxBuffer", "12s");
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_EQ(s.backboneBytes, 50'000U + 200'000 + 100'000 + 50'000);
    EXPECT_EQ(s.viewedBytes, 50'000U + 100'000);
    EXPECT_NEAR(s.bitrateMean.value(), (4 * 100e3 + 2 * 400e3) / 6, 1e-3);
    EXPECT_EQ(s.switchCount, 1);
    ASSERT_EQ(run.played.size(), 2U);
    EXPECT_NEAR(run.played[1].played, 2, 1e-6);
}

TEST(AdaptivePlayer, FillsItsBufferInAPause)
{
    // Each chunk takes 5 s, so only the pause keeps it from stalling.
    Workload workload = MakeTitle(24);
    workload.viewings[0].pieces = {{0, 2}, {2, UNLIMITED, 60}};
    ScriptedRun run(workload, "1", 160e3);
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_EQ(run.GetNumbers(), (Numbers{0, 1, 2, 3, 4, 5}));
    EXPECT_EQ(s.stallCount, 0);
    EXPECT_EQ(s.resumeSeconds, 0);
    EXPECT_EQ(run.viewings[0].scoredChunks, 5U);
    EXPECT_NEAR(run.viewings[0].end, 2.5 + 24 + 60, 0.01);
}

TEST(AdaptivePlayer, KeepsItsChunksOnlyForASeekWithinThem)
{
    // It holds three chunks. From 1 s it skips to 9 s, then to 41 s, and then goes back to 0 s.
    Workload workload = MakeTitle(48);
    workload.viewings[0].pieces = {{0, 1}, {9, 1}, {41, 1}, {0, 1}};
    ScriptedRun run(workload, "0", 4e6);
    run.SetClient("MaxBuffer", "12s");
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_EQ(run.GetNumbers(), (Numbers{0, 1, 2, 3, 4, 10, 11, 0, 1, 2}));
    EXPECT_EQ(s.viewedBytes, 50'000U);
    EXPECT_NEAR(s.resumeSeconds.value(), 0.1 + 0.1, 0.001);
    EXPECT_EQ(s.stallCount, 0);
}

TEST(AdaptivePlayer, KeepsItsChunksForAStepBackWithinTheOneThatPlays)
{
    // It enters the third chunk at 10 s, plays to 11 s, and goes back to 9 s.
    Workload workload = MakeTitle(24);
    workload.viewings[0].pieces = {{10, 1}, {9, UNLIMITED}};
    ScriptedRun run(workload, "0", 4e6);
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_EQ(run.GetNumbers(), (Numbers{2, 3, 4, 5}));
    EXPECT_EQ(s.resumeSeconds, 0);
    EXPECT_NEAR(run.viewings[0].playedSeconds, 16, 1e-6);
    // The second that plays twice has come once.
    EXPECT_EQ(s.viewedBytes, 15U * 12'500);
    EXPECT_EQ(s.originBytes, s.viewedBytes);
}

TEST(AdaptivePlayer, WaitsForTheNextChunkIfASeekLandsLateInOne)
{
    // A chunk takes 1 s. With room for only one, or none to come, there is nothing to wait for.
    for (const auto& [target, room, wait, stalls] : {std::tuple{31.9, "12s", 2, 0},
                                                     {29.9, "12s", 1, 0},
                                                     {31.9, "4s", 1, 1},
                                                     {39.9, "12s", 1, 0}})
    {
        Workload workload = MakeTitle(40);
        workload.viewings[0].pieces = {{0, 3}, {target, 3}};
        ScriptedRun run(workload, "0", 400e3);
        run.SetClient("MaxBuffer", room);
        const Summary& s = run.Play();
        run.ExpectClean();
        EXPECT_NEAR(s.resumeSeconds.value(), wait, 0.03) << target << ' ' << room;
        EXPECT_EQ(s.stallCount, stalls) << target << ' ' << room;
    }
}

TEST(AdaptivePlayer, PlaysChunksOfUnequalLength)
{
    Workload workload = MakeArrivals(20, 1e5, {0});
    workload.ApplyLadder(Ladder({100e3}, std::vector<double>{2, 6}, {{30'000}, {70'000}}));
    ScriptedRun run(workload, "0");
    run.SetClient("MaxBuffer", "8s");
    run.Play();
    run.ExpectClean();
    // Each is asked for once it fits. The title ends a third into the last.
    const std::vector<std::tuple<double, double, uint64_t>> expected{{0, 2, 30'000},
                                                                     {0, 6, 70'000},
                                                                     {2, 2, 30'000},
                                                                     {8, 6, 70'000},
                                                                     {10, 2, 30'000},
                                                                     {16, 2, 23'333}};
    ASSERT_EQ(run.chunks.size(), expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i)
    {
        const auto& [requested, length, bytes] = expected[i];
        EXPECT_NEAR(run.chunks[i].requested, requested, 0.01) << i;
        EXPECT_EQ(run.chunks[i].length, length) << i;
        EXPECT_EQ(run.chunks[i].bytes, bytes) << i;
    }
}

TEST(AdaptivePlayer, HasAConnectionOfItsOwnAndClosesIt)
{
    for (const auto& [shares, during, after] : {std::tuple{"false", 3U, 0U}, {"true", 1U, 1U}})
    {
        Simulation run(MakeTitle(8, {0, 1, 2}));
        run.options.hosts = 1;
        run.helper.SetAdaptation("throughput");
        run.SetProxy("Transport", "udp");
        run.SetClient("ShareConnection", shares);
        run.Build();
        const auto count = [](Ptr<Node> node) {
            const std::string path =
                "/NodeList/" + std::to_string(node->GetId()) + "/$ns3::TcpL4Protocol/SocketList/*";
            return Config::LookupMatches(path).GetN();
        };
        std::size_t open = 0;
        Simulator::Schedule(Seconds(5),
                            Callback<void>([&] { open = count(run.topology->GetHosts().Get(0)); }));
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(open, during);
        EXPECT_EQ(count(run.topology->GetHosts().Get(0)), after);
        // The proxy also listens.
        EXPECT_EQ(count(run.topology->GetProxy()), after + 1);
    }
}

TEST(AdaptivePlayer, AbandonsAChunkThatASeekMakesUseless)
{
    // The second chunk would take 16 s. After 1 s of it, the viewer jumps to the last.
    for (bool direct : {false, true})
    {
        Workload workload = MakeTitle(40);
        workload.viewings[0].pieces = {{0, 1}, {36, 4}};
        StreamingHelper helper(workload);
        StockNetwork network(3);
        const Ipv4Address origin = network.GetAddress(network.Link(0, 1), 0);
        const Ipv4Address proxy = network.GetAddress(network.Link(1, 2), 0);
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        helper.SetAdaptation(ScriptedAdaptation::GetTypeId().GetName(),
                             "Script",
                             StringValue("20"));
        helper.SetClientAttribute("Rate", StringValue("100kbps"));
        const auto server = helper.InstallOrigin(network.nodes.Get(0));
        if (!direct)
        {
            helper.InstallProxy(network.nodes.Get(1), origin);
        }
        helper.InstallClients(network.nodes.Get(2), direct ? origin : proxy);
        Simulator::Run();
        const Summary s = helper.GetMetrics()->GetSummary();
        EXPECT_EQ(s.sessionsFailed, 0U);
        EXPECT_EQ(s.viewedBytes, 62'500U);
        EXPECT_NEAR(s.accessBytes, 50'000 + 12'500 + 50'000, 2800) << direct;
        EXPECT_NEAR(s.resumeSeconds.value(), 4, 0.2) << direct;
        EXPECT_EQ(server->GetTransferCount(), 0U);
        Simulator::Destroy();
    }
}

TEST(AdaptivePlayer, GivesUpInALongStall)
{
    ScriptedRun run(MakeTitle(16), "2", 100e3);
    run.SetClient("Patience", "5s");
    run.Play();
    EXPECT_EQ(run.viewings[0].outcome, ViewingRecord::GAVE_UP);
    EXPECT_NEAR(run.viewings[0].end, 4 + 4 + 5, 0.01);
    EXPECT_NEAR(run.summary.qoeMean.value(), -0.4 * 5, 0.01);
    EXPECT_EQ(run.applications.proxy->GetActivity().sessions, 0U);
}

TEST(AdaptivePlayer, PlaysWhatItHoldsWhenItsProxyStops)
{
    // By 10 s it has asked for chunks 0 to 4.
    ScriptedRun run(MakeTitle(100), "1");
    run.SetClient("MaxBuffer", "12s");
    run.Build();
    run.applications.proxy->SetStopTime(Seconds(10));
    run.Play();
    EXPECT_EQ(run.viewings[0].outcome, ViewingRecord::FAILED);
    EXPECT_EQ(run.viewings[0].failure, Failure::NO_ANSWER);
    EXPECT_NEAR(run.viewings[0].playedSeconds, 20, 1e-6);
}

TEST(AdaptivePlayer, UsesTcpUnlessToldOtherwise)
{
    for (const std::string asked : {"", "udp"})
    {
        Simulation run(MakeTitle(8));
        if (!asked.empty())
        {
            run.SetClient("Transport", asked);
        }
        run.helper.SetAdaptation("bola");
        run.Build();
        StringValue transport;
        run.applications.clients.front()->GetAttribute("Transport", transport);
        EXPECT_EQ(transport.Get(), asked.empty() ? "tcp" : asked);
    }
}

TEST(AdaptivePlayer, SharesAnAttachedLinkWithItsHostsOthers)
{
    ScriptedRun run(MakeTitle(4, {0, 0}), "0", 400e3);
    EXPECT_NEAR(run.Play().startupMean.value(), 2, 0.03);
}

TEST(AdaptivePlayer, IsComparedWithAFixedOneOnTheSameAttachedLink)
{
    // 40 s at 200 kbit/s take 80 s to come. Up to 2 s are then left to play, and 4 s go on the
    // start.
    ScriptedRun run(MakeTitle(40), "0", 100e3);
    run.helper.SetAdaptation("none");
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_NEAR(s.startupMean.value(), 4, 0.12);
    EXPECT_NEAR(s.stallSeconds.value(), 80 + 1 - 40 - 4, 1.1);
}

TEST(AdaptivePlayer, IsRefusedWhereItHasNoMeaning)
{
    const auto refuse = [](const Workload& workload,
                           const std::function<void(Simulation&)>& change) {
        Simulation run(workload);
        run.helper.SetAdaptation("bba");
        change(run);
        return GetError([&run] { run.Build(); });
    };
    const Workload title = MakeTitle(8);
    EXPECT_TRUE(Contains(refuse(title, [](Simulation& run) { run.ideal = true; }), "no rates"));
    EXPECT_TRUE(Contains(refuse(title, [](Simulation& run) { run.helper.SetSharing("greedy"); }),
                         "pace of play"));
    EXPECT_TRUE(Contains(refuse(title, [](Simulation& run) { run.helper.SetBuffer("srb"); }),
                         "pace of play"));
    EXPECT_TRUE(Contains(refuse(title, [](Simulation& run) { run.SetClient("MaxBuffer", "3s"); }),
                         "does not hold a chunk of 4 s"));
    EXPECT_TRUE(Contains(refuse(MakeArrivals(8, 1e5, {0}), [](Simulation&) {}), "ApplyLadder"));
}

} // namespace ns3::streaming::test
