// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "../fuzz/targets.h"
#include "../support/adaptive.h"
#include "../support/program.h"

#include <random>

namespace ns3::streaming::test
{

namespace
{

const std::string MOVIE = R"({"segment_duration_ms": 2000, "bitrates_kbps": [200, 100],
 "segment_sizes_bits": [[400000, 160000],
                        [480000, 240000]]})";
const std::string LINK = R"([{"duration_ms": 1000, "bandwidth_kbps": 600, "latency_ms": 75},
 {"duration_ms": 3000, "bandwidth_kbps": 2e2, "latency_ms": 150, "note": "a \"b\"", "on": true}])";
const std::string SMALL = "--ladder=100kbps,300kbps --sessions=6 --packetSize=8000 ";

/// @return the chunks' bytes in a title of 5 s, by encoding
std::string
Describe(const Ladder& ladder)
{
    Workload workload = MakeArrivals(5, 1e5, {0});
    workload.ApplyLadder(ladder);
    std::string text;
    for (const MediaObject& encoding : workload.catalog->GetObjects())
    {
        text += encoding.name + ':';
        for (uint32_t chunk = 0; chunk < encoding.title->GetChunkCount(); ++chunk)
        {
            text += std::to_string(encoding.title->GetChunkRange(encoding, chunk).GetSize()) + ' ';
        }
    }
    return text;
}

} // namespace

TEST(Titles, StandForTheObjectAtTheHighestRateWithinItsOwn)
{
    const Ladder ladder = ParseLadder("750kbps,300kbps,1.2Mbps");
    for (const auto& [own, name] : std::map<double, std::string>{{1e5, "film@300kbps"},
                                                                 {750e3, "film@750kbps"},
                                                                 {1e6, "film@750kbps"},
                                                                 {9e6, "film@1200kbps"}})
    {
        Workload workload = MakeArrivals(10, own, {0});
        workload.ApplyLadder(ladder);
        EXPECT_EQ(workload.catalog->Get(workload.viewings[0].object).name, name);
        EXPECT_EQ(workload.catalog->Find("film"), workload.viewings[0].object);
        EXPECT_EQ(workload.catalog->GetTotalBytes(), 10U * 2'250'000 / 8);
        EXPECT_TRUE(
            Contains(GetError([&] { workload.ApplyLadder(ladder); }), "has a ladder already"));
    }
}

using AdaptiveFiles = ProgramTest;

TEST_F(AdaptiveFiles, GiveChunkSizesThatRepeat)
{
    const std::string expected = "film@100kbps:20000 30000 10000 film@200kbps:50000 60000 25000 ";
    for (const std::string& text :
         {MOVIE,
          std::string("duration,Q0 100kbps,1280x720 0.2Mbps\n2,20000,50000\n2,30000,60000\n"),
          std::string("Sizes\nChunk;Size (200 kbit/s);size_100_kbps;Duration "
                      "(ms)\n1;50000;20000;2000\n2;30000;15000;1000\n")})
    {
        Write("ladder", text);
        EXPECT_EQ(Describe(ReadLadder(m_folder / "ladder")), expected) << text;
    }
    Write("ladder", "100kbps,200kbps\n20000,50000\n30000,60000\n");
    EXPECT_EQ(Describe(ReadLadder(m_folder / "ladder", 2)), expected);
}

TEST_F(AdaptiveFiles, GiveALinkThatRepeatsWithItsPeriods)
{
    Write("link.json", LINK);
    const RateSchedule schedule(ReadLinkTrace(m_folder / "link.json"));
    EXPECT_DOUBLE_EQ(schedule.GetMeanRate(), 300e3);
    EXPECT_DOUBLE_EQ(schedule.GetMeanRate(3.5, 4.5), 400e3);
    const Outcome outcome = Sim(
        SMALL + "--accessTrace=link.json --backboneTrace=link.json --abr=bba --network=backbone");
    EXPECT_TRUE(Contains(outcome.err, "link.json: its latencies of 75 to 150 ms are not used"));
    EXPECT_FALSE(Contains(outcome.err, "no effect"));
}

