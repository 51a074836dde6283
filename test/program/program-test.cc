// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

namespace ns3::streaming::test
{

namespace
{

const std::string SMALL = " --sessions=15 --bitrate=100kbps ";

} // namespace

using Program = ProgramTest;

TEST_F(Program, GivesTheSameFilesForARunAndOthersForAnother)
{
    const std::string flags =
        SMALL + "--loss=0.01 --cache=lookahead --buffer=srb --sharing=optimal --topology=lan";
    Sim(flags + " --out=a");
    Sim(flags + " --out='b with spaces'");
    Sim(flags + " --out=c --RngRun=2");
    EXPECT_EQ(Shell("diff -r a 'b with spaces'").status, 0);
    for (const char* file : {"/summary.csv", "/sessions.csv", "/backbone.csv", "/config.txt"})
    {
        EXPECT_NE(Read(std::string("a") + file), Read(std::string("c") + file)) << file;
    }
}

TEST_F(Program, WritesFilesThatAgreeWithEachOther)
{
    Sim(SMALL + "--sharing=threshold --backbone=2Mbps --out=o");
    const CsvRow summary = ReadCsv("o/summary.csv").at(0);
    const auto sum = [this](const std::string& file, const std::string& column) {
        double total = 0;
        for (const CsvRow& row : ReadCsv(file))
        {
            total += std::stod(row.at(column));
        }
        return total;
    };
    for (const char* column : {"viewed_bytes",
                               "cache_bytes",
                               "buffer_bytes",
                               "shared_bytes",
                               "origin_bytes",
                               "stall_count"})
    {
        EXPECT_EQ(sum("o/sessions.csv", column), std::stod(summary.at(column))) << column;
    }
    EXPECT_NEAR(sum("o/backbone.csv", "media_bps") / 8, std::stod(summary.at("backbone_bytes")), 1);
    for (const CsvRow& row : ReadCsv("o/backbone.csv"))
    {
        EXPECT_EQ(row.at("capacity_bps"), "2000000");
        EXPECT_LE(std::stod(row.at("wire_bps")), 2e6 + 8 * 1500);
    }
}

TEST_F(Program, LeavesTheTimingColumnsEmptyOnTheIdealNetwork)
{
    Sim("--network=ideal --out=o");
    for (const char* column :
         {"startup_mean_s", "startup_p95_s", "jitter_byte_ratio", "stall_count", "stall_seconds"})
    {
        EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at(column), "");
    }
    EXPECT_EQ(ReadCsv("o/sessions.csv").at(0).at("startup_s"), "");
}

TEST_F(Program, RefusesAMistakeWithOneLineBeforeItRuns)
{
    Write("file", "");
    Write("bad.csv", "time,object,duration\n0,a,x\n");
    ExpectRefusal("--cache=best",
                  "--cache: unknown cache scheme 'best'; known: chunk-lfu, chunk-lru, exponential, "
                  "exponential-popularity, fine-grained");
    ExpectRefusal("--workload=tv", "known: abandon, demo");
    ExpectRefusal("--cacheSize=20", "--cacheSize: '20' is not a size");
    ExpectRefusal("--backbone=fast", "--backbone: 'fast' is not a rate");
    ExpectRefusal("--backbone=0", "--backbone: '0' is below");
    ExpectRefusal("--startup=-1s", "--startup: '-1s' is not a time");
    ExpectRefusal("--loss=2", "--loss: '2' is not from 0 to 1");
    ExpectRefusal("--packetSize=70000", "--packetSize: '70000' is out of range");
    ExpectRefusal("--transport=quic", "--transport: 'quic' is not one of tcp|udp");
    ExpectRefusal("--ns3::streaming::PrefixCache::Length=soon", "Length: 'soon' is not a time");
    ExpectRefusal("--colour=red", "unknown flag or attribute --colour");
    ExpectRefusal("--cache lazy", "--cache needs a value");
    ExpectRefusal("--trace=missing.csv", "missing.csv: cannot open it");
    ExpectRefusal("--trace=bad.csv --out=o", "bad.csv:2: duration 'x' is not a number");
    ExpectRefusal("--trace=bad.csv --skew=1", "--skew is for generated workloads");
    ExpectRefusal("--minLength=1h", "MinLength is above its MaxLength");
    ExpectRefusal("--warmup=1d", "--warmup: no viewing is left");
    ExpectRefusal("--workload=web --out=file/o", "file/o: cannot write to this folder");
    EXPECT_FALSE(std::filesystem::exists(m_folder / "o"));
}

