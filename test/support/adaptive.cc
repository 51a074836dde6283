// SPDX-License-Identifier: GPL-2.0-only

#include "adaptive.h"

#include "../../model/client/adaptive-player.h"

namespace ns3::streaming::test
{

namespace
{

/// A link and a server for one adaptive player, in closed form.
class FluidLink : public PlaybackHost, public ChunkHost
{
  public:
    explicit FluidLink(const std::vector<LinkPeriod>& periods)
        : m_periods(periods)
    {
    }

    ViewingRecord record;
    std::vector<ChunkEvent> chunks;

  private:
    /// @return when `work` is done, from `time` on, at the speed that each period has
    template <typename Speed>
    double Finish(double time, double work, Speed getSpeed) const
    {
        double end = 0;
        for (std::size_t i = 0;; i = (i + 1) % m_periods.size())
        {
            end += m_periods[i].duration;
            const double speed = getSpeed(m_periods[i]);
            if (end > time && speed * (end - time) >= work)
            {
                return time + work / speed;
            }
            if (end > time)
            {
                work -= speed * (end - time);
                time = end;
            }
        }
    }

    void Send(const Playback&, const Message& request) override
    {
        if (request.type != Message::REQUEST)
        {
            return;
        }
        const double first = Finish(GetNow(), 1, [](const LinkPeriod& period) {
            return 1 / period.latency.value();
        });
        const double last = Finish(first,
                                   8.0 * request.range.GetSize(),
                                   [](const LinkPeriod& period) { return period.rate; });
        const ByteRange none{request.range.begin, request.range.begin};
        for (const auto& [time, range] : {std::pair(first, none), std::pair(last, request.range)})
        {
            Simulator::Schedule(Seconds(time) - Simulator::Now(),
                                &Playback::OnMessage,
                                m_player,
                                Message::Make(Message::MEDIA, 0, 0, range));
        }
    }

    uint32_t OpenTransfer(Playback& player) override
    {
        m_player = &player;
        return 1;
    }

    void CloseTransfer(uint32_t) override
    {
    }

    void OnStall(const StallEvent&) override
    {
    }

    void OnChunk(const ChunkEvent& chunk) override
    {
        chunks.push_back(chunk);
    }

    void OnChunkPlayed(const ChunkEvent&) override
    {
    }

    void OnChunkDropped(const ChunkEvent&) override
    {
    }

    void OnMisfit(const std::string&) override
    {
    }

    void OnEnd(ViewingRecord ended) override
    {
        record = ended;
    }

    const std::vector<LinkPeriod>& m_periods;
    Playback* m_player{nullptr};
};

} // namespace

TypeId
ScriptedAdaptation::GetTypeId()
{
    static TypeId tid = TypeId("ScriptedAdaptation")
                            .SetParent<AdaptationPolicy>()
                            .AddConstructor<ScriptedAdaptation>()
                            .AddAttribute("Script",
                                          "Encodings.",
                                          StringValue("0"),
                                          MakeStringAccessor(&ScriptedAdaptation::m_script),
                                          MakeStringChecker());
    return tid;
}

uint32_t
ScriptedAdaptation::Choose(const AdaptationContext&)
{
    return m_script[m_next++ % m_script.size()] - '0';
}

Workload
MakeTitle(double duration, const std::vector<double>& arrivals)
{
    Workload workload = MakeArrivals(duration, 200e3, arrivals);
    workload.ApplyLadder(Ladder({100e3, 200e3, 400e3}));
    return workload;
}

ScriptedRun::ScriptedRun(Workload workload, const std::string& script, double accessRate)
    : Simulation(std::move(workload))
{
    helper.SetAdaptation(ScriptedAdaptation::GetTypeId().GetName(), "Script", StringValue(script));
    Use("none", "on-demand");
    SetProxy("CacheSize", "100%");
    options.hosts = 1;
    options.backboneOnly = true;
    options.backboneRate = 1e10;
    options.backboneDelay = 1e-6;
    options.accessRate = accessRate;
}

const Summary&
ScriptedRun::Play()
{
    if (!applications.proxy)
    {
        Build();
    }
    for (const auto& client : applications.clients)
    {
        Listen<const ChunkEvent&>(client, "Chunk", [this](const ChunkEvent& chunk) {
            chunks.push_back(chunk);
        });
        Listen<const ChunkEvent&>(client, "ChunkPlayed", [this](const ChunkEvent& chunk) {
            played.push_back(chunk);
        });
    }
    return Run();
}

std::vector<uint32_t>
ScriptedRun::GetNumbers() const
{
    std::vector<uint32_t> numbers(chunks.size());
    std::transform(chunks.begin(), chunks.end(), numbers.begin(), [](const ChunkEvent& chunk) {
        return chunk.chunk;
    });
    return numbers;
}

ViewingRecord
PlayWithoutPackets(const Ladder& ladder,
                   double duration,
                   const std::string& rule,
                   const std::vector<LinkPeriod>& link,
                   std::vector<ChunkEvent>* chunks)
{
    Workload workload = MakeArrivals(duration, 1e6, {0});
    workload.ApplyLadder(ladder);
    FluidLink host(link);
    {
        const AdaptiveOptions options{
            ObjectFactory(FindScheme(AdaptationPolicy::GetTypeId(), rule).GetName())};
        AdaptivePlayer player(host, host, workload, 0, 0, options);
        player.Start();
        Simulator::Run();
    }
    Simulator::Destroy();
    if (chunks)
    {
        *chunks = host.chunks;
    }
    return host.record;
}

} // namespace ns3::streaming::test
