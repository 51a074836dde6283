// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"
#include "../support/reception-watch.h"

#include "ns3/error-model.h"

namespace ns3::streaming::test::merging
{

namespace
{

/// Bytes a second.
constexpr double SECOND = 10'000;

/// Catches up with the latest stream that has no target, from up to `Reach` seconds behind it.
class CatchUpSharing : public MergingSharing
{
  public:
    explicit CatchUpSharing(double reach)
        : m_reach(reach)
    {
    }

    void PlanMerges(MergePlan& plan) override
    {
        const std::vector<MergingStream>& streams = plan.GetStreams();
        for (std::size_t i = 1, full = 0; i < streams.size(); ++i)
        {
            const bool isNear = streams[full].position - streams[i].position <= m_reach;
            full = isNear && plan.Merge(i, full) ? full : i;
        }
    }

  private:
    double m_reach;
};

/// Viewers of an object of 200 s with no cache. Streams run 2 s ahead of play.
class Merging : public ::testing::TestWithParam<std::string>
{
  protected:
    Simulation& Prepare(std::vector<Viewing> viewings, double speed, uint32_t channels = 2)
    {
        Workload workload = MakeArrivals(200, 8 * SECOND, {});
        workload.viewings = std::move(viewings);
        m_run.reset();
        Simulation& run = m_run.emplace(workload);
        run.ideal = GetParam() == "ideal";
        run.options.backboneOnly = GetParam() == "backbone";
        run.options.hosts = workload.viewings.size();
        run.options.packetSize = 500;
        run.options.backboneDelay = 0.002;
        run.Use("none", "on-demand", "none", "merging");
        run.SetClient("Headroom", "0s");
        run.SetClient("Rate", FormatNumber(speed * 8 * SECOND));
        run.SetClient("Channels", std::to_string(channels));
        return run;
    }

    /// @return the seconds of media that crossed the backbone
    double Run()
    {
        m_merges.clear();
        m_run->Build();
        Listen<const MergeEvent&>(m_run->applications.proxy,
                                  "Merge",
                                  [this](const MergeEvent& event) {
                                      m_merges.emplace_back(Simulator::Now().GetSeconds(), event);
                                  });
        m_run->Run();
        m_run->ExpectClean();
        EXPECT_EQ(m_run->summary.stallCount.value_or(0), 0);
        return m_run->summary.backboneBytes / SECOND;
    }

    std::vector<std::pair<double, MergeEvent>> m_merges;

