// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"
#include "../support/program.h"
#include "../support/simulation.h"

#include "ns3/tcp-socket-factory.h"

namespace ns3::streaming::test
{

namespace backups
{

constexpr uint64_t SECOND = 8000; ///< bytes of the films below

/// @return the longest stall of the run
double
RunForLongestStall(Simulation& run)
{
    double longest = 0;
    for (const auto& client : run.helper.GetClients())
    {
        Listen<const StallEvent&>(client, "Stall", [&longest](const StallEvent& stall) {
            longest = std::max(longest, stall.length);
        });
    }
    run.Run();
    run.ExpectClean();
    return longest;
}

/// The kind of players, and the node whose server stops.
using Outages = ::testing::TestWithParam<std::tuple<std::string, std::string>>;

TEST_P(Outages, FailNoViewingAndStallNoneForFiveSeconds)
{
    const auto [players, node] = GetParam();
    for (const std::optional<Time>& outage : {std::optional<Time>(), {Seconds(1)}, {Seconds(8)}})
    {
        Workload workload = MakeArrivals(30, 8 * SECOND, {0, 1, 2, 3, 4, 5, 10.5, 11.2});
        workload.viewings[2].pieces = {{0, 5}, {5, UNLIMITED, 15}};
        workload.viewings[4].pieces = {{0, 6.5}, {20}};
        if (players == "adaptive")
        {
            workload.ApplyLadder(ParseLadder("32kbps,64kbps", 2));
        }
        Simulation run(workload);
        const bool shares = players != "adaptive";
        run.Use("none",
                "on-demand",
                "none",
                shares ? players == "tcp" ? "merging" : "grace" : "unicast");
        run.SetProxy("MemorySize", "100%");
        run.SetProxy("Transport", players == "udp" ? "udp" : "tcp");
        run.SetClient("Transport", players == "udp" ? "udp" : "tcp");
        run.SetClient("MaxBuffer", "4s");
        run.helper.SetAdaptation(shares ? "none" : "throughput");
        run.options.edges = run.options.hosts = run.options.origins = 2;
        run.options.backboneOnly = players == "attached";
        run.options.parent = {"none", "on-demand", "none", shares ? "grace" : "unicast"};
        run.Build();
        run.helper.StopServers(run.topology->GetNode(node), Seconds(10), outage);
        SCOPED_TRACE(outage ? std::to_string(outage->GetSeconds()) + " s" : "for good");
        EXPECT_LE(RunForLongestStall(run), 5);
        for (const ViewingRecord& viewing : run.viewings)
        {
            EXPECT_LE(viewing.startup + viewing.resumeSeconds, 5) << viewing.index;
            // Only a failed edge's own viewers move, and after a second it may be back in time.
            const bool moves = node == "edge0" && viewing.host == 0;
            EXPECT_LE(viewing.serverChanges, moves) << viewing.index;
            EXPECT_GE(viewing.serverChanges, moves && !outage && viewing.time < 10)
                << viewing.index;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(,
                         Outages,
                         ::testing::Combine(::testing::Values("udp", "tcp", "attached", "adaptive"),
                                            ::testing::Values("edge0", "hub", "origin0")));

/// A host with a link to each of two origins, of which the second is its backup.
class TwoServers : public Simulation
{
  public:
    TwoServers(Workload workload,
               const std::string& transport,
               const std::string& rate = "20Mbps",
               double delay = 0.002)
        : Simulation(std::move(workload))
    {
        applications.origins = {helper.InstallOrigin(network.nodes.Get(0)),
                                helper.InstallOrigin(network.nodes.Get(1))};
        SetClient("Transport", transport);
        const std::size_t first = network.Link(0, 2, rate, delay);
        helper.InstallClients(network.nodes.Get(2), network.GetAddress(first, 0))
            .front()
            ->AddBackup(
                network.GetAddress(network.Link(1, 2, "20Mbps", std::max(delay / 2, 0.002)), 0));
    }

    /// Has a link lose packets both ways, between two times.
    void Lose(std::size_t link, double chance, double from = 0, double to = 1e6) const
    {
        for (uint32_t end = 0; end < 2; ++end)
        {
            const Ptr<ErrorModel> errors = LosePackets(network.links[link].Get(end), chance);
            errors->Disable();
            Simulator::Schedule(Seconds(from), &ErrorModel::Enable, errors);
            Simulator::Schedule(Seconds(to), &ErrorModel::Disable, errors);
        }
    }

    /// @return each viewing's last server and its changes
    std::vector<std::pair<uint32_t, uint32_t>> ListServers()
    {
        Simulator::Run();
        viewings = helper.GetMetrics()->GetViewings();
        std::vector<std::pair<uint32_t, uint32_t>> servers;
        for (const ViewingRecord& viewing : viewings)
        {
            EXPECT_EQ(viewing.outcome, ViewingRecord::COMPLETED);
            servers.emplace_back(viewing.serverNode, viewing.serverChanges);
        }
        return servers;
    }

    StockNetwork network{3};
};

using Servers = std::vector<std::pair<uint32_t, uint32_t>>;
using Backups = ::testing::TestWithParam<std::string>;

TEST_P(Backups, TakeOverFromTheFirstByteThatIsLacking)
{
    TwoServers run(MakeArrivals(60, 8 * SECOND, {0}), GetParam());
    run.helper.StopServers(run.network.nodes.Get(0), Seconds(20));
    EXPECT_EQ(run.ListServers(), (Servers{{1, 1}}));
    EXPECT_EQ(run.helper.GetMetrics()->GetSummary().originSentBytes, 60 * SECOND);
}

TEST_P(Backups, KeepTheirViewingsWhileNewOnesReturnToTheFirstServer)
{
    TwoServers run(MakeArrivals(60, 8 * SECOND, {0, 30, 45, 500}), GetParam());
    run.helper.StopServers(run.network.nodes.Get(0), Seconds(20), Seconds(20));
    EXPECT_EQ(run.ListServers(), (Servers{{1, 1}, {1, 0}, {0, 0}, {0, 0}}));
    EXPECT_LT(run.viewings[1].startup, 0.5);
}

TEST_P(Backups, LeaveAServerItsViewingsOnASlowLink)
{
    // At a fifth of the film's rate, ns-3's queues hold minutes.
    TwoServers run(MakeArrivals(30, 8 * SECOND, {0, 5}), GetParam(), "13kbps");
    EXPECT_EQ(run.ListServers(), (Servers{{0, 0}, {0, 0}}));
    EXPECT_GT(run.viewings[0].stallSeconds, 60);
}

TEST_P(Backups, LeaveAServerItsViewingsOnALossyLink)
{
    TwoServers run(MakeArrivals(300, 8 * SECOND, {0}), GetParam());
    run.Lose(0, 0.15);
    EXPECT_EQ(run.ListServers(), (Servers{{0, 0}}));
}

TEST_P(Backups, LeaveAServerItsViewingsOnALongPath)
{
    TwoServers run(MakeArrivals(30, 8 * SECOND, {0}), GetParam(), "20Mbps", 2);
    EXPECT_EQ(run.ListServers(), (Servers{{0, 0}}));
}

TEST_P(Backups, AreNotTurnedToWhenTheHostItselfIsCutOff)
{
    TwoServers run(MakeArrivals(60, 8 * SECOND, {0}), GetParam());
    run.Lose(0, 1, 10, 20);
    run.Lose(1, 1, 10, 20);
    EXPECT_EQ(run.ListServers(), (Servers{{0, 0}}));
    EXPECT_GT(run.viewings[0].stallSeconds, 7);
}

TEST_P(Backups, AreNotNeededForAServerThatRestarts)
{
    for (const char* node : {"origin", "proxy"})
    {
        for (const bool attached : {false, true})
        {
            Simulation run(MakeArrivals(60, 8 * SECOND, {0, 25}));
            run.Use("none", "on-demand");
            run.SetProxy("Transport", GetParam());
            run.SetClient("Transport", GetParam());
            run.options.backboneOnly = attached;
            run.Build();
            run.helper.StopServers(run.topology->GetNode(node), Seconds(20), Seconds(10));
            // The viewer has 2 s in hand, and tries again at least every few seconds.
            const double longest = RunForLongestStall(run);
            EXPECT_GT(longest, 10 - 2.5) << node << attached;
            EXPECT_LT(longest, 10 + 8) << node << attached;
            EXPECT_EQ(run.summary.serverChanges, 0U);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(, Backups, ::testing::Values("udp", "tcp"), NameByScheme);

TEST(Restarts, AreNotWaitedForOfAServerThatSpeaksAnotherProtocol)
{
    Simulation run(MakeArrivals(60, 8 * SECOND, {0}));
    StockNetwork network(2);
    uint32_t connections = 0;
    const Ptr<Socket> listener =
        Socket::CreateSocket(network.nodes.Get(0), TcpSocketFactory::GetTypeId());
    listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), DEFAULT_PORT));
    listener->Listen();
    listener->SetAcceptCallback(
        {},
        Callback<void, Ptr<Socket>, const Address&>([&](Ptr<Socket> socket, const Address&) {
            ++connections;
            socket->Send(Create<Packet>(100));
        }));
    run.SetClient("Transport", "tcp");
    run.helper.InstallClients(network.nodes.Get(1), network.GetAddress(network.Link(0, 1), 0));
    Simulator::Stop(Seconds(10));
    Simulator::Run();
    EXPECT_EQ(run.helper.GetMetrics()->GetViewings().at(0).failure, Failure::RESET);
    EXPECT_EQ(connections, 4U);
}

using LossyTcp = ProgramTest;

// Sockets come and go at this loss, and one that was given up may yet acknowledge a message.
TEST_F(LossyTcp, NeverWaitsForAMessageThatNobodyWillSendAgain)
{
    Sim("--objects=3 --viewings=40 --minLength=60s --maxLength=100s --bitrate=100kbps "
        "--packetSize=4000 "
        "--backbone=100Mbps --edges=3 --cache=none --parentSharing=unicast --loss=10% --out=o");
    for (const CsvRow& session : ReadCsv("o/sessions.csv"))
    {
        EXPECT_LT(std::stod(session.at("stall_seconds")), 120) << "the time-out";
    }
}

using FailFlag = ProgramTest;

TEST_F(FailFlag, RestartsAServerEmptyWithItsSettingsAndCountsTheMoves)
{
    // The first edge has the viewings at 0, 40, 80 and 120 s, and stops during the second.
    Write("t.csv",
          "time,object,duration\n0,x,16\n20,x,16\n40,x,16\n60,x,16\n80,x,16\n100,x,16\n120,x,16\n");
    const std::string flags =
        "--trace=t.csv --edges=2 --clients=2 --cache=prefix --cacheSize=100% --prefetch=on-demand "
        "--ns3::streaming::PrefixCache::Length=8s --fail=edge0@42s+20s --out=o";
    for (const std::string network : {"packet", "backbone"})
    {
        EXPECT_EQ(
            Contains(Sim(flags + " --network=" + network).err, "the links between are left out"),
            network == "backbone");
        const std::vector<CsvRow> sessions = ReadCsv("o/sessions.csv");
        std::string seen;
        for (const CsvRow& session : sessions)
        {
            seen += session.at("proxy") + ' ' + session.at("server_changes") + ' ' +
                    session.at("cache_bytes") + ", ";
        }
        EXPECT_EQ(seen,
                  "edge0 0 0, edge1 0 0, edge1 1 1000000, edge1 0 1000000, edge0 0 0, edge1 0 "
                  "1000000, edge0 0 1000000, ");
        EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("cache_peak_bytes"), "2000000");
        EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("proxies"), "2");
    }
}

TEST_F(FailFlag, SendsHostsToTheNextNearestProxyOnAMapAndInAUsersTopology)
{
    Write("t.csv", "time,object,duration\n0,x,20\n0,x,20\n0,x,20\n");
    Write("m.csv", "from,to,rate_mbps,delay_ms\na,b,20,1\nb,c,20,2\nc,d,20,2\n");
    Sim("--trace=t.csv --map=m.csv --originAt=a --fail=b@5s --out=o");
    EXPECT_EQ(ReadCsv("o/sessions.csv").at(0).at("proxy"), "c");
    ASSERT_EQ(Shell(PROGRAM_FOLDER
                    "/streaming-ring --topology=ring --trace=t.csv --fail=router1@5s --out=o")
                  .status,
              0);
    EXPECT_EQ(ReadCsv("o/sessions.csv").at(1).at("proxy"), "router3");
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("sessions_failed"), "0");
}

TEST_F(FailFlag, NamesWhatIsWrong)
{
    ExpectRefusal("--fail=proxy", "--fail: 'proxy' is not a node and a time");
    ExpectRefusal("--fail=proxy@soon", "--fail: 'soon'");
    ExpectRefusal("--fail=proxy@0s", "must lie after the start");
    ExpectRefusal("--fail=edge0@5s", "--fail: the network has no node 'edge0'");
    ExpectRefusal("--edges=2 --fail=hub@5s", "--fail: node hub has no origin or proxy");
    ExpectRefusal("--fail=proxy@5s+10s,proxy@9s", "that has been running before 9 s");
    ExpectRefusal("--network=ideal --fail=proxy@5s", "--fail needs a network with timing");
}

} // namespace backups

} // namespace ns3::streaming::test
