// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

namespace ns3::streaming::test
{

namespace
{

/// Bytes a second.
constexpr double SECOND = 4000;

/// Runs viewers of 400 s objects at packet level, with initial buffers of T = 40 s.
class Buffers : public ::testing::Test
{
  protected:
    struct Viewer
    {
        double time;
        double watch{UNLIMITED};
        ObjectId object{0};
    };

    /// Times and lengths; a length of 0 is the release.
    using Life = std::vector<std::pair<double, double>>;

    void TearDown() override
    {
        Config::Reset();
    }

    /// @return the seconds of media that crossed the backbone
    double Run(const std::string& scheme,
               const std::vector<Viewer>& viewers,
               double memory = 1000,
               const std::string& sharing = "unicast")
    {
        Config::SetDefault("ns3::streaming::RunningBuffer::Scale", DoubleValue(0.1));
        Config::SetDefault("ns3::streaming::RunningBuffer::LowBound", StringValue("0s"));
        Workload workload = MakeArrivals(400, 8 * SECOND, {});
        workload.catalog->Add("other", 400, 8 * SECOND);
        workload.catalog->Add("third", 400, 8 * SECOND);
        for (const Viewer& viewer : viewers)
        {
            workload.viewings.push_back({viewer.time, viewer.object, {{0, viewer.watch}}});
        }
        Simulation run(workload);
        run.options.packetSize = 400;
        run.Use("none", "on-demand", scheme, sharing);
        run.SetProxy("MemorySize", FormatNumber(memory * SECOND) + "B");
        run.SetProxy("Transport", "udp");
        run.SetClient("Startup", "200ms");
        run.Build();
        m_lives.clear();
        Listen<const MemoryBuffer&>(
            run.applications.proxy->GetMemory(),
            "Resize",
            [this](const MemoryBuffer& buffer) {
                m_lives[buffer.id].emplace_back(Simulator::Now().GetSeconds(), buffer.length);
            });
        run.Run();
        run.ExpectClean();
        EXPECT_EQ(run.summary.stallCount, 0);
        m_viewings = run.viewings;
        return run.summary.backboneBytes / SECOND;
    }

    /// Streams run 0.3 s ahead of play, and packets hold 0.1 s.
    void ExpectLife(BufferId buffer, const Life& expected)
    {
        const Life& life = m_lives[buffer];
        ASSERT_EQ(life.size(), expected.size()) << ::testing::PrintToString(life);
        for (std::size_t i = 0; i < life.size(); ++i)
        {
            EXPECT_NEAR(life[i].first, expected[i].first, 0.6)
                << "buffer " << buffer << ", change " << i;
            EXPECT_NEAR(life[i].second, expected[i].second, 0.3)
                << "buffer " << buffer << ", change " << i;
        }
    }

