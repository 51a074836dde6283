// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/proxy/packets/load-meter.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

namespace
{

/// @return the seconds that `deadline` wastes on the last of viewers who each leave after 60 s
double
GetWaste(double backbone, int others, bool adapt = true)
{
    Workload workload = MakeArrivals(200, 400e3, {50});
    workload.viewings[0].pieces[0].watch = 60;
    for (int i = 0; i < others; ++i)
    {
        workload.viewings.insert(workload.viewings.end() - 1,
                                 {2.0 * i, workload.catalog->Add(std::to_string(i), 200, 400e3)});
    }
    Simulation run(workload);
    run.options.backboneOnly = true;
    run.options.backboneRate = backbone;
    run.options.backboneDelay = 0.002;
    run.options.packetSize = 4000;
    run.helper.SetCache("none");
    run.helper.SetPrefetch("deadline", "AdaptMargin", BooleanValue(adapt));
    run.SetProxy("Transport", "udp");
    EXPECT_EQ(run.Run().stallSeconds, 0);
    return run.summary.prefetchWastedBytes / 50e3;
}

} // namespace

TEST(DeadlineMargin, IsNoneOnAFastBackboneAndWholeOnATightOne)
{
    EXPECT_LT(GetWaste(100e6, 0), 0.3);
    EXPECT_GT(GetWaste(100e6, 0, false), 10);
    // Three times the bit rate leaves two standard deviations.
    EXPECT_NEAR(GetWaste(1.2e6, 0), 15, 0.5);
}

TEST(DeadlineMargin, GrowsWithTheOthersLoad)
{
    // The link carries about 19 streams: 18 deviations to spare for one, and 1.5 for thirteen.
    EXPECT_LT(GetWaste(8e6, 0), 0.3);
    EXPECT_NEAR(GetWaste(8e6, 12), 15, 0.5);
}

TEST(DeadlineMargin, RidesOutASecondOutage)
{
    const auto countStalls = [](const std::string& prefetcher) {
        Simulation run(MakeArrivals(200, 400e3, {0}));
        run.options.backboneSchedule =
            RateSchedule({{0, 100e6}, {30, 0}, {34, 100e6}, {130, 0}, {138, 100e6}});
        run.Use("none", prefetcher);
        run.SetProxy("Transport", "udp");
        run.Run();
        return run.viewings.at(0).stallCount;
    };
    EXPECT_EQ(countStalls("on-demand"), 2U);
    EXPECT_EQ(countStalls("deadline"), 1U);
}

TEST(LoadMeter, FollowsTheLoadAndForgetsALagSlowly)
{
    LoadMeter meter;
    for (int packet = 1; packet <= 10'000; ++packet)
    {
        meter.Add(1000, packet == 4000 ? 3 : 0.1, packet / 100.0);
    }
    EXPECT_NEAR(meter.GetLoad(100), 800e3, 1e3);
    EXPECT_NEAR(meter.GetLoad(110), 800e3 / std::exp(1), 1e3);
    EXPECT_NEAR(meter.GetLag(640), 3 / std::exp(1), 1e-6);
}

} // namespace ns3::streaming::test
