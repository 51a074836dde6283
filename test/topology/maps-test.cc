// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/network/graph.h"
#include "../support/program.h"

#include <random>

namespace ns3::streaming::test
{

TEST(Graph, FindsThePathsThatFloydAndWarshallDo)
{
    constexpr uint32_t COUNT = 12;
    std::mt19937 random(28);
    for (int round = 0; round < 50; ++round)
    {
        Graph graph(COUNT);
        std::vector delays(COUNT, std::vector(COUNT, UNLIMITED));
        std::vector rates(COUNT, std::vector(COUNT, 0.0));
        for (uint32_t label = 0; label < 25; ++label)
        {
            const uint32_t from = random() % COUNT;
            const Graph::Arc arc{static_cast<uint32_t>(random() % COUNT),
                                 label,
                                 static_cast<double>(random() % 9),
                                 1.0 + random() % 9};
            graph.AddArc(from, arc);
            delays[from][arc.to] = std::min(delays[from][arc.to], arc.delay);
            rates[from][arc.to] = std::max(rates[from][arc.to], arc.rate);
        }
        for (uint32_t i = 0; i < COUNT * COUNT * COUNT; ++i)
        {
            const uint32_t by = i / COUNT / COUNT;
            const uint32_t a = i / COUNT % COUNT;
            const uint32_t b = i % COUNT;
            delays[a][b] = std::min(delays[a][b], delays[a][by] + delays[by][b]);
            rates[a][b] = std::max(rates[a][b], std::min(rates[a][by], rates[by][b]));
        }
        const std::vector<Graph::Path> shortest = graph.FindShortest({0, 1});
        const std::vector<Graph::Path> widest = graph.FindWidest(0);
        for (uint32_t to = 2; to < COUNT; ++to)
        {
            const Graph::Path& path = shortest[to];
            EXPECT_EQ(path.root == Graph::NONE ? UNLIMITED : path.delay,
                      std::min(delays[0][to], delays[1][to]));
            EXPECT_TRUE(path.root == Graph::NONE || delays[path.root][to] == path.delay);
            EXPECT_EQ(widest[to].root == Graph::NONE ? 0 : widest[to].rate, rates[0][to]);
        }
    }
}

class Maps : public ProgramTest
{
  protected:
    Maps()
    {
        // From o, the way to c by a and b has 3 ms, and the direct link 5.
        Write("map.csv",
              "from,to,rate_mbps,delay_ms\no,a,100,1\na,b,100,1\nb,c,100,1\no,c,100,5\nc,d,10,9\n");
        Write("five.csv", "time,object,duration\n0,x,8\n20,x,8\n40,x,8\n60,x,8\n80,x,8\n");
    }

    double GetBytes(const std::string& from, const std::string& to) const
    {
        for (const CsvRow& row : ReadCsv("o/links.csv"))
        {
            if (row.at("from") == from && row.at("to") == to)
            {
                return std::stod(row.at("bytes"));
            }
        }
        ADD_FAILURE() << "no link from " << from << " to " << to;
        return 0;
    }

    std::string GetColumn(const std::string& file, const std::string& column) const
    {
        std::string values;
        for (const CsvRow& row : ReadCsv("o/" + file))
        {
            values += row.at(column) + ' ';
        }
        return values;
    }

