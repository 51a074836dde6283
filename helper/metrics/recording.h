// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RECORDING_H
#define STREAMING_RECORDING_H

#include "object-diagram.h"
#include "time-series.h"

#include "ns3/streaming-rate-schedule.h"
#include "ns3/streaming-summary.h"
#include "ns3/streaming-workload.h"

#include <deque>

namespace ns3::streaming
{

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

    ProxySummary totals;
    BinnedSeries mediaBytes;
    BinnedSeries wireBytes;
    Level cachedBytes;
    Level cachedObjects;
    Level memoryBytes;
    Level transitBytes;
    std::vector<RateSchedule> capacities; ///< of its backbone links, where known
};

/// One bin of the backbone's load, in bit/s.
struct LoadSample
{
    double time;
    double media;
    double wire;
    std::optional<double> capacity;
};

/// All that a run's files and report are made from.
struct Recording
{
    /// @return when the last thing happened
    double GetEndTime() const;
    std::vector<LoadSample> GetLoad() const;
    /// @return whether a proxy's figures go into the summary: those that clients use do
    bool IsEdge(const ProxySummary& proxy) const;

    std::shared_ptr<const Workload> workload;
    double warmup{0};
    bool ideal{false};
    std::vector<ViewingRecord> ended;
    std::deque<ProxyRecording> proxies;
    std::vector<ProxySummary> otherProxies; ///< merged from other processes
    uint64_t packets{0};
    uint64_t originBytes{0};
    double lastTraffic{0};
    ObjectDiagram diagram;
};

} // namespace ns3::streaming

#endif // STREAMING_RECORDING_H
