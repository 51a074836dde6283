// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"

namespace ns3::streaming::test
{

TEST(Crowds, HearOfANearEvictionAtOnceAndOfAFarOneWithinASecond)
{
    // The film is cached when three viewers come at 200 s. At 210 s, 5 s of it are evicted.
    const auto getWait = [](const char* crowdSize, uint64_t from) {
        Simulation run(MakeArrivals(100, 80e3, {0, 200, 200, 200}));
        run.options.backboneOnly = true;
        run.options.backboneDelay = 0.001;
        run.Use("lru", "eager");
        run.SetProxy("CacheSize", "100%");
        run.SetProxy("CrowdSize", crowdSize);
        run.Build();
        const Ptr<ProxyApplication> proxy = run.applications.proxy;
        Simulator::Schedule(Seconds(210),
                            &Store::Evict,
                            proxy->GetStore(),
                            0,
                            ByteRange{from * 10'000, (from + 5) * 10'000});
        double wait = UNLIMITED;
        Listen<const MediaEvent&>(proxy, "Fetch", [&wait](const MediaEvent&) {
            const double since = Simulator::Now().GetSeconds() - 210;
            wait = since > 0 ? std::min(wait, since) : wait;
        });
        EXPECT_EQ(run.Run().stallCount, 0);
        return wait;
    };
    EXPECT_LT(getWait("2", 15), 0.05);
    EXPECT_GT(getWait("2", 80), 0.05);
    EXPECT_LT(getWait("2", 80), 1.05);
    EXPECT_LT(getWait("3", 80), 0.05);
    EXPECT_LT(getWait("0", 80), 0.05);
}

using InACrowd = ::testing::TestWithParam<int>;

TEST_P(InACrowd, EveryByteIsDelivered)
{
    Mix mix(GetParam(), {{"Objects", "1"}});
    Simulation run(mix.workload);
    mix.Apply(run);
    run.SetProxy("CrowdSize", "2");
    run.options.backboneOnly = mix.Choose("network", {"packet", "backbone"}) == "backbone";
    run.options.backboneRate = ParseBitRate(mix.Choose("backbone", {"500kbps", "20Mbps"}));
    run.options.packetSize = 3000;
    SCOPED_TRACE(mix.story);
    run.Run();
    run.ExpectClean();
}

INSTANTIATE_SEEDS(InACrowd, 8, 40);

} // namespace ns3::streaming::test
