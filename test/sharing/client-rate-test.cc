// SPDX-License-Identifier: GPL-2.0-only

#include "../support/program.h"
#include "../support/reception-watch.h"

namespace ns3::streaming::test::client_rate
{

namespace
{

constexpr double BIT_RATE = 80e3;
constexpr double SECOND = BIT_RATE / 8;
constexpr uint32_t PACKET = 1000;
constexpr double ON_THE_WIRE = 1.072; ///< with headers

/// Viewers of an object of 120 s with no cache, each on a host of its own.
class Viewers : public Simulation
{
  public:
    Viewers(const std::vector<double>& arrivals,
            const std::string& sharing,
            const std::string& rate,
            const std::string& buffer = "none")
        : Simulation(MakeArrivals(120, BIT_RATE, arrivals))
    {
        Use("none", "on-demand", buffer, sharing);
        SetProxy("MemorySize", "20%");
        SetClient("Rate", rate);
        options.hosts = arrivals.size();
        options.packetSize = PACKET;
    }

    /// Gives each link a course of rates, as multiples of the bit rate.
    void SetLinks(std::vector<RateStep> steps)
    {
        steps.push_back({1000, steps.back().rate});
        for (RateStep& step : steps)
        {
            step.rate *= BIT_RATE * ON_THE_WIRE;
        }
        options.accessSchedule = RateSchedule(steps);
    }