TEST_F(AdaptiveFiles, AreRefusedWithTheLineAndTheCause)
{
    const std::vector<std::pair<std::string, std::string>> ladders{
        {"{\n\"a\": 1\n\"b\": 2}", "f:3: bad JSON: expected ',' or '}', but found '\"b\": 2}'"},
        {"{\"a\": [1,\n2,]}", "f:2: bad JSON: expected a value"},
        {"{\"a\": [1,\n2\n\n", "f:2: bad JSON: expected ',' or ']', but the file ends"},
        {"{'a': 1}", "f:1: bad JSON: expected a name in double quotes"},
        {"{\"a\": \"b\n\"}", "f:1: bad JSON: a string is not closed"},
        {"{\"a\": 1,\n\"a\": 2}", "f:2: bad JSON: the name 'a' is given twice"},
        {"{\"a\": 1e999}", "f:1: bad JSON: a number is out of range"},
        {MOVIE + "\n]", "f:4: bad JSON: expected the end of the file"},
        {std::string(33, '['),
         "f:1: bad JSON: lists and objects are nested deeper than the limit of 32"},
        {std::string(32, '[') + std::string(32, ']'),
         "f:1: expected an object with the member \"segment_duration_ms\""},
        {MOVIE.substr(0, MOVIE.rfind(',')) + "]]}", "f:3: the chunk has 1 sizes, for 2 rates"},
        {MOVIE.substr(0, MOVIE.rfind(',')) + ",\"8\"]]}", "f:3: a size must be a number"},
        {LINK, "f:1: this is a link, and not a movie; give it to --accessTrace"},
        {"100000,200000\n1,2\n", "f:1: the first row or column of numbers does not"},
        {"100kbps,720p\n50000,2\n", "f:1: the heading '720p' is not"},
        {"100kbps,200kbps\n400000,800000\n",
         "has a mean of 800 kbit/s in chunks of 4 s; sizes must be bytes"},
        {R"({"segment_duration_ms": 4000, "bitrates_kbps": [300], "segment_sizes_bits": [[150000]]})",
         "sizes must be bits"},
        {"time,100kbps\n0,25000\n2,25000\n", "f:1: the heading 'time' is not"},
        {"100kbps,duration\n50000,4\n25000,0\n50000,4\n", "f:3: a chunk needs a duration above 0"},
        {"100kbps,200kbps\n50000,0\n", "f:2: a chunk needs a size above 0"},
        {"100kbps\n", "the file has no chunks"}};
    for (const auto& [text, message] : ladders)
    {
        Write("f", text);
        EXPECT_TRUE(Contains(GetError([this] { ReadLadder(m_folder / "f"); }), message));
    }
    const std::vector<std::pair<std::string, std::string>> links{
        {MOVIE, "f:1: this is a movie, and not a link"},
        {"[\n{\"duration_ms\": 5}]", "f:2: expected an object with the member \"bandwidth_kbps\""},
        {"[{\"duration_ms\": 5,\n\"bandwidth_kbps\": -1}]",
         "f:2: bandwidth_kbps must be a number from 0"},
        {R"([{"duration_ms": 5, "bandwidth_kbps": 0}])", "f:1: no period has a rate"},
        {"[]", "f:1: a link file in JSON must be a list that is not empty"}};
    for (const auto& [text, message] : links)
    {
        Write("f", text);
        EXPECT_TRUE(Contains(GetError([this] { ReadLinkTrace(m_folder / "f"); }), message));
    }
}

TEST(Json, SurvivesRandomDamage)
{
    const std::string letters = "0123456789,:.-e\"\\\n []{}\xFF";
    std::mt19937 random(5);
    int accepted = 0;
    for (int i = 0; i < 3000; ++i)
    {
        const std::string& sound = i % 2 == 0 ? MOVIE : LINK;
        std::vector<uint8_t> bytes(sound.begin(), sound.end());
        bytes[random() % bytes.size()] = letters[random() % letters.size()];
        bytes.resize(i % 10 == 0 ? random() % bytes.size() : bytes.size());
        accepted += CheckJson(bytes.data(), bytes.size());
    }
    EXPECT_GT(accepted, 0);
    EXPECT_LT(accepted, 3000);
}

using AdaptiveProgram = ProgramTest;

TEST_F(AdaptiveProgram, RefusesWhatHasNoMeaning)
{
    Write("movie.json", MOVIE);
    ExpectRefusal("--abr=bola", "--abr needs encodings");
    ExpectRefusal("--chunk=2s", "--chunk needs encodings");
    ExpectRefusal(SMALL + "--abr=bolo", "known: bba, bola, bola-finite, dynamic, mpc, throughput");
    ExpectRefusal(SMALL + "--abr=bola --network=ideal", "the ideal network has none");
    ExpectRefusal(SMALL + "--abr=bola --sharing=threshold", "--sharing=threshold needs streams");
    ExpectRefusal(SMALL + "--abr=bola --buffer=srb", "--buffer=srb needs streams");
    ExpectRefusal(SMALL + "--abr=bola --fixedClients=10", "leaves none of the 10");
    ExpectRefusal(SMALL + "--abr=bola --maxBuffer=3s", "does not hold a chunk of 4 s");
    ExpectRefusal(SMALL + "--chunk=10ms", "--chunk: a chunk of 0.01 s is not");
    ExpectRefusal(SMALL + "--segmentSizes=movie.json", "cannot go together");
    ExpectRefusal("--ladder=300,750", "--ladder: a rate of 300 bit/s is not");
    ExpectRefusal("--ladder=300kbps,0.3Mbps", "is given twice");
    ExpectRefusal("--ladder=300kbps,75okbps", "--ladder: '75okbps'");
    ExpectRefusal("--ladder=4k.json", "4k.json: cannot open it");
    ExpectRefusal("--ladder=movie.json --chunk=4s",
                  "its chunks are 2 s long, and --chunk says 4 s");
    Write("short.csv", "100kbps\n25000\n");
    EXPECT_TRUE(Contains(Sim("--ladder=short.csv --network=ideal").err,
                         "has a mean of 50 kbit/s in chunks of 4 s"));
    EXPECT_TRUE(Contains(Sim(SMALL + "--maxBuffer=9s").err, "--maxBuffer has no effect"));
    EXPECT_TRUE(Contains(Sim(SMALL + "--abr=bba --startup=9s").err, "--startup has no effect"));
}

