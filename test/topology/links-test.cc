// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"
#include "../support/program.h"

#include "ns3/error-model.h"
#include "ns3/flow-monitor-module.h"

namespace ns3::streaming::test
{

namespace
{

LinkSummary
FindLink(const StreamingHelper& helper, uint32_t from, uint32_t to)
{
    for (const LinkSummary& link : helper.GetMetrics()->GetLinks())
    {
        if (link.from == from && link.to == to)
        {
            return link;
        }
    }
    ADD_FAILURE() << "no link from " << from << " to " << to;
    return {};
}

} // namespace

using Links = ProgramTest;

TEST_F(Links, CountWhatFlowMonitorDoes)
{
    // origin - proxy - host, with a queue disc that drops and a link that loses.
    StockNetwork network(3);
    network.Link(0, 1, "2Mbps", 0.02);
    network.Link(1, 2);
    const auto errors =
        CreateObjectWithAttributes<RateErrorModel>("ErrorRate",
                                                   DoubleValue(0.02),
                                                   "ErrorUnit",
                                                   StringValue("ERROR_UNIT_PACKET"));
    network.links[1].Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    StreamingHelper helper(MakeArrivals(20, 1e6, {0}));
    helper.SetCache("none");
    helper.SetPrefetch("eager");
    helper.SetProxyAttribute("Transport", StringValue("udp"));
    helper.InstallOrigin(network.nodes.Get(0));
    helper.InstallProxy(network.nodes.Get(1), network.GetAddress(0, 0));
    helper.InstallClients(network.nodes.Get(2), network.GetAddress(1, 0));
    FlowMonitorHelper flows;
    const Ptr<FlowMonitor> monitor = flows.InstallAll();
    Simulator::Stop(Seconds(40));
    Simulator::Run();
    helper.GetMetrics()->Write(m_folder / "o");

    std::map<Ipv4Address, FlowMonitor::FlowStats> bySource;
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        EXPECT_TRUE(bySource
                        .emplace(DynamicCast<Ipv4FlowClassifier>(flows.GetClassifier())
                                     ->FindFlow(id)
                                     .sourceAddress,
                                 stats)
                        .second);
    }
    const std::vector<CsvRow> rows = ReadCsv("o/links.csv");
    ASSERT_EQ(rows.size(), 4U);
    for (uint32_t i = 0; i < rows.size(); ++i)
    {
        const FlowMonitor::FlowStats& flow = bySource.at(network.GetAddress(i / 2, i % 2));
        // What is lost on the way was sent, and what the queue drops was not. PPP adds two bytes.
        const bool isLossy = i == 2;
        EXPECT_EQ(std::stoull(rows[i].at("bytes")),
                  isLossy ? flow.txBytes + 2ULL * flow.txPackets
                          : flow.rxBytes + 2ULL * flow.rxPackets)
            << i;
        EXPECT_EQ(std::stoul(rows[i].at("drops")), flow.txPackets - flow.rxPackets) << i;
        EXPECT_EQ(rows[i].at("drops") != "0", i % 2 == 0) << i;
        EXPECT_EQ(rows[i].at("from") + rows[i].at("to"),
                  std::vector<std::string>({"01", "10", "12", "21"})[i]);
    }
    EXPECT_EQ(rows[0].at("capacity_bps"), "2000000");
    Simulator::Destroy();
}

TEST_F(Links, HaveAMeanAndAPeakThatNoLargePacketLiftsAboveTheRate)
{
    // A packet of 60,000 bytes takes 0.6 s, 2.4 s or 4.8 s. Ten seconds of warm-up, and thirty
    // more.
    for (const double rate : {800e3, 200e3, 100e3})
    {
        StockNetwork network(2);
        network.Link(0, 1, std::to_string(static_cast<int>(rate)) + "bps");
        StreamingHelper helper(MakeArrivals(1, 1e6, {0}));
        helper.GetMetrics()->SetWarmup(Seconds(10));
        for (const double time : {1.0, 19.9, 19.9, 19.9, 40 - 480e3 / rate})
        {
            Simulator::Schedule(Seconds(time), Callback<void>([&network] {
                                    const Ptr<NetDevice> device = network.links[0].Get(0);
                                    device->Send(Create<Packet>(59'998),
                                                 device->GetBroadcast(),
                                                 0x86DD);
                                }));
        }
        network.links[0].Get(1)->SetReceiveCallback(NetDevice::ReceiveCallback(
            [](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) { return true; }));
        Simulator::Run();
        const LinkSummary link = FindLink(helper, 0, 1);
        EXPECT_EQ(link.bytes, 240'000U);
        EXPECT_NEAR(link.meanRate.value_or(0), 8 * 240e3 / 30, 1);
        EXPECT_NEAR(link.peakRate.value_or(0), rate, 1) << rate;
        Simulator::Destroy();
    }
}

TEST_F(Links, HaveTheMeanCapacityOfARateFile)
{
    // The run lasts about 40 s, in which the rate has 2 Mbit/s and then 6.
    Write("link.csv", "time,rate_mbps\n0,2\n20,6\n40,100\n");
    Write("one.csv", "time,object,duration\n0,x,39.5\n");
    Sim("--trace=one.csv --bitrate=100kbps --backboneTrace=link.csv --network=backbone --out=o");
    EXPECT_NEAR(std::stod(ReadCsv("o/links.csv").at(1).at("capacity_bps")), 4e6, 0.05e6);
    EXPECT_EQ(ReadCsv("o/links.csv").at(1).at("from"), "origin");
}

TEST_F(Links, LeaveAUsersFileOfTheirName)
{
    Shell("mkdir o; echo mine >o/links.csv");
    EXPECT_TRUE(Contains(Sim("--sessions=1 --out=o").err, "links.csv is not ours"));
    EXPECT_EQ(Read("o/links.csv"), "mine\n");
}

TEST_F(Links, AddUpOverProcesses)
{
    // Each of two runs stands for a rank that has one of the two proxies.
    std::string exported;
    for (uint32_t rank : {1, 0})
    {
        StockNetwork network(4);
        for (uint32_t link = 0; link < 3; ++link)
        {
            network.Link(0, link + 1);
        }
        StreamingHelper helper(MakeArrivals(8, 1e6, {0}));
        helper.InstallOrigin(network.nodes.Get(0));
        helper.InstallProxy(network.nodes.Get(1 + rank), network.GetAddress(rank, 0));
        helper.AttachClients(network.nodes.Get(1 + rank));
        Simulator::Run();
        if (rank == 1)
        {
            exported = helper.GetMetrics()->Export();
        }
        else
        {
            helper.GetMetrics()->Merge(exported);
            EXPECT_EQ(helper.GetMetrics()->GetSummary().originSentBytes, 2'000'000U);
            EXPECT_GT(FindLink(helper, 0, 2).bytes, 1'000'000U);
            EXPECT_EQ(FindLink(helper, 0, 2).bytes, FindLink(helper, 0, 1).bytes);
            EXPECT_EQ(FindLink(helper, 0, 2).meanRate, FindLink(helper, 0, 1).meanRate);
            EXPECT_EQ(FindLink(helper, 0, 3).bytes, 0U);
        }
        Simulator::Destroy();
    }
}

} // namespace ns3::streaming::test
