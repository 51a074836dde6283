// SPDX-License-Identifier: GPL-2.0-only

#include "../support/adaptive.h"
#include "../support/program.h"

namespace ns3::streaming::test
{

namespace experiment
{

const std::string CASES = SOURCE_FOLDER "/test/adaptation/cases/";

/// @return each encoding's kbit/s, and its first three chunks' bytes
std::string
List(const Ladder& ladder)
{
    std::string text;
    for (uint32_t encoding = 0; encoding < ladder.GetRates().size(); ++encoding)
    {
        text += FormatNumber(ladder.GetRates()[encoding] / 1000) + ':';
        for (uint32_t chunk = 0; chunk < 3; ++chunk)
        {
            const RateProfile& sizes = *ladder.GetProfile(encoding);
            text += FormatNumber(sizes.BytesAt(ladder.GetChunkStart(chunk + 1)) -
                                 sizes.BytesAt(ladder.GetChunkStart(chunk))) +
                    ' ';
        }
    }
    return text;
}

using LadderFiles = ProgramTest;

TEST_F(LadderFiles, GiveTheSameSizesInEveryShape)
{
    // The means are 102 and 306 kbit/s.
    const std::string named = "100:51500 49500 52000 300:154500 148500 156000 ";
    const std::string mean = "102:51500 49500 52000 306:154500 148500 156000 ";
    for (const char* text :
         {"100kbps,51500,49500,52000\n0.3Mbps,154500,148500,156000\n",
          "rate_kbps;1;2;3\r\n300;154500;148500;156000\r\n100;51500;49500;52000\r\n",
          "encoding\tseg1\tseg2\tseg3\nduration_ms\t4000\t4000\t4000\n100 "
          "kbit/s\t51500\t49500\t52000\n300 kbit/s\t154500\t148500\t156000\n"})
    {
        Write("f", text);
        EXPECT_EQ(List(ReadLadder(m_folder / "f")), named) << text;
    }
    Shell("mkdir d; printf '154500\\n148500\\n156000\\n' > d/a; printf "
          "'bytes\\n51500\\n49500\\n52000\\n' > d/b; echo words > d/README.md");
    Write("columns", "chunk,high,low\n1,154500,51500\n2,148500,49500\n3,156000,52000\n");
    Write("rows", "360p,51500,49500,52000\n720p,154500,148500,156000\n");
    Write("bare-columns", "51500 154500\n49500 148500\n52000 156000\n");
    Write("bare-rows", "51500,49500,52000\n154500,148500,156000\n");
    Write("named-chunks",
          "name,360p,720p\nseg1,51500,154500\nseg2,49500,148500\nseg3,52000,156000\n");
    Write("bits",
          "chunk,a_bits,b_bits,c_bits\nlow,412000,396000,416000\nhigh,1236000,1188000,1248000\n");
    Write("untidy", "My film\n51500,154500,\n49500,148500,\n52000,156000,\n,,\n");
    for (const char* name :
         {"d", "columns", "rows", "bare-columns", "bare-rows", "named-chunks", "bits", "untidy"})
    {
        EXPECT_EQ(List(ReadLadder(m_folder / name)), mean) << name;
        EXPECT_EQ(List(ReadLadder(m_folder / name, {}, {}, {300e3, 100e3})), named) << name;
    }
}

TEST_F(LadderFiles, TakeRatesFromFileNamesAndFromASingleHeading)
{
    Shell("mkdir d; printf '51500\\n49500\\n52000\\n' > d/film_100kbps.txt");
    Write("f",
          "Sizes\n,100kbps,duration\nseg1,51500,0:00:04\nseg2,49500,0:00:04\nseg3,52000,0:00:04\n");
    EXPECT_EQ(List(ReadLadder(m_folder / "d")), "100:51500 49500 52000 ");
    EXPECT_EQ(List(ReadLadder(m_folder / "f")), "100:51500 49500 52000 ");
}

TEST_F(LadderFiles, GiveChunksOfUnequalLength)
{
    const Ladder ladder = ReadLadder(CASES + "ladder-uneven.csv", 4);
    const std::vector<double> lengths{4.004, 3.971, 4.004, 4.037, 4.004};
    for (uint32_t chunk = 0; chunk < lengths.size(); ++chunk)
    {
        EXPECT_NEAR(ladder.GetChunkLength(chunk), lengths[chunk], 1e-9);
    }
    EXPECT_NEAR(ladder.GetChunkStart(6), 16.016 + 7.975, 1e-9);
    EXPECT_EQ(List(ladder), "300:150000 150000 150000 750:375000 375000 375000 ");
    ExpectRefusal("--abr=bba --maxBuffer=4.02s --ladder=" + CASES + "ladder-uneven.csv",
                  "a chunk of 4.037 s");
}

TEST_F(LadderFiles, AreRefusedWhereTheyReadTwoWays)
{
    for (const auto& [text, message] : std::map<std::string, std::string>{
             {"100,300\n51500,154500\n49500,148500\n",
              "f:1: the first row or column of numbers does not"},
             {"100,51500,49500\n300,154500,148500\n",
              "f:1: the first row or column of numbers does not"},
             {"51500,52500,53500\n154500,155500,156500\n",
              "2 chunks of 3 encodings, or 3 chunks of 2"},
             {"rate,1,2\n100,51500,49500\n", "f:2: the rate '100' has no unit"},
             {"100kbps,51500,49500\n300kbps,154500\n", "f:2: the row has 2 fields and the first 3"},
             {"low,51500,49500\nhigh,154500,x\n", "f:2: 'x' is not a number above 0"},
             {"time,rate\n0,500000\n", "f:1: 'rate' names no sizes"},
             {"100kbps,,49500\n300kbps,154500,148500\n", "f:1: '' is not a number"},
             {"NaN,154500\n49500,148500\n", "f:1: 'NaN' is not a number"},
             {"name,height,c1,c2\nlow,360,51500,49500\nhigh,720,154500,148500\n", "f:1: "},
             {"name,a,b\nc,51500,154500\nd,49500,148500\n", "2 chunks of 2 encodings, or"}})
    {
        Write("f", text);
        ExpectRefusal("--ladder=f", message);
    }
    Shell("mkdir d empty; printf '51500\\n49500\\n' | tee d/a > f; echo 154500 > d/b");
    ExpectRefusal("--ladder=d", "d/b: its 1 chunks are not like the 2 of d/a");
    ExpectRefusal("--ladder=empty", "empty: the folder has no files");
    ExpectRefusal("--ladder=f --ladderRates=100kbps,200kbps,300kbps",
                  "it has 1 encodings, and --ladderRates gives 3");
    ExpectRefusal("--ladderRates=1Mbps,2Mbps --ladder=" + CASES + "ladder-uneven.csv",
                  "it has its own rates");
    ExpectRefusal("--ladder=1Mbps --ladderRates=1Mbps", "--ladderRates needs a file or folder");
}

using LinkFiles = ProgramTest;

TEST_F(LinkFiles, HoldARateUpToItsTimeAndScaleIt)
{
    TableFormat format{"time:1,rate_mbps:2", "", ""};
    format.timesEnd = true;
    // Three times half a second at 4 Mbit/s, and two seconds at 1.
    EXPECT_DOUBLE_EQ(
        RateSchedule(ReadLinkTrace(CASES + "link-time-ends.txt", format)).GetMeanRate(),
        1.6e6);
    format.rateScale = 0.5;
    for (const auto& [text, length, mean] : {std::tuple{"30 4\n40 8\n", 40, 2.5e6},
                                             {"1700000001 4\n1700000002 8\n1700000004 2\n", 4, 2e6},
                                             {"0 9\n2 4\n2 8\n4 2\n", 4, 2e6}})
    {
        Write("f", text);
        const RateSchedule schedule(ReadLinkTrace(m_folder / "f", format));
        EXPECT_DOUBLE_EQ(schedule.GetLength(), length) << text;
        EXPECT_DOUBLE_EQ(schedule.GetMeanRate(), mean) << text;
    }
    Write("map.csv", "from,to,rate_mbps,delay_ms\na,b,10,1\nb,c,,1\n");
    format.columns.clear();
    const NetworkMap map = ReadMap(m_folder / "map.csv", 3e6, format);
    EXPECT_EQ(map.links.at(0).rate, 5e6);
    EXPECT_EQ(map.links.at(1).rate, 3e6);
}

TEST_F(LinkFiles, SLOW_AreDealtToTheHostsOnEveryNetwork)
{
    Shell("mkdir d; printf 'time,rate_kbps\\n0,400\\n' > d/b; printf "
          "'time,rate_kbps\\n0,200\\n100,800\\n' > d/a");
    Write("log.csv", "time,object,duration\n0,a,4\n0,a,4\n0,a,4\n");
    Write("map.csv", "from,to,rate_mbps,delay_ms\na,b,1000,1\nb,c,1000,1\n");
    const std::string flags =
        "--trace=log.csv --ladder=100kbps --abr=bba --clients=3 --accessTrace=d --out=o ";
    // The chunk has 400 kbit. Round trips and headers add to its time.
    const auto expectStartups = [&](const std::string& more, const std::vector<double>& seconds) {
        Sim(flags + more);
        for (std::size_t host = 0; host < seconds.size(); ++host)
        {
            const double startup = std::stod(ReadCsv("o/sessions.csv").at(host).at("startup_s"));
            EXPECT_NEAR(startup, seconds[host] + 0.15, 0.15) << more << ", host " << host;
        }
    };
    for (const char* network : {"--topology=tree",
                                "--topology=star",
                                "--network=backbone",
                                "--edges=3",
                                "--network=backbone --edges=3",
                                "--map=map.csv"})
    {
        expectStartups(network, {2, 1, 2});
        expectStartups(network + std::string(" --linkOffset=100s --linkScale=0.5"), {1, 2, 1});
    }
    EXPECT_TRUE(Contains(Sim(flags + "--clients=1").err, "only the first 1 are used"));
    ExpectRefusal(flags + "--topology=lan", "needs point-to-point links");
    ExpectRefusal(flags + "--out=d/", "is a folder of inputs");
    ExpectRefusal("--backboneTrace=d", "is a folder, which only --accessTrace takes");
    ExpectRefusal("--linkScale=0.9", "--linkScale needs");
    Write("d/c", "time,rate_kbps\n0,400\n");
    ExpectRefusal("--config=o/config.txt", "has changed since");
}

TEST(LinkOffsets, AreEvenlySpreadAndRepeatable)
{
    TopologyOptions options;
    options.accessSchedule = RateSchedule({{0, 1e6}, {10, 0}, {30, 0}, {35, 0}});
    options.offsetStream = 7;
    int live = 0;
    for (uint32_t host = 0; host < 1000; ++host)
    {
        const double rate = options.GetAccessSchedule(host).value().GetMeanRate(0, 1e-6);
        EXPECT_EQ(rate, options.GetAccessSchedule(host).value().GetMeanRate(0, 1e-6));
        live += rate > 0;
    }
    // The link is up for a quarter of the time; this is three standard deviations.
    EXPECT_NEAR(live, 250, 41);
    EXPECT_DOUBLE_EQ(options.accessSchedule->StartAt(9).GetFinishTime(0, 2e6), 32);
}

using Rules = ProgramTest;

TEST_F(Rules, ClimbAnewAfterASeekWithBolaFinite)
{
    // Counted from the start, its target at the seek would be 200 s, and all would be at 300
    // kbit/s.
    Write("log.csv",
          "time,object,duration,start,watch,session\n0,a,2000,0,1,s\n1,a,2000,1000,20,s\n");
    Sim("--trace=log.csv --ladder=300kbps,750kbps --network=backbone --access=10Mbps "
        "--packetSize=30000 --cache=none --abr=bola-finite --maxBuffer=200s --out=o");
    for (const CsvRow& chunk : ReadCsv("o/chunks.csv"))
    {
        if (chunk.at("chunk") == "253")
        {
            EXPECT_EQ(chunk.at("bitrate_bps"), "750000");
            return;
        }
    }
    FAIL() << "the chunk was not asked for";
}

TEST_F(Rules, WarnOfABufferThatDoesNotSuitThem)
{
    Write("log.csv", "time,object,duration\n0,a,100\n");
    const auto warn = [this](const std::string& flags) {
        return Sim("--trace=log.csv --ladder=100kbps,200kbps --network=backbone --packetSize=8000 "
                   "--cache=none " +
                   flags)
            .err;
    };
    // 96 s x (5 - ln 2) / (5 + ln 2)
    EXPECT_TRUE(
        Contains(warn("--abr=bola --maxBuffer=100s"), "lowest encoding until it holds 73 s"));
    EXPECT_TRUE(Contains(warn("--abr=bba --maxBuffer=18s"), "raise --maxBuffer to 19s"));
    for (const char* flags :
         {"--abr=bola", "--abr=bola-finite --maxBuffer=100s", "--abr=bba --maxBuffer=19s"})
    {
        EXPECT_FALSE(Contains(warn(flags), "warning")) << flags;
    }
}

using LinksStudy = ProgramTest;

TEST_F(LinksStudy, RunsEachRuleOnceOnEachLink)
{
    // The lower encoding comes in 3.2 s on the first link, and the higher at once on the second.
    Shell("mkdir links; printf '0 0.1\\n9 0.1\\n' > links/slow; printf '0 50\\n9 50\\n' > "
          "links/wide");
    const std::string study =
        "--study=abr-links --ladder=76kbps,200kbps --accessTrace=links --packetSize=30000 --out=o ";
    EXPECT_TRUE(Contains(Sim(study).out, "read as seconds and Mbit/s"));
    const std::vector<CsvRow> runs = ReadCsv("o/runs.csv");
    ASSERT_EQ(runs.size(), 12U);
    EXPECT_EQ(runs[0].at("link"), "slow");
    EXPECT_NEAR(std::stod(runs[0].at("startup_mean_s")), 3.2 + 0.1, 0.1);
    EXPECT_EQ(runs[0].at("qoe_mean"), "0.076");
    EXPECT_NEAR(std::stod(runs[1].at("qoe_mean")), (47 * 0.2 - 0.124) / 47, 1e-6);
    const std::vector<CsvRow> rules = ReadCsv("o/study.csv");
    ASSERT_EQ(rules.size(), 6U);
    EXPECT_FALSE(rules[0].at("qoe_mean_diff_ci95").empty());
    EXPECT_EQ(ReadCsv("o/chunks.csv").size(), 12U * 48);
    EXPECT_TRUE(Contains(Read("o/plots/qoe_mean-links.dat"), "0.076 0\n0.076 50\n"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "stall_seconds: 5%"));
    ExpectRefusal(study + "--runs=3", "there are only 2 links");
    // A table with a header means what it does in any other run.
    Shell("mkdir headed; printf 'time,rate_mbps\\n0,1\\n9,2\\n' > headed/a");
    Sim(study + "--accessTrace=headed --printJobs=parallel --out=h");
    EXPECT_TRUE(Contains(Read("h/config.txt"), "\nlinkTimes=start\n"));
    EXPECT_TRUE(Contains(Read("o/config.txt"), "\nlinkTimes=end\n"));
    ExpectRefusal("--study=abr-links --ladder=1Mbps --sweep=accessTrace=links,headed --out=p",
                  "from 1 to 2 links");
    ExpectRefusal("--study=abr-links --out=p", "needs --ladder and --accessTrace");
    EXPECT_FALSE(Contains(Sim(study + "--linkColumns=time:1,rate_MBps:2 --runs=1 --out=p").out,
                          "read as seconds"));
}

TEST_F(LinksStudy, SLOW_GivesPensievesScores)
{
    const std::optional<std::string> data = FindRealData("pensieve");
    if (!data)
    {
        GTEST_SKIP() << "the real data sets are absent";
    }
    Sim("--study=abr-links --sweep=abr=bba,mpc --out=o --ladder=" + *data +
        "/video --accessTrace=" + *data + "/links");
    // From a separate model of Pensieve's environment.
    const std::vector<CsvRow> rules = ReadCsv("o/study.csv");
    EXPECT_EQ(rules.at(0).at("runs"), "142");
    EXPECT_NEAR(std::stod(rules.at(0).at("qoe_mean_mean")), 0.626, 0.03);
    EXPECT_NEAR(std::stod(rules.at(1).at("qoe_mean_mean")), 0.89, 0.03);
}

} // namespace experiment

} // namespace ns3::streaming::test
