// SPDX-License-Identifier: GPL-2.0-only

#include "worked-example.h"

#include "ns3/core-module.h"
#include "ns3/streaming-topology.h"
#include "ns3/streaming-units.h"

namespace ns3::streaming::test
{

namespace
{

constexpr double SECOND = 4000; ///< bytes

/// Complete viewings of one object, with packets and no cache. Streams run 0.3 s ahead of play, and
/// packets hold 0.1 s.
class Delivery
{
  public:
    /// When a buffer was given which length; a length of 0 is its release.
    using Life = std::vector<std::pair<double, double>>;

    Delivery(double length, const std::vector<double>& arrivals)
        : helper(MakeWorkload(length, arrivals))
    {
        helper.SetCache("none");
        helper.SetPrefetch("on-demand");
        helper.SetProxyAttribute("Transport", StringValue("udp"));
        helper.SetProxyAttribute("MemorySize", StringValue("250%"));
        helper.SetClientAttribute("Startup", StringValue("200ms"));
    }

    ~Delivery()
    {
        Simulator::Destroy();
    }

    /// Expects that so many seconds of media cross the backbone, and that all viewers play all.
    void Expect(Checks& check, double seconds, double tolerance = 1)
    {
        TopologyOptions options;
        options.hosts = 3;
        options.packetSize = 400;
        const Callback<void, const MemoryBuffer&> onResize([this](const MemoryBuffer& buffer) {
            m_lives[buffer.id].emplace_back(Simulator::Now().GetSeconds(), buffer.length);
        });
        Topology(options).Install(helper).proxy->GetMemory()->TraceConnectWithoutContext("Resize",
                                                                                         onResize);
        Simulator::Run();
        const Summary summary = helper.GetMetrics()->GetSummary();
        check.Near(summary.backboneBytes / SECOND, seconds, tolerance);
        check.Equal(summary.viewedBytes, helper.GetWorkload().GetViewedBytes());
        check.Equal(summary.stallCount.value(), 0);
    }

    void ExpectLife(Checks& check, BufferId buffer, const Life& expected)
    {
        const Life& life = m_lives[buffer];
        check.Equal(life.size(), expected.size());
        for (std::size_t i = 0; i < std::min(life.size(), expected.size()); ++i)
        {
            check.Near(life[i].first, expected[i].first, 0.6);
            check.Near(life[i].second, expected[i].second, 0.3);
        }
    }

    StreamingHelper helper;

  private:
    static Workload MakeWorkload(double length, const std::vector<double>& arrivals)
    {
        Workload workload;
        const ObjectId film = workload.catalog->Add("film", length, 8 * SECOND);
        for (double time : arrivals)
        {
            workload.viewings.push_back({time, film});
        }
        return workload;
    }

    std::map<BufferId, Life> m_lives;
};

void
NoBuffer(Checks& check)
{
    Delivery(400, {0, 10}).Expect(check, 2 * 400);
}

// The next three are figures 1a, 1b and 2c of the paper on shared running buffers.
void
Running(Checks& check)
{
    Delivery run(400, {0, 10, 20, 30, 60, 70});
    run.helper.SetBuffer("running", "HighBound", StringValue("40s"));
    run.Expect(check, 2 * 400);
    run.ExpectLife(check, 1, {{0, 40}, {430, 0}});
    run.ExpectLife(check, 2, {{60, 40}, {470, 0}});
    check.Equal(run.helper.GetMetrics()->GetSummary().bufferBytes, 4 * 400 * SECOND);
}

void
Interval(Checks& check)
{
    // Intervals of 10, 12 and 30 s fill the memory; that of 8 s displaces the largest.
    Delivery run(400, {0, 10, 22, 52, 60});
    run.helper.SetBuffer("interval");
    run.helper.SetProxyAttribute("MemorySize", StringValue(FormatNumber(55 * SECOND) + "B"));
    run.Expect(check, 400 + 10 + 12 + 400 + 8, 2);
    run.ExpectLife(check, 1, {{10, 10}, {410, 0}});
    run.ExpectLife(check, 2, {{22, 12}, {422, 0}});
    run.ExpectLife(check, 3, {{52, 30}, {60, 0}});
    run.ExpectLife(check, 4, {{60, 8}, {460, 0}});
}

void
Srb(Checks& check)
{
    // At 40: T' = 40 - 4 + 18 = 54. At 54: T' = 54 - 3 + 17 = 68. Then no request comes.
    Delivery run(400, {0, 20, 36, 51});
    run.helper.SetBuffer("srb", "HighBound", StringValue("40s"));
    run.Expect(check, 400);
    run.ExpectLife(check, 1, {{0, 40}, {40, 54}, {54, 68}, {68, 51}, {451, 0}});
}

void
Unicast(Checks& check)
{
    Delivery(100, {0, 10, 30, 70}).Expect(check, 4 * 100);
}

void
Batching(Checks& check)
{
    // Only the second comes within the window of another.
    Delivery run(100, {0, 10, 30, 70});
    run.helper.SetSharing("batching", "Window", StringValue("20s"));
    run.Expect(check, 3 * 100);
}

void
Greedy(Checks& check)
{
    // The last two are more than 20 s behind, and take only the full stream's last 20 s.
    Delivery run(100, {0, 10, 30, 70});
    run.helper.SetSharing("greedy");
    run.helper.SetClientAttribute("Buffer", StringValue("20s"));
    run.Expect(check, 100 + 10 + 80 + 80);
}

void
Grace(Checks& check)
{
    // The last two are each more than 20 s behind the latest full stream, and start another.
    Delivery run(100, {0, 10, 30, 70});
    run.helper.SetSharing("grace");
    run.helper.SetClientAttribute("Buffer", StringValue("20s"));
    run.Expect(check, 100 + 10 + 100 + 100);
}

void
Threshold(Checks& check)
{
    Delivery run(100, {0, 10, 30, 70});
    run.helper.SetSharing("threshold",
                          "Rule",
                          StringValue("Fixed"),
                          "Threshold",
                          StringValue("35s"));
    run.Expect(check, 100 + 10 + 30 + 100);
}

void
Optimal(Checks& check)
{
    // The third takes 5 to 10 s from the second's patch, and needs 0 to 5 s and 10 to 15 s.
    Delivery run(100, {0, 10, 15});
    run.helper.SetSharing("optimal");
    run.Expect(check, 100 + 10 + 5 + 5);
}

void
Merging(Checks& check)
{
    // The third merges into the second at 24 s. Both then hear the first, which is 20 s further.
    Delivery run(100, {0, 20, 22});
    run.helper.SetSharing("merging");
    run.Expect(check, 100 + (24 - 20 + 20) + 2);
}

} // namespace

std::vector<WorkedExample>
ListBufferExamples()
{
    return {
        {BufferPolicy::GetTypeId(), "none", NoBuffer},
        {BufferPolicy::GetTypeId(), "running", Running},
        {BufferPolicy::GetTypeId(), "interval", Interval},
        {BufferPolicy::GetTypeId(), "srb", Srb},
    };
}

std::vector<WorkedExample>
ListSharingExamples()
{
    return {
        {SharingPolicy::GetTypeId(), "unicast", Unicast},
        {SharingPolicy::GetTypeId(), "batching", Batching},
        {SharingPolicy::GetTypeId(), "greedy", Greedy},
        {SharingPolicy::GetTypeId(), "grace", Grace},
        {SharingPolicy::GetTypeId(), "threshold", Threshold},
        {SharingPolicy::GetTypeId(), "optimal", Optimal},
        {SharingPolicy::GetTypeId(), "merging", Merging},
    };
}

} // namespace ns3::streaming::test
