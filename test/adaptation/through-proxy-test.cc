// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/cache/title-demand.h"
#include "../../model/network/send-schedule.h"
#include "../support/adaptive.h"
#include "../support/mix.h"
#include "../support/network.h"

namespace ns3::streaming::test
{

// Chunks have 50,000, 100,000 and 200,000 bytes.

namespace
{

/// Keeps nothing, and writes down each viewing's object and bytes.
class RunLog : public CachePolicy
{
  public:
    std::vector<CacheViewing> ended;
    uint32_t running{0};

  private:
    void OnRequest(const CacheViewing&, double) override
    {
        ++running;
    }

    void OnEnd(const CacheViewing& viewing, double) override
    {
        --running;
        ended.push_back(viewing);
    }
};

Workload
LimitPath(double duration, double rate)
{
    MediaObject film;
    film.name = "film";
    film.duration = duration;
    film.size = 1;
    film.pathRate = rate;
    Workload workload;
    workload.viewings.push_back(
        {0, workload.catalog->AddTitle(film, Ladder({100e3, 200e3, 400e3}))});
    return workload;
}

} // namespace

TEST(AdaptiveProxy, TellsTheCacheOfEachRunAtOneEncoding)
{
    ScriptedRun run(MakeTitle(20), "0220");
    run.Build();
    const auto log = CreateObject<RunLog>();
    run.applications.proxy->SetAttribute("Cache", PointerValue(log));
    run.Play();
    ASSERT_EQ(log->ended.size(), 3U);
    const std::vector<std::pair<ObjectId, ByteRange>> runs{{0, {0, 100'000}},
                                                           {2, {400'000, 800'000}},
                                                           {0, {200'000, 250'000}}};
    std::set<uint32_t> ids;
    for (std::size_t i = 0; i < runs.size(); ++i)
    {
        const CacheViewing& seen = log->ended[i];
        EXPECT_EQ(seen.object, runs[i].first);
        EXPECT_EQ(seen.played, RangeSet{runs[i].second});
        EXPECT_EQ(seen.session, log->ended[0].id);
        EXPECT_EQ(seen.switches, i < 2);
        ids.insert(seen.id);
    }
    EXPECT_EQ(ids.size(), 3U);
    EXPECT_EQ(run.helper.GetMetrics()->GetProxies().at(0).viewings, 1U);
}

TEST(AdaptiveProxy, CountsNoHitForWhatAViewingItselfHadFetched)
{
    // The first viewer sets off the admission of two whole encodings, and comes back to each.
    ScriptedRun run(MakeTitle(24, {0, 100}), "20", 1e6);
    run.helper.SetCache("lru");
    const Summary& s = run.Play();
    run.ExpectClean();
    EXPECT_EQ(s.backboneBytes, 6U * 250'000);
    EXPECT_EQ(run.viewings[0].originBytes, 3U * 250'000);
    EXPECT_EQ(run.viewings[1].cacheBytes, 3U * 250'000);
    EXPECT_EQ(run.chunks.at(2).cacheBytes, 0U);
    EXPECT_EQ(run.chunks.back().cacheBytes, 200'000U);
    EXPECT_EQ(s.delayedStartRatio, 0.5);
}

TEST(AdaptiveProxy, CachesATitlesOwnChunks)
{
    Workload workload = MakeArrivals(30, 1e5, {0});
    workload.ApplyLadder(Ladder({100e3, 200e3}, 3));
    ScriptedRun run(workload, "10");
    run.helper.SetCache("chunk-lru");
    EXPECT_EQ(run.Play().backboneBytes, 5U * (37'500 + 75'000));
}

TEST(AdaptiveProxy, HoldsAllEncodingsToOnePath)
{
    ScriptedRun run(LimitPath(60, 300e3), "120");
    run.helper.SetCache("lru");
    run.Build();
    uint64_t fetched = 0;
    Listen<const MediaEvent&>(run.applications.proxy, "Fetch", [&fetched](const MediaEvent& event) {
        fetched += Simulator::Now() < Seconds(50) ? event.range.GetSize() : 0;
    });
    run.Play();
    run.ExpectClean();
    // Three admissions keep the path busy.
    EXPECT_NEAR(fetched, 50 * 300e3 / 8, 3000);
}

TEST(AdaptiveProxy, ForwardsAMissAsItArrives)
{
    // Stored first, the 50,000 bytes would take 2 s on the path and 1 s more on the link.
    ScriptedRun run(LimitPath(4, 200e3), "0", 400e3);
    EXPECT_NEAR(run.Play().startupMean.value(), 2, 0.05);
}

TEST(AdaptiveProxy, WastesWhatWasFetchedAheadOfASwitch)
{
    // Ten chunks: six at the lowest encoding, and four at the top. The link is slow enough for each
    // prefetch to finish. Deadline waits for five requests that keep the encoding.
    const std::map<std::string, uint64_t> wasted{{"on-demand", 0},
                                                 {"active", 50'000},
                                                 {"eager", 4 * 50'000},
                                                 {"deadline", 50'000}};
    for (const auto& [prefetcher, bytes] : wasted)
    {
        ScriptedRun run(MakeTitle(40), "000002222", 1e6);
        run.helper.SetPrefetch(prefetcher);
        const Summary& s = run.Play();
        run.ExpectClean();
        EXPECT_EQ(s.prefetchWastedBytes, bytes) << prefetcher;
        EXPECT_EQ(s.backboneBytes, 6 * 50'000 + 4 * 200'000 + bytes) << prefetcher;
    }
    ScriptedRun run(MakeTitle(40), "0120", 1e6);
    run.helper.SetPrefetch("deadline");
    EXPECT_EQ(run.Play().prefetchWastedBytes, 0U);
}

TEST(AdaptiveProxy, DoesNotHoldAChunkToThePaceOfAFixedViewer)
{
    // The fixed viewer is ahead at first, and its bytes come as they fall due.
    for (const char* cache : {"chunk-lru", "lookahead", "exponential"})
    {
        Workload workload = MakeTitle(100, {0, 3});
        Simulation run(workload);
        run.Use(cache, "on-demand");
        run.SetProxy("CacheSize", "1000%");
        run.options.backboneOnly = true;
        run.options.hosts = 2;
        run.Build();
        run.applications.clients[1]->SetAdaptation(
            ObjectFactory(ScriptedAdaptation::GetTypeId().GetName(), "Script", StringValue("1")));
        double slowest = 0;
        Listen<const ChunkEvent&>(run.applications.clients[1],
                                  "Chunk",
                                  [&slowest](const ChunkEvent& chunk) {
                                      slowest = std::max(slowest, chunk.arrived - chunk.requested);
                                  });
        run.Run();
        run.ExpectClean();
        EXPECT_LT(slowest, 0.5) << cache;
    }
}

TEST(AdaptiveProxy, PacesHitsByTheBackbonesRate)
{
    for (double pacing : {0.0, 1.0, 2.0})
    {
        ScriptedRun run(MakeTitle(20, {0, 100}), "2", 10e6);
        run.helper.SetCache("chunk-lru");
        run.helper.SetProxyAttribute("ChunkPacing", DoubleValue(pacing));
        run.options.backboneRate = 1e6;
        run.options.backboneDelay = 0.01;
        run.Play();
        // Of 1,468 bytes on the backbone, 1,400 are media.
        const double expected = pacing > 0 ? pacing * 1e6 * 1400 / 1468 : 10e6;
        EXPECT_EQ(run.chunks.back().cacheBytes, 200'000U);
        EXPECT_NEAR(run.chunks.back().GetThroughput(), expected, 0.02 * expected);
    }
}

TEST(AdaptiveProxy, GivesAPlayerInNeedAtMostFourPacketsARound)
{
    SendSchedule schedule;
    schedule.byDeadline = true;
    schedule.chunkLength = 4;
    for (const auto& [inHand, packets] :
         std::map<double, int>{{-5, 4}, {4, 4}, {6, 3}, {8, 2}, {16, 1}, {100, 1}})
    {
        int rounds = 0;
        for (schedule.packetsSent = 0; schedule.packetsSent < 12; ++schedule.packetsSent)
        {
            rounds += schedule.GetRank(100 + inHand, 100) > 100;
        }
        EXPECT_EQ(rounds, 12 / packets) << inHand;
    }
}

TEST(AdaptiveProxy, ShowsAParentEachRunAndItsEnd)
{
    StreamingHelper helper(MakeTitle(40));
    StockNetwork network(4);
    helper.SetCache("none");
    helper.SetPrefetch("on-demand");
    helper.SetAdaptation(ScriptedAdaptation::GetTypeId().GetName(), "Script", StringValue("01122"));
    helper.InstallOrigin(network.nodes.Get(0));
    const auto parent =
        helper.InstallProxy(network.nodes.Get(1), network.GetAddress(network.Link(0, 1), 0));
    helper.InstallProxy(network.nodes.Get(2), network.GetAddress(network.Link(1, 2), 0));
    helper.InstallClients(network.nodes.Get(3), network.GetAddress(network.Link(2, 3), 0));
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    const auto log = CreateObject<RunLog>();
    parent->SetAttribute("Cache", PointerValue(log));
    Simulator::Run();
    // The encodings are 0 0, 1 1, 2 2, 0, 1 1, 2.
    std::vector<uint64_t> played(log->ended.size());
    std::transform(log->ended.begin(),
                   log->ended.end(),
                   played.begin(),
                   [](const CacheViewing& run) { return run.playedBytes; });
    EXPECT_EQ(played, (std::vector<uint64_t>{100'000, 200'000, 400'000, 50'000, 200'000, 200'000}));
    EXPECT_EQ(log->running, 0U);
    EXPECT_EQ(parent->GetActivity().sessions, 0U);
    Simulator::Destroy();
}

TEST(TitleDemand, ValuesWhatIsAheadOfAViewerMostInItsEncoding)
{
    const Workload workload = MakeTitle(1000);
    const Catalog& catalog = *workload.catalog;
    TitleDemand demand(catalog);
    CacheViewing run;
    run.session = 1;
    const auto getWorth = [&](ObjectId object, double from) {
        const MediaObject& encoding = catalog.Get(object);
        return demand.GetWorth(encoding, {encoding.ByteAt(from), encoding.ByteAt(from + 4)}, 0);
    };
    EXPECT_EQ(getWorth(0, 0), 0);
    demand.OnRequest(run, 0);
    demand.OnProgress(run, {0, catalog.Get(0).ByteAt(100)}, 0);
    EXPECT_EQ(getWorth(0, 100), UNLIMITED);
    EXPECT_GT(getWorth(0, 120), 3 * getWorth(2, 120));
    // At most one hit comes of 20 s of waiting.
    EXPECT_GT(getWorth(0, 120), 0.8 / 20);
    EXPECT_LE(getWorth(0, 120), 1.0 / 20);

    // A switch is no stop: the viewer now needs the other encoding, as surely as before.
    run.switches = true;
    demand.OnEnd(run);
    run = {2, 2, 0, catalog.Get(2).ByteAt(100), {}, 0, 1};
    demand.OnRequest(run, 0);
    EXPECT_EQ(getWorth(2, 100), UNLIMITED);
    EXPECT_GT(getWorth(2, 108), 0.8 / 8);
    // If it switches again, then rather to the one that it has used.
    EXPECT_GT(getWorth(0, 108), getWorth(1, 108));
}

TEST(AdaptiveProxy, KeepsWhatAFollowerWillNeedWithLookahead)
{
    // Two viewers 40 s apart take the top encoding. There is room for the 40 s and a block at
    // either end. Blocks are at most 25 s.
    Workload workload = MakeTitle(400, {0, 40});
    ScriptedRun run(workload, "2");
    run.helper.SetCache("lookahead");
    run.SetProxy("CacheSize", "4500KB");
    run.Play();
    run.ExpectClean();
    EXPECT_GT(run.viewings[1].cacheBytes, 0.95 * run.viewings[1].viewedBytes);
}

/// @return the seconds that play of each chunk in turn; what a step back within it repeats counts
/// once
std::deque<double>
ListSecondsPlayed(const Viewing& viewing, const Title& title)
{
    const auto toMicroseconds = [](double seconds) -> uint64_t {
        return std::llround(seconds * 1e6);
    };
    std::deque<double> seconds;
    RangeSet seen;
    std::optional<uint32_t> playing;
    for (const Piece& piece : viewing.pieces)
    {
        const double end = std::min(piece.start + piece.watch, title.duration);
        for (double from = piece.start; from < end - 1e-5;)
        {
            const uint32_t chunk = title.GetChunkAt(from);
            const double to = std::min(end, title.GetChunkStart(chunk + 1));
            if (playing != chunk)
            {
                seen.Clear();
                seconds.emplace_back();
            }
            seen.Add({toMicroseconds(from), toMicroseconds(to)});
            seconds.back() = seen.GetSize() / 1e6;
            playing = to < title.GetChunkStart(chunk + 1) ? std::optional(chunk) : std::nullopt;
            from = to;
        }
    }
    return seconds;
}

using AdaptiveMixes = ::testing::TestWithParam<int>;

TEST_P(AdaptiveMixes, ConserveBytes)
{
    Mix mix(GetParam(), {});
    // Each cache comes up in turn, as do the rules.
    const std::vector<std::string> caches = ListSchemes(CachePolicy::GetTypeId());
    mix.Choose("cache", {caches[GetParam() % caches.size()]});
    const std::string rule = mix.Choose("rule", {RULES[GetParam() % RULES.size()]});
    const bool varies = mix.Choose("sizes", {"constant", "varied"}) == "varied";
    const std::vector<std::vector<double>> sizes{{9000, 20'000, 70'000},
                                                 {21'001, 41'000, 50'000},
                                                 {700, 30'003, 61'000}};
    mix.workload.ApplyLadder(Ladder({40e3, 80e3, 160e3}, 3, varies ? sizes : decltype(sizes){}));
    Simulation run(mix.workload);
    mix.Apply(run);
    run.SetClient("Transport", mix.Choose("client", {"tcp", "udp"}));
    run.SetClient("MaxBuffer", mix.Choose("MaxBuffer", {"3s", "10s", "25s"}));
    run.SetProxy("ChunkPacing", mix.Choose("pacing", {"0", "0", "1"}));
    run.options.backboneOnly = mix.Choose("network", {"packet", "backbone"}) == "backbone";
    run.options.backboneRate = ParseBitRate(mix.Choose("backbone", {"600kbps", "20Mbps"}));
    run.options.accessRate = ParseBitRate(mix.Choose("access", {"700kbps", "20Mbps"}));
    run.options.loss = ParseNumber(mix.Choose("loss", {"0", "0", "0.02"}));
    const std::size_t fixed = ParseCount(mix.Choose("fixed", {"0", "1"}));
    run.SetClient("Abandon", mix.Choose("abandon", {"false", "true"}));
    SCOPED_TRACE(mix.story);
    run.Build();
    uint64_t received = 0;
    double played = 0;
    std::vector<std::deque<double>> seconds;
    for (const Viewing& viewing : mix.workload.viewings)
    {
        seconds.push_back(
            ListSecondsPlayed(viewing, *mix.workload.catalog->Get(viewing.object).title));
    }
    for (std::size_t host = fixed; host < run.applications.clients.size(); ++host)
    {
        const auto client = run.applications.clients[host];
        client->SetAdaptation(
            ObjectFactory(FindScheme(AdaptationPolicy::GetTypeId(), rule).GetName()));
        Listen<const ChunkEvent&>(client, "Chunk", [&received](const ChunkEvent& chunk) {
            received += chunk.bytes;
        });
        Listen<const ChunkEvent&>(client, "ChunkDropped", [&received](const ChunkEvent& part) {
            received += part.bytes;
        });
        Listen<const ChunkEvent&>(client, "ChunkPlayed", [&](const ChunkEvent& chunk) {
            played += chunk.bytes * seconds[chunk.viewing].at(0) / chunk.length;
            seconds[chunk.viewing].pop_front();
        });
    }
    uint64_t sent = 0;
    Listen<const MediaEvent&>(run.applications.proxy, "Send", [&sent](const MediaEvent& event) {
        sent += event.stream != 0 ? event.range.GetSize() : 0;
    });
    const Summary& s = run.Run();
    run.ExpectClean();

    double viewed = 0;
    for (const ViewingRecord& viewing : run.viewings)
    {
        EXPECT_EQ(viewing.adaptive, viewing.host >= fixed);
        viewed += viewing.adaptive ? viewing.viewedBytes : 0;
    }
    EXPECT_NEAR(viewed, played, 0.001 * played);
    EXPECT_LE(viewed, received);
    EXPECT_LE(received, sent);
    if (fixed == 0 && mix.chosen["CacheSize"] == "0")
    {
        EXPECT_EQ(s.originBytes, s.viewedBytes);
        EXPECT_EQ(s.backboneBytes, sent + s.prefetchWastedBytes);
    }
}

INSTANTIATE_SEEDS(AdaptiveMixes, 17, 34);

} // namespace ns3::streaming::test
