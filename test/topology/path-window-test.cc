// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"

namespace ns3::streaming::test
{

/// An origin that sends 30 MB as fast as it can, over a stock link of 20 Mbit/s and 40 ms both
/// ways.
class FittedWindows : public ::testing::Test
{
  protected:
    FittedWindows()
    {
        m_network.Link(0, 1, "1Gbps", 0.001);
        m_network.Link(1, 2, "20Mbps", 0.019);
        m_helper.SetCache("none");
        m_helper.SetPrefetch("eager");
    }

    ~FittedWindows() override
    {
        Simulator::Destroy();
    }

    /// @return when the last byte reached the proxy
    double Run()
    {
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        m_helper.InstallOrigin(m_network.nodes.Get(0));
        double last = 0;
        Listen<const MediaEvent&>(
            m_helper.InstallProxy(m_network.nodes.Get(2), m_network.GetAddress(0, 0)),
            "Fetch",
            [&last](const MediaEvent&) { last = Simulator::Now().GetSeconds(); });
        m_helper.AttachClients(m_network.nodes.Get(2));
        Simulator::Run();
        return last;
    }

    uint64_t CountDrops() const
    {
        uint64_t drops = 0;
        for (const LinkSummary& link : m_helper.GetMetrics()->GetLinks())
        {
            drops += link.drops.value_or(0);
        }
        return drops;
    }

    void SetAt(double time,
               Ptr<Object> object,
               const std::string& name,
               const std::string& value) const
    {
        Simulator::Schedule(Seconds(time), Callback<void>([=] {
                                object->SetAttribute(name, StringValue(value));
                            }));
    }

    /// What the link needs for the media and its 5% of headers.
    static constexpr double SECONDS = 30 * 8 * 1.05 / 20;

    StockNetwork m_network{3};
    StreamingHelper m_helper{MakeArrivals(240, 1e6, {0})};
};

TEST_F(FittedWindows, FillTheLinkAndNotItsQueue)
{
    EXPECT_NEAR(Run(), SECONDS, 0.5);
    EXPECT_EQ(CountDrops(), 0U);
}

TEST_F(FittedWindows, GiveWayToASmallerOneThatIsSet)
{
    m_helper.SetOriginAttribute("TcpWindow", UintegerValue(75'000));
    EXPECT_NEAR(Run(), 30e6 * 1.02 / 75'000 * 0.041, 1);
}

TEST_F(FittedWindows, GiveWayToALargerOneThatIsSet)
{
    m_helper.SetOriginAttribute("TcpWindow", UintegerValue(4 << 20));
    Run();
    EXPECT_GT(CountDrops(), 0U);
}

TEST_F(FittedWindows, FollowARateThatRises)
{
    // The first window would carry 42 Mbit/s, and so need 5.5 s for what is left after one.
    SetAt(1, m_network.links[1].Get(0), "DataRate", "200Mbps");

    EXPECT_LT(Run(), 5.5);
}

TEST_F(FittedWindows, FollowARoundTripThatGrows)
{
    // The first window would carry 8.4 Mbit/s over 200 ms, and so need 29 s.
    SetAt(1, m_network.links[1].Get(0)->GetChannel(), "Delay", "99ms");
    EXPECT_LT(Run(), 22);
}

} // namespace ns3::streaming::test