    std::map<BufferId, Life> m_lives;
    std::vector<ViewingRecord> m_viewings;
};

} // namespace

TEST_F(Buffers, ALargerIntervalLeavesTheMemoryToASmallerOne)
{
    EXPECT_NEAR(Run("interval", {{0}, {10}, {40}}, 35), 400 + 10 + 400, 2);
    ExpectLife(1, {{10, 10}, {410, 0}});
}

TEST_F(Buffers, ANewBufferIsKeptWithinItsBounds)
{
    Config::SetDefault("ns3::streaming::RunningBuffer::HighBound", StringValue("25s"));
    Run("running", {{0}});
    ExpectLife(1, {{0, 25}, {400, 0}});
}

TEST_F(Buffers, PopularityCountsOnlyTheRequestsOfItsWindow)
{
    // At 110 s the other object has had three requests, but only one in the last minute.
    Config::SetDefault("ns3::streaming::SrbBuffer::PopularityWindow", StringValue("60s"));
    Run("srb", {{0, 1, 1}, {1, 1, 1}, {100}, {110, 400, 1}}, 45);
    ExpectLife(2, {{100, 40}, {140, 0}});
}

TEST_F(Buffers, AnIntervalIsPairedAnewWhenItsLeaderLeaves)
{
    // The third viewer plays out the 10 s that it was behind, fetches the 10 s between the second
    // and the first, and then follows the first.
    EXPECT_NEAR(Run("interval", {{0}, {10, 100}, {20}}), 400 + 10 + 10 + 10, 2);
}

TEST_F(Buffers, Figure2aALoneRequestLosesItsBuffer)
{
    EXPECT_NEAR(Run("srb", {{0}}), 400, 1);
    ExpectLife(1, {{0, 40}, {40, 0}});
}

TEST_F(Buffers, Figure2bABufferShrinksToItsLastRequest)
{
    // In = 25 is above ARAI = 7.5. The end time is S + L.
    EXPECT_NEAR(Run("srb", {{0}, {5}, {15}}), 400, 1);
    ExpectLife(1, {{0, 40}, {40, 15}, {415, 0}});
}

TEST_F(Buffers, GrowthEndsWithTheMemory)
{
    // It would grow to 54 s. Of the 45 s of memory, 0.6 s go to the lead and two packets.
    Run("srb", {{0}, {20}, {36}}, 45);
    ExpectLife(1, {{0, 40}, {40, 44.4}, {44.4, 36}, {436, 0}});
}

TEST_F(Buffers, SLOW_GrowthEndsWithTheWholeObject)
{
    std::vector<Viewer> viewers;
    for (int i = 0; i < 20; ++i)
    {
        viewers.push_back({30.0 * i - 0.01 * i * i});
    }
    EXPECT_NEAR(Run("srb", viewers), 400, 1);
    EXPECT_EQ(m_lives.size(), 1U);
}

TEST_F(Buffers, Figure3aLaterBuffersRunOnlyUpToEarlierOnes)
{
    // S1 = 10, S2 = 110 and S3 = 210, so D2 = D3 = 100, and both end at Tlatest + D = 310. By then
    // the second has run to 200 s, and the third to 100 s.
    EXPECT_NEAR(Run("srb", {{0}, {10}, {100}, {110}, {200}, {210}}), 400 + 200 + 100, 2);
    ExpectLife(1, {{0, 40}, {40, 10}, {410, 0}});
    ExpectLife(2, {{100, 40}, {140, 10}, {310, 0}});
    ExpectLife(3, {{200, 40}, {240, 10}, {310, 0}});
    EXPECT_EQ(m_viewings[3].peakChannels, 2U);
    EXPECT_EQ(m_viewings[5].peakChannels, 3U);
}

TEST_F(Buffers, Figure3bPsrbAlsoSharesAPatchAndFillsFromIt)
{
    // The viewer at 100 is alone and loses its buffer at 140; the pair at 150 and 160 get another.
    const std::vector<Viewer> viewers{{0}, {10}, {100}, {150}, {160}};
    // SRB fetches 0-90 s for the one, and 0-150 s for the pair.
    EXPECT_NEAR(Run("srb", viewers), 400 + 90 + 150, 2);
    // PSRB's first of the pair takes 50-90 s from the patch, and 90 s on only up to the first
    // buffer's tail at 140 s. The second comes too late for 50-60 s and 140-150 s, of which the
    // former is beyond its buffer's window.
    EXPECT_NEAR(Run("srb", viewers, 1000, "optimal"), 400 + 90 + (50 + 50) + (10 + 10), 2);
}

TEST_F(Buffers, PsrbFillsABufferFromAPatch)
{
    // With memory for one new buffer, the other object's keeps the viewer at 1 from having one. Its
    // stream passes 25-35 s while the buffer of the pair at 26 and 36 has that in its window.
    const std::vector<Viewer> viewers{{0, 1, 1}, {1}, {26}, {36}};
    const double filling = Run("srb", viewers, 45, "optimal");
    Config::SetDefault("ns3::streaming::SrbBuffer::FillFromPatches", BooleanValue(false));
    EXPECT_NEAR(Run("srb", viewers, 45, "optimal") - filling, 10, 1);
}

TEST_F(Buffers, ALeaverInTheMiddleChangesNothing)
{
    Run("srb", {{0}, {5, 100}, {15}});
    ExpectLife(1, {{0, 40}, {40, 15}, {415, 0}});
}

TEST_F(Buffers, ALeaverAtTheHeadFreesItsIntervalOnceTheNextHasCaughtUp)
{
    EXPECT_NEAR(Run("srb", {{0, 100}, {5}, {15}}), 400, 1);
    ExpectLife(1, {{0, 40}, {40, 15}, {105, 10}, {415, 0}});
}

TEST_F(Buffers, ALeaverAtTheTailOfTheLatestBufferShrinksIt)
{
    Run("srb", {{0}, {5}, {15, 100}});
    ExpectLife(1, {{0, 40}, {40, 15}, {115, 5}, {405, 0}});
}

TEST_F(Buffers, ALeaverAtTheTailOfAnEarlierBufferShrinksItOnlyIfAsked)
{
    // With one channel, the later pair cannot listen to the tail, so its stream ends with its
    // viewer.
    Config::SetDefault("ns3::streaming::ClientApplication::Channels", UintegerValue(1));
    const std::vector<Viewer> viewers{{0}, {5}, {15, 200}, {100}, {110}};
    Run("srb", viewers);
    ExpectLife(1, {{0, 40}, {40, 15}, {405, 0}});
    Config::SetDefault("ns3::streaming::SrbBuffer::ShrinkAtTail", BooleanValue(true));
    Run("srb", viewers);
    ExpectLife(1, {{0, 40}, {40, 15}, {215, 5}, {405, 0}});
}

TEST_F(Buffers, ALeaverUnderConstructionLeavesItsBytesToTheNext)
{
    EXPECT_NEAR(Run("srb", {{0, 8}, {15}}), 400, 1);
    EXPECT_NEAR(m_viewings[1].bufferBytes / SECOND, 8, 0.5);
}

TEST_F(Buffers, AMorePopularObjectTakesTheMemory)
{
    // There is room for one new buffer. The other object needs three requests to beat two.
    Run("srb", {{0}, {15}, {50, 400, 1}, {55, 400, 1}, {60, 400, 1}}, 45);
    ExpectLife(1, {{0, 40}, {40, 15}, {60, 0}});
    ExpectLife(2, {{60, 40}, {100, 0}});
}

TEST_F(Buffers, TheVictimIsTheLeastPopularAndThenTheLatest)
{
    // There is room for two new buffers. The third object has three requests by 110 s, and has lost
    // its first buffer; the others get theirs at 100 s and 101 s.
    std::vector<Viewer> viewers{{0, 1, 2}, {1, 1, 2}, {100}, {101, 400, 1}, {110, 400, 2}};
    Run("srb", viewers, 85);
    ExpectLife(2, {{100, 40}, {140, 0}});
    ExpectLife(3, {{101, 40}, {110, 0}});
    viewers.insert(viewers.end() - 1, {102, 400, 1});
    Run("srb", viewers, 85);
    ExpectLife(2, {{100, 40}, {110, 0}});
    ExpectLife(3, {{101, 40}, {141, 1}, {502, 0}});
}

TEST(BufferMargins, FollowEachReadersOwnStartup)
{
    // The first and third host are sent 20 s ahead. The second's request, for another object, is
    // the latest when their buffer shrinks to the 10 s between them.
    Workload workload = MakeArrivals(400, 8 * SECOND, {0});
    workload.viewings.push_back({5, workload.catalog->Add("other", 400, 8 * SECOND)});
    workload.viewings.push_back({10, 0});
    workload.viewings.push_back({50, 0, {{0, 0.1}}});
    workload.viewings.push_back({60, 1, {{0, 1}}});
    Simulation run(workload);
    run.Use("none", "on-demand", "srb");
    run.SetProxy("MemorySize", "100%");
    run.SetClient("Startup", "20s");
    run.Build();
    run.applications.clients.at(1)->SetAttribute("Startup", StringValue("1s"));
    std::map<ObjectId, double> margins;
    Listen<const MemoryBuffer&>(run.applications.proxy->GetMemory(),
                                "Resize",
                                [&margins](const MemoryBuffer& buffer) {
                                    if (buffer.size > 0)
                                    {
                                        margins[buffer.object] =
                                            buffer.size / SECOND - buffer.length;
                                    }
                                });
    run.Run();
    // The lead is 0.1 s more than the startup. A buffer has 0.1 s to spare, and two packets.
    EXPECT_NEAR(margins.at(0), 20.2 + 2800 / SECOND, 0.01);
    EXPECT_NEAR(margins.at(1), 1.2 + 2800 / SECOND, 0.01);
    EXPECT_EQ(run.viewings[2].bufferBytes, 400 * SECOND);
}

} // namespace ns3::streaming::test
