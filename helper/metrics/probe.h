// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROBE_H
#define STREAMING_PROBE_H

#include "backbone-watch.h"
#include "link-watch.h"
#include "wifi-watch.h"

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
    void WatchLinks(bool eachLink);
    /// @return a record of one of the client's viewings, with its server's node
    ViewingRecord WithServer(ViewingRecord record, const ClientApplication& client);
    /// Says what a reader of the figures so far must know, unless it has said so already.
    void WarnOfResults();

    std::set<Ptr<Application>> watched;
    Recording recording;
    std::optional<RateSchedule> backboneCapacity;
    std::vector<Ptr<ProxyApplication>> proxies;
    std::vector<Ptr<ClientApplication>> clients;
    std::optional<LinkWatch> links;

  private:
    /// Notes a proxy's node and watches its devices, once it has been put on one.
    void Locate(uint32_t number);

    ServerPlace FindServer(const Address& address, const Node& from);
    void Warn(const std::string& warning);
    void WarnOfMulticast(const Application& listener);

    std::vector<std::unique_ptr<BackboneWatch>> m_backbones; ///< by proxy; null until located
    std::unique_ptr<WifiWatch> m_wifi;
    std::map<Ipv4Address, uint32_t> m_nodesByAddress;
    bool m_warnedOfMulticast{false};
    bool m_warnedOfMisfit{false};
    std::set<std::string> m_warnings;
};

} // namespace ns3::streaming

#endif // STREAMING_PROBE_H
