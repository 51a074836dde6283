// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

namespace ns3::streaming::test
{

class AllCaches : public ::testing::TestWithParam<std::string>
{
  protected:
    void SetUp() override
    {
        // The test's objects are far smaller than the papers'.
        Config::SetDefault("ns3::streaming::SegmentCache::BlockSize", UintegerValue(2000));
        Config::SetDefault("ns3::streaming::UniformCache::SegmentSize", UintegerValue(30000));
        Config::SetDefault("ns3::streaming::PrefixCache::Length", StringValue("10s"));
    }

    void TearDown() override
    {
        Config::Reset();
    }
};

TEST_P(AllCaches, HoldCapacityConserveBytesAndStayBelowTheBound)
{
    const std::vector<std::string> prefetchers = ListSchemes(PrefetchPolicy::GetTypeId());
    int seed = 0;
    for (const char* size : {"0", "100B", "5%", "20%", "50%", "90%", "5GiB"})
    {
        for (const std::string& prefetcher : prefetchers)
        {
            SCOPED_TRACE(std::string(size) + " " + prefetcher);
            const Workload workload = MakeSmallDemo({{"Viewings", "150"},
                                                     {"Objects", "12"},
                                                     {"SeekEvery", seed % 3 == 0 ? "30s" : "0s"}},
                                                    seed);
            ++seed;
            Simulation run(workload);
            run.ideal = true;
            run.Use(GetParam(), prefetcher);
            run.SetProxy("CacheSize", size);
            run.Build();
            const Ptr<Store> store = run.applications.proxy->GetStore();
            const uint64_t capacity = ParseSize(size, workload.catalog->GetTotalBytes());
            Listen<uint64_t, uint32_t>(store, "Content", [&](uint64_t, uint32_t) {
                uint64_t held = 0;
                for (ObjectId object = 0; object < 12; ++object)
                {
                    held += store->GetAdmitted(object).GetSize();
                }
                ASSERT_LE(held, capacity);
            });
            const Summary& s = run.Run();
            run.ExpectClean();
            EXPECT_LE(s.backboneSaving, GetOfflineBound(workload, capacity));
            // What was fetched was sent, or dropped unsent, or is still in the cache.
            EXPECT_LE(s.originBytes + s.prefetchWastedBytes, s.backboneBytes);
            EXPECT_LE(s.backboneBytes,
                      s.accessBytes + s.prefetchWastedBytes + store->GetCachedBytes());
            if (capacity == 0)
            {
                EXPECT_EQ(s.backboneBytes, s.accessBytes + s.prefetchWastedBytes);
            }
        }
    }
}

TEST_P(AllCaches, PassOnAnObjectLargerThanTheCache)
{
    Simulation run(MakeArrivals(4000, 16e6, {0, 100, 5000, 10000})); // 8 GB
    run.ideal = true;
    run.Use(GetParam());
    run.SetProxy("CacheSize", "5GiB");
    run.Run();
    run.ExpectClean();
    EXPECT_GE(run.viewings[2].originBytes, 8'000'000'000 - (5ULL << 30));
}

TEST_P(AllCaches, SLOW_HitAlikeWithAndWithoutPackets)
{
    std::vector<double> ratios;
    for (bool ideal : {true, false})
    {
        Simulation run(MakeSmallDemo({{"Viewings", "150"}, {"Objects", "12"}, {"MeanGap", "8s"}}));
        run.ideal = ideal;
        run.options.backboneRate = 1e9;
        run.options.packetSize = 4000;
        run.Use(GetParam());
        run.SetProxy("CacheSize", "30%");
        ratios.push_back(run.Run().byteHitRatio.value());
        run.ExpectClean();
    }
    EXPECT_NEAR(ratios[0], ratios[1], 0.02);
}

INSTANTIATE_TEST_SUITE_P(,
                         AllCaches,
                         ::testing::ValuesIn(ListSchemes(CachePolicy::GetTypeId())),
                         NameByScheme);

} // namespace ns3::streaming::test
