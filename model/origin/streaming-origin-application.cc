// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-origin-application.h"

#include "../common/application-start.h"
#include "../common/read-at-start.h"
#include "../network/endpoint.h"
#include "dispatcher.h"

#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/streaming-input-error.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingOriginApplication");
NS_OBJECT_ENSURE_REGISTERED(OriginApplication);

/// The running origin.
struct OriginApplication::Implementation
{
    explicit Implementation(OriginApplication& app)
        : dispatcher(*app.m_catalog, app.m_packetSize, app.m_sendTrace),
          endpoint(app.GetNode(),
                   dispatcher,
                   {app.m_txTrace, app.m_rxTrace, app.m_malformedTrace},
                   {app.m_packetSize, app.m_timeout.GetSeconds(), app.m_tcpWindow})
    {
        endpoint.Serve(app.m_port);
    }

    Dispatcher dispatcher;
    Endpoint endpoint;
};

TypeId
OriginApplication::GetTypeId()
{
    using Self = OriginApplication;
    static const auto atStart = ReadAtStart::Of<Self>(&Self::m_implementation);
    static TypeId tid =
        TypeId("ns3::streaming::OriginApplication")
            .SetParent<Application>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("Catalog",
                          "The objects that it serves.",
                          PointerValue(),
                          atStart(MakePointerAccessor(&Self::m_catalog)),
                          MakePointerChecker<Catalog>())
            .AddAttribute("Port",
                          "Where it listens, for TCP and UDP.",
                          UintegerValue(DEFAULT_PORT),
                          atStart(MakeUintegerAccessor(&Self::m_port)),
                          MakeUintegerChecker<uint16_t>(1))
            .AddAttribute("PacketSize",
                          "Media bytes a packet.",
                          UintegerValue(1400),
                          atStart(MakeUintegerAccessor(&Self::m_packetSize)),
                          MakeUintegerChecker<uint32_t>(100, MAX_PACKET_SIZE))
            .AddAttribute("TcpWindow",
                          "The most bytes in flight on a TCP connection; 0 to suit its path.",
                          UintegerValue(0),
                          atStart(MakeUintegerAccessor(&Self::m_tcpWindow)),
                          MakeUintegerChecker<uint32_t>(0, 1 << 28))
            .AddAttribute("Timeout",
                          "A requester's silence after which its transfers are dropped.",
                          StringValue("120s"),
                          atStart(MakeTimeAccessor(&Self::m_timeout)),
                          MakeTimeChecker(Seconds(1)))
            .AddTraceSource("Send",
                            "Media was handed to a connection.",
                            MakeTraceSourceAccessor(&Self::m_sendTrace),
                            "ns3::streaming::MediaEvent::TracedCallback")
            .AddTraceSource("Tx",
                            "A packet was handed to a socket.",
                            MakeTraceSourceAccessor(&Self::m_txTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Rx",
                            "A packet was read from a socket.",
                            MakeTraceSourceAccessor(&Self::m_rxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Malformed",
                            "A truncated or foreign packet was dropped.",
                            MakeTraceSourceAccessor(&Self::m_malformedTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

OriginApplication::OriginApplication() = default;

OriginApplication::~OriginApplication() = default;

std::size_t
OriginApplication::GetTransferCount() const
{
    return m_implementation ? m_implementation->dispatcher.GetTransferCount() : 0;
}

void
OriginApplication::StartApplication()
{
    TryToStart(*this, [this] {
        if (!m_catalog)
        {
            throw InputError("the origin's Catalog is not set");
        }
        NS_LOG_INFO("Serving " << m_catalog->GetN() << " objects on port " << m_port);
        m_implementation = std::make_unique<Implementation>(*this);
    });
}

void
OriginApplication::StopApplication()
{
    if (m_implementation)
    {
        m_implementation->endpoint.Unbind();
    }
    m_implementation.reset();
}

void
OriginApplication::DoDispose()
{
    m_implementation.reset();
    m_catalog = nullptr;
    Application::DoDispose();
}

} // namespace ns3::streaming
