// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/client/tuner.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

TEST(Viewer, StartsWhenTheStartupBufferIsFull)
{
    // 5 s of a 1 Mbit/s object over a path of 500 kbit/s take 10 s.
    Workload workload;
    workload.viewings = {
        {0, workload.catalog->Add({0, "film", 60, 7'500'000, 0, 500e3, nullptr}), {{0, 1}}}};
    Simulation run(workload);
    run.SetProxy("CacheSize", "100%");
    run.SetClient("Startup", "5s");
    run.Run();
    EXPECT_NEAR(run.viewings[0].startup, 10, 0.2);
    EXPECT_NEAR(run.viewings[0].end, run.viewings[0].startup + 1, 1e-5);
}

TEST(Viewer, PausesAndSeeksWithoutCountingThemAsStalls)
{
    Workload workload = MakeArrivals(100, 80e3, {0});
    workload.viewings[0].pieces = {{10, 20}, {30, 10, 500}, {80, 5}, {10, 10}};
    Simulation run(workload);
    run.Use("lru");
    run.SetProxy("CacheSize", "100%");
    run.Run();
    run.ExpectClean();
    const ViewingRecord& viewing = run.viewings.at(0);
    EXPECT_NEAR(viewing.end, 545, 1);
    EXPECT_EQ(viewing.stallCount, 0U);
    EXPECT_EQ(viewing.lateBytes, 0U);
    // The last piece plays again what has crossed the backbone once.
    EXPECT_EQ(viewing.originBytes, 350'000U);
    EXPECT_EQ(viewing.cacheBytes, 100'000U);
}

TEST(Viewer, DoesNotWaitForASlowFetchToReachItsStart)
{
    Workload workload = MakeArrivals(1000, 80e3, {0, 5});
    workload.viewings[0].pieces = {{0, 10}};
    workload.viewings[1].pieces = {{900, 10}};
    Simulation run(workload);
    run.options.backboneRate = 400e3; // the whole object takes 200 s
    run.SetProxy("CacheSize", "100%");
    run.Run();
    EXPECT_LT(run.viewings[1].startup, 5);
    EXPECT_EQ(run.summary.backboneBytes, 10'000'000U);
}

TEST(Viewer, StartsAtAnOffsetBeforeItsObjectHasBeenFetchedUpToThere)
{
    Workload workload = MakeArrivals(1000, 80e3, {0});
    workload.viewings[0].pieces = {{900, 10}};
    Simulation run(workload);
    run.options.backboneRate = 400e3;
    run.SetProxy("CacheSize", "100%");
    EXPECT_EQ(run.Run().backboneBytes, 10'000'000U);
    EXPECT_LT(run.viewings[0].startup, 2);
}

TEST(Viewer, GetsItsNearestBytesFirstAndCountsTheWaitAfterASeek)
{
    // 10 s of media at half its rate take 20 s, however many fetches are open for later ones.
    Workload workload = MakeArrivals(1000, 80e3, {0});
    workload.viewings[0].pieces = {{0, 1}, {500, 1}};
    Simulation run(workload);
    run.options.backboneRate = 40e3 * 1472 / 1400;
    run.Use("none", "active");
    run.SetProxy("Transport", "udp");
    run.SetClient("Startup", "10s");
    run.Run();
    EXPECT_NEAR(run.viewings[0].startup, 20, 0.5);
    EXPECT_GT(run.summary.resumeSeconds, 20);
    EXPECT_EQ(run.summary.stallCount, 0);
}

TEST(Viewer, TimesItsViewingsFromItsApplicationsStart)
{
    Simulation run(MakeArrivals(10, 80e3, {1}));
    run.Build();
    run.applications.clients[0]->SetStartTime(Seconds(50));
    run.Run();
    EXPECT_DOUBLE_EQ(run.viewings.at(0).time, 51);
}

TEST(Viewer, GivesUpAfterALongStall)
{
    Simulation run(MakeArrivals(100, 80e3, {0}));
    run.SetClient("Patience", "10s");
    run.Build();
    run.Cut(2, 20, 60);
    EXPECT_EQ(run.Run().sessionsFailed, 1U);
    EXPECT_EQ(run.viewings[0].outcome, ViewingRecord::GAVE_UP);
    EXPECT_NEAR(run.viewings[0].stallSeconds, 10, 1e-5);
    EXPECT_NEAR(run.viewings[0].viewedBytes, 221'000, 3000);
    EXPECT_EQ(run.applications.proxy->GetActivity().sessions, 0U);
}

TEST(Viewer, IsSentAVariableRateAsItPlays)
{
    RateProfile profile;
    profile.Append(20, 100'000);
    profile.Append(20, 900'000);
    Workload workload = MakeArrivals(40, 1, {0});
    workload.ApplyProfile(profile, false);
    Simulation run(workload);
    run.Build();
    const uint64_t& sent = run.CountSent(2, 0);
    uint64_t sentEarly = 0;
    Simulator::Schedule(Seconds(17.9), Callback<void>([&] { sentEarly = sent; }));
    EXPECT_EQ(run.Run().viewedBytes, 1'000'000U);
    EXPECT_EQ(run.summary.stallCount, 0);
    EXPECT_NEAR(sentEarly, 100'000 * 1472 / 1400.0, 3000);
}

TEST(Tuner, LetsTheStreamFurthestFromPlayGiveWay)
{
    Tuner tuner(2);
    EXPECT_TRUE(tuner.Hear(1, {500, 510}, false).accepted);
    EXPECT_TRUE(tuner.Hear(2, {100, 110}, false).accepted);
    const Tuner::Verdict further = tuner.Hear(3, {900, 910}, false);
    EXPECT_FALSE(further.accepted);
    EXPECT_EQ(further.lost, 3U);
    const Tuner::Verdict nearer = tuner.Hear(4, {0, 10}, false);
    EXPECT_TRUE(nearer.accepted);
    EXPECT_EQ(nearer.lost, 1U);
    tuner.Hear(4, {20, 30}, true);
    EXPECT_EQ(tuner.Hear(4, {10, 20}, false).lost, 0U); // a straggler takes no channel
    EXPECT_TRUE(tuner.Hear(3, {910, 920}, false).accepted);
    EXPECT_EQ(tuner.GetPeak(), 2U);
}

TEST(Viewer, HasItsOwnStartupLengthAtTheProxy)
{
    // The second viewer's object displaces the first's, down to that one's startup length.
    Workload workload = MakeArrivals(100, 8000, {0});
    workload.viewings.push_back({200, workload.catalog->Add("other", 100, 8000), {{0, 1}}});
    Simulation run(workload);
    run.Use("revised-lazy");
    run.SetProxy("CacheSize", "120KB");
    run.SetClient("Startup", "10s");
    run.Build();
    run.applications.clients.at(1)->SetAttribute("Startup", StringValue("1s"));
    run.Run();
    EXPECT_EQ(run.applications.proxy->GetStore()->GetCached(0).GetSize(), 10'000U);
}

} // namespace ns3::streaming::test
