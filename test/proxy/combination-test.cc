// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include <random>

namespace ns3::streaming::test
{

class Combinations : public ::testing::TestWithParam<int>
{
    void TearDown() override
    {
        Config::Reset();
    }
};

// Each seed draws several combinations of schemes, limits, links and viewers.
TEST_P(Combinations, DeliverEveryByteWithinAllLimitsAndLeaveNothing)
{
    std::mt19937 random(GetParam());
    const auto pick = [&random](const std::vector<std::string>& choices) {
        return choices[random() % choices.size()];
    };
    Config::SetDefault("ns3::streaming::SegmentCache::BlockSize", UintegerValue(2000));
    Config::SetDefault("ns3::streaming::PrefixCache::Length", StringValue("8s"));
    Config::SetDefault("ns3::streaming::BatchingSharing::Window", StringValue("8s"));
    Config::SetDefault("ns3::streaming::RunningBuffer::LowBound", StringValue("5s"));
    for (int round = 0; round < 8; ++round)
    {
        std::string story;
        const auto choose = [&](const std::vector<std::string>& choices) {
            std::string choice = pick(choices);
            story += choice + ' ';
            return choice;
        };
        Workload workload = MakeSmallDemo({{"Viewings", "25"},
                                           {"Objects", choose({"1", "4"})},
                                           {"SeekEvery", choose({"0s", "0s", "25s"})},
                                           {"PauseEvery", choose({"0s", "0s", "25s"})},
                                           {"OffsetShare", choose({"0", "0.3"})}},
                                          random() % 1000);
        if (choose({"cbr", "cbr", "vbr"}) == "vbr")
        {
            workload.ApplyProfile(ReadSegmentSizes(SOURCE_FOLDER "/examples/data/segments.csv"),
                                  true);
        }
        Simulation run(workload);
        run.helper.SetCache(choose(ListSchemes(CachePolicy::GetTypeId())));
        run.helper.SetPrefetch(choose(ListSchemes(PrefetchPolicy::GetTypeId())));
        run.helper.SetBuffer(choose(ListSchemes(BufferPolicy::GetTypeId())));
        run.helper.SetSharing(choose(ListSchemes(SharingPolicy::GetTypeId())));
        run.SetProxy("CacheSize", choose({"0", "10%", "40%", "100%"}));
        run.SetProxy("MemorySize", choose({"0", "20%", "100%"}));
        run.SetProxy("Transport", choose({"tcp", "udp"}));
        const double buffer = ParseSeconds(choose({"0s", "6s", "1y", "1y"}));
        const uint64_t channels = ParseCount(choose({"0", "0", "1", "2", "3"}));
        run.helper.SetClientAttribute("Buffer", TimeValue(Seconds(buffer)));
        run.helper.SetClientAttribute("Channels", UintegerValue(channels));
        run.ideal = choose({"packet", "packet", "packet", "ideal"}) == "ideal";
        run.options.shape =
            static_cast<TopologyOptions::Shape>(ParseCount(choose({"0", "1", "2"})));
        run.options.backboneRate = ParseBitRate(choose({"500kbps", "20Mbps"}));
        run.options.accessRate = ParseBitRate(choose({"600kbps", "100Mbps", "100Mbps"}));
        run.options.loss = ParseNumber(choose({"0", "0", "0.03"}));
        run.options.packetSize = 3000;
        SCOPED_TRACE(story);
        run.Build();
        uint64_t transit = 0;
        Listen<uint64_t, uint64_t>(run.applications.proxy,
                                   "TransitBytes",
                                   [&transit](uint64_t, uint64_t bytes) { transit = bytes; });
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(transit, 0U);
        for (const ViewingRecord& viewing : run.viewings)
        {
            // The playout buffer is twice the lead of 2.1 s, and four packets. Stretches of a
            // variable rate can each be at its peak, which is 2.3 times its mean.
            const MediaObject& object = workload.catalog->Get(viewing.object);
            EXPECT_LE(viewing.peakStoredBytes,
                      (buffer + 4.2) * object.GetBitRate() / 8 * (object.profile ? 2.3 : 1) +
                          4 * 3000 + 1);
            EXPECT_LE(viewing.peakChannels, channels == 0 ? 1000 : channels);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(, Combinations, ::testing::Range(1, 21));

} // namespace ns3::streaming::test
