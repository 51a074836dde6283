// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"
#include "../support/network.h"
#include "../support/program.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

namespace parents
{

constexpr uint64_t SECOND = 8000; ///< bytes of the films below

/// Edges that cache and share nothing and have ample memory, under a parent with these schemes.
void
PutUnderParent(Simulation& run, uint32_t edges, const ParentOptions& parent)
{
    run.options.edges = run.options.hosts = edges;
    run.options.parent = parent;
    run.Use("none", "on-demand");
    run.SetProxy("MemorySize", "100%");
    run.SetProxy("Transport", "udp");
}

/// Counts the media that crosses the link below the hub.
void
CountMetro(Simulation& run, uint64_t& bytes)
{
    run.Build();
    Listen<Ptr<const Packet>>(run.topology->GetLinks()[1].Get(0),
                              "PhyTxEnd",
                              [&bytes](Ptr<const Packet> packet) {
                                  const Message message = Unwrap(*packet).message;
                                  bytes +=
                                      message.type == Message::MEDIA ? message.range.GetSize() : 0;
                              });
}

void
ExpectWhatOneProxyDoes(const Workload& workload,
                       const std::string& buffer,
                       const std::string& sharing,
                       double loss = 0)
{
    Config::SetDefault("ns3::streaming::BatchingSharing::Window", StringValue("8s"));
    Summary single;
    {
        Simulation run(workload);
        run.Use("none", "on-demand", buffer, sharing);
        run.SetProxy("MemorySize", "50%");
        run.options.hosts = 4;
        single = run.Run();
    }
    Simulation run(workload);
    PutUnderParent(run, 4, {"none", "on-demand", buffer, sharing, "0", "50%"});
    uint64_t metro = 0;
    CountMetro(run, metro);
    for (std::size_t link = 2; loss > 0 && link < 6; ++link)
    {
        LosePackets(run.topology->GetLinks()[link].Get(1), loss);
    }
    const Summary& summary = run.Run();
    run.ExpectClean();
    Config::Reset();
    EXPECT_NEAR(*summary.originSentBytes, *single.originSentBytes, 0.03 * *single.originSentBytes);
    // Each of up to four edges is sent its own repair of a lost packet.
    EXPECT_LE(metro, (1.1 + 4 * loss) * single.accessBytes);
    EXPECT_EQ(summary.levels.at(1).sentBytes, metro);
    EXPECT_EQ(*single.originSaving > 0.1, buffer != "none" || sharing != "unicast");
}

const Workload&
GetViewings(bool interactive)
{
    static const Workload complete =
        MakeSmallDemo({{"Objects", "2"}, {"Viewings", "30"}, {"Watching", "complete"}});
    static const Workload restless = MakeSmallDemo({{"Objects", "2"},
                                                    {"Viewings", "30"},
                                                    {"StopWithin", "1"},
                                                    {"PauseEvery", "25s"},
                                                    {"PauseLength", "5s"},
                                                    {"SeekEvery", "60s"}});
    return interactive ? restless : complete;
}

TEST(Parents, ShareForChildrenAsForPlayersWhoPauseSeekAndLeave)
{
    ExpectWhatOneProxyDoes(GetViewings(true), "srb", "optimal");
}

TEST(Parents, RepairWhatAChildLosesOfAGroup)
{
    ExpectWhatOneProxyDoes(GetViewings(false), "none", "threshold", 0.03);
}

TEST(Parents, SLOW_LoadTheOriginAsOneProxyDoesUnderEveryScheme)
{
    for (const bool interactive : {false, true})
    {
        for (const std::string& sharing : ListSchemes(SharingPolicy::GetTypeId()))
        {
            SCOPED_TRACE(sharing + (interactive ? ", interactive" : ""));
            ExpectWhatOneProxyDoes(GetViewings(interactive), "none", sharing);
        }
        for (const std::string& buffer : ListSchemes(BufferPolicy::GetTypeId()))
        {
            SCOPED_TRACE(buffer + (interactive ? ", interactive" : ""));
            ExpectWhatOneProxyDoes(GetViewings(interactive), buffer, "unicast");
        }
    }
}

/// A film of 60 s that the first edge's viewer begins at 0, and the second edge's at these times.
class TwoEdges : public Simulation
{
  public:
    TwoEdges(const std::vector<double>& arrivals, const std::string& memory)
        : Simulation(Deal(arrivals))
    {
        PutUnderParent(*this, 2, {"none", "on-demand", "none", "grace"});
        SetProxy("MemorySize", memory);
    }

