// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include <cmath>
#include <numeric>

namespace ns3::streaming::test
{

namespace
{

constexpr double LENGTH = 120;
constexpr double RATE = 0.2; ///< requests a second
constexpr double BIT_RATE = 32e3;
constexpr std::size_t REQUESTS = 600;

using Arrivals = std::vector<double>;

Arrivals
DrawArrivals(unsigned seed)
{
    return DrawPoisson(RATE, REQUESTS, seed);
}

/// The seconds of media that cross the backbone, when a request `gap` after the latest full
/// stream either pays what `patch` says or, if that is negative, starts a new one.
double
CountPatching(const Arrivals& times,
              double prefix,
              const std::function<double(double gap, std::size_t index)>& patch)
{
    double seconds = 0;
    double full = -UNLIMITED;
    for (std::size_t i = 0; i < times.size(); ++i)
    {
        const double own = times[i] - full < LENGTH ? patch(times[i] - full, i) : -1;
        seconds += own < 0 ? LENGTH - prefix : own;
        full = own < 0 ? times[i] : full;
    }
    return seconds;
}

double
CountThreshold(const Arrivals& times, double prefix, double threshold)
{
    return CountPatching(times, prefix, [=](double gap, std::size_t) {
        return gap <= prefix + threshold ? std::max(gap - prefix, 0.0) : -1;
    });
}

/// Each moment of the media is sent when its first viewer needs it, to all who have arrived by
/// then.
double
CountOptimal(const Arrivals& times, double prefix)
{
    constexpr double STEP = 0.5;
    double seconds = 0;
    for (int step = 0; prefix + step * STEP < LENGTH; ++step)
    {
        double sentAt = -1;
        for (double time : times)
        {
            if (time > sentAt)
            {
                sentAt = time + prefix + (step + 0.5) * STEP;
                seconds += STEP;
            }
        }
    }
    return seconds;
}

/// One scheme, an independent count of its load on given arrivals, and its formula.
struct Case
{
    std::string name;
    std::string sharing;
    double prefix;
    std::map<std::string, std::string> defaults;
    std::function<double(const Arrivals&)> count;
    double formula;
};

std::vector<Case>
MakeCases()
{
    const SharingModel plain{LENGTH, RATE, 0};
    const SharingModel cached{LENGTH, RATE, 20};
    const auto fixed = [](const char* threshold) {
        return std::map<std::string, std::string>{{"ThresholdSharing::Rule", "Fixed"},
                                                  {"ThresholdSharing::Threshold", threshold}};
    };
    const auto estimated = [](const Arrivals& times, bool breakEven) {
        return CountPatching(times, 20, [&](double gap, std::size_t i) {
            const double rate = i / times[i];
            const double d = 1 + rate * 20;
            const double threshold =
                breakEven ? 2 * 100 / d : (std::sqrt(d * d + 2 * rate * 100) - d) / rate;
            return gap <= 20 + threshold ? std::max(gap - 20, 0.0) : -1;
        });
    };
    const auto batches = [](const Arrivals& times) {
        return CountPatching(times, 20, [](double gap, std::size_t) { return gap <= 15 ? 0 : -1; });
    };
    const auto greedy = [](const Arrivals& times) {
        return CountPatching(times, 0, [](double gap, std::size_t) {
            return gap <= 30 ? gap : std::max(gap, LENGTH - 30);
        });
    };
    return {
        {"Unicast",
         "unicast",
         110,
         {},
         [](const Arrivals& times) { return 10.0 * times.size(); },
         SharingModel{LENGTH, RATE, 110}.GetUnicastLoad()},
        {"Batching",
         "batching",
         20,
         {{"BatchingSharing::Window", "15s"}},
         batches,
         cached.GetBatchingLoad(15)},
        {"Formula1",
         "threshold",
         20,
         fixed("25s"),
         [](const Arrivals& t) { return CountThreshold(t, 20, 25); },
         cached.GetThresholdLoad(25)},
        {"Formula2",
         "threshold",
         20,
         fixed("0s"),
         [](const Arrivals& t) { return CountThreshold(t, 20, 0); },
         cached.GetThresholdLoad(0)},
        {"NoPrefix",
         "threshold",
         0,
         fixed("25s"),
         [](const Arrivals& t) { return CountThreshold(t, 0, 25); },
         plain.GetThresholdLoad(25)},
        {"BestThreshold",
         "threshold",
         20,
         {},
         [=](const Arrivals& t) { return estimated(t, false); },
         cached.GetThresholdLoad(cached.GetOptimalThreshold())},
        {"BreakEven",
         "threshold",
         20,
         {{"ThresholdSharing::Rule", "BreakEven"}},
         [=](const Arrivals& t) { return estimated(t, true); },
         cached.GetThresholdLoad(0)},
        {"Grace",
         "grace",
         0,
         {{"ClientApplication::Buffer", "30s"}},
         [](const Arrivals& t) { return CountThreshold(t, 0, 30); },
         plain.GetGraceLoad(30)},
        {"Greedy",
         "greedy",
         0,
         {{"ClientApplication::Buffer", "30s"}},
         greedy,
         plain.GetGreedyLoad(30)},
        {"Optimal",
         "optimal",
         0,
         {},
         [](const Arrivals& t) { return CountOptimal(t, 0); },
         plain.GetOptimalLoad()},
        {"OptimalWithPrefix",
         "optimal",
         20,
         {},
         [](const Arrivals& t) { return CountOptimal(t, 20); },
         cached.GetOptimalLoad()},
    };
}

} // namespace

class SharingLoad : public ::testing::TestWithParam<Case>
{
    void TearDown() override
    {
        Config::Reset();
    }
};

TEST_P(SharingLoad, SLOW_MatchesACountOnTheSameArrivalsAndItsFormula)
{
    const Case& c = GetParam();
    for (const auto& [name, value] : c.defaults)
    {
        Config::SetDefault("ns3::streaming::" + name, StringValue(value));
    }
    // The sampling error of one run is the spread of the independent count over other arrivals.
    std::vector<double> loads;
    for (unsigned seed = 100; seed < 140; ++seed)
    {
        loads.push_back(c.count(DrawArrivals(seed)) / DrawArrivals(seed).back());
    }
    const double deviation =
        EstimateMean(loads).halfWidth.value() / GetStudentT95(39) * std::sqrt(40);

    constexpr unsigned RUNS = 3;
    double meanLoad = 0;
    for (unsigned seed = 1; seed <= RUNS; ++seed)
    {
        for (bool ideal : {true, false})
        {
            const Arrivals times = DrawArrivals(seed);
            Simulation run(MakeArrivals(LENGTH, BIT_RATE, times));
            run.ideal = ideal;
            run.options.shape = TopologyOptions::STAR;
            run.options.packetSize = 2000;
            run.helper.SetCache("prefix", "Length", TimeValue(Seconds(c.prefix)));
            run.helper.SetSharing(c.sharing);
            run.SetProxy("CacheSize", "100%");
            run.SetProxy("Transport", "udp");
            const double seconds = run.Run().backboneBytes * 8 / BIT_RATE - c.prefix;
            run.ExpectClean();
            EXPECT_NEAR(seconds, c.count(times), 0.005 * c.count(times)) << "ideal: " << ideal;
            EXPECT_EQ(run.summary.stallCount.value_or(0), 0);
            meanLoad += ideal ? 0 : seconds / times.back() / RUNS;
        }
    }
    EXPECT_NEAR(meanLoad, c.formula, 3 * deviation / std::sqrt(RUNS));
}

INSTANTIATE_TEST_SUITE_P(, SharingLoad, ::testing::ValuesIn(MakeCases()), [](const auto& info) {
    return info.param.name;
});

TEST(DeliveryPlan, KeepsToTheClientsBuffer)
{
    // A stream 30 s ahead, and room for 10 s: the client can take 10 s of every 30.
    const MediaObject object = MakeArrivals(120, 8000, {0}).catalog->Get(0);
    const RunningStream stream{1, StreamKind::FULL, 30, {{30'000, 120'000}}, 30'000};
    DeliveryPlan plan(object, {object.GetRange(), 0, false, 10, 0, {}, {stream}});
    EXPECT_FALSE(plan.TakeAll(stream, stream.remaining));
    plan.Take(stream, stream.remaining);
    EXPECT_NEAR(plan.GetShares().at(0).bytes.GetSize(), 30'000, 10);
}

TEST(DeliveryPlan, KeepsToTheClientsChannels)
{
    // Both streams would be heard from the first moment on.
    const MediaObject object = MakeArrivals(120, 8000, {0}).catalog->Get(0);
    const RunningStream near{1, StreamKind::PATCH, 10, {{10'000, 30'000}}, 10'000};
    const RunningStream far{2, StreamKind::FULL, 30, {{30'000, 120'000}}, 30'000};
    for (const auto& [channels, taken] :
         std::map<uint32_t, double>{{1, 0}, {2, 20 + 69}, {3, 20 + 90}})
    {
        DeliveryPlan plan(object,
                          {object.GetRange(), 0, false, UNLIMITED, channels, {}, {near, far}});
        plan.Take(near, near.remaining);
        plan.Take(far, far.remaining);
        EXPECT_NEAR(120 - plan.GetOpen().GetSize() / 1000.0, taken, 2) << channels;
    }
}

TEST(DeliveryPlan, RestsAChannelForASecondBetweenStreams)
{
    // The patch is heard until 20 s, so the full stream from 21 s on, when it is at 51 s.
    const MediaObject object = MakeArrivals(120, 8000, {0}).catalog->Get(0);
    const RunningStream near{1, StreamKind::PATCH, 10, {{10'000, 30'000}}, 10'000};
    const RunningStream far{2, StreamKind::FULL, 30, {{50'000, 120'000}}, 50'000};
    DeliveryPlan plan(object, {object.GetRange(), 0, false, UNLIMITED, 2, {}, {near, far}});
    plan.Take(near, near.remaining);
    plan.Take(far, far.remaining);
    EXPECT_GE(plan.GetShares().at(1).bytes.Front().begin, 51'000U);
}

} // namespace ns3::streaming::test
