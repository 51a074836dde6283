// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"

namespace ns3::streaming::test
{

namespace
{

/// Bytes a second.
constexpr uint64_t SECOND = 20'000;

/// @return viewings of an object of 100 s, whose path takes 2 s for each second of it
Workload
MakeSlowPath(std::vector<Viewing> viewings)
{
    Workload workload;
    workload.catalog->Add({0, "film", 100, 100 * SECOND, 0, 8 * SECOND / 2.0, nullptr});
    workload.viewings = std::move(viewings);
    return workload;
}

/// Keeps nothing, and notes what the proxy has measured.
class MeasuringCache : public CachePolicy
{
  public:
    double onRequest{0};
    double onEnd{0};

  private:
    void OnRequest(const CacheViewing& viewing, double) override
    {
        onRequest = GetBandwidth(viewing.object);
    }

    void OnEnd(const CacheViewing& viewing, double) override
    {
        onEnd = GetBandwidth(viewing.object);
    }
};

} // namespace

TEST(Paths, AreEachObjectsOwnAndLeadToItsOrigin)
{
    Workload workload;
    for (uint32_t origin : {0, 1})
    {
        MediaObject
            object{0, std::to_string(origin), 50, 500'000 * (origin + 1), origin, 40e3, nullptr};
        workload.viewings.push_back({0, workload.catalog->Add(object)});
    }
    Simulation run(workload);
    run.options.origins = 2;
    run.Use("none", "eager");
    run.Build();
    const uint64_t& first = run.CountSent(0, 0);
    const uint64_t& second = run.CountSent(1, 0);
    run.Run();
    EXPECT_NEAR(first, 530'000, 10'000);
    EXPECT_NEAR(second, 1'060'000, 20'000);
    // At 40 kbit/s they take 100 s and 200 s; up to the startup length plays after that.
    EXPECT_NEAR(run.viewings[0].end, 101, 1.2);
    EXPECT_NEAR(run.viewings[1].end, 201, 1.2);
}

TEST(Paths, AreSharedByAllFetchesAndConnectionsOfAViewing)
{
    for (const std::string& prefetcher : ListSchemes(PrefetchPolicy::GetTypeId()))
    {
        Simulation run(MakeSlowPath({{0, 0}}));
        run.options.connections = 4;
        run.Use("prefix", prefetcher);
        run.SetProxy("CacheSize", "100%");
        run.Run();
        EXPECT_NEAR(run.viewings[0].end, 201, 1.2) << prefetcher;
    }
}

TEST(Paths, CanBeGivenToEachFetch)
{
    // Only the first 10 s come on one path, and take 20 s. The others come on several at once.
    Simulation run(MakeSlowPath({{0, 0}}));
    run.Use("none", "active");
    run.SetProxy("PathLimit", "fetch");
    run.Run();
    EXPECT_LT(run.viewings[0].end, 120);
}

TEST(Paths, AreOneForEachViewing)
{
    Simulation run(MakeSlowPath({{0, 0}, {0, 0}, {0, 0}}));
    run.Use("none", "eager");
    EXPECT_EQ(run.Run().backboneBytes, 300 * SECOND);
    for (const ViewingRecord& viewing : run.viewings)
    {
        EXPECT_NEAR(viewing.end, 201, 1.2);
    }
}

TEST(Paths, CarryTheBytesNearestToPlayBeforeTheRestOfAnAdmission)
{
    Simulation run(MakeSlowPath({{0, 0, {{70, 30}}}}));
    run.Use("lru");
    run.SetProxy("CacheSize", "100%");
    run.Run();
    EXPECT_NEAR(run.viewings[0].startup, 4, 0.3);
    EXPECT_NEAR(run.viewings[0].end, 61, 1.2);
}

TEST(Paths, CarryAnAdmissionAtOneRateAfterItsViewersHaveLeft)
{
    Simulation run(MakeSlowPath({{0, 0, {{0, 1}}}, {10, 0, {{0, 1}}}, {20, 0, {{0, 1}}}}));
    run.Use("lru");
    run.SetProxy("CacheSize", "100%");
    run.Build();
    double filled = 0;
    Listen<uint64_t, uint32_t>(
        run.applications.proxy->GetStore(),
        "Content",
        [&filled](uint64_t, uint32_t) { filled = Simulator::Now().GetSeconds(); });
    EXPECT_EQ(run.Run().cachePeakBytes, 100 * SECOND);
    EXPECT_NEAR(filled, 200, 1);
}

TEST(Paths, AreThoseOfTheViewingsThatNeedTheBytesSoonest)
{
    // The first viewer's admission covers the second half too, but the second viewer's path brings
    // it. So each path carries 50 s in 100 s, and the first viewer then plays on from the cache.
    Simulation run(MakeSlowPath({{0, 0}, {1, 0, {{50, 50}}}}));
    run.Use("lru");
    run.SetProxy("CacheSize", "100%");
    EXPECT_EQ(run.Run().backboneBytes, 100 * SECOND);
    EXPECT_NEAR(run.viewings[1].end, 1 + 101, 1.2);
    EXPECT_NEAR(run.viewings[0].end, 101 + 50, 1.2);
    EXPECT_NEAR(1.0 * run.viewings[1].originBytes / SECOND, 50, 0.2);
}

TEST(Paths, GiveASharedStreamOneListenersRate)
{
    Simulation run(MakeSlowPath({{0, 0}, {0, 0}, {0, 0}}));
    run.Use("none", "active");
    run.helper.SetSharing("batching", "Window", StringValue("1s"));
    EXPECT_EQ(run.Run().backboneBytes, 100 * SECOND);
    EXPECT_NEAR(run.viewings[2].end, 201, 1.2);
}

TEST(Paths, GiveAViewingNothingForMoreStreams)
{
    // One stream sends the prefix, which is being cached, and another the rest.
    Simulation run(MakeSlowPath({{0, 0}}));
    run.Use("prefix", "eager", "none", "threshold");
    run.SetProxy("CacheSize", "100%");
    run.Run();
    EXPECT_NEAR(run.viewings[0].end, 201, 1.2);
}

TEST(Paths, AreMeasuredOverAllFetchesOfAViewing)
{
    for (const std::string& prefetcher : ListSchemes(PrefetchPolicy::GetTypeId()))
    {
        Simulation run(MakeSlowPath({{0, 0, {{0, 50}}}}));
        run.helper.SetPrefetch(prefetcher);
        const auto cache = CreateObject<MeasuringCache>();
        run.helper.SetProxyAttribute("Cache", PointerValue(cache));
        run.Run();
        EXPECT_NEAR(cache->onEnd / (8 * SECOND), 0.5, 0.01) << prefetcher;
    }
}

TEST(Paths, OfANewObjectAreTakenForTheServersLatest)
{
    Workload workload = MakeSlowPath({{0, 0, {{0, 10}}}});
    workload.viewings.push_back({50, workload.catalog->Add("other", 10, 8 * SECOND)});
    Simulation run(workload);
    const auto cache = CreateObject<MeasuringCache>();
    run.helper.SetProxyAttribute("Cache", PointerValue(cache));
    run.Run();
    EXPECT_NEAR(cache->onRequest / (8 * SECOND), 0.5, 0.01);
}

TEST(Paths, AreApartForTwoProxiesAndFollowASeekThroughAParent)
{
    // Each proxy numbers its viewing 1. The second viewer seeks beyond what has been fetched.
    for (bool viaParent : {false, true})
    {
        Simulation run(MakeSlowPath({{0, 0}, {0, 0, {{0, 10}, {60, 40}}}}));
        Ipv4AddressHelper addresses("10.9.0.0", "255.255.255.0");
        const auto addBelow = [&addresses](Ptr<Node> upper) {
            const auto node = CreateObject<Node>();
            InternetStackHelper().Install(node);
            PointToPointHelper link;
            link.SetDeviceAttribute("DataRate", StringValue("20Mbps"));
            addresses.NewNetwork();
            return std::pair(node, addresses.Assign(link.Install(upper, node)).GetAddress(0));
        };
        const auto origin = CreateObject<Node>();
        InternetStackHelper().Install(origin);
        run.helper.InstallOrigin(origin);
        const auto [middle, originAddress] = addBelow(origin);
        run.SetProxy("CacheSize", "100%");
        if (viaParent)
        {
            run.Use("none");
            run.helper.InstallProxy(middle, originAddress);
        }
        run.Use("lru");
        for (int i = 0; i < 2; ++i)
        {
            const auto [edge, middleAddress] = addBelow(middle);
            run.helper.InstallProxy(edge, viaParent ? middleAddress : originAddress);
            const auto [host, edgeAddress] = addBelow(edge);
            run.helper.InstallClients(host, edgeAddress);
        }
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        Simulator::Run();
        const std::vector<ViewingRecord> viewings = run.helper.GetMetrics()->GetViewings();
        EXPECT_EQ(viewings.at(0).viewedBytes, 100 * SECOND);
        EXPECT_EQ(viewings.at(1).viewedBytes, 50 * SECOND);
        // The second takes 20 s for its first 10 s, up to 2 s more to play them, and then 80 s.
        EXPECT_LT(viewings[0].end, 202.2) << viaParent;
        EXPECT_LT(viewings[1].end, 104.2) << viaParent;
    }
}

} // namespace ns3::streaming::test
