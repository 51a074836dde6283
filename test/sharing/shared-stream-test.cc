// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include "ns3/error-model.h"

namespace ns3::streaming::test::shared_stream
{

namespace
{

/// Bytes a second.
constexpr double SECOND = 20'000;

Workload
MakeViewers(const std::vector<std::pair<double, double>>& arrivalsAndWatches)
{
    Workload workload = MakeArrivals(100, 8 * SECOND, {});
    for (const auto& [time, watch] : arrivalsAndWatches)
    {
        workload.viewings.push_back({time, 0, {{0, watch}}});
    }
    return workload;
}

} // namespace

TEST(SharedStream, CrossesALinkOnceAndOnlyTowardsListeners)
{
    Simulation run(MakeViewers({{0, 100}, {10, 40}}));
    run.Use("none", "active", "none", "grace");
    run.Build();
    // The trunk, then the links of the two viewers and of a host without one.
    std::vector<std::map<uint64_t, int>> crossings(4);
    for (std::size_t link = 0; link < 4; ++link)
    {
        Listen<Ptr<const Packet>>(run.topology->GetLinks()[1 + link].Get(0),
                                  "PhyTxEnd",
                                  [&crossings, link](Ptr<const Packet> sent) {
                                      const Datagram datagram = Unwrap(*sent);
                                      if (datagram.destination.IsMulticast())
                                      {
                                          ++crossings[link][datagram.message.range.begin];
                                      }
                                  });
    }
    const uint64_t& idle = run.CountSent(4, 0);
    run.Run();
    run.ExpectClean();
    EXPECT_EQ(idle, 0U);
    for (const auto& link : crossings)
    {
        for (const auto& [offset, count] : link)
        {
            ASSERT_EQ(count, 1) << offset;
        }
    }
    // The stream runs 2.1 s ahead. It is multicast from the second arrival on, and the second
    // host hears it until its viewer leaves at 50 s.
    EXPECT_NEAR(crossings[0].begin()->first / SECOND, 12.1, 0.3);
    EXPECT_NEAR(crossings[1].rbegin()->first / SECOND, 100, 0.1);
    EXPECT_NEAR(crossings[2].rbegin()->first / SECOND, 52.1, 0.3);
}

TEST(SharedStream, CountsEachViewersSourcesStorageAndWaste)
{
    for (bool ideal : {true, false})
    {
        Simulation run(MakeViewers({{0, 100}, {10, 40}}));
        run.ideal = ideal;
        run.Use("none", "active", "none", "grace");
        const Summary& s = run.Run();
        EXPECT_EQ(run.viewings[0].originBytes, 100 * SECOND);
        EXPECT_NEAR(run.viewings[1].originBytes / SECOND, 10, 0.2);
        EXPECT_NEAR(run.viewings[1].sharedBytes / SECOND, 30, 0.2);
        EXPECT_EQ(s.clientChannelsMean, 1.5);
        // They hold 2 s and 10 + 2 s; the second heard 12 s to 52 s and played up to 40 s.
        EXPECT_NEAR(s.clientStorageMean.value(), (0.02 + 0.12) / 2, 0.004);
        EXPECT_NEAR(s.clientWasteRatio, 12.0 / 40, 0.01);
    }
}

TEST(SharedStream, OutlivesItsStarterAndStopsWithItsLastListener)
{
    Simulation run(MakeViewers({{0, 20}, {10, 40}}));
    run.Use("none", "on-demand", "none", "grace");
    const Summary& s = run.Run();
    run.ExpectClean();
    EXPECT_EQ(s.stallCount, 0);
    // The stream has reached 52 s when the second viewer leaves, who also had a patch of 10 s.
    EXPECT_NEAR(s.backboneBytes / SECOND, 52 + 10, 0.5);
}

TEST(SharedStream, IsCopiedByUnicastWhereTheGroupDoesNotGetThrough)
{
    Simulation run(MakeViewers({{0, 100}, {10, 100}}));
    run.Use("none", "active", "none", "grace");
    run.Build();
    FilterMulticast(run, 0, UNLIMITED);
    EXPECT_EQ(run.Run().stallCount, 0);
    run.ExpectClean();
    EXPECT_NEAR(run.summary.backboneBytes / SECOND, 110, 0.5);
}

TEST(SharedStream, FallsBackOnUnicastWhileItsGroupIsSilent)
{
    Simulation run(MakeViewers({{0, 100}, {10, 100}}));
    run.Use("none", "active", "none", "grace");
    run.Build();
    FilterMulticast(run, 30, 40);
    const Summary& s = run.Run();
    run.ExpectClean();
    EXPECT_EQ(s.stallCount, 0);
    EXPECT_NEAR(s.backboneBytes / SECOND, 110, 0.5);
    // Beside the stream and the patch: the group goes on unheard for 1 + 3 s, is tried again 30 s
    // later, and for all that time each of the two has a copy in place of one multicast.
    EXPECT_NEAR(s.accessBytes / SECOND, 100 + 12.1 + 4 + 34, 1);
}

TEST(SharedStream, IsJoinedWithOneChannelAfterItHasBegunToSend)
{
    // The batch starts at 60 s, so it has sent its first second by the time of the second request.
    Simulation run(MakeViewers({{0, 100}, {59, 100}}));
    run.Use("none", "on-demand", "none", "batching");
    run.SetClient("Channels", "1");
    EXPECT_EQ(run.Run().backboneBytes, 100 * SECOND);
}

TEST(SharedStream, LeavesAdmittedBytesToArrive)
{
    Simulation run(MakeViewers({{0, 1}}));
    run.options.backboneRate = 400e3;
    run.Use("lazy", "active", "none", "grace");
    run.SetProxy("CacheSize", "100%");
    EXPECT_EQ(run.Run().backboneBytes, 100 * SECOND);
    EXPECT_EQ(run.summary.cachePeakBytes, 100 * SECOND);
}

TEST(SharedStream, IsNotHeldUpByASlowListener)
{
    for (std::size_t slow : {0, 1})
    {
        for (const auto& [buffer, sharing] :
             std::map<std::string, std::string>{{"none", "optimal"}, {"srb", "unicast"}})
        {
            SCOPED_TRACE(buffer + ", slow viewer " + std::to_string(slow));
            Simulation run(MakeViewers({{0, 100}, {10, 100}, {20, 100}}));
            run.Use("none", "active", buffer, sharing);
            run.SetProxy("MemorySize", "100%");
            run.Build();
            run.topology->GetLinks()[2 + slow].Get(0)->SetAttribute(
                "DataRate",
                DataRateValue(DataRate(8 * SECOND * 0.4)));
            run.Run();
            run.ExpectClean();
            for (std::size_t i = 0; i < 3; ++i)
            {
                EXPECT_EQ(run.viewings[i].stallSeconds > 0, i == slow)
                    << i << ": " << run.viewings[i].stallSeconds;
            }
        }
    }
}

TEST(SharedStream, GivesLaterViewersEveryByteWhenTheBackboneDelaysIt)
{
    for (const std::string& sharing : ListSchemes(SharingPolicy::GetTypeId()))
    {
        SCOPED_TRACE(sharing);
        Simulation run(MakeViewers({{0, 100}, {20, 100}, {45, 100}, {70, 100}, {130, 100}}));
        run.options.backboneRate = 0.8 * 8 * SECOND;
        run.Use("none", "active", "none", sharing);
        EXPECT_GT(run.Run().stallSeconds, 20);
        run.ExpectClean();
    }
}

TEST(SharedStream, IsLeftByAFullClientThatJoinsAnotherAfterItsPause)
{
    Workload workload = MakeViewers({{0, 100}, {5, 20}, {40, 100}});
    workload.viewings[1].pieces.push_back({20, 80, 50});
    Simulation run(workload);
    run.Use("none", "on-demand", "none", "grace");
    run.SetClient("Buffer", "20s");
    run.Run();
    run.ExpectClean();
    // The second viewer resumes at 75 s with media up to 42 s in hand, when the third viewer's
    // stream plays 35 s. So there are two full streams, and just the first patch of 5 s.
    EXPECT_NEAR(run.summary.backboneBytes / SECOND, 200 + 5, 1);
}

} // namespace ns3::streaming::test::shared_stream
