// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include <cmath>

namespace ns3::streaming::test
{

namespace
{

Workload
Generate(const std::string& name)
{
    return WorkloadGenerator::FromPreset(name)->Generate();
}

/// @return the share of viewings for which `test(watch, duration)` holds
double
GetShare(const Workload& workload, const std::function<bool(double, double)>& test)
{
    double count = 0;
    for (const Viewing& viewing : workload.viewings)
    {
        count += test(viewing.pieces[0].watch, workload.catalog->Get(viewing.object).duration);
    }
    return count / workload.viewings.size();
}

} // namespace

TEST(Generator, PresetsHaveThePapersSizes)
{
    struct Row
    {
        const char* name;
        std::size_t viewings;
        uint32_t objects;
        double gap;
        double bytes;
        double error; ///< three standard deviations of the total size, where lengths are free
    };

    for (const Row& row : {Row{"web", 15188, 400, 4, 51.2e9, 4.3e9},
                           {"part", 15188, 400, 4, 51.2e9, 4.3e9},
                           {"vod", 10731, 100, 60, 148.5e9, 8.6e9},
                           {"enterprise", 9000, 403, 102, 20e9, 1e7},
                           {"testbed", 1500, 20, 60, 5e9, 1e4},
                           {"abandon", 24000, 150, 756, 324510 * 35e3, 1e4}})
    {
        const Workload workload = Generate(row.name);
        workload.Check();
        EXPECT_EQ(workload.viewings.size(), row.viewings) << row.name;
        EXPECT_EQ(workload.catalog->GetN(), row.objects) << row.name;
        EXPECT_NEAR(workload.catalog->GetTotalBytes(), row.bytes, row.error) << row.name;
        EXPECT_NEAR(workload.viewings.back().time / row.viewings, row.gap, 0.08 * row.gap)
            << row.name;
    }
}

TEST(Generator, PopularityIsZipfLike)
{
    const Workload workload = Generate("web");
    double top = 0;
    for (const Viewing& viewing : workload.viewings)
    {
        top += viewing.object < 40;
    }
    EXPECT_NEAR(top / 15188, (IdealModel{400, 0.47}.GetTopShare(40).value), 0.011);
}

TEST(Generator, ViewersStopAsDescribed)
{
    EXPECT_NEAR(GetShare(Generate("part"),
                         [](double watch, double length) { return watch <= 0.2 * length; }),
                0.8,
                0.01);
    EXPECT_NEAR(GetShare(Generate("part"),
                         [](double watch, double length) { return watch <= 0.1 * length; }),
                0.4,
                0.012);
    const Workload enterprise = Generate("enterprise");
    EXPECT_NEAR(GetShare(enterprise, [](double watch, double) { return watch < 600; }), 0.83, 0.03);
    EXPECT_NEAR(
        GetShare(enterprise, [](double watch, double length) { return watch < 0.1 * length; }),
        0.56,
        0.016);
    EXPECT_NEAR(GetShare(enterprise, [](double watch, double length) { return watch == length; }),
                0.10,
                0.01);
}

TEST(Generator, AbandonFollowsTheTransformedZipfLaw)
{
    const Workload workload = MakeSmallDemo({{"Objects", "1"},
                                             {"Viewings", "20000"},
                                             {"MinLength", "991s"},
                                             {"MaxLength", "991s"},
                                             {"Watching", "abandon"}});
    // xk is 1, 10 and 100 at seconds 1, 91 and 991, so yk at the middle one is the geometric mean.
    const double expected = std::sqrt((20000.0 + 199) * (2000 + 199)) - 199;
    EXPECT_NEAR(20000 * GetShare(workload, [](double watch, double) { return watch >= 91; }),
                expected,
                200);
}

TEST(Generator, PopularityDrifts)
{
    for (const char* drift : {"0s", "3000s"})
    {
        const Workload workload = MakeSmallDemo(
            {{"Viewings", "20000"}, {"Objects", "50"}, {"Skew", "1.5"}, {"DriftTime", drift}});
        double first = 0;
        for (std::size_t i = 10000; i < 20000; ++i)
        {
            first += workload.viewings[i].object == 0;
        }
        // The first rank has 43% of the requests.
        EXPECT_EQ(first / 10000 > 0.4, drift == std::string("0s")) << first;
    }
}

TEST(Generator, ViewersPauseAndSeekWithoutChangingTheRequests)
{
    const std::map<std::string, std::string> base{{"Viewings", "1000"},
                                                  {"MinLength", "1h"},
                                                  {"MaxLength", "1h"},
                                                  {"Watching", "complete"}};
    auto restless = base;
    restless.insert({{"PauseEvery", "600s"}, {"SeekEvery", "1200s"}, {"OffsetShare", "0.5"}});
    const Workload calm = MakeSmallDemo(base);
    const Workload workload = MakeSmallDemo(restless);
    workload.Check();
    double played = 0;
    double pauses = 0;
    double seeks = 0;
    double offsets = 0;
    for (std::size_t i = 0; i < 1000; ++i)
    {
        const Viewing& viewing = workload.viewings[i];
        ASSERT_EQ(viewing.time, calm.viewings[i].time);
        ASSERT_EQ(viewing.object, calm.viewings[i].object);
        offsets += viewing.pieces[0].start > 0;
        for (const Piece& piece : viewing.pieces)
        {
            played += piece.watch;
            (piece.pause > 0 ? pauses : seeks) += &piece != &viewing.pieces[0];
        }
    }
    EXPECT_NEAR(offsets, 500, 50);
    EXPECT_NEAR(pauses, played / 600, 3 * std::sqrt(played / 600));
    EXPECT_NEAR(seeks, played / 1200, 3 * std::sqrt(played / 1200));
}

} // namespace ns3::streaming::test
