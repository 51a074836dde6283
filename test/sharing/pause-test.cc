// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

namespace ns3::streaming::test::pause
{

namespace
{

/// Bytes a second.
constexpr double SECOND = 20'000;

/// Viewers of an object of 100 s with no cache, on the packet or the ideal network.
class Pauses : public ::testing::TestWithParam<std::string>
{
  protected:
    Simulation& Prepare(std::vector<Viewing> viewings,
                        const std::string& sharing,
                        const std::string& buffer = "none")
    {
        Workload workload = MakeArrivals(100, 8 * SECOND, {});
        workload.viewings = std::move(viewings);
        Simulation& run = m_run.emplace(workload);
        run.ideal = GetParam() == "ideal";
        run.Use("none", "on-demand", buffer, sharing);
        run.SetProxy("MemorySize", "100%");
        return run;
    }

    /// @return the seconds of media that crossed the backbone
    double Run()
    {
        m_run->Run();
        m_run->ExpectClean();
        EXPECT_EQ(m_run->summary.stallCount.value_or(0), 0);
        return m_run->summary.backboneBytes / SECOND;
    }

  private:
    std::optional<Simulation> m_run;
};

} // namespace

TEST_P(Pauses, KeepWhatTheClientHolds)
{
    Prepare({{0, 0, {{0, 20}, {20, 30, 5}, {50, 50, 60}}}}, "unicast");
    EXPECT_EQ(Run(), 100);
}

TEST_P(Pauses, GoOnListeningToASharedStream)
{
    Simulation& run = Prepare({{0, 0}, {10, 0, {{0, 20}, {20, 80, 60}}}}, "grace");
    EXPECT_NEAR(Run(), 100 + 10, 0.3);
    // It resumes at 90 s, with the stream at 92 s.
    EXPECT_NEAR(run.viewings[1].peakStoredBytes / SECOND, 92 - 20, 0.3);
}

TEST_P(Pauses, StopListeningWhenTheClientIsFull)
{
    // It holds up to 20 + 30 + 2 s, and the stream is then too far ahead to be joined again.
    Prepare({{0, 0}, {10, 0, {{0, 20}, {20, 80, 60}}}}, "grace").SetClient("Buffer", "30s");
    EXPECT_NEAR(Run(), 100 + 10 + 48, 0.5);
}

TEST_P(Pauses, GoOnReadingABufferUntilTheClientIsFull)
{
    const std::vector<Viewing> viewings{{0, 0}, {10, 0, {{0, 20}, {20, 80, 60}}}};
    Prepare(viewings, "unicast", "interval");
    EXPECT_NEAR(Run(), 100 + 10, 0.3);
    Simulation& limited = Prepare(viewings, "unicast", "interval");
    limited.SetClient("Buffer", "30s");
    limited.SetProxy("MemorySize", "15%");
    EXPECT_NEAR(Run(), 100 + 10 + 48, 0.5);
}

TEST_P(Pauses, HoldAStreamWhoseListenersHaveAllPaused)
{
    // The two pause at 30 s and 40 s, and leave a second after they resume. The stream stands at
    // 42 s meanwhile, and runs on only while one of them plays.
    Prepare({{0, 0, {{0, 30}, {30, 1, 200}}}, {10, 0, {{0, 30}, {30, 1, 300}}}}, "grace");
    EXPECT_NEAR(Run(), 42 + 10, 2.5);
}

TEST_P(Pauses, KeepWhatIsStillAheadAfterASeek)
{
    // The second viewer holds 32-42 s of the stream, and its patch is at 12 s, when it skips to 35
    // s.
    Prepare({{0, 0}, {30, 0, {{0, 10}, {35, 65}}}}, "grace");
    EXPECT_NEAR(Run(), 100 + 12, 0.5);
}

TEST_P(Pauses, KeepTheSharingWhenTheLeaderSkipsASecond)
{
    const std::vector<Viewing> viewings{{0, 0, {{0, 40}, {41, 59}}}, {10, 0}};
    Prepare(viewings, "greedy");
    EXPECT_NEAR(Run(), 100 + 10, 0.5);
    Prepare(viewings, "unicast", "interval");
    EXPECT_NEAR(Run(), 100 + 10, 0.5);
}

TEST_P(Pauses, KeepABufferThatHoldsWhereItsFollowerSkipsTo)
{
    for (double skip : {1, 15})
    {
        Prepare({{0, 0}, {20, 0, {{0, 40}, {40 + skip, 60 - skip}}}}, "unicast", "interval");
        EXPECT_NEAR(Run(), 100 + 20, 0.5) << skip;
    }
}

TEST_P(Pauses, FetchAgainOnlyWhatWasPlayedAfterASeekBack)
{
    Prepare({{0, 0, {{0, 50}, {40, 60}}}}, "unicast");
    EXPECT_NEAR(Run(), 100 + 10, 0.01);
}

TEST_P(Pauses, AreNotFollowedByAnotherWaitForABatch)
{
    // It waits a minute at first, and starts up to the headroom and a packet before its stream.
    Simulation& run = Prepare({{0, 0, {{0, 20}, {50, 50, 5}}}}, "batching");
    Run();
    EXPECT_NEAR(run.viewings[0].end, 60 + 20 + 5 + 50, 0.5);
}

INSTANTIATE_TEST_SUITE_P(, Pauses, ::testing::Values("packet", "ideal"), NameByScheme);

TEST(PausesAtAnOrigin, KeepWhatTheClientHoldsToo)
{
    Workload workload = MakeArrivals(100, 8 * SECOND, {0});
    workload.viewings[0].pieces = {{0, 20}, {20, 30, 5}, {40, 60, 60}};
    Simulation run(workload);
    const Topology topology(run.options);
    uint64_t sent = 0;
    Listen<const MediaEvent&>(run.helper.InstallOrigin(topology.GetProxy()),
                              "Send",
                              [&sent](const MediaEvent& event) { sent += event.range.GetSize(); });
    run.helper.InstallClients(topology.GetHosts(), topology.GetAddress(1, 0));
    Simulator::Run();
    EXPECT_EQ(run.helper.GetMetrics()->GetSummary().viewedBytes, 110 * SECOND);
    EXPECT_EQ(sent, 110 * SECOND);
}

} // namespace ns3::streaming::test::pause
