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

TEST_F(ForeignFiles, ARefusalShowsEachReadingAndPicksNone)
{
    // A refusal's flags, two of its readings, the flags that follow from one, and what is then
    // read.
    const std::string link =
        "--network=backbone --trace=" + CASES + "one.csv --giveUp=1s --backboneTrace=" + CASES;
    const std::string sizes = "--network=ideal --sessions=1 --segmentSizes=" + CASES;
    const std::vector<std::array<std::string, 5>> cases{
        {link + "link-5g-mbps.txt",
         "743 kbit/s with rate_kbps:2",
         "743 Mbit/s with rate_mbps:2",
         "--linkColumns=time_s:1,rate_mbps:2",
         "a link of 8 s with a mean rate of 743 Mbit/s"},
        {link + "link-5g-kbps.csv",
         "122 kbit/s with rate_bps:DL_bitrate",
         "122 Mbit/s with rate_kbps:DL_bitrate",
         "--linkColumns=rate_kbps:DL_bitrate",
         "122 Mbit/s"},
        {link + "link-ms-kbps.txt",
         "108 min with time_s:1 or 6.48 s with time_ms:1",
         "694 kbit/s with rate_kbps:2",
         "--linkColumns=time_ms:1,rate_kbps:2",
         "a link of 8.88 s with a mean rate of 694 kbit/s"},
        {link + "link-mbps-no-unit.tsv",
         "kbit/s with --linkColumns=rate_kbps:throughput",
         "Mbit/s with --linkColumns=rate_mbps:throughput",
         "--linkColumns=rate_mbps:throughput",
         "Mbit/s"},
        {link + "link-empty-cell.csv",
         "85 Mbit/s with rate_bps:download",
         "6.67 Mbit/s with rate_bps:upload",
         "--linkColumns=time:timestamp_start,rate_bps:download",
         "1 row with an empty cell, skipped"},
        {sizes + "chunk-sizes.txt",
         "25 for frames (as bytes, 30 Mbit/s)",
         "1/4 for chunks of 4 s (as bytes, 300 kbit/s)",
         "--segmentColumns=size_bytes:1 --frameRate=1/4",
         "24 s of media at a mean of 300 kbit/s"},
        {"--network=ideal --trace=" + CASES + "time-id-size.tr",
         "with duration_s:3",
         "with size_bytes:3",
         "--columns=time:1,object:2,size_bytes:3",
         "3 viewings of 2 objects"},
        {"--network=ideal --trace=" + CASES + "watch-in-ms.csv",
         "11 s with duration_ms:video_duration",
         "6.6 s with duration_ms:play_duration",
         "--columns=time:timestamp,duration_ms:video_duration,watch_ms:play_duration",
         "5 viewings of 3 objects over 149 s; the median viewing lasts 6 s, and the "
         "median object 12 s at 1 Mbit/s"}};
    for (const auto& [flags, one, other, chosen, read] : cases)
    {
        ExpectRefusal(flags, one);
        ExpectRefusal(flags, other);
        EXPECT_TRUE(Contains(Sim(std::string(flags).append(" ").append(chosen)).err, read));
    }
}

TEST_F(ForeignFiles, AreQuestionedWhereTheyRunOffByAFactor)
{
    const std::string kuai =
        "--network=ideal --trace=" + CASES + "watch-in-ms.csv --columns=time:timestamp,";
    EXPECT_TRUE(
        Contains(Sim(kuai + "duration:video_duration,watch:play_duration").err,
                 "several videos at once; if they are milliseconds, say "
                 "--columns=time:timestamp,duration_ms:video_duration,watch_ms:play_duration"));
    EXPECT_FALSE(Contains(GetWarnings("time,object,duration,client\n0,a,5000,x\n6000,a,5000,x\n"),
                          "warning"));
    const std::string link =
        "--network=backbone --trace=" + CASES + "one.csv --backboneTrace=" + CASES;
    EXPECT_TRUE(Contains(Sim(link + "link-gap.csv").err, "a gap of 29.9 min; --linkGap"));
    EXPECT_FALSE(Contains(Sim(link + "link-gap.csv --linkGap=10s").err, "warning"));
    Write("serial", "time,rate_mbps\n45323.41,5\n45323.42,5\n45323.43,5\n");
    EXPECT_TRUE(Contains(Sim(link + "link-gap.csv --backboneTrace=serial").err,
                         "need --linkColumns=time_days:time"));
    EXPECT_TRUE(
        Contains(Sim(link + "link-gap.csv --backboneTrace=serial --linkColumns=time_days:time").err,
                 "a link of 43.2 min"));
    TableFormat format;
    format.longestGap = 10;
    EXPECT_DOUBLE_EQ(RateSchedule(ReadLinkTrace(CASES + "link-gap.csv", format)).GetMeanRate(),
                     150.5e6);
}

