// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/network/congestion-window.h"
#include "../support/contest.h"
#include "../support/network.h"

namespace ns3::streaming::test
{

using Fairness = ::testing::TestWithParam<std::tuple<bool, uint32_t, std::string>>;

TEST_P(Fairness, SLOW_GivesTheUdpConnectionAboutWhatATcpFlowGets)
{
    const auto [fqCoDel, queue, tcp] = GetParam();
    // In the deep drop-tail queue one cycle of Reno's window takes over a minute.
    const double seconds = !fqCoDel && queue == 500 ? 600 : 150;
    const Contest::Result result = Contest{fqCoDel, queue, 0.04, 2, tcp}.Run(seconds);
    EXPECT_GE(result.share, 0.8);
    EXPECT_LE(result.share, 1.5);
    EXPECT_LT(result.control, 0.05);
}

INSTANTIATE_TEST_SUITE_P(,
                         Fairness,
                         ::testing::Combine(::testing::Bool(),
                                            ::testing::Values(20, 100, 500),
                                            ::testing::Values("ns3::streaming::RfcCubic",
                                                              "ns3::TcpLinuxReno")));

TEST(CongestionWindow, IsRenosBesideRenoAndElseCubics)
{
    // Slow start adds a packet for each. Reno then halves the window, and CUBIC keeps 70%.
    for (const auto& [tcp, left] : std::map<std::string, uint32_t>{{"ns3::TcpLinuxReno", 50},
                                                                   {"ns3::TcpCubic", 70},
                                                                   {"ns3::TcpBbr", 70}})
    {
        Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue(tcp));
        CongestionWindow window(StockNetwork(1).nodes.Get(0));
        window.Grow(90);
        EXPECT_EQ(window.Get(), 100U) << tcp;
        window.OnLoss(200);
        EXPECT_EQ(window.Get(), left) << tcp;
        EXPECT_FALSE(window.IsRecent(199));
        window.OnSilence(300);
        EXPECT_EQ(window.Get(), 2U);
        EXPECT_TRUE(window.IsInSlowStart());
        Simulator::Destroy();
    }
    Config::Reset();
}

TEST(CongestionWindow, OfLargePacketsKeepsALinkFull)
{
    // At half the bit rate, 100 s take 200 s to come.
    for (const char* tcp : {"ns3::TcpCubic", "ns3::TcpLinuxReno"})
    {
        Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue(tcp));
        Simulation run(MakeArrivals(100, 40e6, {0}));
        run.options.backboneOnly = true;
        run.options.backboneRate = 20e6;
        run.options.packetSize = 60'000;
        run.Use("none", "eager");
        run.SetProxy("Transport", "udp");
        run.Run();
        EXPECT_NEAR(run.viewings.at(0).end, 200, 4) << tcp;
    }
    Config::Reset();
}

TEST(ControlPackets, AreUnderATwentiethOfAllOnAmpleAndOnFullLinks)
{
    for (double access : {100e6, 0.8e6})
    {
        Simulation run(MakeArrivals(60, 1e6, {0}));
        run.options.accessRate = access;
        run.Build();
        double control = 0;
        double all = 0;
        for (uint32_t end = 0; end < 2; ++end)
        {
            Listen<Ptr<const Packet>>(run.topology->GetLinks()[2].Get(end),
                                      "PhyTxEnd",
                                      [&](Ptr<const Packet> packet) {
                                          control += Unwrap(*packet).message.type != Message::MEDIA;
                                          ++all;
                                      });
        }
        run.Run();
        EXPECT_LT(control / all, 0.05) << access;
    }
}

TEST(TcpWindow, GrowsPastItsThirtyTwoBitsWithoutStopping)
{
    // It begins where 4 GB without a loss would bring it. At so slow a pace each packet is
    // acknowledged alone, so the window would wrap to less than one with nothing on its way.
    StreamingHeader header;
    header.message.type = Message::MEDIA;
    const uint32_t most =
        std::numeric_limits<uint32_t>::max() / (1400 + header.GetSerializedSize());
    Config::SetDefault("ns3::TcpSocket::InitialCwnd", UintegerValue(most - 20));
    Simulation run(MakeArrivals(60, 16e3, {0}));
    run.Use("none", "on-demand");
    run.SetProxy("Transport", "tcp");
    EXPECT_EQ(run.Run().stallSeconds, 0);
    run.ExpectClean();
    Config::Reset();
}

} // namespace ns3::streaming::test
