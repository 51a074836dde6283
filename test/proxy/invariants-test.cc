// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"
#include "../support/network.h"

namespace ns3::streaming::test
{

namespace
{

/**
 * A random mix on fast links, with one proxy or two edges under a parent of random schemes:
 *
 *   origin -- [parent] -- edge -- router -- two hosts
 */
class Invariants : public ::testing::TestWithParam<int>
{
  protected:
    /// Builds the network, once the mix is what the test needs.
    void Build(Mix& mix, const std::string& backbone = "100Mbps")
    {
        Simulation& run = m_run.emplace(mix.workload);
        const uint32_t edges = mix.Choose("levels", {"1", "2"}) == "1" ? 1 : 2;
        StockNetwork& network = m_network.emplace(edges + 4 * edges);
        run.applications.origins = {run.helper.InstallOrigin(network.nodes.Get(0))};
        mix.Apply(run);
        if (edges > 1)
        {
            run.Use(mix.Choose("parentCache", m_caches),
                    mix.Choose("parentPrefetch", ListSchemes(PrefetchPolicy::GetTypeId())));
            m_proxies.push_back(
                run.helper.InstallProxy(network.nodes.Get(1),
                                        network.GetAddress(network.Link(0, 1, backbone), 0)));
            mix.Apply(run);
        }
        for (uint32_t edge = edges; edge < network.nodes.GetN(); edge += 4)
        {
            m_uplinks.push_back(network.Link(edges - 1, edge, edges > 1 ? "100Mbps" : backbone));
            m_downlinks.push_back(network.Link(edge, edge + 1, "100Mbps"));
            network.Link(edge + 1, edge + 2, "100Mbps");
            network.Link(edge + 1, edge + 3, "100Mbps");
            m_proxies.push_back(run.helper.InstallProxy(network.nodes.Get(edge),
                                                        network.GetAddress(m_uplinks.back(), 0)));
            for (const auto& client :
                 run.helper.InstallClients(network.Get({edge + 2, edge + 3}),
                                           network.GetAddress(m_downlinks.back(), 0)))
            {
                run.applications.clients.push_back(client);
            }
        }
        run.applications.proxy = m_proxies.back();
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    }

    const Summary& Run()
    {
        m_run->Run();
        m_run->ExpectClean();
        return m_run->summary;
    }

    std::vector<std::string> m_caches{ListSchemes(CachePolicy::GetTypeId())};
    std::optional<Simulation> m_run;
    std::optional<StockNetwork> m_network;
    std::vector<Ptr<ProxyApplication>> m_proxies; ///< the one nearest to the origin first
    std::vector<std::size_t> m_uplinks;
    std::vector<std::size_t> m_downlinks;
};

} // namespace

TEST_P(Invariants, NobodyStallsWhileTheirPathAndTheBackboneAreIdle)
{
    Mix mix(GetParam(), {});
    const double path = mix.LimitPaths({"0.7", "1.2", "1.2"});
    mix.Choose("Rate", {"0", "300kbps"});
    Build(mix);
    SCOPED_TRACE(mix.story);
    for (const auto& client : m_run->applications.clients)
    {
        // A path brings the 2 s that end a stall within 2 / path. It may take the proxy 1.5 s to
        // find that a viewer is waiting, and to give it the bytes' path.
        Listen<const StallEvent&>(client, "Stall", [path](const StallEvent& stall) {
            EXPECT_LE(stall.length, 2 / path + 1.5)
                << "from " << stall.begin << " s, at " << stall.position << " s of object "
                << stall.object;
        });
    }
    Run();
}

TEST_P(Invariants, ACacheWithRoomFetchesOnceWhatItKeeps)
{
    Mix mix(GetParam(), {{"Watching", "complete"}, {"SeekEvery", "0s"}});
    mix.LimitPaths({"0.7", "1.5", "1000"});
    mix.Choose("CacheSize", {"200%"});
    Build(mix, mix.Choose("backbone", {"400kbps", "100Mbps"}));
    SCOPED_TRACE(mix.story);
    // Some caches decline even then, or decide when two fetches are on their way. Of those, all
    // that can be asked is that the proxy requests nothing that they hold.
    const std::set<std::string> choosy{"none",
                                       "prefix",
                                       "exponential",
                                       "uniform",
                                       "section",
                                       "ipb",
                                       "zipf",
                                       "fine-grained",
                                       "exponential-popularity"};
    std::deque<std::map<ObjectId, RangeSet>> fetched(m_proxies.size());
    std::deque<uint64_t> again(m_proxies.size());
    std::deque<std::set<uint32_t>> asked(m_proxies.size());
    for (std::size_t i = 0; i < m_proxies.size(); ++i)
    {
        const bool keepsAll =
            choosy.count(mix.chosen.at(i == 0 && m_proxies.size() > 1 ? "parentCache" : "cache")) ==
            0;
        Listen<const MediaEvent&>(m_proxies[i], "Fetch", [&, i, keepsAll](const MediaEvent& event) {
            const uint64_t fresh = fetched[i][event.object].Add(event.range);
            again[i] += keepsAll ? event.range.GetSize() - fresh : 0;
        });
        Listen<Ptr<const Packet>>(m_proxies[i], "Tx", [&, i](Ptr<const Packet> packet) {
            if (StreamingHeader header; header.ReadFrom(*packet) &&
                                        header.message.type == Message::REQUEST &&
                                        asked[i].insert(header.message.transfer).second)
            {
                const Message& request = header.message;
                const RangeSet bytes =
                    request.IsLasting() ? request.ranges : RangeSet{request.range};
                again[i] +=
                    m_proxies[i]->GetStore()->GetCached(request.object).Intersect(bytes).GetSize();
            }
        });
    }
    Run();
    EXPECT_EQ(again, std::deque<uint64_t>(m_proxies.size()));
}

TEST_P(Invariants, TheSummarysBytesAreThoseAtTheDevices)
{
    Mix mix(GetParam(), {});
    mix.LimitPaths({"0.7", "1000"});
    mix.Choose("Transport", {"udp"});
    Build(mix);
    SCOPED_TRACE(mix.story);
    uint64_t wire = 0;
    uint64_t received = 0;
    uint64_t sent = 0;
    const auto getMedia = [](Ptr<const Packet> packet) {
        const Message message = Unwrap(*packet).message;
        return message.type == Message::MEDIA ? message.range.GetSize() : 0;
    };
    for (std::size_t edge = 0; edge < m_uplinks.size(); ++edge)
    {
        Listen<Ptr<const Packet>>(m_network->links[m_uplinks[edge]].Get(1),
                                  "PhyRxEnd",
                                  [&](Ptr<const Packet> packet) {
                                      wire += packet->GetSize();
                                      received += getMedia(packet);
                                  });
        Listen<Ptr<const Packet>>(m_network->links[m_downlinks[edge]].Get(0),
                                  "PhyTxEnd",
                                  [&](Ptr<const Packet> packet) { sent += getMedia(packet); });
    }
    const Summary& summary = Run();
    EXPECT_EQ(summary.backboneWireBytes, wire);
    EXPECT_EQ(summary.backboneBytes, received);
    EXPECT_EQ(summary.accessBytes, sent);
}

INSTANTIATE_SEEDS(Invariants, 6, 60);

} // namespace ns3::streaming::test
