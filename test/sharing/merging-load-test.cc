// SPDX-License-Identifier: GPL-2.0-only

#include "../support/merging-count.h"
#include "../support/reception-watch.h"

namespace ns3::streaming::test::merging_load
{

namespace
{

constexpr double BIT_RATE = 32e3;
constexpr uint32_t PACKET = 250;
constexpr double LEAD = 2.1;

struct Clients
{
    std::string name;
    double speed;
    uint32_t channels;
    double most; ///< streams, with 100 requests in an object's length
};

void
SetUpMerging(Simulation& run, const Clients& clients)
{
    run.Use("none", "on-demand", "none", "merging");
    run.SetClient("Rate", FormatNumber(clients.speed * BIT_RATE));
    run.SetClient("Channels", std::to_string(clients.channels));
}

} // namespace

using MergingLoad = ::testing::TestWithParam<Clients>;

TEST_P(MergingLoad, SLOW_WithPacketsMatchesACountAndKeepsToTheClientsLimits)
{
    constexpr double LENGTH = 240;
    constexpr uint32_t HEADERS = 72; // ours over a connection, UDP's, IP's and PPP's
    const Clients& clients = GetParam();
    const double rate = clients.speed * BIT_RATE;
    const std::vector<double> arrivals = DrawPoisson(20 / LENGTH, 50, 1);
    const double count =
        CountMerging({LENGTH, LEAD, clients.speed, clients.channels > 1}, arrivals);
    // A link that just carries the rate shows stalls, and an ample one any excess.
    for (double access : {rate * (PACKET + HEADERS) / PACKET, 100e6})
    {
        Simulation run(MakeArrivals(LENGTH, BIT_RATE, arrivals));
        SetUpMerging(run, clients);
        run.SetProxy("Transport", "udp");
        run.options.shape = TopologyOptions::STAR;
        run.options.hosts = arrivals.size();
        run.options.packetSize = PACKET;
        run.options.accessRate = access;
        const ReceptionWatch watch(run);
        EXPECT_NEAR(run.Run().backboneBytes * 8 / BIT_RATE, count, 0.03 * count) << access;
        run.ExpectClean();
        EXPECT_EQ(run.summary.stallCount.value(), 0);
        EXPECT_EQ(watch.CountSent(Message::DECLINE), 0U);
        EXPECT_EQ(run.summary.clientChannelsMean.value() > 1, clients.channels > 1);
        if (access > 2 * rate)
        {
            EXPECT_LE(watch.GetPeakRate(), rate + SPARE_PACKETS * PACKET * 8 / 5.0);
        }
    }
}

TEST_P(MergingLoad, SLOW_WithAHundredRequestsInALengthMatchesACountAndMeetsItsTarget)
{
    constexpr double LENGTH = 600;
    const Clients& clients = GetParam();
    const std::vector<double> arrivals = DrawPoisson(100 / LENGTH, 1000, 2);
    Simulation run(MakeArrivals(LENGTH, BIT_RATE, arrivals));
    SetUpMerging(run, clients);
    run.ideal = true;
    run.helper.SetClientAttribute("Startup", TimeValue(Seconds(LEAD)));
    const double seconds = run.Run().backboneBytes * 8 / BIT_RATE;
    run.ExpectClean();
    const double count =
        CountMerging({LENGTH, LEAD, clients.speed, clients.channels > 1}, arrivals);
    EXPECT_NEAR(seconds, count, 0.005 * count);
    const double load = run.summary.backboneStreams.value();
    EXPECT_NEAR(load, seconds / arrivals.back(), 0.002 * load);
    EXPECT_LE(load, clients.most);
    EXPECT_GE(load, (SharingModel{LENGTH, 100 / LENGTH}.GetMergingLoad(clients.speed)));
}

INSTANTIATE_TEST_SUITE_P(,
                         MergingLoad,
                         ::testing::Values(Clients{"TwoStreams", 2.1, 2, 7.6},
                                           Clients{"HalfAStreamMore", 1.5, 2, 12},
                                           Clients{"AFifthMore", 1.2, 2, 20},
                                           Clients{"OneChannel", 1.5, 1, 22}),
                         [](const auto& info) { return info.param.name; });

TEST(MergingFormulas, GiveThePublishedLoads)
{
    const SharingModel model{100, 1};
    EXPECT_NEAR(model.GetMergingLoad(2), 6.7, 0.05);
    EXPECT_NEAR(model.GetMergingLoad(1.5), 9.5, 0.05);
    EXPECT_NEAR(model.GetMergingLoad(1.2), 16.3, 0.05);
    EXPECT_DOUBLE_EQ(model.GetCatchUpLoad(1.5), std::sqrt(9 + 600) - 3);
    EXPECT_EQ(model.GetMergingLoad(1), 100);
    EXPECT_EQ(model.GetCatchUpLoad(1), 100);
}

} // namespace ns3::streaming::test::merging_load
