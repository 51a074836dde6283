// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "../support/network.h"
#include "../support/program.h"

#include <regex>

namespace ns3::streaming::test
{

class OwnTopology : public ProgramTest
{
  protected:
    OwnTopology()
    {
        Write("six.csv", "time,object,duration\n0,x,8\n20,x,8\n40,x,8\n60,x,8\n80,x,8\n100,x,8\n");
    }

    Outcome Ring(const std::string& flags) const
    {
        return Shell("timeout 300 '" PROGRAM_FOLDER "/streaming-ring' " + flags);
    }

    const std::string m_six{
        "--topology=ring --trace=six.csv --cacheSize=100% --ring.background=10kbps "};
};

TEST_F(OwnTopology, EndsInSpiteOfItsEndlessTrafficAndCanBeRepeated)
{
    const Outcome first = Ring(m_six + "--ring.routers=4 --ring.proxies=3 --out=a");
    EXPECT_EQ(first.status, 0) << first.err;
    EXPECT_FALSE(Contains(first.err, "warning"));
    EXPECT_EQ(ReadCsv("a/summary.csv").at(0).at("origin_sent_bytes"), "3000000");
    EXPECT_EQ(ReadCsv("a/summary.csv").at(0).at("viewed_bytes"), "6000000");
    EXPECT_EQ(ReadCsv("a/sessions.csv").at(2).at("proxy"), "router2");
    Ring("--config=a/config.txt --out=b");
    EXPECT_EQ(Read("a/links.csv"), Read("b/links.csv"));
}

TEST_F(OwnTopology, SweepsItsAttributesUnderEitherName)
{
    for (const std::string name : {"ring.proxies", "RingTopology::Proxies"})
    {
        Shell("rm -rf s");
        EXPECT_EQ(Ring(m_six + "--sweep=" + name + "=1,2 --baseline=" + name +
                       "=1 --runs=2 --jobs=2 --out=s")
                      .status,
                  0);
        EXPECT_NEAR(std::stod(ReadCsv("s/study.csv").at(1).at("origin_saving_diff_mean")),
                    -1.0 / 6,
                    1e-5);
    }
}

TEST_F(OwnTopology, GetsTheFlagsAndSaysWhatItCannotDo)
{
    Ring(m_six +
         "--ladder=100kbps,400kbps --abr=throughput --packetSize=5000 --backbone=3Mbps --out=o");
    EXPECT_GT(std::stod(ReadCsv("o/summary.csv").at(0).at("bitrate_mean_bps")), 100e3);
    const CsvRow link = ReadCsv("o/links.csv").at(0);
    EXPECT_EQ(link.at("capacity_bps"), "3000000");
    EXPECT_TRUE(Contains(Ring(m_six + "--network=backbone").err, "has packets on every link"));
    EXPECT_TRUE(
        Contains(Ring("--sessions=1 --ring.routers=9").err, "no effect with this --topology"));
    EXPECT_TRUE(Contains(Ring(m_six + "--network=ideal").err, "error: the ideal network"));
    EXPECT_EQ(Ring(m_six + "--ring.proxies=5").status, 2);
    EXPECT_EQ(Ring(m_six + "--ring.background=0bps").status, 0);
    Write("map.csv", "from,to,rate_mbps,delay_ms\na,b,1,1\n");
    Ring(m_six + "--map=map.csv --out=o");
    EXPECT_EQ(ReadCsv("o/links.csv").size(), 2 * (5U + 2));
    EXPECT_TRUE(Contains(Ring("--topology=mesh").err, "known: lan, ring, star, tree"));
}

// As SEM does: a line's flag follows its last two dashes, and its default is in the last brackets.
TEST_F(OwnTopology, RunsWithEveryFlagAsACampaignToolPassesIt)
{
    const std::string help = Ring("--PrintHelp").out;
    const std::size_t begin = help.find("Program Options:\n") + 17;
    std::map<std::string, std::string> flags;
    for (const std::string& line :
         Split(help.substr(begin, help.find("\n\nGeneral Arguments") - begin), '\n'))
    {
        EXPECT_EQ(line.rfind("--"), line.find("--")) << line;
        std::smatch value;
        std::regex_search(line, value, std::regex(R"(\[([^\]]*)\]$)"));
        flags[std::string(Trim(line.substr(0, line.find(':'))))] =
            value.empty()                                          ? "None"
            : std::regex_match(value.str(1), std::regex("[0-9]+")) ? value.str(1) + ".0"
                                                                   : value.str(1);
    }
    EXPECT_EQ(flags.at("--ring.routers"), "5.0");
    EXPECT_EQ(flags.count("--RngRun"), 0U);
    for (const std::string chosen : {"--workload=part --network=ideal --sessions=20.0",
                                     "--trace=six.csv --ladder=100kbps --abr=bola --edges=2.0"})
    {
        std::string all;
        for (const auto& [name, value] : flags)
        {
            all += name + '=' + value + ' ';
        }
        const Outcome full = Ring(all + chosen + " --RngRun=0");
        EXPECT_EQ(full.status, 0) << full.err;
        EXPECT_FALSE(Contains(full.err, "no effect"));
        EXPECT_EQ(full.out, Ring(chosen + " --RngRun=0").out);
    }
    EXPECT_FALSE(std::filesystem::exists(m_folder / "None"));
    EXPECT_TRUE(Contains(Sim("--network=ideal --cache=None").out, "100% from the origin"));
}

TEST(NearestProxy, IsTheOneOfLeastDelayFromWhichNoOtherFetches)
{
    // origin 0 - parent 1 - edges 2 and 3. Host 4 is one hop from 2, but nearer to 3 by way of a
    // LAN. Host 5 hangs on the parent.
    StockNetwork network(8);
    network.Link(0, 1);
    network.Link(1, 2, "20Mbps", 0.003);
    network.Link(1, 3, "20Mbps", 0.004);
    network.Link(2, 4, "20Mbps", 0.010);
    network.Lan({3, 6, 7});
    network.Link(6, 4, "20Mbps", 0.001);
    network.Link(1, 5);
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    Workload workload = MakeArrivals(2, 1e5, {0, 1, 2, 3});
    workload.clientNames = {"kitchen", "office"};
    for (uint32_t i = 0; i < 4; ++i)
    {
        workload.viewings[i].client = i < 3 ? 0 : 1;
    }
    StreamingHelper helper(workload);
    helper.InstallOrigin(network.nodes.Get(0));
    EXPECT_TRUE(Contains(GetError([&] { helper.InstallClientsAtNearestProxy(network.Get({4})); }),
                         "no links lead from node 4"));
    helper.InstallProxy(network.nodes.Get(1), network.GetAddress(0, 0));
    helper.InstallProxy(network.nodes.Get(2), network.GetAddress(1, 0));
    helper.SetProxyAttribute("Port", UintegerValue(8000));
    helper.InstallProxy(network.nodes.Get(3), network.GetAddress(2, 0));
    helper.InstallClientsAtNearestProxy(network.Get({4, 5}));
    // Left alone, each would be on the other's host.
    helper.PinClient("kitchen", network.nodes.Get(5));
    helper.PinClient("office", network.nodes.Get(4));
    EXPECT_TRUE(Contains(GetError([&] { helper.PinClient("attic", network.nodes.Get(4)); }),
                         "no client 'attic'"));
    EXPECT_TRUE(Contains(GetError([&] { helper.PinClient("office", network.nodes.Get(6)); }),
                         "node 6 has no client"));
    Simulator::Run();
    std::vector<uint32_t> servers;
    for (const ViewingRecord& viewing : helper.GetMetrics()->GetViewings())
    {
        EXPECT_EQ(viewing.outcome, ViewingRecord::COMPLETED);
        servers.push_back(viewing.serverNode);
    }
    EXPECT_EQ(servers, (std::vector<uint32_t>{2, 2, 2, 3}));
    Simulator::Destroy();
}

} // namespace ns3::streaming::test
