// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"

namespace ns3::streaming::test
{

using Flags = ProgramTest;

TEST_F(Flags, TakeTheUsualSpellings)
{
    const std::string run = "--sessions=3 ";
    EXPECT_EQ(Sim(run + "--backbone=8Mbit/s --access=8mbps --cacheSize=10 GB --cache=LRU --loss=1% "
                        "--transport=UDP --topology=Star")
                  .out,
              Sim(run + "--backbone=8Mbps --access=8Mbps --cacheSize=10GB --cache=lru --loss=0.01 "
                        "--transport=udp --topology=star")
                  .out);
    EXPECT_EQ(Sim("--version").out.rfind("streaming-proxy 0.", 0), 0U);
}

TEST_F(Flags, SayWhatOverridesThemOrHowTheyAreRead)
{
    const std::vector<std::pair<std::string, std::string>> cases{
        {"--ns3::PointToPointNetDevice::DataRate=1Mbps", "is overridden by --backbone, --access"},
        {"--ns3::TcpSocket::SegmentSize=500", "is overridden by --packetSize"},
        {"--ns3::PointToPointChannel::Delay=1ms", "is overridden by --backboneDelay"},
        {"--ns3::TcpVegas::Alpha=3", "this run has no ns3::TcpVegas"},
        {"--ns3::RedQueueDisc::MinTh=3", "this run has no ns3::RedQueueDisc"},
        {"--ns3::TcpSocket::InitialCwnd=2 --network=ideal", "has no effect"},
        {"--minRate=100kbps --bitrate=200kbps", "--minRate is overridden by --bitrate"},
        {"--ns3::streaming::ProxyApplication::StopTime=1s", "--ns3::Application::StopTime sets it"},
        {"--tcpWindow=1000", "--tcpWindow is raised from 1000 to 5"},
        {"--backboneDelay=20", "--backboneDelay is taken as 20 s; for milliseconds, write 20ms"},
    };
    for (const auto& [flags, warning] : cases)
    {
        EXPECT_TRUE(Contains(Sim("--sessions=1 " + flags).err, warning));
    }
    ExpectRefusal("--ns3::PointToPointNetDevice::TxQueue=x", "names no kind of ns3::Queue");
    ExpectRefusal("--ns3::UdpSocket::RcvBufSize=1024", "has no room for a packet");
    EXPECT_FALSE(Contains(Sim("--sessions=1 --ns3::TcpSocket::InitialCwnd=2 --tcp=vegas "
                              "--ns3::TcpVegas::Alpha=3 --tcpWindow=64KB --backboneDelay=0.02")
                              .err,
                          "warning"));
}

TEST_F(Flags, ASlurmArrayHasAtMostAThousandTasks)
{
    Sim("--network=ideal --sessions=1 --runs=2500 --out=o --printJobs=slurm >array.sh");
    EXPECT_TRUE(Contains(Read("array.sh"), "#SBATCH --array=1-1000\n"));
    Shell("for i in 500 501; do SLURM_ARRAY_TASK_ID=$i sh array.sh; done");
    EXPECT_EQ(Shell("ls o/jobs | sed -n 's/.csv$//p' | sort -n | xargs").out,
              "500 501 1500 1501 2500\n");
}

using Report = ProgramTest;

TEST_F(Report, OpensWithWhatWasRunAndShowsEachStalledViewing)
{
    // Only the two objects of 8 Mbit/s are too fast for the backbone.
    std::string trace = "time,object,duration,bitrate_kbps\n";
    for (int i = 0; i < 200; ++i)
    {
        trace += std::to_string(20 * i) + ',' + std::to_string(i) + ",4," +
                 (i == 10 || i == 60 ? "8000\n" : "20\n");
    }
    Write("t.csv", trace);
    const std::string out =
        Sim("--trace=t.csv --backbone=2Mbps --cache=none --prefetch=on-demand --clients=10 --out=o")
            .out;
    const std::string page = Read("o/report.html");
    // 198 objects of 10 kB, and two of 4 MB.
    for (const char* phrase : {"9.98 MB: 100% from the origin", "2 of 200 viewings stalled"})
    {
        EXPECT_TRUE(Contains(out, phrase));
        EXPECT_LT(page.find(phrase), page.find("<svg"));
    }
    EXPECT_TRUE(Contains(page,
                         "defaults: <code>--backbone=2Mbps</code> <code>--cache=none</code> "
                         "<code>--prefetch=on-demand</code> <code>--trace=t.csv</code></p>"));
    EXPECT_TRUE(Contains(page, "<td>viewed_bytes</td><td>9.98 MB</td>"));
    EXPECT_EQ(Shell("grep . o/plots/stalls.dat | cut -d' ' -f1 | sort -n | xargs").out,
              "3.333333 20\n");
    Sim("--trace=t.csv --sessions=1 --out=o");
    EXPECT_FALSE(std::filesystem::exists(m_folder / "o/plots/stalls.dat"));
}

TEST_F(Report, OfAUsersOwnProgramNamesItsSchemes)
{
    Simulation run(MakeArrivals(10, 1e5, {0}));
    run.helper.SetCache("prefix");
    run.Run();
    run.helper.GetMetrics()->Write(m_folder / "o", {{"own", UNLIMITED}, {"lead", -1.5}});
    EXPECT_TRUE(Contains(Read("o/report.html"), "<td>own</td><td>inf</td>"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "<td>lead</td><td>-1.5</td>"));
    EXPECT_TRUE(Contains(Read("o/report.html"), "Cache=ns3::streaming::PrefixCache"));
}

} // namespace ns3::streaming::test
