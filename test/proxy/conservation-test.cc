// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"

namespace ns3::streaming::test
{

namespace
{

/// Gives each object a path of a share of its bit rate.
void
LimitPaths(Workload& workload, double share)
{
    const Ptr<Catalog> limited = CreateObject<Catalog>();
    for (MediaObject object : workload.catalog->GetObjects())
    {
        object.pathRate = share * object.GetBitRate();
        limited->Add(object);
    }
    workload.catalog = limited;
}

/**
 * @param nudge 0 for none; else a seed for what packets change: requests and resumptions come up to
 *              20 ms later, the lead is up to 0.1 s longer, and buffers take a little more memory
 * @return the saving on the ideal network
 */
double
RunNudged(const Mix& mix, int nudge)
{
    std::mt19937 random(nudge);
    const auto draw = [&](double most) { return nudge == 0 ? 0 : most * (random() % 101) / 100; };
    Workload workload = mix.workload;
    for (Viewing& viewing : workload.viewings)
    {
        viewing.time += draw(0.02);
        for (std::size_t i = 1; i < viewing.pieces.size(); ++i)
        {
            viewing.pieces[i].pause += draw(0.02);
        }
    }
    std::stable_sort(workload.viewings.begin(),
                     workload.viewings.end(),
                     [](const Viewing& a, const Viewing& b) { return a.time < b.time; });
    Config::SetDefault("ns3::streaming::IdealNetwork::Step",
                       TimeValue(Seconds(nudge % 2 == 0 ? 300 : 0.15)));
    Simulation run(workload);
    mix.Apply(run);
    run.ideal = true;
    run.helper.SetClientAttribute("Startup", TimeValue(Seconds(2 + draw(0.1))));
    const double memory =
        ParseNumber(mix.chosen.at("MemorySize").substr(0, mix.chosen.at("MemorySize").find('%')));
    run.SetProxy("MemorySize", std::to_string(memory * (1 - draw(0.05))) + '%');
    const double saving = run.Run().backboneSaving.value();
    run.ExpectClean();
    return saving;
}

/// @return whether fast links save within two points of the ideal network
bool
SavesAlike(const Mix& mix)
{
    double packets = 0;
    {
        Simulation run(mix.workload);
        mix.Apply(run);
        run.options.backboneRate = run.options.accessRate = 1e9;
        run.options.backboneDelay = run.options.accessDelay = 0.001;
        packets = run.Run().backboneSaving.value();
        run.ExpectClean();
    }
    // Among so few viewings, one close decision moves the saving by more than two points. Then the
    // ideal network must be as far from itself, after a nudge of the size that packets give.
    double lowest = UNLIMITED;
    double highest = -UNLIMITED;
    for (int nudge = 0; nudge < 40; ++nudge)
    {
        const double saving = RunNudged(mix, nudge);
        lowest = std::min(lowest, saving);
        highest = std::max(highest, saving);
        if (packets >= lowest - 0.02 && packets <= highest + 0.02)
        {
            return true;
        }
    }
    return false;
}

} // namespace

using Conservation = ::testing::TestWithParam<int>;

TEST_P(Conservation, NoViewingGetsMoreThanItsPathCarries)
{
    Mix mix(GetParam(), {});
    LimitPaths(mix.workload, ParseNumber(mix.Choose("path", {"0.3", "0.7", "1.5"})));
    Simulation run(mix.workload);
    mix.Apply(run);
    run.options.backboneRate = ParseBitRate(mix.Choose("backbone", {"500kbps", "20Mbps"}));
    run.options.connections = ParseCount(mix.Choose("connections", {"1", "4"}));
    SCOPED_TRACE(mix.story);
    run.Run();
    run.ExpectClean();
    for (const ViewingRecord& viewing : run.viewings)
    {
        const double rate = mix.workload.catalog->Get(viewing.object).pathRate / 8;
        EXPECT_LE(viewing.originBytes, rate * (viewing.end - viewing.time) + 1400)
            << "viewing " << viewing.index;
    }
}

TEST_P(Conservation, WhatIsFetchedForCompleteViewingsIsPlayed)
{
    Mix mix(GetParam(), {{"Watching", "complete"}, {"SeekEvery", "0s"}, {"OffsetShare", "0"}});
    LimitPaths(mix.workload, ParseNumber(mix.Choose("path", {"0.5", "1.5", "1000"})));
    // A client with limits may have to drop what it was sent.
    mix.Choose("Buffer", {"1y"});
    mix.Choose("Channels", {"0"});
    Simulation run(mix.workload);
    mix.Apply(run);
    // A chunk is cached only once it is used, so viewings that are close fetch it side by side. On
    // a full backbone, the second copy is then cancelled too late.
    const bool chunks = FindScheme(CachePolicy::GetTypeId(), mix.chosen["cache"])
                            .IsChildOf(ChunkCache::GetTypeId());
    run.options.backboneRate =
        ParseBitRate(mix.Choose("backbone", {chunks ? "20Mbps" : "300kbps", "20Mbps"}));
    SCOPED_TRACE(mix.story);
    const Summary& s = run.Run();
    run.ExpectClean();
    EXPECT_LE(s.backboneBytes, 1.03 * s.originBytes) << s.prefetchWastedBytes;
}

TEST(FastLinks, SLOW_SaveWhatTheIdealNetworkSaves)
{
    // In about one mix of thirty, a decision at a limit falls the other way whatever the nudge.
    // More than four of forty would then come up less than once in a hundred draws.
    const int seeds = CountSeeds(40);
    std::vector<std::string> apart;
    for (int seed = 1; seed <= seeds; ++seed)
    {
        const Mix mix(seed, {});
        SCOPED_TRACE(mix.story);
        if (!SavesAlike(mix))
        {
            apart.push_back(mix.story);
        }
    }
    EXPECT_LE(apart.size(), 2U + seeds / 20) << ::testing::PrintToString(apart);
}

TEST_P(Conservation, TheIdealNetworksStepChangesNoTotal)
{
    Mix mix(GetParam(), {});
    // A cache that decides as bytes pass is asked at every step, and may answer differently.
    while (ObjectFactory(FindScheme(CachePolicy::GetTypeId(), mix.chosen["cache"]).GetName())
               .Create<CachePolicy>()
               ->FollowsBytes())
    {
        mix.Choose("cache", ListSchemes(CachePolicy::GetTypeId()));
    }
    SCOPED_TRACE(mix.story);
    std::vector<Summary> summaries;
    for (const char* step : {"300s", "500ms"})
    {
        Config::SetDefault("ns3::streaming::IdealNetwork::Step", StringValue(step));
        Simulation run(mix.workload);
        mix.Apply(run);
        run.ideal = true;
        summaries.push_back(run.Run());
    }
    EXPECT_NEAR(summaries[0].backboneSaving.value(), summaries[1].backboneSaving.value(), 0.001);
}

TEST_P(Conservation, NoCacheSavesMoreThanTheOfflineBound)
{
    Mix mix(GetParam(), {{"SeekEvery", "0s"}, {"PauseEvery", "0s"}, {"OffsetShare", "0"}});
    mix.Choose("buffer", {"none"});
    mix.Choose("sharing", {"unicast"});
    const double warmup = ParseSeconds(mix.Choose("warmup", {"0s", "30s"}));
    SCOPED_TRACE(mix.story);
    Simulation run(mix.workload);
    mix.Apply(run);
    run.ideal = true;
    run.helper.GetMetrics()->SetWarmup(Seconds(warmup));
    const double saving = run.Run().backboneSaving.value_or(0);
    const uint64_t cacheSize = run.applications.proxy->GetStore()->GetCapacity();
    EXPECT_LE(saving, GetOfflineBound(mix.workload, cacheSize, warmup) + 1e-9);
}

TEST(CancelledFetches, NeverCostMoreThanNoCacheWould)
{
    // Pairs of viewers, each with an object of its own, fight over room for one object.
    for (const std::string& prefetcher : ListSchemes(PrefetchPolicy::GetTypeId()))
    {
        Workload workload;
        for (int i = 0; i < 40; ++i)
        {
            const ObjectId object = workload.catalog->Add(std::to_string(i), 20, 64e3);
            workload.viewings.insert(workload.viewings.end(), 2, {1.0 * i, object});
        }
        Simulation run(workload);
        run.options.backboneRate = 1e9;
        run.Use("lookahead", prefetcher);
        run.SetProxy("CacheSize", "160KB");
        const Summary& s = run.Run();
        EXPECT_LE(s.backboneBytes, s.viewedBytes) << prefetcher;
        EXPECT_LE(s.backboneBytes, 1.03 * s.originBytes) << prefetcher;
    }
}

INSTANTIATE_SEEDS(Conservation, 8, 40);

} // namespace ns3::streaming::test
