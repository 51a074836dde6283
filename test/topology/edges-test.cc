// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

namespace ns3::streaming::test
{

class Edges : public ProgramTest
{
  protected:
    Edges()
    {
        Write("six.csv", "time,object,duration\n0,x,8\n20,x,8\n40,x,8\n60,x,8\n80,x,8\n100,x,8\n");
    }

    CsvRow Summarize(const std::string& flags) const
    {
        Sim(flags + " --out=o");
        return ReadCsv("o/summary.csv").at(0);
    }

    const std::string m_six{"--trace=six.csv --cacheSize=100% --edges=3 "};
};

// Che's approximation, for 1,000 objects with a skew of 0.8 and four LRU edges of 50.
TEST_F(Edges, SLOW_SaveWhatChesApproximationSays)
{
    const std::string flags =
        "--network=backbone --transport=udp --edges=4 --objects=1000 --skew=0.8 --viewings=50000 "
        "--minLength=1s --maxLength=1s --bitrate=8kbps "
        "--watching=complete --meanGap=1s --warmup=4000s --cache=chunk-lru --cacheSize=5% "
        "--prefetch=on-demand";
    EXPECT_NEAR(std::stod(Summarize(flags).at("origin_saving")), 0.262, 0.01);
    const CsvRow parent = Summarize(flags + " --parentCache=chunk-lru --parentCacheSize=10%");
    EXPECT_NEAR(std::stod(parent.at("origin_saving")), 0.384, 0.01);
    EXPECT_NEAR(std::stod(parent.at("backbone_saving")), 0.262, 0.01);
}

TEST_F(Edges, SLOW_OneAloneGivesWhatTheSingleProxyDoes)
{
    for (const std::string flags :
         {"--network=packet",
          "--network=backbone --backbone=2Mbps",
          "--topology=lan --sharing=threshold",
          "--network=backbone --ladder=300kbps,750kbps --abr=bola --cache=chunk-lru"})
    {
        // The metro links are made as if they were not there.
        const CsvRow single = Summarize(flags + " --sessions=30");
        const CsvRow edge =
            Summarize(flags + " --sessions=30 --edges=1 --metroDelay=0s --metro=1000Gbps");
        for (const char* column : {"backbone_saving",
                                   "origin_saving",
                                   "byte_hit_ratio",
                                   "delayed_start_ratio",
                                   "jitter_byte_ratio",
                                   "startup_mean_s"})
        {
            EXPECT_NEAR(std::stod(edge.at(column)), std::stod(single.at(column)), 0.01)
                << flags << ": " << column;
        }
        EXPECT_EQ(single.at("origin_sent_bytes"), single.at("backbone_bytes"));
    }
}

TEST_F(Edges, FetchOnceEachAndTheirParentOnceForAll)
{
    for (const std::string flags :
         {"--topology=tree", "--topology=star --origins=2", "--topology=lan", "--network=backbone"})
    {
        const CsvRow alone = Summarize(m_six + flags);
        EXPECT_EQ(alone.at("origin_sent_bytes"), "3000000") << flags;
        EXPECT_EQ(alone.at("proxies"), "3");
        EXPECT_EQ(alone.count("offline_bound"), 0U);
        EXPECT_EQ(ReadCsv("o/sessions.csv").at(4).at("proxy"), "edge1");
        // Three times the backbone's rate would be no capacity of anything.
        EXPECT_EQ(ReadCsv("o/backbone.csv").at(0).at("capacity_bps"), "");

        const CsvRow under = Summarize(m_six + flags + " --parentCacheSize=100%");
        EXPECT_EQ(under.at("origin_sent_bytes"), "1000000") << flags;
        EXPECT_EQ(under.at("backbone_saving"), "0.5");
        EXPECT_EQ(ReadCsv("o/proxies.csv").at(0).at("name"), "hub");
    }
}

TEST_F(Edges, LeadWithTheOriginAndThenEachLevel)
{
    const std::string lines = "origin          sent 1 MB, 83.3% less than was watched\n"
                              "parent          fetched 1 MB and sent 3 MB, 66.7% of it hits\n"
                              "3 edges         fetched 3 MB and sent 6 MB, 50% of it hits\n";
    EXPECT_EQ(Sim(m_six + "--parentCacheSize=100% --out=o").out.substr(0, lines.size()), lines);
    const std::string report = Read("o/report.html");
    EXPECT_TRUE(Contains(report, "<dl>\n<dt>origin</dt>"));
    EXPECT_TRUE(Contains(report, ">67% hits<"));
    EXPECT_TRUE(Contains(report, "<th>drops</th></tr>\n<tr><td>hub</td><td>router</td>"));
    EXPECT_FALSE(Contains(Read("o/plots/network.svg"), "host0"));
    EXPECT_TRUE(
        Contains(Sim("--trace=six.csv --sweep=edges=1,2 --out=s").out, "runs  origin_saving"));
}

TEST_F(Edges, LeaveOutWhatTheOriginSentForTheWarmUp)
{
    // The first viewing's fetches go on long after the second has arrived.
    Write("two.csv", "time,object,duration\n0,x,40\n2,y,8\n");
    for (const std::string parent : {"", " --parentCache=none"})
    {
        EXPECT_EQ(
            Summarize("--trace=two.csv --edges=2 --cache=none --warmup=1s --network=backbone" +
                      parent)
                .at("origin_sent_bytes"),
            "1000000");
    }
}

TEST_F(Edges, ServeAdaptivePlayersOnBothNetworks)
{
    // A safety of 0 keeps to the lowest encoding, of 100 KB.
    for (const std::string network : {"packet", "backbone"})
    {
        const CsvRow summary = Summarize(
            m_six +
            "--ladder=100kbps,400kbps --abr=throughput "
            "--ns3::streaming::ThroughputAdaptation::Safety=0 "
            "--cache=chunk-lru --parentCache=chunk-lru --parentCacheSize=100% --network=" +
            network);
        EXPECT_EQ(summary.at("bitrate_mean_bps"), "100000");
        EXPECT_EQ(summary.at("backbone_bytes"), "300000");
        EXPECT_EQ(summary.at("origin_sent_bytes"), "100000");
    }
}

TEST_F(Edges, GiveTheirParentNoneOfTheirOwnSettings)
{
    // A fifth of the catalog does not hold the film, so lazy keeps none of it at first.
    const std::string flags =
        "--trace=six.csv --sessions=2 --edges=2 --cache=lru --cacheSize=100% ";
    EXPECT_EQ(Summarize(flags + "--parentCache=lru").at("origin_sent_bytes"), "2000000");

    // Chunks of 4 s fit into the parent's 60%, and the edges' chunks of 8 s would not.
    const std::string chunks =
        "--trace=six.csv --edges=1 --cacheSize=0 --cache=chunk-lru "
        "--ns3::streaming::ChunkLruCache::Length=8s --parentCache=chunk-lfu --parentCacheSize=60%";
    Summarize(chunks);
    EXPECT_EQ(ReadCsv("o/proxies.csv").at(0).at("cache_peak_bytes"), "500000");
    Summarize(chunks + " --ns3::streaming::ChunkLfuCache::Length=3s");
    EXPECT_EQ(std::stoi(ReadCsv("o/proxies.csv").at(0).at("cache_peak_bytes")) % 125'000, 0);
    EXPECT_NE(ReadCsv("o/proxies.csv").at(0).at("cache_peak_bytes"), "500000");
}

TEST_F(Edges, GetEquallyManyHostsUnlessTold)
{
    const auto countHosts = [this](const std::string& flags) {
        Sim(flags + " --out=o");
        const std::vector<CsvRow> links = ReadCsv("o/links.csv");
        return std::count_if(links.begin(), links.end(), [](const CsvRow& link) {
            return link.at("from").rfind("host", 0) == 0;
        });
    };
    EXPECT_EQ(countHosts("--sessions=1"), 10);
    Shell("cp o/config.txt one.txt");
    EXPECT_EQ(countHosts("--config=one.txt --edges=4"), 12);
    EXPECT_EQ(countHosts("--sessions=1 --edges=4 --clients=5"), 5);
    EXPECT_TRUE(
        Contains(Sim("--sessions=1 --edges=4 --clients=3").err, "some edges have no viewers"));
    Sim("--sessions=1 --sweep=edges=3,4 --out=s");
    EXPECT_TRUE(Contains(Read("s/config.txt"), "\nclients=\n"));
}

TEST_F(Edges, AreRefusedWhereTheyCannotBe)
{
    ExpectRefusal("--edges=2 --network=ideal", "the ideal network has one proxy");
    ExpectRefusal("--parentCache=lru", "--parentCache needs a place for the parent");
    ExpectRefusal("--edges=2 --parentCache=best", "--parentCache: unknown cache scheme");
}

} // namespace ns3::streaming::test
