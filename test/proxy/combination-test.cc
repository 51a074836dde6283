// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"

namespace ns3::streaming::test
{

/// The kind of scheme, as the helper names its slot, and whether only the backbone has packets.
using EveryScheme = ::testing::TestWithParam<std::tuple<std::string, bool>>;

// Random mixes may miss a scheme, the more so in the quick tier.
TEST_P(EveryScheme, DeliversEveryByteWithPackets)
{
    const auto& [slot, backboneOnly] = GetParam();
    const std::map<std::string, TypeId> slots{{"cache", CachePolicy::GetTypeId()},
                                              {"prefetch", PrefetchPolicy::GetTypeId()},
                                              {"buffer", BufferPolicy::GetTypeId()},
                                              {"sharing", SharingPolicy::GetTypeId()}};
    int seed = 0;
    for (const std::string& scheme : ListSchemes(slots.at(slot)))
    {
        Mix mix(++seed, {{"Viewings", "12"}});
        mix.Choose(slot, {scheme});
        mix.Choose("CacheSize", {"40%"});
        mix.Choose("MemorySize", {"20%"});
        SCOPED_TRACE(mix.story);
        Simulation run(mix.workload);
        mix.Apply(run);
        run.options.backboneOnly = backboneOnly;
        run.Run();
        run.ExpectClean();
    }
}

INSTANTIATE_TEST_SUITE_P(
    ,
    EveryScheme,
    ::testing::Combine(::testing::Values("cache", "prefetch", "buffer", "sharing"),
                       ::testing::Bool()));

using Combinations = ::testing::TestWithParam<int>;

TEST_P(Combinations, DeliverEveryByteWithinAllLimitsAndLeaveNothing)
{
    Mix mix(GetParam(), {});
    if (mix.Choose("rate", {"constant", "constant", "variable"}) == "variable")
    {
        mix.workload.ApplyProfile(ReadSegmentSizes(SOURCE_FOLDER "/examples/data/segments.csv"),
                                  true);
    }
    Simulation run(mix.workload);
    mix.Apply(run);
    run.ideal = mix.Choose("network", {"packet", "packet", "packet", "ideal"}) == "ideal";
    run.options.shape =
        static_cast<TopologyOptions::Shape>(ParseCount(mix.Choose("shape", {"0", "1", "2"})));
    run.options.backboneRate = ParseBitRate(mix.Choose("backbone", {"500kbps", "20Mbps"}));
    run.options.accessRate = ParseBitRate(mix.Choose("access", {"600kbps", "100Mbps", "100Mbps"}));
    run.options.loss = ParseNumber(mix.Choose("loss", {"0", "0", "0.03"}));
    run.options.packetSize = 3000;
    run.SetClient("Transport", mix.Choose("clientTransport", {"udp", "udp", "tcp"}));
    SCOPED_TRACE(mix.story);
    run.Build();
    uint64_t transit = 0;
    Listen<uint64_t, uint64_t>(run.applications.proxy,
                               "TransitBytes",
                               [&transit](uint64_t, uint64_t bytes) { transit = bytes; });
    run.Run();
    run.ExpectClean();
    EXPECT_EQ(transit, 0U);
    const double buffer = ParseSeconds(mix.chosen["Buffer"]);
    const uint64_t channels = ParseCount(mix.chosen["Channels"]);
    for (const ViewingRecord& viewing : run.viewings)
    {
        // The playout buffer is twice the lead of 2.1 s, and four packets. Stretches of a
        // variable rate can each be at its peak, which is 2.3 times its mean.
        const MediaObject& object = mix.workload.catalog->Get(viewing.object);
        EXPECT_LE(viewing.peakStoredBytes,
                  (buffer + 4.2) * object.GetBitRate() / 8 * (object.profile ? 2.3 : 1) + 4 * 3000 +
                      1);
        EXPECT_LE(viewing.peakChannels, channels == 0 ? 1000 : channels);
    }
}

// A client enforces its limits by itself, so only its refusals show a plan that ignores them.
TEST_P(Combinations, ArePlannedSoThatNoClientRefusesAnythingOnAmpleLinks)
{
    Mix mix(GetParam(), {{"PauseEvery", "0s"}, {"SeekEvery", "0s"}});
    mix.Choose("Buffer", {"0s", "6s", "20s"});
    mix.Choose("Channels", {"1", "2", "3"});
    SCOPED_TRACE(mix.story);
    Simulation run(mix.workload);
    mix.Apply(run);
    run.options.backboneRate = 1e9;
    run.options.backboneDelay = 0.001;
    run.Build();
    std::map<Message::Type, uint32_t> heard;
    Listen<Ptr<const Packet>>(
        run.topology->GetLinks().at(1).Get(0),
        "MacRx",
        [&heard](Ptr<const Packet> packet) { ++heard[Unwrap(*packet).message.type]; });
    run.Run();
    EXPECT_EQ(heard[Message::REQUEST], mix.workload.viewings.size());
    EXPECT_EQ(heard[Message::DECLINE], 0U);
    EXPECT_EQ(heard[Message::REPAIR], 0U);
}

INSTANTIATE_SEEDS(Combinations, 16, 120);

} // namespace ns3::streaming::test
