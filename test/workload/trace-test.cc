// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "../fuzz/targets.h"
#include "../support/program.h"

#include <random>
#include <sstream>

namespace ns3::streaming::test
{

namespace
{

/// @return a trace's viewings as text, or its error
std::string
Describe(const std::string& bytes, const TableFormat& format = {}, std::string* warning = nullptr)
{
    std::istringstream in(bytes);
    std::ostringstream warnings;
    std::ostringstream out;
    const std::string error = GetError([&] {
        const Workload workload = ReadTrace(in, "t.csv", {8000, 1000, format, &warnings});
        for (const Viewing& viewing : workload.viewings)
        {
            const MediaObject& object = workload.catalog->Get(viewing.object);
            out << FormatNumber(viewing.time) << ' ' << object.name << ' ' << object.size;
            for (const Piece& piece : viewing.pieces)
            {
                out << (piece.pause > 0 ? " pause " + FormatNumber(piece.pause) : "") << ' '
                    << GetRange(object, piece);
            }
            out << "; ";
        }
    });
    if (warning)
    {
        *warning = warnings.str();
    }
    return error == "no error" ? out.str() : error;
}

std::string
ToUtf16(const std::u16string& text, bool bigEndian)
{
    std::string bytes;
    for (char16_t unit : text)
    {
        bytes += {static_cast<char>(bigEndian ? unit >> 8 : unit),
                  static_cast<char>(bigEndian ? unit : unit >> 8)};
    }
    return bytes;
}

} // namespace

TEST(Trace, ReadsTheSameHoweverItWasSaved)
{
    const std::string header = "time,object,duration,watch\n";
    const std::string quotedHeader = "\"time\",\"object\",\"duration\",\"watch\"\n";
    const std::string titledHeader = "My \"log\n,,,\n Time (s) , OBJECT,Note,Duration,Watch\n";
    const std::string kuaiHeader = "video_id,time_ms,play_time_ms,duration_ms\n";
    const std::string clean = header + "0,café€,3700,1.5\n61.25,b,10,10\n";
    const std::u16string wide =
        u"time\tobject\tduration\twatch\r\n0\tcafé€\t3700\t1.5\r\n61.25\tb\t10\t10\r\n";
    const std::vector<std::string> variants{
        clean,
        "\xEF\xBB\xBF" + clean,
        ToUtf16(u"\uFEFF" + wide, false),
        ToUtf16(u"\uFEFF" + wide, true),
        ToUtf16(wide, false),
        "time,object,duration,watch\r0,caf\xE9\x80,3700,1.5\r61.25,b,10,10",
        "sep=;\ntime;object;duration;watch\n0;café€;3.700;1,5\n61,25;b;10;10\n",
        quotedHeader + "\"0\",\"café€\",\"3,700\",\"1.5\"\n61.25,b,10,10\n",
        titledHeader + "\n0,café€,\"a,\n\"\"b\"\"\",3700,1.5\n,,,,\n 61.25 ,b,,10,\n",
        kuaiHeader + "café€,1650812741436,1500,3700000\nb,1650812802686,10000,10000\n",
        header + "1650812741.436,café€,1:01:40,0:00:01.5\n1650812802.686,b,0:00:10,00:00:10\n",
        header + "2024-02-29T23:59:30Z,café€,3700,1.5\n2024-03-01T02:00:31.25+02:00,b,10,10\n",
        header + "2023-12-31 23:59:30,café€,3700,1.5\n2024-01-01 00:00:31.250,b,10,10\n",
        header + "31/03/2022 11:59:30 PM,café€,3700,1.5\n01/04/2022 12:00:31.25 AM,b,10,10\n",
        header + "61.25,b,10,10\n" + header + "0,café€,3700,1.5\n",
    };
    for (const std::string& variant : variants)
    {
        EXPECT_EQ(Describe(variant), "0 café€ 3700000 [0,1500); 61.25 b 10000 [0,10000); ")
            << variant;
    }
}

TEST(Trace, NamesTheFileLineAndCauseOfAFault)
{
    const std::string header = "time,object,duration\n";
    const std::vector<std::pair<std::string, std::string>> faults{
        {"", "t.csv: the file is empty"},
        {header, "t.csv: no row has anything to watch"},
        {"title\ntime,object\n", "t.csv:2: the header has no column for duration"},
        {"time,time_ms,object,duration\n",
         "t.csv:1: the columns 'time' and 'time_ms' both mean time"},
        {header + "03/04/2022 10:00,a,5\n",
         "t.csv:2: time '03/04/2022 10:00' could have the day or the month first"},
        {header + "2022-02-29,a,5\n", "t.csv:2: time '2022-02-29' is not a date that exists"},
        {header + "2022-02-01 10:00Z,a,5\n2022-02-01 11:00,a,5\n",
         "t.csv:3: time '2022-02-01 11:00' is a date without a zone"},
        {header + "0,a,5\n\n1,a,6\n",
         "t.csv:4: object 'a' has the duration 6 here, but 5 in its rows from line 2"},
        {header + "0,a,\"1,234\"\n", "t.csv:2: duration '1,234' could have decimals or thousands"},
        {"time;object;duration\n0;a;1.234\n",
         "t.csv:2: duration '1.234' could have decimals or thousands"},
        {header + "0,a,3:30\n", "t.csv:2: duration '3:30' is not h:mm:ss"},
        {header + "0,a,1,5\n", "t.csv:2: the row has 4 fields and the header 3"},
        {header + "0,a,\n", "t.csv:2: the row has no duration"},
        {"time,object,duration,watch\n0,a,5,2\n1,a,5\n",
         "t.csv:3: the row has 3 fields and the header 4"},
        {header + "0,a,-5\n", "t.csv:2: duration '-5' is negative"},
        {header + "0,a,nan\n", "t.csv:2: duration 'nan' is not a number"},
        {header + "0,\"a,5\n", "t.csv:2: a quote is never closed"},
        {header + "1650812741436,a,5\n", "end the column's name in _ms"},
        {"time_ms,object,duration\n1.65081E+12,a,5\n",
         "t.csv:2: time_ms '1.65081E+12' has lost its last digits"},
        {"time,object,duration,trace_format\n0,a,5,2\n",
         "t.csv:2: trace format 2 needs a later release"},
        {std::string("PK\3\4\0\0", 6), "t.csv:1: holds binary data"},
        {header + "0,a,99999999\n", "t.csv:2: the duration is above the limit"},
        {"time,object,duration,size\n0,a,5,2e13\n", "t.csv:2: the object is larger than the limit"},
        {header + "0,a,5\n9e9,a,5\n", "t.csv:3: time '9e9' has lost"},
        {header + std::string(MAX_LINE_BYTES + 1, 'x'),
         "t.csv:2: the line is longer than the limit"},
    };
    for (const auto& [text, message] : faults)
    {
        EXPECT_TRUE(Contains(Describe(text), message));
    }
    std::istringstream lines("1\n2\n3\n4\n");
    EXPECT_EQ(GetError([&] { ReadText(lines, "t.csv", 3); }),
              "t.csv:4: the file has more than the limit of 3 lines");
}

TEST(Trace, TakesTheUsersWordWhereItIsAmbiguous)
{
    const std::string text =
        "time;clip;duration;watch;seen_ms\n03/04/2022;a;1.234;7;500\n04/04/2022;a;1.234;7;500\n";
    EXPECT_EQ(Describe(text, {"object:clip,watch:seen_ms", "comma", "dmy"}),
              "0 a 1234000 [0,500); 86400 a 1234000 [0,500); ");
    EXPECT_EQ(Describe(text, {"object:clip", "point", "mdy"}),
              "0 a 1234 [0,1234); 2678400 a 1234 [0,1234); ");
    EXPECT_TRUE(Contains(Describe(text, {"colour:clip", "", ""}), "--columns: 'colour:clip'"));
    EXPECT_TRUE(
        Contains(Describe(text, {"object:clip,watch:lost", "", ""}), "no column for watch"));
}

TEST(Trace, SortsCutsAndSkipsWithOneWarning)
{
    std::string warning;
    EXPECT_EQ(
        Describe(
            "time,object,duration,watch,bitrate\n9,a,5,7,16000\n4,a,5,1,\n1,b,0,3,\n2,a,5,0,\n",
            {},
            &warning),
        "0 a 10000 [0,2000); 5 a 10000 [0,10000); ");
    EXPECT_EQ(warning,
              "warning: t.csv: 1 row out of order, sorted; 1 row watched past the end, cut to it; "
              "2 rows with nothing to watch, skipped\n");
}

TEST(Trace, WarnsOfLikelySlips)
{
    std::string warning;
    Describe("time_ms,object,duration,watch\n1650812741,News,5,\n1650812799,news,5,1\n",
             {},
             &warning);
    EXPECT_TRUE(Contains(warning, "1 row with an empty watch, played to the end"));
    EXPECT_TRUE(Contains(warning, "the times may be seconds since 1970"));
    EXPECT_TRUE(Contains(warning, "'News' and 'news' count as two objects"));
    Describe("time,object,duration,watched,size\n0,a,90,10,100\n", {}, &warning);
    EXPECT_TRUE(Contains(warning, "no watch column, so all play to the end (ignored: watched)"));
    EXPECT_TRUE(Contains(warning, "every object is below 7 kbit/s"));
}

TEST(Trace, JoinsTheRowsOfASession)
{
    EXPECT_EQ(Describe("time,object,duration,start,watch,session\n0,a,100,0,10,s\n5,a,100,0,1,\n30,"
                       "a,100,10,5,s\n35,a,100,80,,s\n"),
              "0 a 100000 [0,10000) pause 20 [10000,15000) [80000,100000); 5 a 100000 [0,1000); ");
}

TEST(Trace, SurvivesRandomDamage)
{
    const std::string sound = "time,object,duration,start,watch,session,size\n2024-01-05T10:00:00Z,"
                              "a,0:01:40,1.5,10,s,1000\n2024-01-05T10:01:00Z,\"a\",100,20,1e1,s,\n";
    ASSERT_NE(sound.size() % 3, 0U) << "the check would read it by column number";
    const std::string letters = "0123456789,;.:-+e\"\n \xFF";
    std::mt19937 random(5);
    int accepted = 0;
    for (int i = 0; i < 3000; ++i)
    {
        std::vector<uint8_t> bytes(sound.begin(), sound.end());
        for (int k = 0; k < 2; ++k)
        {
            bytes[random() % bytes.size()] = letters[random() % letters.size()];
        }
        accepted += CheckTrace(bytes.data(), bytes.size());
    }
    EXPECT_GT(accepted, 0);
    EXPECT_LT(accepted, 3000);
}

using TraceFile = ProgramTest;

TEST_F(TraceFile, KeepsAFormulaAsTextAndReadsItBack)
{
    Workload workload;
    for (const char* name : {"=1+1", "'=x", "@a,\"b\""})
    {
        workload.viewings.push_back({0, workload.catalog->Add(name, 1, 8)});
    }
    WriteTrace(workload, m_folder / "t.csv");
    EXPECT_TRUE(Contains(Read("t.csv"), "\n0,'=1+1,"));
    const Workload read = ReadTrace(m_folder / "t.csv");
    for (ObjectId id = 0; id < 3; ++id)
    {
        EXPECT_EQ(read.catalog->Get(id).name, workload.catalog->Get(id).name);
    }
}

TEST_F(TraceFile, ServesLinkAndSegmentFilesToo)
{
    Write("link.csv", "\xEF\xBB\xBFMy link\r\nTime (ms);Rate (kbps)\r\n500;1,5\r\n2500;0\r\n");
    const std::vector<RateStep> steps = ReadLinkTrace(m_folder / "link.csv");
    ASSERT_EQ(steps.size(), 2U);
    EXPECT_EQ(steps[0].rate, 1500);
    EXPECT_EQ(steps[1].time, 2);
    Write("sizes.csv", "duration\tbytes\n0:00:03\t300\n1\t700\n");
    EXPECT_EQ(ReadSegmentSizes(m_folder / "sizes.csv").BytesAt(3.5), 650);
    Write("bad.csv", "time,rate\n2,5\n1,6\n");
    EXPECT_TRUE(Contains(GetError([&] { ReadLinkTrace(m_folder / "bad.csv"); }),
                         "bad.csv:3: the time is before"));
}

TEST(RealData, KuaiRandHasItsKnownViewings)
{
    const std::optional<std::string> path = FindRealData("kuairand.csv");
    if (!path)
    {
        GTEST_SKIP() << "../shared/data is absent";
    }
    EXPECT_EQ(ReadTrace(*path).viewings.size(), 83'623U);
    // Each viewing is rounded to a whole byte.
    EXPECT_NEAR(ReadTrace(*path, {500e3, 2000, {}, nullptr}).GetViewedBytes(), 3'033'833'875, 1000);
}

TEST(RealData, SLOW_AVariableRateVideoPlaysOverATrainsLink)
{
    const std::optional<std::string> link = FindRealData("link-3g-train.csv");
    if (!link)
    {
        GTEST_SKIP() << "../shared/data is absent";
    }
    for (const char* transport : {"tcp", "udp"})
    {
        Workload workload = MakeArrivals(597, 1, {0, 700, 1400, 2100});
        workload.ApplyProfile(ReadSegmentSizes(*FindRealData("vbr-big-buck-bunny.csv")), false);
        EXPECT_NEAR(workload.catalog->Get(0).GetBitRate(), 991e3, 10e3);
        Simulation run(workload);
        run.options.backboneSchedule = RateSchedule(ReadLinkTrace(*link));
        run.options.packetSize = 8000;
        run.SetProxy("Transport", transport);
        // The longest outage alone is 59 s.
        EXPECT_GT(run.Run().stallSeconds, 50) << transport;
        run.ExpectClean();
    }
}

} // namespace ns3::streaming::test