    const std::string m_flags{"--map=map.csv --trace=five.csv --cacheSize=100% --out=o "};
};

TEST_F(Maps, SendEachHostToItsNearestProxyByTheLeastDelay)
{
    for (const std::string network : {"packet", "backbone"})
    {
        Sim(m_flags + "--originAt=o --proxiesAt=a,c --network=" + network);
        // The hosts are at o, a, b, c and d; b is as near to both.
        EXPECT_TRUE(std::set<std::string>({"a a a c c ", "a a c c c "})
                        .count(GetColumn("sessions.csv", "proxy")));
        // The film has 1 MB, and headers add some 5%.
        EXPECT_EQ(GetColumn("summary.csv", "origin_sent_bytes"), "2000000 ");
        EXPECT_EQ(GetColumn("summary.csv", "origin_saving"), "0.6 ");
        EXPECT_NEAR(GetBytes("o", "a"), 2.1e6, 0.1e6);
        EXPECT_NEAR(GetBytes("c", "d"), 1.05e6, 0.05e6);
        EXPECT_EQ(GetBytes("o", "c"), 0);
        EXPECT_EQ(static_cast<bool>(Contains(Read("o/links.csv"), "host4")), network == "packet");
    }
}

TEST_F(Maps, PutAParentBetweenTheOriginAndAllOtherNodes)
{
    Sim(m_flags + "--originAt=o --parentAt=b --parentCacheSize=100% --proxiesAt=all");
    EXPECT_EQ(GetColumn("proxies.csv", "name"), "a b c d ");
    EXPECT_EQ(GetColumn("proxies.csv", "level"), "0 1 0 0 ");
    EXPECT_EQ(GetColumn("summary.csv", "origin_sent_bytes"), "1000000 ");
    EXPECT_EQ(GetColumn("summary.csv", "backbone_bytes"), "3000000 ");
}

TEST_F(Maps, ChooseTheCentreAndThePlacesNearestToTheHosts)
{
    // The delays to all others add up to 20 ms from p, 17 from q, 16 from r, 18 from s, 45 from t.
    // With the origin at r, q comes first, and then t saves 12 ms where s saves 6.
    Write("map.csv", "from,to,rate_mbps,delay_ms\np,q,100,1\nq,r,100,1\nr,s,100,2\ns,t,100,9\n");
    Sim(m_flags + "--proxyCount=2");
    EXPECT_EQ(GetColumn("proxies.csv", "name"), "q t ");
    EXPECT_NEAR(GetBytes("r", "q"), 1.05e6, 0.05e6);
}

TEST_F(Maps, CarrySharedStreamsOnceOverEachLink)
{
    // Ten hosts, two on each node, start together.
    Shell("(echo time,object,duration; yes 0,x,8 | head) >ten.csv");
    for (const std::string network : {"packet", "backbone"})
    {
        Sim("--map=map.csv --trace=ten.csv --clients=10 --originAt=o --proxiesAt=a "
            "--sharing=batching --out=o --network=" +
            network);
        EXPECT_EQ(GetColumn("summary.csv", "viewed_bytes"), "10000000 ");
        EXPECT_NEAR(GetBytes("a", "b"), 1.1e6, 0.1e6) << network;
        EXPECT_NEAR(GetBytes("c", "d"), 1.1e6, 0.1e6) << network;
    }
}

TEST_F(Maps, ReachPastSixtyFourHopsAndLeaveOutIslands)
{
    Shell("(echo from,to,rate_mbps,delay_ms; for i in $(seq 70); do echo $((i-1)),$i,100,0.1; "
          "done; echo x,y,1,1) >map.csv");
    EXPECT_TRUE(
        Contains(Sim(m_flags + "--originAt=0 --proxiesAt=70 --sessions=1 --bitrate=100kbps").err,
                 "2 of the map's 73 nodes"));
    EXPECT_EQ(GetColumn("sessions.csv", "outcome"), "completed ");
}

TEST_F(Maps, SLOW_FitTcpWindowsToTheRouteThatIsTaken)
{
    // A window for the wide link, which no route takes, would overfill the narrow one's queue.
    Write("map.csv", "from,to,rate_mbps,delay_ms\no,a,10,5\no,a,1000,50\n");
    Write("long.csv", "time,object,duration\n0,x,60\n");
    Sim("--map=map.csv --originAt=o --trace=long.csv --cache=none --prefetch=eager --out=o");
    EXPECT_EQ(GetColumn("links.csv", "drops").find_first_not_of("0 "), std::string::npos);
    // An edge's window towards a TCP client behind a narrow link is fitted too.
    Write("map.csv", "from,to,rate_mbps,delay_ms\no,a,10,5\no,b,1000,1\n");
    Write("long.csv", "time,object,duration\n0,x,10\n100,x,10\n");
    Sim("--map=map.csv --originAt=b --proxiesAt=o --trace=long.csv --clientTransport=tcp "
        "--bitrate=12Mbps --out=o");
    EXPECT_GT(GetBytes("o", "a"), 15e6);
    EXPECT_EQ(GetColumn("links.csv", "drops").find_first_not_of("0 "), std::string::npos);
}

TEST_F(Maps, GiveHostsNamesThatNoNodeHas)
{
    Write("map.csv", "from,to,rate_mbps,delay_ms\nhost0,b,100,1\n");
    Sim(m_flags + "--originAt=b");
    EXPECT_NEAR(GetBytes("host0", "host0+"), 3.15e6, 0.15e6);
}

TEST_F(Maps, LetNewFlagsAndSweepsReplaceWhatWasStored)
{
    Sim(m_flags + "--originAt=o --proxyCount=1");
    Shell("cp o/config.txt map.txt");
    Sim("--config=map.txt --proxiesAt=c,d --out=o");
    EXPECT_EQ(GetColumn("proxies.csv", "name"), "c d ");
    Sim("--config=map.txt --sweep=proxiesAt=c,d --out=s");
    EXPECT_EQ(ReadCsv("s/study.csv").size(), 2U);

    // The stored ten hosts were only the default, and a map has one for each node.
    Sim("--trace=five.csv --out=o");
    Sim("--config=o/config.txt --sweep=map=map.csv --out=t --printJobs=parallel");
    EXPECT_TRUE(Contains(Read("t/config.txt"), "\nclients=\n"));
}

TEST_F(Maps, KeepLabelsAsText)
{
    Write("map.csv", "from,to,rate_mbps,delay_ms\n<script>x</script>,=1+1,100,1\n");
    Sim(m_flags + "'--proxiesAt==1+1' '--originAt=<script>x</script>'");
    EXPECT_FALSE(Contains(Read("o/report.html"), "<script>"));
    EXPECT_TRUE(Contains(Read("o/plots/network.svg"), "&#60;script&#62;"));
    EXPECT_EQ(GetColumn("proxies.csv", "name"), "'=1+1 ");
    EXPECT_TRUE(Contains(Read("o/links.csv"), "\n'=1+1,") ||
                Contains(Read("o/links.csv"), "\n\"'=1+1\","));
}

TEST_F(Maps, CanBeSweptAndRepeated)
{
    Sim("--map=map.csv --trace=five.csv --cacheSize=100% --originAt=o '--sweep=proxiesAt=a,a|c' "
        "--out=s --printJobs=parallel");
    Sim("--config=s/config.txt --out=s");
    EXPECT_EQ(ReadCsv("s/study.csv").at(0).at("origin_saving_mean"), "0.8");
    EXPECT_EQ(ReadCsv("s/study.csv").at(1).at("origin_saving_mean"), "0.6");
    Shell("echo d,e,1,1 >>map.csv");
    ExpectRefusal("--config=s/config.txt --out=s", "map.csv has changed");
}

TEST_F(Maps, RefuseWhatCannotBeBuilt)
{
    for (const auto& [flags, part] : std::map<std::string, std::string>{
             {"--originAt=z", "--originAt: the map has no node 'z'; it has o, a, b, c, d"},
             {"--originAt=o --proxiesAt=o", "--proxiesAt: o has the origin already"},
             {"--originAt=o --parentAt=a --proxiesAt=a", "--proxiesAt: a has a proxy already"},
             {"--proxyCount=5", "only 4 nodes left"},
             {"--proxyCount=1 --proxiesAt=a", "cannot go together"},
             {"--parentCache=lru", "needs a place for the parent"},
             {"--edges=2", "--edges cannot go with --map"},
             {"--network=ideal", "the ideal network has one proxy"}})
    {
        ExpectRefusal(m_flags + flags, part);
    }
    ExpectRefusal("--originAt=o", "--originAt needs --map");
    Shell("cp map.csv links.csv");
    ExpectRefusal("--map=links.csv --out=.", "would overwrite links.csv");
}

} // namespace ns3::streaming::test
