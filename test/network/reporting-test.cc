// SPDX-License-Identifier: GPL-2.0-only

#include "../support/network.h"
#include "../support/program.h"

namespace ns3::streaming::test
{

namespace
{

/// Runs origin(0) - (1) - proxy(2) - host(3), and reads what is said of it.
class Reporting : public ProgramTest
{
  protected:
    Reporting()
    {
        m_network.Link(0, 1, "5Mbps");
        m_network.Link(1, 2, "50Mbps");
        m_network.Link(2, 3);
        m_run->Use("none", "on-demand");
    }

    void Install()
    {
        m_run->applications = {
            {m_run->helper.InstallOrigin(m_network.nodes.Get(0))},
            m_run->helper.InstallProxy(m_network.nodes.Get(2), m_network.GetAddress(0, 0)),
            m_run->helper.InstallClients(m_network.nodes.Get(3), m_network.GetAddress(2, 0))};
    }

    /// Runs, writes the files and destroys the simulator. @return all that it printed
    std::string Run()
    {
        ::testing::internal::CaptureStderr();
        std::cerr << m_run->Run();
        m_run->helper.GetMetrics()->Write(m_folder / "o");
        m_run.reset();
        return ::testing::internal::GetCapturedStderr();
    }

    std::string GetCauses() const
    {
        std::string causes;
        for (const CsvRow& row : ReadCsv("o/sessions.csv"))
        {
            causes += row.at("outcome") + ':' + row.at("cause") + ' ';
        }
        return causes;
    }

    std::optional<Simulation> m_run{MakeArrivals(20, 400e3, {0, 30, 60})};
    StockNetwork m_network{5};
};

} // namespace

TEST_F(Reporting, NamesARouteThatIsMissingAtTheClient)
{
    Install();
    m_run->applications.clients[0]->SetAttribute("Remote",
                                                 AddressValue(m_network.GetAddress(1, 1)));
    EXPECT_TRUE(Contains(Run(), "warning: 3 of 3 viewings failed: 3 had no route to the server\n"));
    EXPECT_EQ(GetCauses(), "failed:no_route failed:no_route failed:no_route ");
    EXPECT_TRUE(Contains(Read("o/report.html"), "3 had no route to the server"));
}

TEST_F(Reporting, NamesAProxyThatCannotReachItsOrigin)
{
    Install();
    EXPECT_TRUE(Contains(Run(), "3 (3 failed: 3 had a proxy that could not reach its own server)"));
    EXPECT_EQ(GetCauses(), "failed:upstream_lost failed:upstream_lost failed:upstream_lost ");
}

TEST_F(Reporting, NamesAClientsStopTimeAndCountsTheViewingsAfterIt)
{
    Install();
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    m_run->applications.clients[0]->SetStopTime(Seconds(40));
    EXPECT_TRUE(
        Contains(Run(), "2 (1 failed: 1 ran into the client's stop time), and 1 that never began"));
    EXPECT_EQ(GetCauses(), "completed: failed:client_stopped ");
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("sessions_not_begun"), "1");
}

TEST_F(Reporting, NamesAViewersPatienceAndAnUnknownObject)
{
    m_run->SetClient("Patience", "10s");
    Install();
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    m_run->applications.origins[0]->SetAttribute("Catalog", PointerValue(CreateObject<Catalog>()));
    m_run->applications.origins[0]->SetStopTime(Seconds(40));
    Run();
    EXPECT_EQ(GetCauses(), "failed:unknown_object failed:unknown_object gave_up:patience ");
}

TEST_F(Reporting, FindsNoFailureInAConnectionThatTheServerDroppedInMidViewing)
{
    m_run->SetProxy("Timeout", "2s");
    m_run->SetClient("Timeout", "40s");
    Install();
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    m_network.Switch(2, 5, false);
    m_network.Switch(2, 10, true);
    Run();
    EXPECT_EQ(GetCauses(), "completed: completed: completed: ");
}

TEST_F(Reporting, PrintsWhyAnApplicationDoesNotStartAndThrowsNothing)
{
    for (uint16_t port : {5540, 5541})
    {
        Socket::CreateSocket(m_network.nodes.Get(2), UdpSocketFactory::GetTypeId())
            ->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    }
    Install();
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    m_network.nodes.Get(0)->AddApplication(CreateObject<OriginApplication>());
    m_network.nodes.Get(3)->AddApplication(CreateObject<ClientApplication>());
    const std::string printed = Run();
    for (const char* part :
         {"ProxyApplication of node 2 does not start: port 5540 of node 2 is in use",
          "port 5541 of node 2 is in use, so that node forwards no multicast",
          "OriginApplication of node 0 does not start: the origin's Catalog",
          "ClientApplication of node 3 does not start: the client's Remote"})
    {
        EXPECT_TRUE(Contains(printed, part));
    }
    EXPECT_EQ(GetCauses(), "failed:no_answer failed:no_answer failed:no_answer ");
}

