// SPDX-License-Identifier: GPL-2.0-only

// A topology in a file of your own. This program is the simulator with one more network:
//
//   streaming-ring --topology=ring --ring.routers=6 --ring.proxies=3 --out=out
//
// Routers stand in a ring, with the origin on the first, and hosts on all of them in turn.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/streaming-proxy-module.h"

using namespace ns3;
using namespace ns3::streaming;

class RingTopology : public TopologyBuilder
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("RingTopology")
                .SetParent<TopologyBuilder>()
                .AddConstructor<RingTopology>()
                .AddAttribute("Routers",
                              "Routers in the ring.",
                              UintegerValue(5),
                              MakeUintegerAccessor(&RingTopology::m_routers),
                              MakeUintegerChecker<uint32_t>(3))
                .AddAttribute("Proxies",
                              "Proxies, spread evenly over the ring.",
                              UintegerValue(2),
                              MakeUintegerAccessor(&RingTopology::m_proxies),
                              MakeUintegerChecker<uint32_t>(1))
                .AddAttribute("Background",
                              "Endless traffic from the first router to the second.",
                              DataRateValue(DataRate("100kbps")),
                              MakeDataRateAccessor(&RingTopology::m_background),
                              MakeDataRateChecker());
        return tid;
    }

    void Build(StreamingHelper& streaming, const TopologyOptions& options) override
    {
        if (m_proxies >= m_routers)
        {
            throw InputError("--ring.proxies must be less than --ring.routers");
        }
        NodeContainer routers;
        routers.Create(m_routers);
        NodeContainer hosts;
        hosts.Create(options.hosts);
        InternetStackHelper().InstallAll();

        Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
        const auto connect = [&](Ptr<Node> a, Ptr<Node> b, double rate, double delay) {
            PointToPointHelper link;
            link.SetDeviceAttribute("DataRate", DataRateValue(DataRate(std::llround(rate))));
            link.SetDeviceAttribute("Mtu", UintegerValue(options.packetSize + 100));
            link.SetChannelAttribute("Delay", TimeValue(Seconds(delay)));
            addresses.NewNetwork();
            return addresses.Assign(link.Install(a, b));
        };
        std::vector<Ipv4InterfaceContainer> ring;
        for (uint32_t i = 0; i < m_routers; ++i)
        {
            Names::Add("router" + std::to_string(i), routers.Get(i));
            ring.push_back(connect(routers.Get(i),
                                   routers.Get((i + 1) % m_routers),
                                   options.backboneRate,
                                   options.backboneDelay));
        }
        for (uint32_t i = 0; i < options.hosts; ++i)
        {
            connect(routers.Get(i % m_routers),
                    hosts.Get(i),
                    options.accessRate,
                    options.accessDelay);
        }
        Ipv4GlobalRoutingHelper::PopulateRoutingTables();

        streaming.InstallOrigin(routers.Get(0));
        for (uint32_t i = 1; i <= m_proxies; ++i)
        {
            streaming.InstallProxy(routers.Get(i * m_routers / (m_proxies + 1)),
                                   ring[0].GetAddress(0));
        }
        streaming.InstallClientsAtNearestProxy(hosts);

        if (m_background.GetBitRate() > 0)
        {
            const InetSocketAddress sink(ring[0].GetAddress(1), 9);
            PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(routers.Get(1));
            OnOffHelper background("ns3::UdpSocketFactory", sink);
            background.SetConstantRate(m_background);
            background.Install(routers.Get(0));
        }
    }

  private:
    uint32_t m_routers{0};
    uint32_t m_proxies{0};
    DataRate m_background;
};

NS_OBJECT_ENSURE_REGISTERED(RingTopology);

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv);
}
