// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/common/ns3-versions.h"
#include "../../model/network/rfc-cubic.h"
#include "../support/simulation.h"

#include "ns3/internet-module.h"

namespace ns3::streaming::test
{

namespace
{

/// A sender whose every segment is acknowledged a round trip later, evenly spread.
class Cubic : public ::testing::Test
{
  protected:
    static constexpr uint32_t SEGMENT = 1000;

    ~Cubic() override
    {
        Simulator::Destroy();
    }

    /// Begins just after a loss at this window, in a socket that was accepted.
    void LoseAt(uint32_t window, double roundTrip)
    {
        m_roundTrip = roundTrip;
        m_state->m_segmentSize = SEGMENT;
        m_state->m_cWnd = window * SEGMENT;
        m_state->m_cWnd = m_state->m_ssThresh = m_cubic->GetSsThresh(m_state, window * SEGMENT);
    }

    /// @param used the share of the window that is in flight
    /// @return the window after so many seconds more
    double Run(double seconds, double used = 1)
    {
        const Time end = Simulator::Now() + Seconds(seconds);
        if (used < 1)
        {
            m_state->m_lastAckedSeq = m_state->m_highTxMark;
        }
        while (Simulator::Now() < end)
        {
            const double flight = used * m_state->GetCwndInSegments();
            Simulator::Stop(Seconds(m_roundTrip / flight));
            Simulator::Run();
            m_state->m_lastAckedSeq += SEGMENT;
            m_state->m_highTxMark =
                m_state->m_lastAckedSeq + static_cast<int32_t>((flight - 1) * SEGMENT);
            SetWindowLimited(*m_state, 0);
            m_cubic->PktsAcked(m_state, 1, Seconds(m_roundTrip));
            m_cubic->IncreaseWindow(m_state, 1);
        }
        return m_state->GetCwndInSegments();
    }

    const Ptr<TcpCongestionOps> m_cubic{CreateObject<RfcCubic>()->Fork()};
    const Ptr<TcpSocketState> m_state{CreateObject<TcpSocketState>()};
    double m_roundTrip{0};
};

} // namespace

TEST_F(Cubic, FollowsItsCurveOnALongRoundTrip)
{
    // 0.4 (t - K)^3 + 1000, where K is the cube root of 300 / 0.4. It aims a round trip ahead, and
    // takes about one to get there.
    LoseAt(1000, 0.2);
    const double k = std::cbrt(750);
    EXPECT_NEAR(Run(k / 2), 1000 - 300.0 / 8, 3);
    EXPECT_NEAR(Run(k / 2), 1000, 1);
    EXPECT_NEAR(Run(k / 2), 1000 + 300.0 / 8, 3);
}

TEST_F(Cubic, GrowsLikeRenoOnAShortOne)
{
    // From 70, by 3 * 0.3 / 1.7 a round trip, which takes 57 to regain 100; then by one.
    // Only whole segments are sent, which leaves it up to one short, and slows it by half a
    // percent.
    LoseAt(100, 0.01);
    EXPECT_NEAR(Run(0.3), 70 + 30 * 9.0 / 17, 1);
    EXPECT_NEAR(Run(0.5), 100 + 80 - 30 * 17.0 / 9, 1.5);
}

TEST_F(Cubic, NeitherGrowsNorAgesWhileItsWindowIsNotInUse)
{
    LoseAt(1000, 0.2);
    const double k = std::cbrt(750);
    Run(k / 2);
    const double window = m_state->GetCwndInSegments();
    EXPECT_EQ(Run(20, 0.2), window);
    EXPECT_NEAR(Run(k / 2), 1000, 1);
}

TEST_F(Cubic, AimsLowerAfterALossBelowItsPlateau)
{
    // Fast convergence: the plateau is 85% of 800, and the window 560.
    LoseAt(1000, 0.2);
    LoseAt(800, 0.2);
    EXPECT_NEAR(Run(std::cbrt((680 - 560) / 0.4)), 680, 1);
}

TEST(Tcp, HasTimeStampsOnlyForTheAlgorithmsThatNeedThem)
{
    for (const std::string tcp : {"ns3::TcpCubic", "ns3::TcpLedbat", "ns3::TcpLp"})
    {
        Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue(tcp));
        Simulation run(MakeArrivals(5, 80e3, {0}));
        run.Build();
        bool stamped = false;
        Listen<Ptr<const Packet>>(run.topology->GetLinks()[0].Get(0),
                                  "PhyTxEnd",
                                  [&stamped](Ptr<const Packet> frame) {
                                      const Ptr<Packet> packet = frame->Copy();
                                      packet->RemoveAtStart(2 + 20); // PPP and IP
                                      TcpHeader header;
                                      packet->PeekHeader(header);
                                      stamped = header.HasOption(TcpOption::TS);
                                  });
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(stamped, tcp != "ns3::TcpCubic") << tcp;
    }
    Config::Reset();
}

TEST(Tcp, ConnectsOverARoundTripOfTenSeconds)
{
    for (const bool toClient : {false, true})
    {
        Simulation run(MakeArrivals(20, 16e3, {0}));
        (toClient ? run.options.accessDelay : run.options.backboneDelay) = 5;
        run.SetClient("Transport", "tcp");
        run.Run();
        run.ExpectClean();
    }
}

} // namespace ns3::streaming::test
