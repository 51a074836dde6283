// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PATH_METER_H
#define STREAMING_PATH_METER_H

#include "../state/proxy-network.h"
#include "load-meter.h"
#include "packet-network.h"

#include "ns3/streaming-catalog.h"

namespace ns3::streaming
{

/// Measures the ways from the servers: their round trips and loads, and each object's bandwidth.
class PathMeter
{
  public:
    PathMeter(const Catalog& catalog, const PacketNetwork& network);

    uint32_t GetServer(ObjectId object) const;
    Upstream::Path GetPath(ObjectId object, double now) const;
    double GetRoundTrip(ObjectId object) const;
    /// A request has opened, with 1, or ended, with -1.
    void CountRequest(ObjectId object, int change);
    /**
     * @param opened when the request was sent, if this is its first packet
     * @param viewings of which the packet names the one whose path it took
     */
    void OnPacket(const Fetch& fetch,
                  const Message& media,
                  std::optional<double> opened,
                  ViewingTable& viewings,
                  double now);

  private:
    struct Server
    {
        double bandwidth{UNLIMITED}; ///< the latest of any object
        double roundTrip{0};
        double asked{0}; ///< the bit rates of the open requests, which rise before the load does
        LoadMeter meter;
    };

    struct Measures
    {
        double bandwidth{0}; ///< 0 until measured
        double bestBandwidth{0};
        RateMeter meter; ///< of the path without a viewer
    };

    const Catalog& m_catalog;
    const PacketNetwork& m_network;
    std::vector<Server> m_servers;
    std::vector<Measures> m_objects; ///< a title's encodings share those of the lowest
};

} // namespace ns3::streaming

#endif // STREAMING_PATH_METER_H