TEST_F(AdaptiveProgram, WritesTheColumnsAndTheReport)
{
    // On an ample link, throughput takes the top from the second chunk on. The second host is
    // fixed.
    Write("log.csv", "time,object,duration,client\n0,a,12,x\n1,a,12,y\n");
    Sim("--trace=log.csv --ladder=100kbps,300kbps --abr=throughput --fixedClients=1 "
        "--sharing=greedy --out=o");
    const std::vector<CsvRow> sessions = ReadCsv("o/sessions.csv");
    EXPECT_EQ(sessions.at(0).at("object"), "a@300kbps");
    EXPECT_EQ(sessions.at(1).at("object"), "a");
    const CsvRow expected{{"bitrate_mean_bps", "233333.333333"},
                          {"switch_count", "1"},
                          {"qoe_mean", "0.2"}};
    for (const auto& [column, value] : expected)
    {
        EXPECT_EQ(sessions.at(0).at(column), "");
        EXPECT_EQ(sessions.at(1).at(column), value);
        EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at(column), value);
    }
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).count("offline_bound"), 0U);
    EXPECT_TRUE(Contains(Read("o/report.html"), "Of the longest viewings of “a”"));
    EXPECT_TRUE(Contains(Read("o/plots/encodings.dat"), "66.66"));
    EXPECT_TRUE(Contains(Read("o/plots/adaptation.dat"), " 0.3"));
    EXPECT_TRUE(Contains(Read("o/plots/buffer.dat"), " 4"));
}

TEST_F(AdaptiveProgram, RepeatsARunFromItsFiles)
{
    Write("movie.json", MOVIE);
    Sim("--sessions=6 --packetSize=8000 --ladder=movie.json --abr=mpc --out=a "
        "--saveTrace=saved.csv");
    EXPECT_TRUE(Contains(Read("a/config.txt"), "\nclientTransport=tcp\n"));
    EXPECT_EQ(Shell("mkdir far && cd far && sim --config=../a/config.txt --out=../b").status, 0);
    EXPECT_EQ(Read("b/sessions.csv"), Read("a/sessions.csv"));
    Sim("--sessions=6 --network=ideal --saveTrace=plain.csv");
    EXPECT_EQ(Read("saved.csv"), Read("plain.csv"));
    Write("movie.json", MOVIE + '\n');
    ExpectRefusal("--config=a/config.txt", "movie.json has changed since");
}

TEST_F(AdaptiveProgram, MovesToTcpWhereverARuleComesIn)
{
    Sim(SMALL + "--out=fixed");
    Sim(SMALL + "--abr=bba --out=plain");
    Sim("--config=fixed/config.txt --abr=bba --out=later");
    EXPECT_EQ(Read("later/summary.csv"), Read("plain/summary.csv"));
    Sim(SMALL + "--sweep=abr=none,bba --out=sweep --printJobs=parallel");
    for (const auto& [job, single] :
         std::map<std::string, std::string>{{"1", "fixed"}, {"2", "plain"}})
    {
        Sim("--config=sweep/config.txt --out=sweep --job=" + job);
        EXPECT_EQ(ReadCsv("sweep/jobs/" + job + ".csv").at(0).at("packets"),
                  ReadCsv(single + "/summary.csv").at(0).at("packets"));
    }
}

TEST_F(AdaptiveProgram, FindsAUsersRuleByName)
{
    // It climbs once it holds 12.5 s, which is after four chunks: 100 four times, 200, then 400.
    Write("log.csv", "time,object,duration\n0,a,24\n");
    const Outcome outcome =
        Shell(PROGRAM_FOLDER "/streaming-own-rule --trace=log.csv --ladder=100kbps,200kbps,400kbps "
                             "--abr=one-step --out=o");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_NEAR(std::stod(ReadCsv("o/summary.csv").at(0).at("bitrate_mean_bps")), 1e6 / 6, 1e-3);
}

TEST_F(AdaptiveProgram, LogsEachRulesChoices)
{
    for (const std::string& rule : RULES)
    {
        const std::string type = FindScheme(AdaptationPolicy::GetTypeId(), rule).GetName();
        const std::string component = "Streaming" + type.substr(type.rfind(':') + 1);
        EXPECT_TRUE(Contains(Shell("NS_LOG='" + component + "=level_info|prefix_func' sim " +
                                   SMALL + "--abr=" + rule)
                                 .err,
                             component + ':'));
        EXPECT_TRUE(Contains(ReadTextFile(SOURCE_FOLDER "/doc/adaptive.rst"), "``" + rule + "``"));
    }
}

} // namespace ns3::streaming::test