  private:
    std::optional<Simulation> m_run;
};

} // namespace

TEST_P(Merging, EndsAStreamWhereItsViewersBeganToHearTheNext)
{
    Prepare({{0, 0}, {20, 0}, {22, 0}}, 0);
    EXPECT_NEAR(Run(), 200 + 24 + 2, 0.5);
    ASSERT_EQ(m_merges.size(), 2U);
    EXPECT_NEAR(m_merges[0].first, 24, 0.2);
    EXPECT_EQ(m_merges[0].second.target, 2U);
    EXPECT_NEAR(m_merges[1].first, 44, 0.3);
    EXPECT_EQ(m_merges[1].second.stream, 2U);
    EXPECT_NEAR(m_merges[1].second.streamByte / SECOND, 24 + 2, 0.3);
    EXPECT_NEAR(m_merges[1].second.targetByte / SECOND, 44 + 2, 0.3);
}

TEST_P(Merging, WaitsOnlyForAStreamThatComesSoon)
{
    // At 26 s the second needs 14 s more, and the third would reach it in 6 s; at 27 s, 13 and 7.
    Prepare({{0, 0}, {20, 0}, {26, 0}}, 0);
    EXPECT_NEAR(Run(), 200 + (32 - 20 + 20) + 6, 0.5);
    Prepare({{0, 0}, {20, 0}, {27, 0}}, 0);
    EXPECT_NEAR(Run(), 200 + 20 + 27, 0.5);
}

TEST_P(Merging, CatchesUpOnOneChannel)
{
    // A gap g costs g b/(b - 1), and no viewer receives more than two streams' worth.
    for (const auto& [speed, cost] : std::map<double, double>{{1.25, 50}, {1.5, 30}, {0, 20}})
    {
        Simulation& run = Prepare({{0, 0}, {10, 0}}, speed, 1);
        EXPECT_NEAR(Run(), 200 + cost, 0.02 * cost + 0.3) << speed;
        EXPECT_EQ(run.viewings[1].peakChannels, 1U);
        EXPECT_EQ(m_merges.size(), 1U);
    }
}

TEST_P(Merging, HearsTheTargetForTheLastPartOfCatchingUp)
{
    // With the lead of 2 s, a gap g then costs (g + 2)/(b - 1).
    for (const auto& [speed, cost] : std::map<double, double>{{1.25, 88}, {1.5, 44}})
    {
        Prepare({{0, 0}, {20, 0}}, speed);
        EXPECT_NEAR(Run(), 200 + cost, 0.02 * cost) << speed;
    }
}

TEST_P(Merging, MergesStreamsThatAreCatchingUp)
{
    // The third meets the second after 3 times 4 s of media, and both the first after 3 times 34 s.
    Prepare({{0, 0}, {30, 0}, {34, 0}}, 1.5, 1);
    EXPECT_NEAR(Run(), 200 + 102 + 12, 2);
}

TEST_P(Merging, LeavesAloneWhatCannotMerge)
{
    Prepare({{0, 0}, {10, 0}}, 1);
    EXPECT_NEAR(Run(), 400, 0.01) << "no rate to spare";
    Prepare({{0, 0}, {10, 0}}, 0).SetClient("Buffer", "9s");
    EXPECT_NEAR(Run(), 400, 0.01) << "no room";
    Simulation& late = Prepare({{0, 0}, {70, 0}}, 1.5, 1);
    EXPECT_NEAR(Run(), 400, 0.01) << "no time";
    EXPECT_LT(late.viewings[1].peakStoredBytes, (2 + 2) * SECOND)
        << "the lead, and the wait for it";
}

TEST_P(Merging, CountsTheStorageThatEarlierMergesHaveTaken)
{
    // The third joins the second, and then has no room for the 22 s to the first.
    Simulation& run = Prepare({{0, 0}, {20, 0}, {22, 0}}, 0);
    run.SetClient("Buffer", "21s");
    EXPECT_NEAR(Run(), 200 + 200 + 2, 0.5);
}

TEST_P(Merging, JoinsRequestsOfOneInstantWhateverTheirRate)
{
    Prepare({{0, 0}, {0, 0}, {0, 0}}, 1, 1);
    EXPECT_NEAR(Run(), 200, 0.3);
}

TEST_P(Merging, PicksAnotherTargetWhenTheViewersOfOneLeave)
{
    // The second leaves at 43 s. The third then hears the first, and has had 1 s from the second.
    Prepare({{0, 0}, {38, 0, {{0, 5}}}, {42, 0}}, 0);
    EXPECT_NEAR(Run(), 200 + 7 + 43 - 1, 0.5);
    ASSERT_EQ(m_merges.size(), 1U);
    EXPECT_EQ(m_merges[0].second.target, 1U);
}

TEST_P(Merging, GoesOnThroughAPause)
{
    // It hears the first stream during the pause, and needs no more of its own than without one.
    Prepare({{0, 0}, {20, 0, {{0, 10}, {10, 190, 30}}}}, 0);
    EXPECT_NEAR(Run(), 200 + 20, 0.5);
    // Its own stream waits through a pause of 4 s, and is then as much further behind.
    Prepare({{0, 0}, {10, 0, {{0, 10}, {10, 190, 4}}}}, 1.5, 1);
    EXPECT_NEAR(Run(), 200 + 3 * (10 + 4), 1);
}

TEST_P(Merging, IsNotHeldUpByOneOfAGroupWhoPauses)
{
    // The two hear the first stream from 44 s to 64 s, and one of them pauses at 50 s.
    Prepare({{0, 0}, {20, 0}, {20, 0, {{0, 30}, {30, 170, 3}}}}, 1.5);
    EXPECT_NEAR(Run(), 200 + 44, 1.5);
    ASSERT_FALSE(m_merges.empty());
    EXPECT_NEAR(m_merges.back().first, 64, 0.5);
}

TEST_P(Merging, LetsAViewersOwnStreamRunAgainAfterAPause)
{
    // The third hears the second stream, and pauses at 27 s. That frees the second to hear the
    // first, but the third still lacks 3 s from its own stream. So all have merged by 31 s.
    Simulation& run = Prepare({{0, 0}, {20, 0}, {25, 0, {{0, 2}, {2, 198, 1}}}}, 0);
    run.SetClient("Patience", "10s");
    const double seconds = Run();
    EXPECT_GT(seconds, 200 + 25 + 5);
    EXPECT_LT(seconds, 200 + 31 + 5 + 0.5);
}

TEST_P(Merging, FetchesNothingBeyondAMergeWhateverThePrefetcher)
{
    for (const std::string& prefetcher : ListSchemes(PrefetchPolicy::GetTypeId()))
    {
        Prepare({{0, 0}, {20, 0}, {22, 0}}, 1.5, 1).helper.SetPrefetch(prefetcher);
        EXPECT_NEAR(Run(), 200 + 66 + 6, 1) << prefetcher;
    }
}

INSTANTIATE_TEST_SUITE_P(, Merging, ::testing::Values("packet", "backbone", "ideal"), NameByScheme);

TEST(OwnMerges, CatchingUpAtTheBestThresholdHasItsClosedForm)
{
    // A cycle is one full stream and the catching up of those within G of it, at 3 times their gap.
    constexpr double LENGTH = 3000;
    const SharingModel model{LENGTH, 100 / LENGTH};
    const double reach = model.GetCatchUpLoad(1.5) / 3 / model.requestRate;
    const std::vector<double> arrivals = DrawPoisson(model.requestRate, 2000, 3);
    double count = 0;
    double full = -UNLIMITED;
    for (double time : arrivals)
    {
        count += time - full <= reach ? 3 * (time - full) : LENGTH;
        full = time - full <= reach ? full : time;
    }
    Simulation run(MakeArrivals(LENGTH, 8 * SECOND, arrivals));
    run.ideal = true;
    run.helper.SetCache("none");
    run.helper.SetPrefetch("on-demand");
    run.helper.SetProxyAttribute("Sharing", PointerValue(CreateObject<CatchUpSharing>(reach)));
    run.SetClient("Rate", "120kbps");
    run.SetClient("Channels", "1");
    EXPECT_NEAR(run.Run().backboneBytes / SECOND, count, 0.005 * count);
    EXPECT_NEAR(run.summary.backboneStreams.value(), model.GetCatchUpLoad(1.5), 1);
}

TEST(MergingClients, FastAndSlowOnesShareARunAndEachKeepsToItsRate)
{
    const std::vector<double> speeds{2.1, 1.2, 1.5, 1};
    const std::vector<double> arrivals = DrawPoisson(0.2, 40, 4);
    Simulation run(MakeArrivals(120, 4 * SECOND, arrivals));
    run.Use("none", "on-demand", "none", "merging");
    run.options.hosts = arrivals.size();
    run.options.packetSize = 500;
    const ReceptionWatch watch(run);
    for (std::size_t host = 0; host < arrivals.size(); ++host)
    {
        run.applications.clients[host]->SetAttribute(
            "Rate",
            StringValue(FormatNumber(speeds[host % 4] * 4 * SECOND)));
    }
    // The ten that have nothing to spare need a stream each, and the others less than half of one.
    EXPECT_LT(run.Run().backboneBytes, (10 + 15) * 120 * SECOND / 2);
    run.ExpectClean();
    EXPECT_EQ(run.summary.stallCount.value(), 0);
    for (const ViewingRecord& viewing : run.viewings)
    {
        EXPECT_LE(watch.GetPeakRate(viewing, viewing.time, viewing.end),
                  speeds[viewing.host % 4] * 4 * SECOND + SPARE_PACKETS * 500 * 8 / 5)
            << viewing.host;
    }
}

TEST(MergingClients, SLOW_KeepTheirChannelsAndMostOfTheSavingUnderLoss)
{
    for (const auto& [rate, channels] :
         {std::pair("84kbps", "2"), {"60kbps", "2"}, {"60kbps", "1"}})
    {
        std::vector<double> loads;
        for (double loss : {0.0, 0.03})
        {
            Simulation run(MakeArrivals(120, 4 * SECOND, DrawPoisson(0.2, 40, 5)));
            run.Use("none", "on-demand", "none", "merging");
            run.SetClient("Rate", rate);
            run.SetClient("Channels", channels);
            run.SetProxy("Transport", "udp");
            run.options.shape = TopologyOptions::STAR;
            run.options.hosts = 40;
            run.options.packetSize = 500;
            run.Build();
            for (uint32_t end = 0; end < 2 * 40; ++end)
            {
                const auto errors = CreateObject<RateErrorModel>();
                errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
                errors->SetRate(loss);
                errors->AssignStreams(2000 + end);
                run.topology->GetLinks()[1 + end / 2].Get(end % 2)->SetAttribute(
                    "ReceiveErrorModel",
                    PointerValue(errors));
            }
            loads.push_back(run.Run().backboneBytes);
            run.ExpectClean();
            EXPECT_EQ(run.summary.stallCount.value(), 0) << rate << ' ' << channels;
        }
        // Repairs take their share of what a client has to spare.
        EXPECT_LT(loads[1], 1.2 * loads[0]) << rate << ' ' << channels;
    }
}

TEST(MergingClients, SLOW_DoNotStallOnAFullLinkWithLargePacketsOrPauses)
{
    for (const char* rate : {"150kbps", "measured"})
    {
        for (const auto& [packetSize, pauseEvery] : {std::pair(4000, "0s"), {1400, "20s"}})
        {
            Simulation run(MakeSmallDemo({{"Objects", "1"},
                                          {"Watching", "complete"},
                                          {"MeanGap", "3s"},
                                          {"MinLength", "120s"},
                                          {"MaxLength", "120s"},
                                          {"MinRate", "100kbps"},
                                          {"MaxRate", "100kbps"},
                                          {"PauseEvery", pauseEvery},
                                          {"PauseLength", "5s"}}));
            run.Use("none", "on-demand", "none", "merging");
            run.SetClient("Rate", rate);
            run.options.shape = TopologyOptions::STAR;
            run.options.hosts = 40;
            run.options.packetSize = packetSize;
            run.options.accessRate = 150e3 * (packetSize + 72) / packetSize;
            EXPECT_EQ(run.Run().stallCount.value(), 0) << rate << ' ' << packetSize;
            run.ExpectClean();
        }
    }
}

TEST(MergingClients, GetCopiesWhereTheGroupThatTheyTrustedDoesNotComeThrough)
{
    Simulation run(MakeArrivals(100, 8 * SECOND, {0, 20}));
    run.Use("none", "on-demand", "none", "merging");
    run.SetClient("Rate", "200kbps");
    run.Build();
    FilterMulticast(run, 0, UNLIMITED);
    EXPECT_NEAR(run.Run().backboneBytes / SECOND, 100 + 20, 1);
    run.ExpectClean();
    // The first viewer holds 3 s, and waits 2 s for the group.
    EXPECT_EQ(run.summary.stallCount.value(), 0);
}

TEST(MergingClients, FreeTheirChannelThoughTheGroupOvertakesTheWordToLeaveIt)
{
    Workload workload = MakeArrivals(100, 8 * SECOND, {0, 0});
    workload.viewings[1].pieces = {{0, 20}, {60, 40}};
    Simulation run(workload);
    run.Use("none", "on-demand", "none", "merging");
    run.SetClient("Channels", "1");
    run.Build();
    // The word, and the new stream's first packets, are lost and sent again.
    Filter(run, 20, 21, [](const Datagram& datagram) {
        return !datagram.destination.IsMulticast();
    });
    EXPECT_NEAR(run.Run().backboneBytes / SECOND, 100 + 40, 1);
    EXPECT_EQ(run.summary.stallCount.value(), 0);
}

TEST(MergingClients, WorkWithEveryCacheAndNeverNeedMoreOfTheBackboneThanWithoutOne)
{
    const auto measure = [](const std::string& cache) {
        Simulation run(MakeArrivals(200, 8 * SECOND, DrawPoisson(0.2, 60, 6)));
        run.ideal = true;
        run.Use(cache, "on-demand", "none", "merging");
        run.SetProxy("CacheSize", "50%");
        run.SetClient("Rate", "120kbps");
        const uint64_t bytes = run.Run().backboneBytes;
        run.ExpectClean();
        return bytes;
    };
    // A cache may fetch its content once more.
    const uint64_t most = measure("none") + 100 * SECOND;
    for (const std::string& cache : ListSchemes(CachePolicy::GetTypeId()))
    {
        EXPECT_LE(measure(cache), most) << cache;
    }
}

TEST_F(ProgramTest, TheDiagramShowsMerges)
{
    Write("t.csv", "time,object,duration\n0,a,100\n20,a,100\n");
    Sim("--trace=t.csv --network=ideal --cache=none --sharing=merging --out=o");
    EXPECT_TRUE(Contains(Read("o/plots/diagram.plt"), "\"merge\""));
    // At 40 s, from the second stream's 22 s to the first's 42 s.
    EXPECT_TRUE(Contains(Read("o/plots/diagram.dat"), "\n40 22\n40 42\n"));
}

} // namespace ns3::streaming::test::merging