    /// @return the seconds of media that the origin sent, and the most that the second edge stored
    std::pair<double, double> Measure()
    {
        Run();
        ExpectClean();
        EXPECT_EQ(summary.stallCount, 0);
        const ProxySummary edge = helper.GetMetrics()->GetProxies().back();
        // Nothing but a few seconds on their way to the viewers is stored for free.
        EXPECT_LT(edge.transitPeakBytes, 5 * SECOND * viewings.size());
        return {1.0 * *summary.originSentBytes / SECOND, 1.0 * edge.memoryPeakBytes / SECOND};
    }

  private:
    static Workload Deal(std::vector<double> arrivals)
    {
        arrivals.insert(arrivals.begin(), 0);
        Workload workload = MakeArrivals(60, 8 * SECOND, arrivals);
        for (Viewing& viewing : workload.viewings)
        {
            viewing.client = viewing.time > 0;
        }
        return workload;
    }
};

TEST(Children, StoreWhatTheyHearDuringAPatch)
{
    const auto [sent, stored] = TwoEdges({20}, "50%").Measure();
    EXPECT_NEAR(sent, 60 + 20, 0.5);
    EXPECT_NEAR(stored, 20, 0.5);
}

TEST(Children, GetUnicastWithTooLittleMemoryForThePatch)
{
    for (const char* memory : {"0", "25%"})
    {
        const auto [sent, stored] = TwoEdges({20}, memory).Measure();
        EXPECT_EQ(sent, 120) << memory;
        EXPECT_EQ(stored, 0) << memory;
    }
}

TEST(Children, StoreAndCountAStreamOnceForAllTheirViewings)
{
    TwoEdges run({10, 15}, "50%");
    const auto [sent, stored] = run.Measure();
    EXPECT_NEAR(sent, 60 + 10 + 15, 0.5);
    EXPECT_NEAR(stored, 15, 0.5);
    // The film once, and again the later viewer's patch and the 2.1 s that were sent ahead of play.
    EXPECT_NEAR(run.helper.GetMetrics()->GetProxies().back().backboneBytes,
                (60 + 15 + 2.1) * SECOND,
                0.5 * SECOND);
}

TEST(Children, DeclareOnlyWhatOtherPlansHaveLeft)
{
    // Of 30 s of memory, the viewer of one film takes 20, and a patch of 15 s no longer fits.
    Workload workload = MakeArrivals(60, 8 * SECOND, {0, 20});
    const ObjectId other = workload.catalog->Add("other", 60, 8 * SECOND);
    workload.viewings.insert(workload.viewings.begin() + 1, {10, other});
    workload.viewings.push_back({25, other});
    for (Viewing& viewing : workload.viewings)
    {
        viewing.client = viewing.time >= 20;
    }
    Simulation run(workload);
    PutUnderParent(run, 2, {"none", "on-demand", "none", "grace"});
    run.SetProxy("MemorySize", "25%");
    EXPECT_NEAR(*run.Run().originSentBytes, (80 + 120) * SECOND, 0.5 * SECOND);
}

TEST(Children, KeepWithinTheirMemoryWhenTwoViewersPauseAtOnce)
{
    // Both were offered all 20 s, and would store 50 s of a film each.
    Workload workload = MakeArrivals(60, 8 * SECOND, {0, 1});
    const ObjectId other = workload.catalog->Add("other", 60, 8 * SECOND);
    workload.viewings.push_back({2, other});
    workload.viewings.push_back({3, other});
    workload.viewings[1].pieces = workload.viewings[3].pieces = {{0, 10}, {10, UNLIMITED, 50}};
    Simulation run(workload);
    PutUnderParent(run, 2, {"none", "on-demand", "none", "grace"});
    run.SetProxy("MemorySize", std::to_string(20 * SECOND) + "B");
    run.Run();
    run.ExpectClean();
    const ProxySummary edge = run.helper.GetMetrics()->GetProxies().back();
    EXPECT_EQ(edge.memoryPeakBytes, 20 * SECOND);
    EXPECT_LT(edge.transitPeakBytes, 2 * 6 * SECOND);
    EXPECT_EQ(run.summary.stallCount, 0);
}

TEST(Children, CountWhatViewersWhoPausedAtDifferentPlacesHoldOfOneStream)
{
    // Three join one stream, and pause 20 s apart until it has ended. Each could store 20 s alone.
    Workload workload = MakeArrivals(100, 8 * SECOND, {0, 3, 4, 5});
    for (uint32_t i = 1; i < 4; ++i)
    {
        workload.viewings[i].pieces = {{0, 20.0 * i}, {20.0 * i, UNLIMITED, 200.0 * i}};
    }
    Simulation run(workload);
    PutUnderParent(run, 1, {"none", "on-demand", "none", "greedy"});
    run.SetProxy("MemorySize", "20%");
    run.Run();
    run.ExpectClean();
    // One film, patches of 12 s, and the 80, 60 and 40 s after the pauses. From that comes off what
    // is held: the memory, and for each 2.1 s at the viewer and up to 5 s in transit.
    EXPECT_GE(*run.summary.originSentBytes, (100 + 12 + 180 - 20 - 3 * 7.1) * SECOND);
}

TEST(Children, LeaveToAFeedWhatTheirChunkCacheAdmits)
{
    TwoEdges run({20}, "50%");
    run.helper.SetCache("chunk-lru");
    run.SetProxy("CacheSize", "100%");
    run.options.parent->prefetch = "active";
    EXPECT_NEAR(run.Measure().first, 60 + 20, 0.5);
}

TEST(Children, FillTheRestOfAChunkThatAFeedHasLeftUnfinished)
{
    Workload workload = MakeArrivals(60, 8 * SECOND, {0});
    workload.viewings[0].pieces = {{0, 5}};
    Simulation run(workload);
    PutUnderParent(run, 1, {"none", "on-demand", "none", "grace"});
    run.helper.SetCache("chunk-lru", "Length", StringValue("30s"));
    run.SetProxy("CacheSize", "100%");
    run.Run();
    EXPECT_EQ(run.applications.proxy->GetStore()->GetCachedBytes(), 30 * SECOND);
}

TEST(Parents, MakeNobodyWaitForASecondBatch)
{
    for (const bool restarts : {false, true})
    {
        Simulation run(MakeArrivals(20, 8 * SECOND, {0}));
        PutUnderParent(run, 1, {"none", "on-demand", "none", "batching"});
        run.helper.SetSharing(restarts ? "unicast" : "batching");
        run.Build();
        if (restarts)
        {
            run.helper.StopServers(run.topology->GetNode("hub"), Seconds(50), Seconds(0.5));
        }
        EXPECT_LE(*run.Run().startupMean, 60 + 0.5) << restarts;
    }
}

TEST(Parents, ShareThroughAProxyBetweenThatSharesNothing)
{
    // origin - top - middle - edge - host. The first viewing shows each child what its parent
    // offers.
    Simulation run(MakeArrivals(60, 8 * SECOND, {0, 100, 120}));
    StockNetwork network(5);
    run.applications.origins = {run.helper.InstallOrigin(network.nodes.Get(0))};
    run.SetProxy("MemorySize", "100%");
    for (uint32_t node = 1; node < 4; ++node)
    {
        run.Use("none", "on-demand", "none", node == 1 ? "grace" : "unicast");
        run.applications.proxy =
            run.helper.InstallProxy(network.nodes.Get(node),
                                    network.GetAddress(network.Link(node - 1, node), 0));
    }
    run.helper.InstallClients(network.nodes.Get(4), network.GetAddress(network.Link(3, 4), 0));
    EXPECT_NEAR(*run.Run().originSentBytes, (60 + 60 + 20) * SECOND, 0.5 * SECOND);
    run.ExpectClean();
}

TEST(Parents, DoNotBatchAViewerWhoHasBegunFromTheChildsCache)
{
    Simulation run(MakeArrivals(60, 8 * SECOND, {0, 200}));
    PutUnderParent(run, 1, {"none", "on-demand", "none", "batching"});
    run.helper.SetCache("prefix", "Length", StringValue("10s"));
    run.SetProxy("CacheSize", "100%");
    EXPECT_EQ(run.Run().stallCount, 0);
}

using PatchingChildren = ::testing::TestWithParam<int>;

TEST_P(PatchingChildren, NeverCostMoreUnderAParentThatShares)
{
    Mix mix(GetParam(),
            {{"Watching", "complete"},
             {"SeekEvery", "0s"},
             {"PauseEvery", "0s"},
             {"OffsetShare", "0"}});
    mix.Choose("sharing", {"greedy", "grace", "threshold", "optimal", "merging"});
    mix.Choose("parentSharing", ListSchemes(SharingPolicy::GetTypeId()));
    SCOPED_TRACE(mix.story);
    std::vector<Summary> summaries;
    for (const std::string& sharing : {std::string("unicast"), mix.chosen["parentSharing"]})
    {
        Simulation run(mix.workload);
        PutUnderParent(run, 3, {"none", "on-demand", "none", sharing});
        run.helper.SetSharing(mix.chosen["sharing"]);
        run.SetProxy("MemorySize", mix.chosen["MemorySize"]);
        summaries.push_back(run.Run());
        run.ExpectClean();
    }
    EXPECT_LE(*summaries[1].originSentBytes, *summaries[0].originSentBytes);
}

INSTANTIATE_SEEDS(PatchingChildren, 2, 20);

using EdgeFormulas = ProgramTest;

TEST_F(EdgeFormulas, SLOW_GiveTheLoadOfPatchingAtTheEdgesOrAtTheParent)
{
    const std::string flags = "--network=backbone --workload=vod --objects=1 --bitrate=32kbps "
                              "--minLength=100s --maxLength=100s "
                              "--meanGap=1s --viewings=1500 --warmup=100s --packetSize=4000 "
                              "--transport=udp --edges=4 --clients=4 --cache=none "
                              "--prefetch=on-demand --memorySize=100% --parentCache=none "
                              "--parentPrefetch=on-demand --out=o";
    for (const auto& [place, streams] :
         {std::pair{" --sharing=threshold", 4 * (std::sqrt(2 * 100.0 / 4 + 1) - 1)},
          {" --parentSharing=threshold", std::sqrt(2 * 100.0 + 1) - 1}})
    {
        // 1,500 requests give their rate within 5%, and its root within half of that.
        Sim(flags + place + " --viewers=4");
        const CsvRow summary = ReadCsv("o/summary.csv").at(0);
        EXPECT_NEAR(std::stod(summary.at("model_origin_streams")), streams, 0.03 * streams)
            << place;
        EXPECT_NEAR(std::stod(summary.at("origin_streams")), streams, 0.05 * streams) << place;
    }
    // Edges that take turns do not get Poisson requests.
    Sim(flags + " --sharing=threshold --sessions=150");
    EXPECT_EQ(ReadCsv("o/summary.csv").at(0).count("model_origin_streams"), 0U);
}

/// @return a film of 100 s on a path of half its rate, viewed long after a first viewer has left
Workload
MakeSlowFilm()
{
    Workload workload;
    MediaObject film = MakeArrivals(100, 8 * SECOND, {}).catalog->Get(0);
    film.pathRate = 4 * SECOND;
    workload.catalog->Add(film);
    workload.viewings = {{0, 0, {{0, 10}}}, {500, 0}};
    return workload;
}

TEST(Parents, PrefetchAheadOfWhatAChildHasAskedFor)
{
    // The last 40 s take 80 s to come. They are in time if asked for 20 s into play, and if asked
    // for when due, the viewing lasts 60 + 80 s.
    for (const auto& [prefetch, stalled] : {std::pair{"on-demand", 40.0}, {"deadline", 0.0}})
    {
        Simulation run(MakeSlowFilm());
        PutUnderParent(run, 1, {"prefix", prefetch, "none", "unicast", "100%"});
        run.Build();
        run.applications.parent->GetCachePolicy()->SetAttribute("Length", StringValue("60s"));
        run.Run();
        run.ExpectClean();
        EXPECT_NEAR(run.viewings[1].stallSeconds, stalled, stalled == 0 ? 0 : 2.5) << prefetch;
    }
}

TEST(Parents, DoNotPrefetchWhatTheChildHasCached)
{
    // The child keeps the second half, which the first viewer played.
    Workload workload = MakeArrivals(60, 8 * SECOND, {0, 100});
    workload.viewings[0].pieces = {{32}};
    Simulation run(workload);
    PutUnderParent(run, 1, {"none", "eager"});
    run.helper.SetCache("chunk-lru");
    run.SetProxy("CacheSize", "100%");
    EXPECT_EQ(*run.Run().originSentBytes, 60 * SECOND);
}

TEST(Parents, SLOW_HaveAsManyLateBytesAsOneProxy)
{
    constexpr int RUNS = 4;
    Config::SetDefault("ns3::streaming::PrefixCache::Length", StringValue("20s"));
    for (const char* cache : {"prefix", "hyper", "lookahead"})
    {
        for (const char* prefetch : {"active", "deadline"})
        {
            std::array<double, 2> late{};
            for (int i = 0; i < 2 * RUNS; ++i)
            {
                Simulation run(
                    MakeSmallDemo({{"MinPathRatio", "0.5"}, {"MaxPathRatio", "1.5"}}, 1 + i / 2));
                run.Use(cache, prefetch);
                run.SetProxy("CacheSize", "40%");
                if (i % 2 == 1)
                {
                    PutUnderParent(run, 3, {cache, prefetch, "none", "unicast", "40%"});
                }
                late[i % 2] += *run.Run().jitterByteRatio / RUNS;
            }
            EXPECT_NEAR(late[1], late[0], 0.01) << cache << ' ' << prefetch;
            EXPECT_GT(late[0], 0.02) << cache << ' ' << prefetch;
        }
    }
    Config::Reset();
}

} // namespace parents

} // namespace ns3::streaming::test