TEST_F(ForeignFiles, GiveTheirUnitsInACommentedHeading)
{
    // Two frames of 200,000 bits and 18 of 20,000.
    for (const char* columns : {"", "time:2,bytes:4"})
    {
        const RateProfile frames =
            ReadSegmentSizes(CASES + "frames-in-bits.txt", {columns, "", ""});
        EXPECT_NEAR(frames.GetLength(), 0.8, 1e-9);
        EXPECT_NEAR(frames.BytesAt(0.8), 95'000, 1e-3);
    }
    // Prose is no heading.
    EXPECT_DOUBLE_EQ(ReadLink("# RTT 40 ms, LTE\n0 2\n5 4\n", "time:1,rate_mbps:2").GetLength(),
                     10);
    EXPECT_DOUBLE_EQ(ReadLink("# Time [ms] Rate [Mbit/s]\n0 2\n500 4\n").GetMeanRate(0, 1), 3e6);
}

TEST_F(ForeignFiles, AreNamedInTheReportAndBeforeASweep)
{
    Write("ladder.csv", "100kbps,200kbps\n50000,100000\n");
    Write("map.csv", "from,to,rate_mbps,delay_ms\na,b,10,1\nb,c,100,5\n");
    const std::string flags =
        "--trace=" + CASES + "one.csv --ladder=ladder.csv --map=map.csv --network=backbone ";
    for (const std::string out : {"--out=single", "--out=sweep --runs=2"})
    {
        const std::string err = Sim(flags + out).err;
        for (const char* line : {"one.csv: 1 viewing of 1 object",
                                 "ladder.csv: 2 encodings of 100, 200 kbit/s, in 1 chunk of 4 s",
                                 "map.csv: 3 nodes and 2 links of 10 Mbit/s to 100 Mbit/s, with "
                                 "delays of 1 ms to 5 ms"})
        {
            EXPECT_LT(err.find(std::string("read ") + line), err.find("[1/2]")) << err;
            EXPECT_EQ(err.find(line), err.rfind(line)) << err;
            EXPECT_TRUE(Contains(Read(out.substr(6, out.find(' ') - 6) + "/report.html"), line));
        }
    }
}

TEST_F(ForeignFiles, MayBeJsonOnOneLongLine)
{
    std::string text = "[";
    while (text.size() < 2 << 20)
    {
        text +=
            R"({"duration_ms": 10, "bandwidth_kbps": 100}, {"duration_ms": 30, "bandwidth_kbps": 500}, )";
    }
    EXPECT_NEAR(ReadLink(text.substr(0, text.size() - 2) + ']').GetMeanRate(), 400e3, 1e-3);
}

TEST_F(ForeignFiles, CanBePipedInAsTheRefusalShows)
{
    Shell("gzip < " + CASES + "one.csv > 'a log.gz'");
    const std::string pipe = "<(gzip -dc < 'a log.gz')";
    ExpectRefusal("'--trace=a log.gz'", pipe);
    EXPECT_TRUE(
        Contains(Sim("--network=ideal --out=o --trace=" + pipe).err, "1 viewing of 1 object"));
    ExpectRefusal("--runs=2 --out=p --trace=" + pipe, "a pipe can be read only once");
}

TEST_F(ForeignFiles, SLOW_EndWithAMessageIfMemoryRunsOut)
{
    const Outcome outcome =
        Shell("ulimit -v 800000; yes 0,a,$(printf %0900d 1) | sim --trace=/dev/stdin");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(Contains(outcome.err, "error: out of memory"));
}

TEST_F(ForeignFiles, ARefusalNamesTheKindOfFile)
{
    const std::string one = "--trace=" + CASES + "one.csv ";
    Write("wide", "1289406399 549692 59.85 10.78 250000 1000\n");
    ExpectRefusal(one + "--accessTrace=wide", "5: 250000, 6: 1000; say which is which");
    Write("hls", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=300000\nlow.m3u8\n");
    Write("dash", "<?xml version=\"1.0\"?>\r\n<MPD type=\"static\">\r\n</MPD>\r\n");
    for (const std::string flag : {"--trace=", "--ladder=", "--segmentSizes="})
    {
        ExpectRefusal(flag + "hls", "an HLS playlist");
        ExpectRefusal(flag + "dash", "a DASH manifest");
    }
    Write("mahimahi", "1\n1\n4\n");
    Write("packed", "\x1F\x8B\x08 rest");
    ExpectRefusal("--trace=mahimahi", "one of Mahimahi's link traces; give it to --accessTrace");
    ExpectRefusal("--trace=packed", "gzip");
    ExpectRefusal("--trace=" + CASES + "link-sabre.json", "Sabre's links in JSON");
    ExpectRefusal("--trace=" + CASES + "link-KBps.csv", "it seems to be a link's trace");
    ExpectRefusal(one + "--accessTrace=" + CASES + "one.csv", "give it to --trace");
}

} // namespace ns3::streaming::test
