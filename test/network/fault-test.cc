// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include "ns3/error-model.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/node-list.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"

#include <random>

namespace ns3::streaming::test
{

namespace
{

/// Loses 5% of the packets, and delivers another 5% late and another 5% twice.
class Mangler : public ErrorModel
{
  public:
    Mangler(PointToPointNetDevice* device, unsigned seed)
        : m_device(device),
          m_random(seed)
    {
    }

  private:
    bool DoCorrupt(Ptr<Packet> packet) override
    {
        const unsigned fate = m_redelivering ? 100 : m_random() % 100;
        if (fate >= 5 && fate < 15)
        {
            Simulator::Schedule(MilliSeconds(1 + m_random() % 40),
                                &Mangler::Redeliver,
                                this,
                                packet->Copy());
        }
        return fate < 10;
    }

    void Redeliver(Ptr<Packet> packet)
    {
        m_redelivering = true;
        m_device->Receive(packet);
        m_redelivering = false;
    }

    void DoReset() override
    {
    }

    PointToPointNetDevice* m_device;
    std::mt19937 m_random;
    bool m_redelivering{false};
};

/// @return a place that holds the time of the latest transmission on any link
std::shared_ptr<double>
WatchLastPacket(const Simulation& run)
{
    auto last = std::make_shared<double>(0);
    for (const NetDeviceContainer& link : run.topology->GetLinks())
    {
        for (uint32_t end = 0; end < 2; ++end)
        {
            Listen<Ptr<const Packet>>(link.Get(end), "PhyTxEnd", [last](Ptr<const Packet>) {
                *last = Simulator::Now().GetSeconds();
            });
        }
    }
    return last;
}

} // namespace

class Faults : public ::testing::TestWithParam<std::string>
{
  protected:
    /// Three viewers of one long object, who share a stream.
    void SetUp() override
    {
        m_run.Use("none", "on-demand", "none", "grace");
        m_run.SetProxy("Transport", GetParam());
    }

    /// Expects all viewings to fail at `end`, and silence soon after.
    void ExpectAllFail(double end)
    {
        const auto lastPacket = WatchLastPacket(m_run);
        EXPECT_EQ(m_run.Run().sessionsFailed, 3U);
        for (const ViewingRecord& viewing : m_run.viewings)
        {
            EXPECT_EQ(viewing.outcome, ViewingRecord::FAILED);
            EXPECT_LE(viewing.end, end + 1);
            EXPECT_GE(viewing.end, end - 31); // the last sign of life may be a ping before
        }
        // TCP takes minutes to give up its retransmissions.
        EXPECT_LT(*lastPacket, GetParam() == "tcp" ? 1200 : end + 130);
        EXPECT_EQ(m_run.applications.proxy->GetActivity().streams, 0U);
        for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
        {
            EXPECT_EQ(MulticastRouting::Install(*node)->GetGroupCount(), 0U);
        }
    }

