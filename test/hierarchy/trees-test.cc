// SPDX-License-Identifier: GPL-2.0-only

#include "../support/mix.h"
#include "../support/network.h"
#include "../support/simulation.h"

#include <random>

namespace ns3::streaming::test
{

using RandomTrees = ::testing::TestWithParam<int>;

/// The media that one proxy has taken and given.
struct Ledger
{
    std::map<ObjectId, RangeSet> fetched;
    std::map<ObjectId, RangeSet> sent;
    uint64_t fetchedBytes{0};
    uint64_t wastedBytes{0};
    uint64_t transit{0};
};

// Up to six proxies of random schemes in a random tree, with a host each at the leaves. Each has
// the origin as its backup, and each host another proxy.
TEST_P(RandomTrees, ConserveBytesAtEveryLevelWithSiblingsAndFailures)
{
    Mix mix(GetParam(), {});
    mix.LimitPaths({"0.8", "1000", "1000"});
    std::mt19937 random(GetParam());
    const uint32_t count = 2 + random() % 5;
    Simulation run(mix.workload);
    StockNetwork network(1 + count);
    run.applications.origins = {run.helper.InstallOrigin(network.nodes.Get(0))};
    std::vector<Ipv4Address> addresses(1 + count);
    std::set<uint32_t> leaves;
    for (uint32_t node = 1; node <= count; ++node)
    {
        const uint32_t upper = node == 1 ? 0 : 1 + random() % (node - 1);
        const std::size_t link = network.Link(upper, node, "100Mbps");
        addresses[0] = node == 1 ? network.GetAddress(link, 0) : addresses[0];
        addresses[node] = network.GetAddress(link, 1);
        leaves.insert(node);
        leaves.erase(upper);
        mix.story += "\n" + std::to_string(node) + " under " + std::to_string(upper) + ": ";
        mix.Choose("cache",
                   random() % 3 == 0 ? std::vector<std::string>{"none"}
                                     : ListSchemes(CachePolicy::GetTypeId()));
        mix.Choose("prefetch", ListSchemes(PrefetchPolicy::GetTypeId()));
        mix.Choose("buffer", ListSchemes(BufferPolicy::GetTypeId()));
        mix.Choose("sharing", ListSchemes(SharingPolicy::GetTypeId()));
        mix.Apply(run);
        run.applications.proxy =
            run.helper.InstallProxy(network.nodes.Get(node), network.GetAddress(link, 0));
        run.applications.proxy->AddBackup(addresses[0]);
    }
    for (uint32_t leaf : leaves)
    {
        const auto host = CreateObject<Node>();
        InternetStackHelper().Install(host);
        network.nodes.Add(host);
        const std::size_t link = network.Link(leaf, host->GetId(), "100Mbps");
        run.helper.InstallClients(host, network.GetAddress(link, 0))
            .front()
            ->AddBackup(addresses[leaf % count + 1]);
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    if (mix.Choose("siblings", {"none", "hash"}) == "hash")
    {
        run.helper.MakeSiblings();
    }
    const double loss = ParseNumber(mix.Choose("loss", {"0", "0", "0.02"}));
    for (std::size_t link = 1; loss > 0 && link < count; ++link)
    {
        LosePackets(network.links[link].Get(1), loss);
    }
    const double outage = ParseNumber(mix.Choose("outage", {"0", "0.5", "10", "1000"}));
    if (outage > 0)
    {
        const uint32_t node = random() % (1 + count);
        const double time = 5 + random() % 30;
        mix.story += "node " + std::to_string(node) + " stops at " + std::to_string(time);
        // The origin has no backup, so it must be back within the time-out.
        run.helper.StopServers(network.nodes.Get(node),
                               Seconds(time),
                               Seconds(node == 0 ? std::min(outage, 30.0) : outage));
    }
    SCOPED_TRACE(mix.story);

    std::deque<Ledger> ledgers(run.helper.GetProxies().size());
    for (std::size_t i = 0; i < ledgers.size(); ++i)
    {
        const Ptr<ProxyApplication> proxy = run.helper.GetProxies()[i];
        Ledger& ledger = ledgers[i];
        Listen<const MediaEvent&>(proxy, "Fetch", [&ledger](const MediaEvent& event) {
            ledger.fetched[event.object].Add(event.range);
            ledger.fetchedBytes += event.range.GetSize();
        });
        Listen<const MediaEvent&>(proxy, "Send", [&ledger](const MediaEvent& event) {
            ASSERT_TRUE(ledger.fetched[event.object].Covers(event.range))
                << "It sends what it never had";
            ledger.sent[event.object].Add(event.range);
        });
        Listen<const MediaEvent&>(proxy, "Waste", [&ledger](const MediaEvent& event) {
            ledger.wastedBytes += event.range.GetSize();
        });
        Listen<uint64_t, uint64_t>(proxy, "TransitBytes", [&ledger](uint64_t, uint64_t bytes) {
            ledger.transit = bytes;
        });
    }
    Simulator::Stop(Seconds(5000));
    run.Run();
    run.applications.origins.clear();
    run.applications.proxy = run.helper.GetProxies().back();

    run.ExpectClean();
    for (std::size_t i = 0; i < ledgers.size(); ++i)
    {
        uint64_t different = 0;
        for (const auto& [object, bytes] : ledgers[i].sent)
        {
            different += bytes.GetSize();
        }
        EXPECT_LE(different + ledgers[i].wastedBytes, ledgers[i].fetchedBytes) << "proxy " << i + 1;
        EXPECT_EQ(ledgers[i].transit, 0U) << "proxy " << i + 1;
        const ProxyApplication& proxy = *run.helper.GetProxies()[i];
        const ProxyApplication::Activity activity = proxy.GetActivity();
        EXPECT_EQ(activity.sessions + activity.streams + activity.fetches, 0U) << "proxy " << i + 1;
        EXPECT_TRUE(!proxy.IsRunning() ||
                    proxy.GetMemory()->GetFree() == proxy.GetMemory()->GetCapacity());
    }
    if (outage == 0 && loss == 0)
    {
        // The first proxy's link is the only way in.
        EXPECT_EQ(ledgers.front().fetchedBytes, run.summary.originSentBytes);
    }
}

INSTANTIATE_SEEDS(RandomTrees, 6, 80);

} // namespace ns3::streaming::test
