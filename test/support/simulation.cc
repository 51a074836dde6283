// SPDX-License-Identifier: GPL-2.0-only

#include "simulation.h"

#include "ns3/error-model.h"
#include "ns3/ipv4-header.h"
#include "ns3/ipv4.h"
#include "ns3/node-list.h"
#include "ns3/ppp-header.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <cmath>
#include <random>

namespace ns3::streaming::test
{

Workload
MakeArrivals(double duration, double bitRate, const std::vector<double>& arrivals)
{
    Workload workload;
    const ObjectId object = workload.catalog->Add("film", duration, bitRate);
    for (double time : arrivals)
    {
        workload.viewings.push_back({time, object});
    }
    return workload;
}

std::vector<double>
DrawPoisson(double rate, std::size_t count, unsigned seed)
{
    std::mt19937 random(seed);
    std::vector<double> times{0};
    while (times.size() < count)
    {
        times.push_back(times.back() - std::log((random() + 0.5) / 0x1p32) / rate);
    }
    return times;
}

Workload
MakeSmallDemo(const std::map<std::string, std::string>& attributes, int64_t stream)
{
    std::map<std::string, std::string> all = attributes;
    all.insert({{"Viewings", "40"},
                {"Objects", "6"},
                {"MinLength", "20s"},
                {"MaxLength", "60s"},
                {"MinRate", "60kbps"},
                {"MaxRate", "120kbps"}});
    const auto generator = WorkloadGenerator::FromPreset("demo");
    for (const auto& [name, value] : all)
    {
        generator->SetAttribute(name, StringValue(value));
    }
    generator->AssignStreams(100'000 + 10 * stream);
    return generator->Generate();
}

Simulation::Simulation(Workload workload)
    : helper(std::move(workload))
{
    options.hosts = 3;
    options.backboneRate = 20e6;
    options.accessRate = 100e6;
}

Simulation::~Simulation()
{
    Simulator::Destroy();
}

void
Simulation::Use(const std::string& cache,
                const std::string& prefetch,
                const std::string& buffer,
                const std::string& sharing)
{
    helper.SetCache(cache);
    helper.SetPrefetch(prefetch);
    helper.SetBuffer(buffer);
    helper.SetSharing(sharing);
}

void
Simulation::Build()
{
    if (ideal)
    {
        applications.proxy = helper.InstallIdeal();
    }
    else
    {
        topology.emplace(options).AssignStreams(1000);
        applications = topology->Install(helper);
    }
}

const Summary&
Simulation::Run()
{
    if (!applications.proxy)
    {
        Build();
    }
    Simulator::Run();
    viewings = helper.GetMetrics()->GetViewings();
    return summary = helper.GetMetrics()->GetSummary();
}

void
Simulation::ExpectClean() const
{
    const Workload& workload = helper.GetWorkload();
    ASSERT_EQ(viewings.size(), workload.viewings.size());
    for (const ViewingRecord& v : viewings)
    {
        const MediaObject& object = workload.catalog->Get(v.object);
        uint64_t wanted = 0;
        double seconds = 0;
        for (const Piece& piece : workload.viewings[v.index].pieces)
        {
            wanted += GetRange(object, piece).GetSize();
            seconds += std::min(piece.watch, object.duration - piece.start);
        }
        if (v.adaptive)
        {
            // Its bytes follow from the encodings that it chose.
            EXPECT_NEAR(v.playedSeconds, seconds, 1e-3) << "viewing " << v.index;
            wanted = v.viewedBytes;
        }
        ASSERT_EQ(v.outcome, ViewingRecord::COMPLETED) << "viewing " << v.index;
        EXPECT_EQ(v.viewedBytes, wanted) << "viewing " << v.index;
        EXPECT_EQ(v.cacheBytes + v.bufferBytes + v.sharedBytes + v.originBytes, wanted);
    }
    EXPECT_LE(summary.originBytes + summary.prefetchWastedBytes, summary.backboneBytes);
    const ProxyApplication& proxy = *applications.proxy;
    EXPECT_EQ(proxy.GetActivity().sessions, 0U);
    EXPECT_EQ(proxy.GetActivity().streams, 0U);
    EXPECT_EQ(proxy.GetActivity().fetches, 0U);
    if (proxy.IsRunning())
    {
        EXPECT_EQ(proxy.GetMemory()->GetFree(), proxy.GetMemory()->GetCapacity());
    }
    for (const ProxySummary& each : helper.GetMetrics()->GetProxies())
    {
        // A parent may have other sizes than the proxies that hosts use.
        const bool isParent =
            applications.parent && applications.parent->GetNode()->GetId() == each.node;
        const ProxyApplication& own = isParent ? *applications.parent : proxy;
        EXPECT_LE(each.cachePeakBytes, own.GetStore()->GetCapacity());
        EXPECT_LE(each.memoryPeakBytes, own.GetMemory()->GetCapacity());
    }
    for (const auto& origin : applications.origins)
    {
        EXPECT_EQ(origin->GetTransferCount(), 0U);
    }
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        EXPECT_EQ(MulticastRouting::Install(*node)->GetGroupCount(), 0U);
    }
}

const uint64_t&
Simulation::CountSent(std::size_t link, uint32_t end)
{
    uint64_t* counter = &m_counters.emplace_back(0);
    Listen<Ptr<const Packet>>(
        topology->GetLinks().at(link).Get(end),
        "PhyTxEnd",
        [counter](Ptr<const Packet> packet) { *counter += packet->GetSize(); });
    return *counter;
}

void
Simulation::Cut(std::size_t link, double from, double to)
{
    for (uint32_t end = 0; end < 2; ++end)
    {
        const auto errors = CreateObjectWithAttributes<RateErrorModel>("ErrorRate",
                                                                       DoubleValue(1),
                                                                       "IsEnabled",
                                                                       BooleanValue(false));
        topology->GetLinks().at(link).Get(end)->SetAttribute("ReceiveErrorModel",
                                                             PointerValue(errors));
        Simulator::Schedule(Seconds(from), &ErrorModel::Enable, errors);
        if (to != UNLIMITED)
        {
            Simulator::Schedule(Seconds(to), &ErrorModel::Disable, errors);
        }
    }
}

Datagram
Unwrap(const Packet& frame)
{
    const Ptr<Packet> packet = frame.Copy();
    PppHeader ppp;
    Ipv4Header ip;
    UdpHeader udp;
    StreamingHeader header;
    packet->RemoveHeader(ppp);
    packet->RemoveHeader(ip);
    if (ip.GetProtocol() == UdpL4Protocol::PROT_NUMBER)
    {
        packet->RemoveHeader(udp);
        packet->PeekHeader(header);
    }
    return {ip.GetDestination(), header.message};
}

std::string
GetError(const std::function<void()>& action)
{
    try
    {
        action();
    }
    catch (const InputError& error)
    {
        return error.what();
    }
    return "no error";
}

std::string
NameByScheme(const ::testing::TestParamInfo<std::string>& info)
{
    std::string name = info.param;
    std::replace(name.begin(), name.end(), '-', '_');
    return name;
}

::testing::AssertionResult
Contains(const std::string& text, const std::string& part)
{
    return ::testing::AssertionResult(text.find(part) != text.npos)
           << "looking for \"" << part << "\" in \"" << text.substr(0, 2000) << '"';
}

void
Filter(const Simulation& run, double from, double to, std::function<bool(const Datagram&)> drops)
{
    struct Dropper : public ErrorModel
    {
        bool DoCorrupt(Ptr<Packet> packet) override
        {
            return test(*packet);
        }

        void DoReset() override
        {
        }

        std::function<bool(const Packet&)> test;
    };

    const auto dropper = CreateObject<Dropper>();
    dropper->test = [from, to, drops = std::move(drops)](const Packet& packet) {
        const double now = Simulator::Now().GetSeconds();
        return from <= now && now < to && drops(Unwrap(packet));
    };
    run.topology->GetLinks()[1].Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(dropper));
}

void
FilterMulticast(const Simulation& run, double from, double to)
{
    Filter(run, from, to, [](const Datagram& datagram) {
        return datagram.destination.IsMulticast();
    });
}

} // namespace ns3::streaming::test
