// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

#include <fstream>
#include <random>

namespace ns3::streaming::test
{

namespace logs
{

const std::string CASES = SOURCE_FOLDER "/test/workload/cases/";
const std::string RANGES = "time:1,client:2,object:3,range:4";
const std::string PATTERN = "/vod/{object}/{encoding}/seg{segment}.ts";

std::string
Combined(int second,
         const std::string& path,
         const std::string& reply,
         const std::string& more = "")
{
    return "192.0.2.1 - - [03/Mar/2025:20:00:" + std::to_string(second + 10) + " +0100] \"GET " +
           path + " HTTP/1.1\" " + reply + R"( "-" "a \"player\"")" + more + '\n';
}

class ServerLogs : public ProgramTest
{
  protected:
    ServerLogs()
    {
        options.bitRate = 8000; // so that a second has 1,000 bytes
        options.warnings = &warnings;
    }

    /// @return the viewings, as in `0 a: 0+4 (2) 4+1;` for pieces with a pause of 2 s between
    std::string List(const std::string& text, const std::string& columns = "")
    {
        std::istringstream in(text);
        options.format.columns = columns;
        workload = ReadTrace(in, "log", options);
        workload.Check();
        std::string list;
        for (const Viewing& viewing : workload.viewings)
        {
            list +=
                FormatNumber(viewing.time) + ' ' + workload.catalog->Get(viewing.object).name + ':';
            for (const Piece& piece : viewing.pieces)
            {
                list += (piece.pause > 0 ? " (" + FormatNumber(piece.pause) + ") " : " ") +
                        FormatNumber(piece.start) + '+' + FormatNumber(piece.watch);
            }
            list += ';';
        }
        return list;
    }

    std::string Refusal(const std::string& text, const std::string& columns = "")
    {
        return GetError([&] { List(text, columns); });
    }

    static std::string Case(const std::string& name)
    {
        std::ostringstream text;
        text << std::ifstream(CASES + name).rdbuf();
        return text.str();
    }