    Simulation m_run{MakeArrivals(600, 40e3, {0, 5, 10})};
};

TEST_P(Faults, PlayResumesAfterABackboneOutage)
{
    m_run.Build();
    m_run.Cut(0, 50, 80);
    m_run.Run();
    m_run.ExpectClean();
    // TCP's timer has backed off to a minute at worst.
    EXPECT_GT(m_run.viewings[0].stallSeconds, 27);
    EXPECT_LT(m_run.viewings[0].stallSeconds, GetParam() == "tcp" ? 65 : 33);
}

TEST_P(Faults, PlayResumesAfterAnAccessOutage)
{
    m_run.Build();
    m_run.Cut(2, 50, 80);
    m_run.Run();
    m_run.ExpectClean();
    EXPECT_NEAR(m_run.viewings[0].stallSeconds, 30, 3);
    EXPECT_EQ(m_run.viewings[1].stallCount, 0U);
}

TEST_P(Faults, PlayBeginsThoughTheOriginsFirstAnswerIsLost)
{
    m_run.Build();
    m_run.Cut(0, 0.03, 1);
    m_run.Run();
    m_run.ExpectClean();
    // TCP sends its SYN again after 3 s.
    EXPECT_LT(m_run.viewings[0].startup, 4);
}

TEST_P(Faults, ViewingsFailWhenTheOriginStops)
{
    m_run.Build();
    m_run.applications.origins[0]->SetStopTime(Seconds(50));
    ExpectAllFail(50 + 120);
}

TEST_P(Faults, ViewingsFailWhenTheProxyStops)
{
    m_run.Build();
    m_run.applications.proxy->SetStopTime(Seconds(50));
    ExpectAllFail(50 + 120);
    EXPECT_EQ(m_run.applications.origins[0]->GetTransferCount(), 0U);
}

TEST_P(Faults, ViewingsFailWhenTheBackboneIsCutForGood)
{
    m_run.Build();
    m_run.Cut(0, 50);
    ExpectAllFail(50 + 120);
}

TEST_P(Faults, StreamsStopWhenTheHostsVanish)
{
    m_run.Build();
    for (std::size_t link : {2, 3, 4})
    {
        m_run.Cut(link, 50);
    }
    ExpectAllFail(50 + 120);
    EXPECT_LT(m_run.summary.backboneBytes, (50 + 120 + 20) * 5000U);
}

TEST_P(Faults, TheOthersPlayOnWhenAClientStops)
{
    m_run.Build();
    m_run.applications.clients[0]->SetStopTime(Seconds(50));
    EXPECT_EQ(m_run.Run().sessionsFailed, 1U);
    EXPECT_EQ(m_run.summary.stallCount, 0);
    EXPECT_EQ(m_run.viewings[2].viewedBytes, 3'000'000U);
    EXPECT_EQ(m_run.applications.proxy->GetActivity().sessions, 0U);
}

TEST_P(Faults, AnObjectThatTheOriginLacksGetsAnErrorReply)
{
    m_run.Build();
    m_run.applications.origins[0]->SetAttribute("Catalog", PointerValue(CreateObject<Catalog>()));
    EXPECT_EQ(m_run.Run().sessionsFailed, 3U);
    EXPECT_LT(m_run.viewings[0].end, 0.2);
}

TEST_P(Faults, AnObjectThatTheProxyLacksGetsAnErrorReply)
{
    m_run.Build();
    m_run.applications.proxy->SetAttribute("Catalog", PointerValue(CreateObject<Catalog>()));
    EXPECT_EQ(m_run.Run().sessionsFailed, 3U);
    EXPECT_LT(m_run.viewings[0].end, 0.02);
}

TEST_P(Faults, TruncatedAndForeignPacketsAreCountedAndDropped)
{
    m_run.Build();
    const Ptr<Node> proxy = m_run.topology->GetProxy();
    int malformed = 0;
    for (const Ptr<Object>& target :
         std::vector<Ptr<Object>>{m_run.applications.proxy, MulticastRouting::Install(proxy)})
    {
        Listen<Ptr<const Packet>>(target, "Malformed", [&malformed](Ptr<const Packet>) {
            ++malformed;
        });
    }
    Simulator::Schedule(
        Seconds(20),
        Callback<void>([this] {
            StreamingHeader header;
            header.datagram.flags =
                DatagramFields::CONNECTED | DatagramFields::SEQUENCED | DatagramFields::FROM_OPENER;
            header.message = Message::Make(Message::MEDIA, 1, 1, {0, 100});
            const Ptr<Packet> whole = header.ToPacket();
            const Ptr<Node> host = m_run.topology->GetHosts().Get(0);
            const Ipv4Address address = m_run.topology->GetAddress(1, 0);
            const Ptr<Socket> udp = Socket::CreateSocket(host, UdpSocketFactory::GetTypeId());
            for (uint16_t port : {5540, 5541})
            {
                for (const Ptr<Packet>& packet : {Create<Packet>(),
                                                  Create<Packet>(500),
                                                  whole->CreateFragment(0, 10),
                                                  whole->CreateFragment(0, whole->GetSize() - 1)})
                {
                    udp->SendTo(packet->Copy(), 0, InetSocketAddress(address, port));
                }
            }
            const Ptr<Socket> tcp = Socket::CreateSocket(host, TcpSocketFactory::GetTypeId());
            tcp->Connect(InetSocketAddress(address, DEFAULT_PORT));
            tcp->Send(Create<Packet>(100));
        }));
    m_run.Run();
    m_run.ExpectClean();
    EXPECT_EQ(malformed, 2 * 4 + 1);
}

using IdleConnections = ::testing::TestWithParam<std::string>;

TEST_P(IdleConnections, ReopenIfTheirServerHasTimedThemOut)
{
    // The first viewer leaves at 10 s. Over UDP the server's last probes are lost, and over TCP the
    // goodbye, so only the server is left waiting.
    for (std::size_t link : {0, 2})
    {
        Workload workload = MakeArrivals(100, 80e3, {0, 400});
        workload.viewings[0].pieces[0].watch = 10;
        Simulation run(workload);
        run.options.hosts = 1;
        run.Use("none", "on-demand");
        run.SetProxy("Transport", GetParam());
        run.SetClient("Transport", GetParam());
        run.Build();
        Listen<const ViewingRecord&>(run.applications.clients[0],
                                     "Viewing",
                                     [&](const ViewingRecord& record) {
                                         if (record.index == 0)
                                         {
                                             run.Cut(link, GetParam() == "udp" ? 0.05 : 0, 200);
                                         }
                                     });
        run.Run();
        run.ExpectClean();
        EXPECT_LT(run.viewings.at(1).startup, 0.5) << link;
    }
}

INSTANTIATE_TEST_SUITE_P(, IdleConnections, ::testing::Values("tcp", "udp"), NameByScheme);
INSTANTIATE_TEST_SUITE_P(, Faults, ::testing::Values("tcp", "udp"), NameByScheme);

class BadLinks : public ::testing::TestWithParam<std::string>
{
};

TEST_P(BadLinks, LoseReorderAndDuplicateButEveryByteArrives)
{
    for (const char* transport : {"tcp", "udp"})
    {
        SCOPED_TRACE(transport);
        Simulation run(MakeSmallDemo({{"Viewings", "20"}, {"Objects", "2"}}));
        run.Use("none", "active", "none", GetParam());
        run.SetProxy("Transport", transport);
        run.SetClient("Transport", transport);
        run.Build();
        unsigned seed = 0;
        for (const NetDeviceContainer& link : run.topology->GetLinks())
        {
            for (uint32_t end = 0; end < 2; ++end)
            {
                const auto device = DynamicCast<PointToPointNetDevice>(link.Get(end));
                device->SetReceiveErrorModel(CreateObject<Mangler>(PeekPointer(device), ++seed));
            }
        }
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(run.summary.sharedBytes > 0, GetParam() != "unicast");
    }
}

TEST_P(BadLinks, StallUnderOverloadWithoutAStorm)
{
    // One host's link carries a quarter of what its viewers ask for.
    Simulation run(MakeArrivals(120, 400e3, {0, 4, 8, 12}));
    run.options.hosts = 2;
    run.options.accessRate = 200e3;
    run.Use("none", "active", "none", GetParam());
    run.Build();
    const uint64_t& offered = run.CountSent(1, 0);
    const uint64_t& control = run.CountSent(1, 1);
    const Summary& s = run.Run();
    run.ExpectClean();
    EXPECT_GT(s.stallSeconds, 100);
    EXPECT_LT(offered, 1.3 * s.viewedBytes);
    EXPECT_LT(control, 0.02 * s.viewedBytes);
    EXPECT_LT(s.backboneBytes, 1.2 * s.viewedBytes);
    // No more than what is on its way to each of the four viewers.
    EXPECT_LT(s.transitPeakBytes, 4 * 30 * 50'000U);
}

INSTANTIATE_TEST_SUITE_P(,
                         BadLinks,
                         ::testing::ValuesIn(ListSchemes(SharingPolicy::GetTypeId())),
                         NameByScheme);

TEST(Addresses, OfIpv6AreRefusedClearly)
{
    Simulation run(MakeArrivals(10, 8e3, {0}));
    const Topology topology(run.options);
    const std::string refusal = "is an IPv6 address; the streaming module supports IPv4 only";
    EXPECT_TRUE(Contains(
        GetError([&] { run.helper.InstallProxy(topology.GetProxy(), Ipv6Address("2001:db8::1")); }),
        refusal));
    EXPECT_TRUE(Contains(GetError([&] {
                             run.helper.InstallClients(topology.GetHosts(),
                                                       Inet6SocketAddress("2001:db8::1", 80));
                         }),
                         refusal));
}

TEST(RateSchedule, CarriesPacketsAcrossStepsOutagesAndRounds)
{
    // 1000 bit/s for 10 s, nothing for 5 s, and 2000 bit/s for 5 s.
    const RateSchedule schedule({{0, 1000}, {10, 0}, {15, 2000}});
    EXPECT_DOUBLE_EQ(schedule.GetMeanRate(), 1000);
    EXPECT_DOUBLE_EQ(schedule.GetMeanRate(8, 16), 500);
    EXPECT_DOUBLE_EQ(schedule.GetFinishTime(9, 1000), 10);
    EXPECT_DOUBLE_EQ(schedule.GetFinishTime(9, 2000), 15.5);
    EXPECT_DOUBLE_EQ(schedule.GetFinishTime(32, 11000), 41);
}

TEST(RateSchedule, LimitsWhatALinkCarries)
{
    Simulation run(MakeArrivals(100, 1e6, {0}));
    run.options.backboneSchedule = RateSchedule({{0, 400e3}, {10, 0}, {15, 800e3}, {1000, 800e3}});
    run.SetProxy("CacheSize", "100%");
    run.SetProxy("Transport", "udp");
    run.Build();
    const uint64_t& sent = run.CountSent(0, 0);
    std::vector<double> marks;
    for (double time : {10, 15, 40, 50})
    {
        Simulator::Schedule(Seconds(time), Callback<void>([&] { marks.push_back(sent); }));
    }
    run.Run();
    run.ExpectClean();
    EXPECT_NEAR(marks[0], 500'000, 15'000);
    EXPECT_EQ(marks[1], marks[0]);
    EXPECT_NEAR(marks[3] - marks[2], 1'000'000, 15'000);
}

} // namespace ns3::streaming::test
