// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RECORDING_H
#define STREAMING_RECORDING_H

#include "chunk-log.h"
#include "object-diagram.h"
#include "time-series.h"

#include "ns3/net-device.h"
#include "ns3/streaming-rate-schedule.h"
#include "ns3/streaming-summary.h"
#include "ns3/streaming-workload.h"

#include <deque>
#include <set>

namespace ns3::streaming
{

/// Where a server listens.
struct ServerPlace
{
    bool operator<(const ServerPlace& other) const
    {
        return std::tie(node, port) < std::tie(other.node, other.port);
    }

    uint32_t node{ViewingRecord::NO_NODE};
    uint16_t port{0};
};

/// That a proxy fetches from a server.
struct Supply
{
    ServerPlace proxy;
    ServerPlace server;
};

/// What was seen of one proxy.
struct ProxyRecording
{
    explicit ProxyRecording(double warmup)
        : cachedBytes(warmup),
          cachedObjects(warmup),
          memoryBytes(warmup),
          transitBytes(warmup)
    {
    }

    /// @return the totals, with the peaks and the mean up to `end`
    ProxySummary Summarize(double end) const;
    /// @return the mean bit/s that its backbone could carry, if known
    std::optional<double> GetCapacity(double from, double to) const;

    ProxySummary totals;
    BinnedSeries mediaBytes;

    Level cachedBytes;
    Level cachedObjects;
    Level memoryBytes;
    Level transitBytes;
    std::vector<RateSchedule> schedules; ///< of its backbone links, if they were given
    /// Otherwise the bit/s of its routes from each time on, where known.
    std::map<double, std::optional<double>> capacities;
    std::set<const NetDevice*> route; ///< all that have sent on those
};

/// A proxy of another process, whose run may have ended at another time.
struct MergedProxy
{
    ProxySummary totals;
    double end;
    double finalObjects;
};

/// Bytes moved for viewings by whichever server they use, and not for other proxies.
struct ViewerTraffic
{
    uint64_t fetched{0};
    uint64_t wasted{0};
    uint64_t sent{0};
    uint64_t wire{0}; ///< each packet once, however many proxies its node has
};

/// One bin of the backbone's load, in bit/s.
struct LoadSample
{
    double time;
    double media;
    std::optional<double> wire;
    std::optional<double> capacity;
};

/// All that a run's files and report are made from.
struct Recording
{
    /// @return when the last thing happened
    double GetEndTime() const;
    std::vector<LoadSample> GetLoad() const;
    /// @return whether a proxy's links and storage go into the summary: those that clients use do
    bool IsEdge(const ProxySummary& proxy) const;
    /// @return a row for each proxy, those of other processes too, by node
    std::vector<ProxySummary> GetProxies() const;
    std::string GetName(uint32_t node) const;

    std::shared_ptr<const Workload> workload;
    double warmup{0};
    bool ideal{false};
    std::vector<ViewingRecord> ended;
    std::deque<ProxyRecording> proxies;
    std::vector<MergedProxy> otherProxies;
    std::vector<Supply> supplies;
    std::vector<uint32_t> originNodes;
    uint64_t originSent{0};
    uint64_t packets{0};
    ViewerTraffic traffic;
    BinnedSeries wireBytes;
    std::tuple<NetDevice*, uint64_t, double>
        lastOnWire; ///< the device, packet and time counted last
    double lastTraffic{0};
    ObjectDiagram diagram;
    std::optional<ChunkLog> chunks{std::in_place};
    std::vector<std::string> description; ///< what was run, in paragraphs
};

} // namespace ns3::streaming

#endif // STREAMING_RECORDING_H
