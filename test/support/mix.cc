// SPDX-License-Identifier: GPL-2.0-only

#include "mix.h"

#include <cstdlib>

namespace ns3::streaming::test
{

Mix::Mix(int seed, std::map<std::string, std::string> viewers)
    : m_random(seed)
{
    // The objects are far smaller than the papers'.
    Config::SetDefault("ns3::streaming::SegmentCache::BlockSize", UintegerValue(1000));
    Config::SetDefault("ns3::streaming::UniformCache::SegmentSize", UintegerValue(100'000));
    Config::SetDefault("ns3::streaming::PrefixCache::Length", StringValue("8s"));
    Config::SetDefault("ns3::streaming::BatchingSharing::Window", StringValue("8s"));
    Config::SetDefault("ns3::streaming::RunningBuffer::LowBound", StringValue("5s"));
    viewers.emplace("Viewings", "25");
    const auto draw = [&](const std::string& name, const std::vector<std::string>& choices) {
        const auto given = viewers.find(name);
        viewers[name] = Choose(name, given == viewers.end() ? choices : std::vector{given->second});
    };
    draw("Objects", {"1", "4"});
    draw("SeekEvery", {"0s", "0s", "25s"});
    draw("PauseEvery", {"0s", "25s"});
    draw("PauseLength", {"1s", "20s"});
    draw("OffsetShare", {"0", "0.3"});
    workload = MakeSmallDemo(viewers, seed);
    if (Choose("crowds", {"no", "no", "yes"}) == "yes")
    {
        for (std::size_t i = 0; i < workload.viewings.size(); ++i)
        {
            workload.viewings[i].time = workload.viewings[i - i % 4].time;
        }
    }
    Choose("cache", ListSchemes(CachePolicy::GetTypeId()));
    Choose("prefetch", ListSchemes(PrefetchPolicy::GetTypeId()));
    Choose("buffer", ListSchemes(BufferPolicy::GetTypeId()));
    Choose("sharing", ListSchemes(SharingPolicy::GetTypeId()));
    Choose("CacheSize", {"0", "10%", "40%", "100%"});
    Choose("MemorySize", {"0", "20%", "100%"});
    Choose("Transport", {"tcp", "udp"});
    Choose("Buffer", {"0s", "6s", "1y", "1y"});
    Choose("Channels", {"0", "0", "1", "2", "3"});
    Choose("Rate", {"0", "0", "100kbps", "150kbps", "300kbps", "measured"});
}

Mix::~Mix()
{
    Config::Reset();
}

std::string
Mix::Choose(const std::string& what, const std::vector<std::string>& choices)
{
    chosen[what] = choices[m_random() % choices.size()];
    story += what + '=' + chosen[what] + ' ';
    return chosen[what];
}

double
Mix::LimitPaths(const std::vector<std::string>& choices)
{
    const double share = ParseNumber(Choose("path", choices));
    const Ptr<Catalog> limited = CreateObject<Catalog>();
    for (MediaObject object : workload.catalog->GetObjects())
    {
        object.pathRate = share * object.GetBitRate();
        limited->Add(object);
    }
    workload.catalog = limited;
    return share;
}

void
Mix::Apply(Simulation& run) const
{
    run.Use(chosen.at("cache"), chosen.at("prefetch"), chosen.at("buffer"), chosen.at("sharing"));
    for (const char* name : {"CacheSize", "MemorySize", "Transport"})
    {
        run.SetProxy(name, chosen.at(name));
    }
    for (const char* name : {"Buffer", "Channels", "Rate"})
    {
        run.SetClient(name, chosen.at(name));
    }
}

int
CountSeeds(int usual)
{
    const char* asked = std::getenv("STREAMING_SEEDS");
    return asked ? static_cast<int>(ParseCount(asked)) : usual;
}

} // namespace ns3::streaming::test