    /// @return the seconds of media that crossed the backbone
    double Measure()
    {
        Run();
        ExpectClean();
        return summary.backboneBytes / SECOND;
    }
};

} // namespace

using ClientRate = ::testing::TestWithParam<std::string>;

TEST_P(ClientRate, SLOW_IsKeptByEverySharingAndBufferScheme)
{
    const std::vector<double> arrivals = DrawPoisson(0.15, 12, 1);
    for (const std::string& buffer : ListSchemes(BufferPolicy::GetTypeId()))
    {
        for (double speed : {1.3, 2.2})
        {
            Viewers run(arrivals, GetParam(), FormatNumber(speed * BIT_RATE), buffer);
            const ReceptionWatch watch(run);
            run.Measure();
            EXPECT_LE(watch.GetPeakRate(), speed * BIT_RATE + SPARE_PACKETS * PACKET * 8 / 5)
                << buffer << ' ' << speed;
            EXPECT_EQ(run.summary.stallCount.value(), 0) << buffer << ' ' << speed;
        }
    }
}

TEST_P(ClientRate, SLOW_PreventsStallsOnATightLinkWhetherDeclaredOrMeasured)
{
    for (const char* rate : {"104kbps", "measured"})
    {
        Viewers run(DrawPoisson(0.15, 12, 2), GetParam(), rate);
        run.SetLinks({{0, 1.3}});
        run.Measure();
        EXPECT_EQ(run.summary.stallCount.value(), 0) << rate;
    }
}

INSTANTIATE_TEST_SUITE_P(,
                         ClientRate,
                         ::testing::ValuesIn(ListSchemes(SharingPolicy::GetTypeId())),
                         NameByScheme);

TEST(DeclaredRate, AllowsAPatchFromTwiceTheBitRateOn)
{
    EXPECT_NEAR(Viewers({0, 20}, "greedy", "159kbps").Measure(), 240, 0.01);
    EXPECT_NEAR(Viewers({0, 20}, "greedy", "160kbps").Measure(), 140, 0.3);
}

TEST(DeclaredRate, HoldsWhereOneStreamFollowsAnother)
{
    // The cached prefix comes by a stream of its own, which is still late when the suffix is due.
    Viewers run({0, 200}, "threshold", "84kbps");
    run.helper.SetCache("prefix", "Length", StringValue("10s"));
    run.SetProxy("CacheSize", "100%");
    const ReceptionWatch watch(run);
    run.Measure();
    EXPECT_LE(watch.GetPeakRate(), 84e3 + SPARE_PACKETS * PACKET * 8 / 5);
    EXPECT_EQ(run.summary.stallCount.value(), 0);
}

TEST(DeclaredRate, CountsAVariableBitRateAtItsPeak)
{
    // Five seconds at 3 times the rate of the next five: the peak is 1.5 times the mean.
    MediaObject object = MakeArrivals(120, BIT_RATE, {}).catalog->Get(0);
    const auto profile = std::make_shared<RateProfile>();
    profile->Append(5, 3000);
    profile->Append(5, 1000);
    object.profile = profile;
    EXPECT_NEAR(object.GetSpeed(3 * BIT_RATE), 2, 1e-3);
}

TEST(DeclaredRate, BelowTheBitRateStallsItsOwnViewerAlone)
{
    Viewers run({0, 0, 10}, "optimal", "0");
    run.Build();
    run.applications.clients[0]->SetAttribute("Rate", StringValue("40kbps"));
    EXPECT_NEAR(run.Measure(), 120 + 120 + 10, 0.5);
    EXPECT_NEAR(run.viewings[0].end, 240, 3);
    EXPECT_EQ(run.viewings[1].stallCount + run.viewings[2].stallCount, 0U);
}

TEST(DeclaredRate, PacesTheStartAtAProxyAndAtAnOrigin)
{
    for (bool direct : {false, true})
    {
        Viewers run({0}, "unicast", "160kbps");
        if (direct)
        {
            const Topology topology(run.options);
            run.helper.InstallOrigin(topology.GetProxy());
            run.helper.InstallClients(topology.GetHosts(), topology.GetAddress(1, 0));
        }
        else
        {
            run.Build();
        }
        Simulator::Run();
        EXPECT_NEAR(run.helper.GetMetrics()->GetSummary().startupMean.value(), 2.0 / 2, 0.15)
            << direct;
    }
}

TEST(MeasuredRate, AllowsAPatchOnlyOnALinkThatHasShownRoomForIt)
{
    for (const auto& [speed, seconds] : std::map<double, double>{{1.8, 240}, {2.3, 140}})
    {
        Viewers run({0, 20}, "greedy", "measured");
        run.SetLinks({{0, speed}});
        EXPECT_NEAR(run.Measure(), seconds, 1) << speed;
        EXPECT_EQ(run.summary.stallCount.value(), 0);
    }
}

TEST(MeasuredRate, IsTheBitRateUntilItIsKnown)
{
    // With two pairs in all, the link shows too little.
    Simulation run(MakeArrivals(20, 8000, {0, 3}));
    run.Use("none", "on-demand", "none", "greedy");
    run.SetClient("Rate", "measured");
    run.options.packetSize = 5000;
    run.Run();
    EXPECT_EQ(run.viewings[1].foreignBytes, 0U);
}

TEST(MeasuredRate, IsFoundWithoutABurstAtTheStart)
{
    Viewers run({0, 20}, "greedy", "measured");
    run.SetClient("Startup", "100ms");
    EXPECT_NEAR(run.Measure(), 140, 1.5);
}

TEST(MeasuredRate, IsNotOverrunByAStreamThatIsSharedFromItsStart)
{
    Viewers run({0, 0}, "greedy", "measured");
    run.options.packetSize = 3200;
    run.SetLinks({{0, 1.14}});
    run.Build();
    uint64_t inFirstSecond = 0;
    Listen<const MediaEvent&>(run.applications.proxy, "Send", [&](const MediaEvent& event) {
        inFirstSecond = Simulator::Now() < Seconds(1) ? event.range.end : inFirstSecond;
    });
    run.Measure();
    EXPECT_LE(inFirstSecond, SECOND + 2 * 3200);
    EXPECT_EQ(run.summary.stallCount.value(), 0);
}

TEST(MeasuredRate, EndsAPatchWhenTheLinkSlowsDown)
{
    // The second viewer hears the full stream from 30 s to 40 s, and needs all else from its own.
    for (const char* sharing : {"greedy", "optimal"})
    {
        Viewers run({0, 30}, sharing, "measured");
        run.SetLinks({{0, 3}, {40, 1.3}});
        EXPECT_NEAR(run.Measure(), 240 - 10, 2.5) << sharing;
        EXPECT_EQ(run.summary.stallCount.value(), 0) << sharing;
    }
    Viewers ignored({0, 30}, "greedy", "0");
    ignored.SetLinks({{0, 3}, {40, 1.3}});
    ignored.Measure();
    EXPECT_GT(ignored.summary.stallCount.value(), 0);
}

TEST(MeasuredRate, BeginsAPatchWhenTheLinkSpeedsUp)
{
    // From 50 s on the second viewer takes what the first has yet to get.
    Viewers run({0, 20}, "greedy", "measured");
    run.SetLinks({{0, 1.3}, {50, 3}});
    EXPECT_NEAR(run.Measure(), 120 + 50, 2.5);
}

TEST(MeasuredRate, ChangesTheWayOfAMerge)
{
    // Once it has measured its link, it gains on two streams until 40 s. For the rest of the 30 s
    // it has half a stream to spare, at which the lead of 2 s makes 4.
    Viewers run({0, 30}, "merging", "measured");
    run.SetLinks({{0, 3}, {40, 1.5 / 0.97}});
    run.Build();
    double merged = 0;
    Listen<const MergeEvent&>(run.applications.proxy, "Merge", [&merged](const MergeEvent&) {
        merged = Simulator::Now().GetSeconds();
    });
    double invited = UNLIMITED;
    Listen<Ptr<const Packet>>(
        run.topology->GetLinks().at(3).Get(1),
        "MacRx",
        [&](Ptr<const Packet> packet) {
            const bool invites = Unwrap(*packet).message.type == Message::LISTEN;
            invited = std::min(invited, invites ? Simulator::Now().GetSeconds() : UNLIMITED);
        });
    run.Measure();
    EXPECT_LT(invited, 35);
    EXPECT_NEAR(merged, 40 + (30 - (40 - invited)) / 0.5, 4);
    EXPECT_EQ(run.summary.stallCount.value(), 0);
}

TEST(MeasuredRate, IsSharedAmongTheViewingsOfAHost)
{
    Viewers run({0, 20}, "greedy", "measured");
    run.options.hosts = 1;
    run.SetLinks({{0, 2.5}});
    run.Measure();
    EXPECT_EQ(run.summary.stallCount.value(), 0);
    EXPECT_EQ(run.viewings[1].peakChannels, 1U);
}

TEST(MeasuredRate, IsNoLimitWhereThereIsNoLink)
{
    for (bool ideal : {false, true})
    {
        Viewers run({0, 20}, "greedy", "measured");
        run.ideal = ideal;
        run.options.backboneOnly = true;
        EXPECT_NEAR(run.Measure(), 140, 0.3) << ideal;
    }
}

TEST(OptimalUnderLimits, SLOW_NeedsNoMoreThanThreshold)
{
    const auto measure = [](const std::string& sharing, const char* name, const char* value) {
        Simulation run(MakeArrivals(1000, 8000, DrawPoisson(0.05, 200, 3)));
        run.ideal = true;
        run.Use("none", "on-demand", "none", sharing);
        run.SetClient(name, value);
        return run.Run().backboneBytes;
    };
    for (const auto& [name, value] : {std::pair("Channels", "2"), {"Rate", "17kbps"}})
    {
        EXPECT_LE(measure("optimal", name, value), measure("threshold", name, value)) << value;
    }
    for (const auto& [name, value] : {std::pair("Channels", "3"),
                                      {"Channels", "6"},
                                      {"Channels", "30"},
                                      {"Rate", "25kbps"},
                                      {"Buffer", "20s"},
                                      {"Buffer", "200s"}})
    {
        EXPECT_LT(measure("optimal", name, value), measure("threshold", name, value)) << value;
    }
}

TEST_F(ProgramTest, AClientRateIsARateOrMeasured)
{
    ExpectRefusal(
        "--clientRate=fast",
        "--clientRate: 'fast' is not a rate such as 1.5Mbps, 0 for no limit, or measured");
    ExpectRefusal("--clientRate=1.5", "--clientRate: '1.5' is below 1kbps");
}

TEST_F(ProgramTest, WarnsThatThereIsNoLinkToMeasure)
{
    const std::string flags = "--network=ideal --viewings=5 --clientRate=";
    EXPECT_TRUE(Contains(Sim(flags + "measured").err, "--clientRate has no effect"));
    EXPECT_FALSE(Contains(Sim(flags + "1Mbps").err, "--clientRate has no effect"));
}

TEST_F(ProgramTest, ClosedFormsFollowTheClientRate)
{
    const auto run = [this](const std::string& flags) {
        Sim("--network=ideal --workload=vod --objects=1 --viewings=300 --bitrate=1Mbps "
            "--cache=none "
            "--minLength=100min --maxLength=100min --out=o " +
            flags);
        return ReadCsv("o/summary.csv").at(0);
    };
    // With 100 requests in a length; the run's own rate is within 12% of that, at two deviations.
    EXPECT_NEAR(std::stod(run("--sharing=threshold --clientRate=2Mbps").at("model_streams")),
                13.2,
                0.9);
    EXPECT_NEAR(std::stod(run("--sharing=merging --clientRate=1.5Mbps").at("model_streams")),
                9.5,
                0.4);
    EXPECT_EQ(run("--sharing=threshold --clientRate=1.5Mbps").count("model_streams"), 0U);
    EXPECT_EQ(run("--sharing=merging --clientRate=measured").count("model_streams"), 0U);
}

} // namespace ns3::streaming::test::client_rate
