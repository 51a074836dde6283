// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ORIGIN_APPLICATION_H
#define STREAMING_ORIGIN_APPLICATION_H

#include "ns3/application.h"
#include "ns3/packet.h"
#include "ns3/streaming-catalog.h"
#include "ns3/streaming-events.h"
#include "ns3/traced-callback.h"

#include <memory>

namespace ns3::streaming
{

/// @addtogroup streaming-applications
/// @{

/// Serves byte ranges of its catalog, over TCP and over paced UDP, to proxies and to clients.
class OriginApplication : public Application
{
  public:
    static TypeId GetTypeId();
    OriginApplication();
    ~OriginApplication() override;

    /// @return the requests that it has not finished
    std::size_t GetTransferCount() const;

  private:
    struct Implementation;

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;

    Ptr<Catalog> m_catalog;
    uint16_t m_port;
    uint32_t m_packetSize;
    uint32_t m_tcpWindow;
    Time m_timeout;
    std::unique_ptr<Implementation> m_implementation;
    TracedCallback<const MediaEvent&> m_sendTrace;
    TracedCallback<Ptr<const Packet>> m_txTrace;
    TracedCallback<Ptr<const Packet>> m_rxTrace;
    TracedCallback<Ptr<const Packet>> m_malformedTrace;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_ORIGIN_APPLICATION_H
