// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

namespace ns3::streaming::test
{

namespace
{

const std::string CASES = SOURCE_FOLDER "/test/workload/cases/";

/// Files as others publish them.
class ForeignFiles : public ProgramTest
{
  protected:
    double Get(const std::string& flags, const std::string& column) const
    {
        Sim(flags + " --runs=1 --out=o");
        const double value = std::stod(ReadCsv("o/runs.csv").at(0).at(column));
        std::filesystem::remove_all(m_folder / "o");
        return value;
    }

    double GetViewed(const std::string& text, const std::string& columns = "") const
    {
        Write("t", text);
        std::ostringstream warnings;
        return ReadTrace(m_folder / "t", {8000, 1000, {columns, "", ""}, &warnings})
            .GetViewedBytes();
    }

    std::string GetWarnings(const std::string& text, const std::string& flags = "") const
    {
        Write("t", text);
        return Sim("--network=ideal --trace=t " + flags).err;
    }

    RateSchedule ReadLink(const std::string& text, const std::string& columns = "") const
    {
        Write("link", text);
        return RateSchedule(ReadLinkTrace(m_folder / "link", {columns, "", ""}));
    }
};

} // namespace

TEST_F(ForeignFiles, LogsGiveTheirViewedBytes)
{
    // Objects without a size play at 125,000 bytes a second.
    const std::vector<std::pair<std::string, double>> cases{
        {"watch-percentage.csv --columns=time:created_at,object:item_id,watch:watch_percentage",
         (200 + 400 + 200) * 125e3},
        {"mins.csv --columns=duration:length_mins,watch:seen_mins", 15 * 60 * 125e3},
        {"size-bits.csv '--columns=size:Size [Bit]'", 80e6 / 8},
        {"bitrate-unknown-unit.csv", 150 * 4e6 / 8},
        {"size-MiB.csv", 100 * 0x1p20},
        {"session-id.csv", 80 * 125e3},
        {"time-id-size.tr --columns=time:1,object:2,size:3", 17e6},
    };
    const std::string start = "--network=ideal --trace=" + CASES;
    for (const auto& [flags, bytes] : cases)
    {
        EXPECT_EQ(Get(start + flags, "viewed_bytes"), bytes) << flags;
    }
    EXPECT_EQ(Get(start + "session-id.csv", "sessions"), 2);
}

TEST_F(ForeignFiles, TheUsersUnitComesFirstAndAnUnknownOneIsRefused)
{
    const std::string log = "time,object,duration,seen (frames),ms_played\n0,a,100,50,7000\n";
    EXPECT_EQ(GetViewed(log, "watch:ms_played"), 7000);
    EXPECT_EQ(GetViewed(log, "watch_percent:seen (frames)"), 50'000);
    EXPECT_TRUE(Contains(GetError([&] { GetViewed(log, "watch:seen (frames)"); }),
                         "'frames' is no known unit for watch"));
    const std::string pixels = "time,object,duration,size (pixels)\n0,a,100,640\n";
    EXPECT_TRUE(
        Contains(GetError([&] { GetViewed(pixels); }), "leave it unused with --columns=size:"));
    EXPECT_EQ(GetViewed(pixels, "size:"), 100'000);
    EXPECT_EQ(GetViewed("time,object,duration,watch_ratio,play_time\n0,a,100,0.5,3\n"), 3000);
    EXPECT_EQ(GetViewed("time,object,duration,start (%),watch (%)\n0,a,100,90%,50%\n"), 10'000);
}

TEST_F(ForeignFiles, AreReadByColumnNumber)
{
    const std::string columns = "time:1,object:2,size_kb:3";
    for (const char* text :
         {"# time id size\n  10  a\t5 # first\n\n#\n20 b 7\n30 a 2\n",
          "10,a,5\n# it's \"odd\n20,b,7\n30,a,2\n",
          "when;what;bulk\n10;a;5\n20;b;7\n30;a;2\n",
          "2024-01-01 10:00\ta\t5\n2024-01-01 10:01\tb\t7\n2024-01-01 10:02\ta\t2\n"})
    {
        EXPECT_EQ(GetViewed(text, columns), 14'000) << text;
    }
    EXPECT_EQ(GetViewed("# time object size\n10 a 500\n"), 500);
    EXPECT_EQ(GetViewed("0,1,2\n10,a,500\n", "time:0,object:1,size:2"), 500);
    EXPECT_TRUE(Contains(GetError([&] { GetViewed("10 a 5 9\n20 7 9\n", columns); }),
                         "t:2: the row has 3 fields and the first row 4"));
    EXPECT_TRUE(Contains(GetError([&] { GetViewed("10,a,5\n#N/A,b,7\n", columns); }),
                         "t:2: column 1 '#N/A'"));
    EXPECT_TRUE(Contains(GetError([&] { GetViewed("10 a\n", columns); }), "none of them for"));
}

TEST_F(ForeignFiles, UnusedColumnsAndOddValuesAreQuestioned)
{
    const std::string header = "time,object,duration,watch,";
    EXPECT_TRUE(
        Contains(GetWarnings(header + "file_size\n0,a,9,9,800000\n"),
                 "the column 'file_size' is unused, and --columns=size:file_size would use it"));
    EXPECT_FALSE(Contains(GetWarnings(header + "file_size\n0,a,9,9,800000\n", "--columns=size:"),
                          "warning"));
    EXPECT_FALSE(Contains(GetWarnings(header + "size,sent_bytes\n0,a,9,9,800000,5\n"), "warning"));
    EXPECT_TRUE(Contains(GetWarnings(header + "size (Mb)\n0,a,9,9,8\n"), "is read as bits"));
    EXPECT_TRUE(
        Contains(GetWarnings(header + "bitrate_mbps\n0,a,1,0.001,4000\n"), "above 1 Gbit/s"));
    EXPECT_TRUE(Contains(GetWarnings(header + "note\n0,a,90000,1,\n"), "last over 6 hours"));
    EXPECT_TRUE(Contains(GetWarnings("time,object,duration,watch_pct\n0,a,100,0.5\n"),
                         "--columns=watch_ratio:watch_pct"));
}

TEST_F(ForeignFiles, DatesCanBeSplitOrCompact)
{
    for (const char* text :
         {"date,time,object,duration\n2022-04-11,23:59:59,a,9\n2022-04-13,00:00:01,a,9\n",
          "time,object,duration\n20220411235959,a,9\n20220413000001,a,9\n"})
    {
        Write("t", text);
        EXPECT_EQ(ReadTrace(m_folder / "t").viewings.at(1).time, 86'402) << text;
    }
    EXPECT_TRUE(Contains(GetWarnings("time,object,duration\n20220411,a,9\n20220501,a,9\n"),
                         "look like dates"));
}

TEST_F(ForeignFiles, LinksGiveTheirRates)
{
    EXPECT_EQ(RateSchedule(ReadLinkTrace(CASES + "link-KBps.csv")).GetMeanRate(), 2e6);
    const RateSchedule pensieve(
        ReadLinkTrace(CASES + "link-no-header.tsv", {"time:1,rate_mbps:2", "", ""}));
    EXPECT_DOUBLE_EQ(pensieve.GetMeanRate(0, 2), (3.5e6 + 2.25e6) / 2);
    const RateSchedule shared(ReadLinkTrace(CASES + "link-own-names.csv",
                                            {"time:Timestamp,rate_kbps:DL_bitrate", "", ""}));
    EXPECT_DOUBLE_EQ(shared.GetMeanRate(0, 0.5), 5200e3);
    EXPECT_DOUBLE_EQ(shared.GetMeanRate(), (5000e3 + 6100e3) / 2);
    EXPECT_DOUBLE_EQ(ReadLink("time,mbps\n0,1\n0,3\n1,5\n1,7\n5,9\n").GetMeanRate(1, 5),
                     (0.5 * 5e6 + 3.5 * 7e6) / 4);
    const RateSchedule logged = ReadLink(
        "1289406399 549692 59.85 10.78 250000 1000\n1289406400 550700 59.85 10.78 50000 500\n",
        "bytes:5,duration_ms:6");
    EXPECT_DOUBLE_EQ(logged.GetMeanRate(0, 1), 2e6);
    EXPECT_DOUBLE_EQ(logged.GetMeanRate(), 8 * 300e3 / 1.5);
    const std::string run = "--trace=" + CASES + "one.csv --accessTrace=" + CASES;
    EXPECT_EQ(Get(run + "link-KBps.csv", "stall_seconds"), 0);
    EXPECT_EQ(Get(run + "link-no-header.tsv --linkColumns=time:1,rate_mbps:2", "stall_seconds"), 0);
    Write("slow", "time,rate\n0,5200\n1000,64000\n");
    const std::string warnings =
        Sim("--trace=" + CASES + "one.csv --giveUp=1s --accessTrace=slow").err;
    EXPECT_TRUE(Contains(warnings, "--linkColumns=rate_kbps:rate"));
    EXPECT_TRUE(Contains(warnings, "--linkColumns=time_ms:time"));
}

TEST_F(ForeignFiles, MahimahiGivesAPacketForEachLine)
{
    EXPECT_DOUBLE_EQ(ReadLink("1\n").GetMeanRate(), 12e6);
    const RateSchedule link = ReadLink("0\n2\n2\n2\n3\n100\n");
    EXPECT_DOUBLE_EQ(link.GetMeanRate(), 6 * 12'000 / 0.1);
    EXPECT_NEAR(link.GetFinishTime(0, 3 * 12'000), 0.002, 1e-9);
    EXPECT_NEAR(link.GetFinishTime(0, 10 * 12'000), 0.103, 1e-9);
    EXPECT_TRUE(Contains(GetError([&] { ReadLink("5\n7\n6\n"); }),
                         "link:3: the file seems to be one of Mahimahi's"));

    // A chance every 24 ms is 500 kbit/s, so 10 s at 1 Mbit/s take at least 20 s to come.
    Write("half", "24\n");
    const std::string run =
        "--trace=" + CASES +
        "one.csv --backboneTrace=half --transport=udp --cache=none --startup=10s";
    EXPECT_NEAR(Get(run, "startup_mean_s"), 21, 0.5);
}

TEST_F(ForeignFiles, FrameSizesMakeAProfile)
{
    // In the order of decoding, with a frame that is empty.
    Write("frames", "# n type ms bytes\n0 I 0 9000\n3 P 120 4000\n1 B 40 1000\n2 B 80 0\n");
    const RateProfile timed = ReadSegmentSizes(m_folder / "frames", {"time_ms:3,bytes:4", "", ""});
    EXPECT_NEAR(timed.BytesAt(0.04), 9000, 1e-6);
    EXPECT_NEAR(timed.BytesAt(0.12), 10'000, 1e-6);
    EXPECT_NEAR(timed.BytesAt(0.16), 14'000, 1e-6);
    Write("bits", "80000\n40000\n");
    EXPECT_EQ(Get("--network=ideal --trace=" + CASES +
                      "one.csv --segmentSizes=bits --segmentColumns=size_bits:1 --frameRate=50/2",
                  "viewed_bytes"),
              10 * 25 * 7500);
}

TEST_F(ForeignFiles, ARefusalGivesAFlagThatWorks)
{
    const std::string one = "--trace=" + CASES + "one.csv ";
    Write("frames", "9000\n1000\n");
    const std::vector<std::pair<std::string, std::string>> cases{
        {"--trace=" + CASES + "time-id-size.tr", "--columns=time:1,object:2,size:3"},
        {one + "--accessTrace=" + CASES + "link-no-header.tsv", "--linkColumns=time:1,rate_mbps:2"},
        {one + "--accessTrace=" + CASES + "link-mbps-no-unit.tsv",
         "--linkColumns=rate_mbps:throughput"},
        {one + "--accessTrace=" + CASES + "link-own-names.csv",
         "--linkColumns=rate_kbps:DL_bitrate"},
        {one + "--segmentSizes=frames", "--segmentColumns=bytes:1 --frameRate=25"},
    };
    for (auto [flags, advice] : cases)
    {
        ExpectRefusal(flags, advice);
        Sim(flags.append(" --sessions=1 ").append(advice));
    }
    Write("wide", "1289406399 549692 59.85 10.78 250000 1000\n");
    Write("probe", "pts_time,pkt_size\n0.04,5000\n");
    Write("two", "time,object,play_duration,video_duration\n0,a,4381,6067\n");
    ExpectRefusal(one + "--accessTrace=wide", "time:N,rate_kbps:N; logs that end in bytes");
    ExpectRefusal(one + "--segmentSizes=probe", "--segmentColumns=bytes:pkt_size,time:pts_time");
    ExpectRefusal("--trace=two", "--columns=duration:NAME");
    Write("mahimahi", "1\n1\n4\n");
    Write("packed", "\x1F\x8B\x08 rest");
    ExpectRefusal("--trace=mahimahi", "one of Mahimahi's link traces; give it to --accessTrace");
    ExpectRefusal("--trace=packed", "gzip");
    ExpectRefusal("--trace=" + CASES + "link-sabre.json", "Sabre's links in JSON");
    ExpectRefusal("--trace=" + CASES + "link-KBps.csv", "it seems to be a link's trace");
    ExpectRefusal(one + "--accessTrace=" + CASES + "one.csv", "give it to --trace");
}

} // namespace ns3::streaming::test
