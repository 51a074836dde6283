// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROBE_H
#define STREAMING_PROBE_H

#include "backbone-watch.h"

#include "ns3/streaming-metrics.h"

#include <set>

namespace ns3::streaming
{

/// Listens to the trace sources, and fills a recording.
class Metrics::Probe
{
  public:
    void Watch(Ptr<OriginApplication> origin);
    void Watch(Ptr<ProxyApplication> proxy);
    void Watch(Ptr<ClientApplication> client);
    /// Connects to the devices, which are all there once the simulation runs.
    void WatchLinks();
    /// Says how many viewings have failed so far and why, unless it has said so already.
    void WarnOfFailures();

    std::set<Ptr<Application>> watched;
    Recording recording;
    std::optional<RateSchedule> backboneCapacity;
    std::vector<Ptr<ProxyApplication>> proxies;
    std::vector<Ptr<ClientApplication>> clients;

  private:
    /// Notes a proxy's node and watches its devices, once it has been put on one.
    void Locate(uint32_t number);

    std::vector<std::unique_ptr<BackboneWatch>> m_backbones; ///< by proxy; null until located
    bool m_warnedOfMulticast{false};
    std::string m_failureWarning;
};

} // namespace ns3::streaming

#endif // STREAMING_PROBE_H