TEST_F(Reporting, RefusesABadSizeBeforeTheRun)
{
    m_run->SetProxy("CacheSize", "much");
    EXPECT_TRUE(Contains(GetError([this] { Install(); }), "much"));
}

TEST_F(Reporting, WatchesAProxyBeforeItIsOnItsNode)
{
    const auto proxy = CreateObjectWithAttributes<ProxyApplication>(
        "Catalog",
        PointerValue(m_run->helper.GetWorkload().catalog));
    proxy->AddUpstream(m_network.GetAddress(0, 0));
    m_run->helper.GetMetrics()->Watch(proxy);
    m_network.nodes.Get(2)->AddApplication(proxy);
    m_run->applications.proxy = proxy;
    m_run->helper.InstallOrigin(m_network.nodes.Get(0));
    m_run->helper.InstallClients(m_network.nodes.Get(3), m_network.GetAddress(2, 0));
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    Run();
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).at("stall_count"), "0");
    EXPECT_EQ(ReadCsv("o/proxies.csv").at(0).at("node"), "2");
    EXPECT_GT(std::stod(ReadCsv("o/proxies.csv").at(0).at("backbone_wire_bytes")), 3e6);
}

TEST_F(Reporting, GivesTheSlowestHopsRateAndFollowsTheRoute)
{
    // The way round by node 4 is longer, and is taken from 25 s on.
    m_network.Link(1, 4, "2Mbps");
    m_network.Link(4, 2, "50Mbps");
    Install();
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    m_network.Switch(1, 25, false);
    Run();
    const std::vector<CsvRow> load = ReadCsv("o/backbone.csv");
    EXPECT_EQ(load.at(10).at("capacity_bps"), "5000000");
    EXPECT_EQ(load.at(40).at("capacity_bps"), "2000000");
    // TCP's headers and ours add 68 bytes to each 1400.
    const CsvRow summary = ReadCsv("o/summary.csv").at(0);
    EXPECT_NEAR(std::stod(summary.at("backbone_wire_bytes")) / 3e6, 1468.0 / 1400, 0.005);
}

using Capacity = ProgramTest;

TEST_F(Capacity, OfOriginsBehindOneLinkIsTheLeastOfTheirSumAndItsRate)
{
    for (const auto& [shared, capacity] :
         std::map<std::string, std::string>{{"50Mbps", "8000000"}, {"6Mbps", "6000000"}})
    {
        Simulation run(MakeArrivals(5, 400e3, {0}));
        StockNetwork network(5);
        network.Link(0, 2, "3Mbps");
        network.Link(1, 2, "5Mbps");
        network.Link(2, 3, shared);
        network.Link(3, 4);
        run.helper.InstallOrigin(network.nodes.Get(0));
        run.applications.proxy =
            run.helper.InstallProxy(network.nodes.Get(3), network.GetAddress(0, 0));
        run.applications.proxy->AddUpstream(network.GetAddress(1, 0));
        run.helper.InstallClients(network.nodes.Get(4), network.GetAddress(3, 0));
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        run.Run();
        run.helper.GetMetrics()->Write(m_folder / "o");
        EXPECT_EQ(ReadCsv("o/backbone.csv").at(1).at("capacity_bps"), capacity);
    }
}

TEST(TimeResolutionDeathTest, CoarserThanNanosecondsIsRefused)
{
    // The resolution can be set only in a process that has not simulated yet.
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    const auto refuse = [] {
        Time::SetResolution(Time::MS);
        std::cerr << GetError([] { StreamingHelper(MakeArrivals(10, 8e3, {0})); });
        _exit(0);
    };
    EXPECT_EXIT(refuse(), ::testing::ExitedWithCode(0), "needs a time resolution of nanoseconds");
    const auto setLate = [] {
        Simulation run(MakeArrivals(10, 8e3, {0}));
        Time::SetResolution(Time::MS);
        _exit(static_cast<int>(run.Run().sessionsNotBegun));
    };
    EXPECT_EXIT(setLate(), ::testing::ExitedWithCode(1), "does not start: .* time resolution");
}

} // namespace ns3::streaming::test
