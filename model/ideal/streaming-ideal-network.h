// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_IDEAL_NETWORK_H
#define STREAMING_IDEAL_NETWORK_H

#include "ns3/streaming-client-application.h"
#include "ns3/streaming-proxy-application.h"

namespace ns3::streaming
{

/// @addtogroup streaming-applications
/// @{

/**
 * Runs a proxy with no packets: bytes arrive when they are asked for. The proxy, its schemes and
 * its store are the ones that run at packet level; only the links and the players' clocks are gone.
 */
class IdealNetwork : public Object
{
  public:
    static TypeId GetTypeId();
    IdealNetwork();
    ~IdealNetwork() override;

    /**
     * Schedules the client's viewings, which it then reports through its own trace source. Neither
     * application is on a node.
     * @param hosts over how many hosts the records spread the viewings
     * @throws InputError if the client adapts
     */
    void Connect(Ptr<ProxyApplication> proxy, Ptr<ClientApplication> client, uint32_t hosts = 1);

  private:
    class Implementation;

    void DoDispose() override;

    Time m_step;
    std::unique_ptr<Implementation> m_implementation;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_IDEAL_NETWORK_H
