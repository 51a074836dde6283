// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROBE_H
#define STREAMING_PROBE_H

#include "recording.h"

#include "ns3/streaming-metrics.h"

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

    Recording recording;
    std::optional<RateSchedule> backboneCapacity;
    std::vector<Ptr<ProxyApplication>> proxies;
    std::vector<Ptr<ClientApplication>> clients;

  private:
    void WatchBackbone(const ProxyApplication& proxy, ProxyRecording& seen);
};

} // namespace ns3::streaming

#endif // STREAMING_PROBE_H
