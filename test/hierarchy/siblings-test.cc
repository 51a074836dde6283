// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"
#include "../support/program.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

class Siblings : public ProgramTest
{
  protected:
    static constexpr uint32_t EDGES = 4;
    static constexpr uint32_t OBJECTS = 24;

    /// @return three rounds of 100 s, in which each edge's host views each object of 1 s
    static Workload MakeRounds()
    {
        Workload workload;
        for (uint32_t i = 0; i < OBJECTS; ++i)
        {
            workload.catalog->Add("film" + std::to_string(i), 1, 64e3);
        }
        for (uint32_t i = 0; i < 3 * EDGES * OBJECTS; ++i)
        {
            const uint32_t round = i / (EDGES * OBJECTS);
            workload.viewings.push_back(
                {100.0 * round + 0.5 * (i % (EDGES * OBJECTS)), i / EDGES % OBJECTS});
        }
        return workload;
    }

    static void Hash(Simulation& run, const std::string& cache)
    {
        run.options.edges = run.options.hosts = EDGES;
        run.options.hashedSiblings = true;
        run.Use(cache);
        run.SetProxy("CacheSize", "100%");
    }

    /// @return the edges that have cached some of the object
    static std::vector<uint32_t> ListHolders(const Simulation& run, ObjectId object)
    {
        std::vector<uint32_t> holders;
        for (uint32_t edge = 0; edge < EDGES; ++edge)
        {
            if (!run.applications.proxies[edge]->GetStore()->GetCached(object).IsEmpty())
            {
                holders.push_back(edge);
            }
        }
        return holders;
    }
};

// Che's approximation for one LRU cache of 200 objects, of 1,000 with a skew of 0.8.
TEST_F(Siblings, SLOW_SaveWhatChesApproximationSaysOfOnePooledCache)
{
    Sim("--network=backbone --transport=udp --edges=4 --objects=1000 --skew=0.8 --viewings=50000 "
        "--minLength=1s --maxLength=1s --bitrate=8kbps --watching=complete --meanGap=1s "
        "--warmup=4000s --cache=chunk-lru --cacheSize=5% --prefetch=on-demand --siblings=hash "
        "--out=o");
    EXPECT_NEAR(std::stod(ReadCsv("o/summary.csv").at(0).at("origin_saving")), 0.521, 0.015);
}

TEST_F(Siblings, FetchAndCacheEachObjectOnceInAll)
{
    for (const char* cache : {"lru", "chunk-lru", "lookahead"})
    {
        Simulation run(MakeRounds());
        Hash(run, cache);
        const Summary& summary = run.Run();
        run.ExpectClean();
        EXPECT_EQ(summary.originSentBytes, summary.catalogBytes) << cache;
        // Three of an object's four viewers are away from its home.
        EXPECT_EQ(summary.siblingBytes, summary.viewedBytes * 3 / 4) << cache;
        std::set<uint32_t> homes;
        for (ObjectId object = 0; object < OBJECTS; ++object)
        {
            ASSERT_EQ(ListHolders(run, object).size(), 1U) << cache;
            homes.insert(ListHolders(run, object).front());
        }
        EXPECT_EQ(homes.size(), EDGES) << cache;
    }
}

TEST_F(Siblings, GiveANewHomeOnlyToTheObjectsOfOneThatFails)
{
    Simulation run(MakeRounds());
    Hash(run, "lru");
    run.Build();
    run.helper.StopServers(run.topology->GetNode("edge1"), Seconds(90));
    run.Run();
    run.ExpectClean();
    uint64_t moved = 0;
    for (ObjectId object = 0; object < OBJECTS; ++object)
    {
        // A store keeps its content for inspection when its proxy stops.
        const std::vector<uint32_t> holders = ListHolders(run, object);
        const bool hasMoved = std::count(holders.begin(), holders.end(), 1) > 0;
        EXPECT_EQ(holders.size(), 1U + hasMoved) << object;
        moved += hasMoved;
    }
    EXPECT_GT(moved, 0U);
    EXPECT_LT(moved, OBJECTS / 2);
}

TEST_F(Siblings, GiveAllEncodingsOfATitleOneHome)
{
    Workload workload = MakeRounds();
    workload.ApplyLadder(ParseLadder("32kbps,64kbps", 0.5));
    for (std::size_t i = 0; i < workload.viewings.size(); ++i)
    {
        ObjectId& object = workload.viewings[i].object;
        object = workload.catalog->Get(object).title->lowest + i % 2;
    }
    Simulation run(workload);
    Hash(run, "lru");
    run.Run();
    for (ObjectId lowest = 0; lowest < 2 * OBJECTS; lowest += 2)
    {
        ASSERT_EQ(ListHolders(run, lowest).size(), 1U);
        EXPECT_EQ(ListHolders(run, lowest), ListHolders(run, lowest + 1));
    }
}

TEST_F(Siblings, NeverPassARequestOnEvenIfTheyDisagreeOnTheHomes)
{
    // Each takes the first place, so for half the objects each takes the other for the home.
    Simulation run(MakeRounds());
    StockNetwork network(3);
    run.Use("none");
    run.applications.origins = {run.helper.InstallOrigin(network.nodes.Get(0))};
    const std::size_t between = network.Link(1, 2);
    for (uint32_t i = 0; i < 2; ++i)
    {
        const Ptr<Node> node = network.nodes.Get(1 + i);
        run.applications.proxy =
            run.helper.InstallProxy(node, network.GetAddress(network.Link(0, 1 + i), 0));
        run.applications.proxy->SetSiblings(
            {network.GetAddress(between, i), network.GetAddress(between, 1 - i)},
            0);
        run.helper.AttachClients(node);
    }
    const Summary& summary = run.Run();
    run.ExpectClean();
    EXPECT_EQ(summary.originSentBytes, summary.viewedBytes);
    EXPECT_GT(summary.siblingBytes, 0U);
    EXPECT_LT(summary.siblingBytes, summary.viewedBytes);
}

TEST_F(Siblings, WorkOnMapsAndInAUsersTopologyAndNeedSeveralProxies)
{
    Write("t.csv", "time,object,duration\n0,x,8\n20,x,8\n40,x,8\n60,x,8\n80,x,8\n100,x,8\n");
    const std::string flags = " --trace=t.csv --cacheSize=100% --siblings=hash --out=o";
    for (const char* command : {"sim --map=" SOURCE_FOLDER "/examples/data/map.csv",
                                PROGRAM_FOLDER "/streaming-ring --topology=ring"})
    {
        ASSERT_EQ(Shell(command + flags).status, 0) << command;
        EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("origin_sent_bytes"), "1000000") << command;
    }
    ExpectRefusal("--siblings=hash", "--siblings needs several proxies");
}

} // namespace ns3::streaming::test