TEST_F(Program, OverwritesNoFileOfTheUsers)
{
    const std::string log = "time,object,duration\n0,a,10\n";
    Write("sessions.csv", log);
    ExpectRefusal("--trace=sessions.csv --out=.", "would overwrite sessions.csv");
    ExpectRefusal("--saveTrace=sessions.csv", "is not a saved trace");
    ExpectRefusal("--saveTrace=o/summary.csv --out=o", "would overwrite o/summary.csv");
    Write("config.txt", "my notes\n");
    ExpectRefusal("--out=.", "config.txt is not ours");
    EXPECT_EQ(Read("sessions.csv"), log);
    for (int again = 0; again < 2; ++again)
    {
        Sim("--network=ideal --saveTrace=saved.csv --out=o");
    }
    ExpectRefusal("--trace=saved.csv --saveTrace=./saved.csv", "is an input");
}

TEST_F(Program, WarnsOfSettingsWithoutEffect)
{
    EXPECT_TRUE(Contains(Sim("--network=ideal --backbone=1Mbps").err, "--backbone has no effect"));
    const std::string length = "--network=ideal --ns3::streaming::PrefixCache::Length=5s";
    EXPECT_TRUE(Contains(Sim(length).err, "Length has no effect"));
    EXPECT_FALSE(Contains(Sim(length + " --cache=prefix").err, "warning: --"));
}

TEST_F(Program, ListsItsFlagsAndSchemes)
{
    const std::string help = Sim("--PrintHelp").out;
    for (const char* part : {"--cacheSize:", "revised-lazy", "--sweep:", "--driftTime:"})
    {
        EXPECT_TRUE(Contains(help, part));
    }
}

TEST_F(Program, SetsAttributesAlsoUnderASchemesOwnName)
{
    const std::string run = "--network=ideal --cache=hyper --ns3::streaming::";
    const std::string declared = Sim(run + "LazyCache::EvictActive=true").out;
    EXPECT_EQ(Sim(run + "HyperCache::EvictActive=true").out, declared);
    EXPECT_NE(Sim(run + "RevisedLazyCache::EvictActive=true").out, declared);
}

TEST_F(Program, RepeatsARunFromItsConfigInAnotherFolder)
{
    Shell("cp '" SOURCE_FOLDER "'/examples/data/*.csv . && mkdir elsewhere");
    Sim("--trace=trace.csv --sessions=4 --bitrate=100kbps --backboneTrace=link.csv "
        "--segmentSizes=segments.csv --segmentScale=object --loss=0.02 --RngRun=7 --cache=prefix "
        "--ns3::streaming::PrefixCache::Length=7s --ns3::TcpSocket::InitialCwnd=2 --out=a");
    EXPECT_EQ(Shell("cd elsewhere && sim --config=../a/config.txt --out=../b && diff -r ../a ../b")
                  .status,
              0);
    Shell("echo 999,news,90,1,x >>trace.csv");
    ExpectRefusal("--config=a/config.txt", "trace.csv has changed since");
    Write("future.txt", "format=2\n");
    ExpectRefusal("--config=future.txt", "future.txt:1: format 2 needs a later release");
}

TEST_F(Program, LetsFlagsOverrideAConfig)
{
    Sim("--network=ideal --cache=lru --out=a");
    EXPECT_EQ(Sim("--config=a/config.txt --workload=testbed").out,
              Sim("--network=ideal --cache=lru --workload=testbed").out);
}

TEST_F(Program, SavesAWorkloadThatRunsTheSameAsATrace)
{
    const std::string network = " --backbone=2Mbps --origins=2 --sharing=optimal ";
    Sim(SMALL + network +
        "--seekEvery=40s --pauseEvery=40s --minPathRatio=0.5 --maxPathRatio=2 --saveTrace=t.csv "
        "--out=a");
    Sim(network + "--trace=t.csv --out=b");
    EXPECT_EQ(Read("a/summary.csv"), Read("b/summary.csv"));
    EXPECT_EQ(Read("a/sessions.csv"), Read("b/sessions.csv"));
}

TEST_F(Program, EndsDespiteEndlessCompetingTraffic)
{
    const std::string flags = "--sessions=1 --maxLength=30s --backbone=800kbps --tcp=newreno ";
    Sim(flags + "--out=alone");
    Sim(flags + "--crossFlows=4 --out=crowded");
    EXPECT_EQ(ReadCsv("alone/summary.csv").at(0).at("stall_count"), "0");
    EXPECT_GT(std::stod(ReadCsv("crowded/summary.csv").at(0).at("stall_seconds")), 5);
}

TEST_F(Program, WarnsWhenAPacketHoldsMoreThanTheStartupBuffer)
{
    EXPECT_TRUE(Contains(Sim(SMALL + "--packetSize=60000").err, "holds up to 4.8 s of media"));
    EXPECT_FALSE(Contains(Sim(SMALL + "--packetSize=20000").err, "warning"));
}

