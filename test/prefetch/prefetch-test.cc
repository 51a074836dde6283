// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

namespace ns3::streaming::test
{

namespace
{

/// The second viewing of a 100 s object with a cached prefix, and no startup buffer.
ViewingRecord
Watch(const std::string& prefetcher,
      const std::string& transport,
      const std::string& prefix,
      double slowness = 2)
{
    Simulation run(MakeArrivals(100, 800e3, {0, 1000}));
    // The link carries headers of PPP, IP, ours, and TCP or UDP.
    const double headers = 2 + 20 + (transport == "tcp" ? 26 + 20 : 42 + 8);
    run.options.backboneRate = 800e3 / slowness * (1400 + headers) / 1400;
    run.helper.SetCache("prefix", "Length", StringValue(prefix));
    run.helper.SetPrefetch(prefetcher);
    run.SetProxy("CacheSize", "100%");
    run.SetProxy("Transport", transport);
    run.SetClient("Startup", "0s");
    run.Run();
    run.ExpectClean();
    return run.viewings.at(1);
}

} // namespace

class Stalls : public ::testing::TestWithParam<std::string>
{
};

// The missing 80 s take 160 s. Eager begins at 0 s, and byte x arrives at 2 (x - 20), which is late
// from x = 40 on. On demand begins at 20 s, and every missing byte is late.
TEST_P(Stalls, MatchTheWorkedValues)
{
    // TCP's window fits the queue. UDP overflows it, and a resent packet waits 1.2 s in it again.
    const double seconds = GetParam() == "tcp" ? 0.3 : 1.5;
    const ViewingRecord eager = Watch("eager", GetParam(), "20s");
    EXPECT_NEAR(eager.stallSeconds, 60, seconds);
    EXPECT_NEAR(100.0 * eager.lateBytes / eager.viewedBytes, 60, seconds);
    const ViewingRecord onDemand = Watch("on-demand", GetParam(), "20s");
    EXPECT_NEAR(onDemand.stallSeconds, 80, seconds);
    EXPECT_NEAR(100.0 * onDemand.lateBytes / onDemand.viewedBytes, 80, seconds);
}

TEST_P(Stalls, SLOW_VanishWithJustOverHalfCached)
{
    for (const char* prefetcher : {"eager", "deadline"})
    {
        EXPECT_EQ(Watch(prefetcher, GetParam(), "51s").stallCount, 0U) << prefetcher;
    }
}

TEST_P(Stalls, SLOW_GrowAsTheBackboneShrinks)
{
    double before = -1;
    for (double slowness : {0.8, 1.5, 2.5, 4.0})
    {
        const double stalled = Watch("active", GetParam(), "20s", slowness).stallSeconds;
        EXPECT_GT(stalled, before) << slowness;
        EXPECT_GE(stalled, 80 * slowness - 100 - 1) << "no prefetcher beats the link";
        before = stalled;
    }
}

TEST_P(Stalls, AreAvoidedByServingTheEarliestDeadline)
{
    // The link carries 1.42 s of media a second, so at 62 s the first viewer has 26 s in hand and
    // 12 s to come. In turn, the second gets 0.71 for 17 s and stalls; by deadline, it goes first.
    const auto run = [](const std::string& prefetcher, const std::string& transport) {
        Workload workload = MakeArrivals(100, 400e3, {0});
        workload.viewings.push_back({62, workload.catalog->Add("other", 100, 400e3)});
        Simulation run(workload);
        run.options.backboneRate = 1.5 * 400e3;
        run.helper.SetCache("lru");
        run.helper.SetPrefetch(prefetcher);
        run.SetProxy("CacheSize", "100%");
        run.SetProxy("Transport", transport);
        return run.Run().stallSeconds.value();
    };
    EXPECT_GT(run("eager", GetParam()), 1);
    EXPECT_EQ(run("deadline", GetParam()), 0);
}

INSTANTIATE_TEST_SUITE_P(, Stalls, ::testing::Values("tcp", "udp"), NameByScheme);

} // namespace ns3::streaming::test