    TraceOptions options;
    std::ostringstream warnings;
    Workload workload;
};

TEST_F(ServerLogs, JoinRangesIntoViewings)
{
    // Early requests, a late one, a seek, another client, a new start, and a long silence.
    EXPECT_EQ(List("0 x a 0-3999\n1 x a 4000-7999\n8 x a 8000-8999\n11 x a 9000-9999\n", RANGES),
              "0 a: 0+9 (2) 9+1;");
    EXPECT_EQ(List("0 x a 0-3999\n1 x a 20000-21999\n7 x a 22000-22999\n", RANGES),
              "0 a: 0+4 20+2 (1) 22+1;");
    EXPECT_EQ(List("0 x a 0-3999\n1 y a 4000-4999\n2 x b 4000-4999\n", RANGES),
              "0 a: 0+4;1 a: 4+1;2 b: 4+1;");
    EXPECT_EQ(List("0 x a 0-3999\n1 x a 0-1999\n2 x a 4000-4999\n3 x a 2000-2999\n", RANGES),
              "0 a: 0+5;1 a: 0+3;");
    EXPECT_EQ(List("0 x a 0-999\n1800 x a 1000-1999\n3601 x a 2000-2999\n", RANGES),
              "0 a: 0+1 (1799) 1+1;3601 a: 2+1;");
    // A reply may be cut short, or ignore the range. A query is no part of the name.
    EXPECT_EQ(List("0 x a?t=1 bytes=0- 206 1500\n1 x a?t=2 bytes=1500-9999 206 500\n2 y a "
                   "bytes=5-9 200 3000\n3 y a bytes=-500 206 500\n",
                   RANGES + ",status:5,sent:6"),
              "0 a: 0+2;2 a: 0+3;");
    EXPECT_TRUE(Contains(warnings.str(), "1 for several ranges or one from the end"));
    EXPECT_TRUE(Contains(Refusal("0 x a 0-\n", RANGES), "log:1: the request has neither"));
}

TEST_F(ServerLogs, GiveTheRightValuesOfTheCases)
{
    options.bitRate = 500e3;
    EXPECT_EQ(List(Case("ranges.log"), RANGES + ",status:5,sent:6"),
              "0 /film.mp4: 0+40;100 /film.mp4: 0+40;");
    EXPECT_EQ(List(Case("w3c.log")),
              "0 /a.mp4: 0+800;3600 /b.mp4: 0+800;86405 /a.mp4: 0+800;90005 /b.mp4: 0+800;");
    EXPECT_EQ(List(Case("squid.log"), "time:1,client:3,status:4,size:5,object:7"),
              "0 http://example.com/a.mp4: 0+80;90.2 http://example.com/a.mp4: 0+80;");
    EXPECT_TRUE(Contains(warnings.str(), "leaving out 1 that failed"));
    EXPECT_TRUE(Contains(Refusal(Case("segments.log")), "seem to be for numbered segments"));
    options.urlPattern = PATTERN;
    EXPECT_EQ(List(Case("segments.log")), "0 news: 0+24;30 news: 0+12;");
    // Five segments of 150 kB and four of 450 kB.
    EXPECT_NEAR(workload.catalog->Get(0).GetBitRate(), 8 * 2'550'000 / 36.0, 1);
    EXPECT_TRUE(Contains(warnings.str(), "1 that failed or sent nothing, 2 for other things"));
}

TEST_F(ServerLogs, LeaveTheNewColumnsAloneUnlessTheyAreNamed)
{
    EXPECT_EQ(List("time,object,duration,status,range,sent\n0,a,9,404,x,y\n"), "0 a: 0+9;");
    EXPECT_EQ(List("time,object,duration,code\n0,a,9,404\n1,b,9,200\n", "status:code"),
              "0 b: 0+9;");
    List(Case("ranges.log"), "time:1,object:3,size:6");
    EXPECT_TRUE(Contains(warnings.str(), "size:6,range:4 would use"));
}

TEST_F(ServerLogs, TakeNoTunnelForAVideoAndNoJunkForAFailure)
{
    const std::string columns = "time:1,status:2,sent:3,method:4,object:5";
    EXPECT_EQ(List("0 TCP_TUNNEL/200 9000 GET a.example:443\n1 TCP_HIT/200 400 HEAD /a.mp4\n2 "
                   "200.0 3000 GET /a.mp4\n3 200 900 GET logo.png\n",
                   columns),
              "0 /a.mp4: 0+3;");
    EXPECT_TRUE(Contains(Refusal("0 ok 3000 GET /a.mp4\n", columns), "log:1: the status 'ok'"));
    EXPECT_TRUE(Contains(Refusal("0 x a 0-9\n1 x a junk\n", RANGES), "log:2: the range 'junk'"));
    EXPECT_TRUE(Contains(Refusal("time,object,watch,b\n0,a,5,9\n", "sent:b"), "either viewings"));
    // Without a date it is a table like any other.
    EXPECT_EQ(
        List("#Fields: timestamp cs-uri-stem sc-bytes\n5 /a 3000\n", "time:1,object:2,size:3"),
        "0 /a: 0+3;");
}

TEST_F(ServerLogs, AreRecognisedInAnyEncodingAndWithAnyLineEnds)
{
    const std::string combined =
        Combined(0, "/é.mp4?k=1", "206 2000", R"( "bytes=0-1999")") +
        Combined(0, "/logo.png", "200 900") + Combined(1, "/é.mp4", "304 -") +
        R"(192.0.2.9 - - [03/Mar/2025:20:00:11 +0100] "\x16\x03" 400 157 "-" "-")"
        "\n" +
        R"(cdn.example.com:443 192.0.2.1 - ann [03/Mar/2025:19:00:15 +0000] "GET /é.mp4 HTTP/2.0" 206 1000 "-" "b" bytes=2000-)"
        "\n";
    const std::string fields = "#Version: 1.0\n#Fields: date time c-ip cs-method cs-uri-stem "
                               "sc-status sc-bytes sc-content-len sc-range-start sc-range-end\n";
    const std::string rows =
        "2025-03-03 19:00:10 192.0.2.1 GET /é.mp4 206 2400 2000 0 1999\n2025-03-03 19:00:11 "
        "192.0.2.1 HEAD /é.mp4 200 400 3000 - -\n2025-03-03 19:00:15 192.0.2.1 GET /é.mp4 206 1400 "
        "1000 2000 2999\n";
    const auto replace = [](std::string text, const std::string& from, const std::string& to) {
        for (std::size_t at = text.find(from); at != text.npos;
             at = text.find(from, at + to.size()))
        {
            text.replace(at, from.size(), to);
        }
        return text;
    };
    for (const std::string& log : {combined, fields + rows, fields + replace(rows, " ", "\t")})
    {
        const std::string latin = replace(log, "é", "\xE9");
        std::string wide = "\xFF\xFE";
        for (char letter : latin)
        {
            wide += std::string{letter, '\0'};
        }
        for (const std::string& text : {log,
                                        replace(log, "\n", "\r\n"),
                                        replace(log, "\n", "\r"),
                                        "\xEF\xBB\xBF\n" + log,
                                        latin,
                                        wide,
                                        log + log.substr(log.find("192"), 20)})
        {
            EXPECT_EQ(List(text), "0 /é.mp4: 0+2 (3) 2+1;") << text;
        }
    }
    for (const std::string gap : {",", ";", "\t", "|"})
    {
        EXPECT_EQ(
            List(replace("0 x a bytes=0-1999\r\n5 x a bytes=2000-2999\r\n", " ", gap), RANGES),
            "0 a: 0+2 (3) 2+1;");
    }
    // Of 3,400 bytes sent, 400 were headers.
    EXPECT_EQ(List(fields + "2025-03-03 19:00:10 192.0.2.1 GET /a.mp4 200 3400 3000 - -\n"),
              "0 /a.mp4: 0+3;");
    EXPECT_TRUE(Contains(Refusal(combined + "junk\njunk\n"),
                         "log:6: the line is not in the combined format"));
    EXPECT_TRUE(Contains(Refusal(Combined(0, "/index.html", "200 9")), "no request got media"));
}

TEST_F(ServerLogs, SayThatTheyCannotPlacePartialReplies)
{
    const std::string log = Combined(0, "/a.mp4", "206 2000") + Combined(1, "/a.mp4", "206 1000");
    EXPECT_TRUE(
        Contains(Refusal(log),
                 "log:2: this and line 1 are partial replies (status 206) without their ranges"));
    EXPECT_EQ(List(log, "range:"), "0 /a.mp4: 0+3;");
    EXPECT_TRUE(Contains(warnings.str(), "cannot tell where they lie"));
}

TEST_F(ServerLogs, JoinSegmentsAcrossEncodingsAndTracks)
{
    options.urlPattern = "/*/{object}/{encoding}_{segment}.m4s";
    options.segmentLength = 2;
    // Numbers begin at 1, and the sound comes beside the picture. The second title has no start.
    std::string log;
    for (const auto& [second, name] : std::vector<std::pair<int, std::string>>{{0, "a/b/sound_1"},
                                                                               {0, "a/b/low_1"},
                                                                               {1, "a/b/sound_2"},
                                                                               {1, "a/b/high_2"},
                                                                               {2, "a/b/high_10"},
                                                                               {9, "a/b/high_11"},
                                                                               {20, "c/low_4"}})
    {
        log +=
            Combined(second, "/cdn/" + name + ".m4s?token=" + std::to_string(second), "200 1000");
    }
    EXPECT_EQ(List(log), "0 a/b: 0+4 18+2 (3) 20+2;20 c: 6+2;");
    EXPECT_EQ(workload.catalog->Get(0).duration, 22);
    EXPECT_NEAR(workload.catalog->Get(0).GetBitRate(), 8 * 6000 / 8.0, 1e-6);
    // The picture may come well after the sound, and the pattern need not name the tracks.
    options.urlPattern = "/{object}/*_{segment}.m4s";
    EXPECT_EQ(List(Combined(0, "/a/sound_2.m4s", "200 9") + Combined(0, "/a/sound_1.m4s", "200 9") +
                   Combined(7, "/a/low_1.m4s", "200 9") + Combined(8, "/a/low_2.m4s", "200 9") +
                   Combined(9, "/a/sound_1.m4s", "200 9")),
              "0 a: 0+4;9 a: 0+2;");
    EXPECT_EQ(List(Combined(0, "/a/low_0.m4s", "200 9") + Combined(1, "/a/low_1.m4s", "200 9") +
                   Combined(1, "/a/sound_0.m4s", "200 9") +
                   Combined(44, "/a/sound_1.m4s", "200 9") + Combined(44, "/a/low_2.m4s", "200 9")),
              "0 a: 0+4 (40) 4+2;");
    options.urlPattern = "/{title}.ts";
    EXPECT_TRUE(Contains(Refusal(log), "needs {object}"));
}

TEST_F(ServerLogs, TakeLengthsFromACatalogOrFromTheFurthestViewing)
{
    const std::string columns = "time:Start Time,object:Title,watch:Duration";
    EXPECT_EQ(List(Case("no-length.csv"), columns),
              "0 Film Two: 0+1330;90000 Film One: 0+2400;176400 Film One: 0+3000;");
    EXPECT_EQ(workload.catalog->Get(1).duration, 3000);
    Write("catalog", "Title;Duration [min];size_mb\r\nFilm One;90;27\r\na.mp4;1;0,12\r\n");
    options.catalog = m_folder / "catalog";
    List(Case("no-length.csv"), columns);
    EXPECT_EQ(workload.catalog->Get(1).duration, 5400);
    EXPECT_EQ(workload.catalog->Get(1).size, 27'000'000U);
    EXPECT_TRUE(Contains(warnings.str(), "--catalog lacks 1 of its objects, such as 'Film Two'"));
    EXPECT_EQ(List("time,object\n0,Film One\n"), "0 Film One: 0+5400;");
    EXPECT_EQ(List(Combined(0, "/a.mp4", "200 6000")), "0 /a.mp4: 0+3;");
    EXPECT_EQ(workload.catalog->GetTotalBytes(), 120'000U);
    Write("catalog", "object,duration,bitrate\n/a.mp4,60,\nb,,8000\n");
    List(Combined(0, "/a.mp4", "200 6000"));
    EXPECT_TRUE(Contains(warnings.str(), "the furthest byte sent is taken for the end"));
    warnings.str("");
    List("time,object,watch\n0,b,5\n");
    EXPECT_TRUE(Contains(warnings.str(), "as far as anyone watched"));
    EXPECT_TRUE(Contains(Refusal(Combined(0, "/b.mp4", "200 6000")),
                         "none of its objects, such as '/b.mp4'"));
}

TEST_F(ServerLogs, KeepEveryByteOfRandomViewersAndReadBackFromASavedTrace)
{
    std::mt19937 random(31);
    std::multimap<int, std::string> lines;
    uint64_t bytes = 0;
    for (int viewer = 0; viewer < 200; ++viewer)
    {
        // Few clients and objects, so that viewings of one client overlap.
        const std::string who =
            ' ' + std::to_string(random() % 3) + " o" + std::to_string(random() % 3) + ' ';
        uint64_t next = 0;
        for (int time = random() % 9000, count = random() % 12; count > 0;
             --count, time += random() % 9)
        {
            const uint64_t first = random() % 5 == 0 ? random() % 90'000 : next;
            next = first + 1 + random() % 7000;
            bytes += next - first;
            lines.emplace(time,
                          std::to_string(time) + who + std::to_string(first) + '-' +
                              std::to_string(next - 1) + '\n');
        }
    }
    std::string log;
    for (const auto& line : lines)
    {
        log += line.second;
    }
    const std::string list = List(log, RANGES);
    EXPECT_EQ(workload.GetViewedBytes(), bytes);
    WriteTrace(workload, m_folder / "saved.csv");
    EXPECT_EQ(List(Read("saved.csv")), list);
    // Damage is refused or read, and never gives a workload that is unsound.
    const std::string sound =
        Case("segments.log") + Combined(0, "/vod/a/b/seg1.ts", "206 5", " bytes=1-5");
    for (int trial = 0; trial < 1000; ++trial)
    {
        std::string text = trial % 2 == 0 ? sound : Case("w3c.log");
        options.urlPattern = trial % 4 == 0 ? PATTERN : "{object}";
        text[random() % text.size()] = "09 \t\n\"[]/:-#"[random() % 12];
        const std::string error = Refusal(text);
        EXPECT_TRUE(error == "no error" || error.rfind("log:", 0) == 0) << error;
    }
}

} // namespace logs

} // namespace ns3::streaming::test