TEST_F(Program, RunsAUsersOwnSchemeByName)
{
    // The second request admits, so only the third hits.
    Write("t.csv", "time,object,duration\n0,a,10\n20,a,10\n40,a,10\n");
    EXPECT_EQ(
        Shell("'" PROGRAM_FOLDER
              "/streaming-own-cache' --cache=second-chance --trace=t.csv --cacheSize=100% --out=o")
            .status,
        0);
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("cache_bytes"), "1250000");
    EXPECT_TRUE(Contains(Read("o/config.txt"), "SecondChanceCache::Requests=2\n"));
}

TEST_F(Program, ReportsWithInlinePlotsAndKeepsNamesAsText)
{
    Write("t.csv",
          "time,object,duration,client\n0,=<script>`touch hit`,20,=1+1\n5,=<script>`touch "
          "hit`,20,b\n");
    Sim("--trace=t.csv --cache=none --buffer=running --memorySize=100% --sharing=grace --out=o");
    const std::string page = Read("o/report.html");
    EXPECT_FALSE(Contains(page, "<script"));
    EXPECT_TRUE(Contains(page, "=&#60;script&#62;`touch hit`"));
    for (const char* plot : {"backbone", "startup", "sources", "cache", "objects", "diagram"})
    {
        const std::string svg = Read(std::string("o/plots/") + plot + ".svg");
        EXPECT_TRUE(Contains(page, svg.substr(svg.find("<svg")))) << plot;
        EXPECT_FALSE(Contains(Read(std::string("o/plots/") + plot + ".plt"), "`"));
    }
    EXPECT_EQ(ReadCsv("o/sessions.csv").at(0).at("object").substr(0, 2), "'=");
    EXPECT_EQ(ReadCsv("o/sessions.csv").at(0).at("client"), "'=1+1");
}

TEST_F(Program, ReportsTablesAndAHintWithoutGnuplot)
{
    const Outcome outcome = Shell("PATH=$PWD/bin sim --network=ideal --out=o");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(Contains(outcome.err, "gnuplot is missing"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "<td>byte_hit_ratio</td>"));
}

TEST_F(Program, CarriesClientsOverAnyTcpWithMulticastBesideIt)
{
    // Two viewers of 30 s at 1 Mbit/s share a stream. TCP acknowledges every second packet, but
    // none of those that are multicast.
    Write("t.csv", "time,object,duration\n0,a,30\n5,a,30\n");
    const auto run = [this](const std::string& flags) {
        Sim("--trace=t.csv --cache=none --sharing=grace --transport=udp --out=o " + flags);
        const CsvRow summary = ReadCsv("o/summary.csv").at(0);
        EXPECT_EQ(summary.at("stall_count"), "0") << flags;
        EXPECT_NEAR(std::stod(summary.at("access_bytes")) / 125e3, 30 + 5 + 2.1, 0.3) << flags;
        return std::stod(summary.at("packets"));
    };
    const double udp = run("");
    // Each viewer gets 7.1 s by unicast, over two links.
    const double acknowledgements = 2 * 7.1 * 125e3 / 1400 / 2 * 2;
    for (const char* tcp : {"cubic", "bbr", "vegas"})
    {
        EXPECT_NEAR(run("--clientTransport=tcp --tcp=" + std::string(tcp)) - udp,
                    acknowledgements,
                    0.2 * acknowledgements)
            << tcp;
    }
}

TEST_F(Program, KeepsBbrFromTakingTheBitRateForThePathsRate)
{
    Write("t.csv", "time,object,duration\n0,a,30\n5,a,30\n");
    Sim("--trace=t.csv --cache=none --prefetch=on-demand --tcp=bbr --clientTransport=tcp --out=o");
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("stall_count"), "0");
}

TEST_F(Program, ReadsWhatFormat1Stored)
{
    // One viewer plays 10 s, pauses, and plays 5 s from the middle; another plays all 60 s.
    const Outcome outcome =
        Sim("--config='" SOURCE_FOLDER "/test/program/format-1/config.txt' --trace='" SOURCE_FOLDER
            "/test/program/format-1/trace.csv' --out=o");
    EXPECT_TRUE(Contains(outcome.err, "is from streaming-proxy 0.1.0"));
    const CsvRow summary = ReadCsv("o/summary.csv").at(0);
    EXPECT_EQ(summary.at("viewed_bytes"), "75000");
    EXPECT_EQ(summary.at("catalog_bytes"), "100000");
}

} // namespace ns3::streaming::test
