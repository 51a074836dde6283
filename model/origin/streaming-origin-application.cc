// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-origin-application.h"

#include "../network/endpoint.h"

#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/streaming-input-error.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <set>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingOriginApplication");
NS_OBJECT_ENSURE_REGISTERED(OriginApplication);

/// The running origin.
class OriginApplication::Implementation : public ConnectionOwner
{
  public:
    explicit Implementation(OriginApplication& app)
        : m_app(app),
          m_endpoint(app.GetNode(),
                     *this,
                     {app.m_packetSize, app.m_timeout.GetSeconds(), app.m_tcpWindow})
    {
        m_endpoint.Listen(app.m_port, Transport::UDP);
        m_endpoint.Listen(app.m_port, Transport::TCP);
    }

    void Unbind()
    {
        m_endpoint.Unbind();
    }

    std::size_t GetTransferCount() const
    {
        return m_transfers.size();
    }

  private:
    using Key = std::pair<Connection*, uint32_t>;
    /// The media positions and numbers of the transfers that wait for one turn.
    using Waiting = std::set<std::pair<double, uint32_t>>;

    struct Transfer
    {
        Transfer(Message request, const MediaObject& object, std::function<void()> onAlarm)
            : request(std::move(request)),
              object(object),
              alarm(std::move(onAlarm))
        {
        }

        const Message request;
        const MediaObject& object;
        RangeSet wanted;
        double arrival{0};
        double anchor{0};   ///< when the requester plays media time 0
        double pathFree{0}; ///< when the object's path has carried the packet before
        bool awaitsTurn{false};
        Alarm alarm;
    };

    void OnMessage(Connection& connection, const Message& message) override
    {
        const Key key{&connection, message.transfer};
        const auto found = m_transfers.find(key);
        if (found == m_transfers.end())
        {
            if (message.type == Message::REQUEST)
            {
                Open(key, message);
            }
            return;
        }
        Transfer& transfer = found->second;
        if (message.type == Message::STOP)
        {
            Close(key);
            return;
        }
        if (message.type == Message::SHORTEN)
        {
            transfer.wanted.Remove(message.range);
        }
        else if (message.type == Message::REPAIR && message.Has(Message::NO_ROOM))
        {
            transfer.wanted.Add(message.ranges.Intersect(transfer.object.GetRange()));
            transfer.anchor = std::max(transfer.anchor, GetNow() - message.playhead);
        }
        Run(key, transfer);
    }

    void Open(Key key, const Message& request)
    {
        const Catalog& catalog = *m_app.m_catalog;
        const ByteRange range =
            request.object < catalog.GetN()
                ? request.range.Intersect(catalog.Get(request.object).GetRange())
                : ByteRange{};
        if (range.IsEmpty())
        {
            NS_LOG_WARN("Refusing " << request.range << " of object " << request.object);
            key.first->Send(Message::Make(Message::REFUSE, request.transfer));
            return;
        }
        Transfer& transfer = m_transfers
                                 .try_emplace(key,
                                              request,
                                              catalog.Get(request.object),
                                              [this, key] { Run(key, m_transfers.at(key)); })
                                 .first->second;
        transfer.wanted.Add(range);
        transfer.arrival = transfer.pathFree = GetNow();
        transfer.anchor = GetNow() - request.playhead;
        key.first->Hold();
        Run(key, transfer);
    }

    void Close(Key key)
    {
        key.first->Release();
        m_transfers.erase(key);
    }

    /// Sends what is due and what the path and the connection allow.
    void Run(Key key, Transfer& transfer)
    {
        const double now = GetNow();
        const Message& request = transfer.request;
        while (!transfer.wanted.IsEmpty() && !transfer.awaitsTurn)
        {
            const ByteRange run = transfer.wanted.Front();
            const ByteRange piece = run.Intersect({0, run.begin + m_app.m_packetSize});
            const double position = transfer.object.TimeAt(piece.begin);
            // What it catches up after a delay must fit the client.
            if (request.buffer != UNLIMITED)
            {
                transfer.anchor = std::max(transfer.anchor, now - position - request.buffer);
            }
            const double due = transfer.anchor + position - request.lead;
            const double pathTime = piece.GetSize() * 8 / transfer.object.pathRate;
            const double ready = std::max(due, transfer.pathFree + pathTime);
            if (ready > now + INSTANT)
            {
                transfer.alarm.Set(ready);
                return;
            }
            if (!key.first->IsClear())
            {
                transfer.awaitsTurn = true;
                const bool byDeadline = request.Has(Message::BY_DEADLINE);
                // Fetches for one viewing share a turn, which goes to the bytes that play first.
                const uint64_t sender =
                    byDeadline || request.token == 0 ? key.second : uint64_t{request.token} << 32;
                Waiting& waiting = m_waiting[{key.first, sender}];
                if (waiting.empty())
                {
                    key.first->RequestTurn(sender, byDeadline ? transfer.anchor + position : now);
                }
                const bool behindPlay =
                    transfer.object.TimeAt(request.range.begin) < request.playhead - 1;
                waiting.emplace(behindPlay ? position + transfer.object.duration : position,
                                key.second);

                return;
            }
            Message frame = Message::Make(Message::MEDIA, request.transfer, 1, piece);
            frame.Set(Message::PAID);
            frame.Set(Message::LAST, piece.end == run.end);
            frame.Set(Message::HELD, due > transfer.pathFree + pathTime);
            // A short wait for the connection is made up for, so that the path keeps its rate.
            transfer.pathFree = pathTime > 0 ? std::max(ready, now - PATH_BURST * pathTime) : now;
            transfer.wanted.Remove(piece);
            key.first->Send(frame);
            m_app.m_sendTrace(
                {request.object, piece, {transfer.arrival, request.Has(Message::VIEWER)}});
        }
        // A viewer may still lack room for some of it, and says when it has stopped.
        if (transfer.wanted.IsEmpty() && !request.Has(Message::VIEWER))
        {
            Close(key);
        }
    }

    void OnTurn(Connection& connection, uint64_t sender) override
    {
        const auto waiting = m_waiting.find({&connection, sender});
        const auto found = m_transfers.find(
            {&connection, waiting->second.extract(waiting->second.begin()).value().second});
        const bool othersWait = !waiting->second.empty();
        if (!othersWait)
        {
            m_waiting.erase(waiting);
        }
        if (found != m_transfers.end())
        {
            found->second.awaitsTurn = false;
            Run(found->first, found->second);
        }
        if (othersWait)
        {
            connection.RequestTurn(sender, GetNow());
        }
    }

    void OnClosed(Connection& connection) override
    {
        m_transfers.erase(
            m_transfers.lower_bound({&connection, 0}),
            m_transfers.upper_bound({&connection, std::numeric_limits<uint32_t>::max()}));
        m_waiting.erase(m_waiting.lower_bound({&connection, 0}),
                        m_waiting.upper_bound({&connection, std::numeric_limits<uint64_t>::max()}));
    }

    void OnMalformed(Ptr<const Packet> packet) override
    {
        m_app.m_malformedTrace(packet);
    }

    static constexpr double PATH_BURST = 2; ///< packets

    OriginApplication& m_app;
    Endpoint m_endpoint;
    std::map<Key, Transfer> m_transfers;
    std::map<std::pair<Connection*, uint64_t>, Waiting> m_waiting;
};

TypeId
OriginApplication::GetTypeId()
{
    using Self = OriginApplication;
    static TypeId tid =
        TypeId("ns3::streaming::OriginApplication")
            .SetParent<Application>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("Catalog",
                          "The objects that it serves.",
                          PointerValue(),
                          MakePointerAccessor(&Self::m_catalog),
                          MakePointerChecker<Catalog>())
            .AddAttribute("Port",
                          "Where it listens, for TCP and UDP.",
                          UintegerValue(DEFAULT_PORT),
                          MakeUintegerAccessor(&Self::m_port),
                          MakeUintegerChecker<uint16_t>(1))
            .AddAttribute("PacketSize",
                          "Media bytes a packet.",
                          UintegerValue(1400),
                          MakeUintegerAccessor(&Self::m_packetSize),
                          MakeUintegerChecker<uint32_t>(100, MAX_PACKET_SIZE))
            .AddAttribute("TcpWindow",
                          "The most bytes in flight on a TCP connection.",
                          UintegerValue(4 << 20),
                          MakeUintegerAccessor(&Self::m_tcpWindow),
                          MakeUintegerChecker<uint32_t>(1, 1 << 28))
            .AddAttribute("Timeout",
                          "A requester's silence after which its transfers are dropped.",
                          StringValue("120s"),
                          MakeTimeAccessor(&Self::m_timeout),
                          MakeTimeChecker(Seconds(1)))
            .AddTraceSource("Send",
                            "Media was handed to a connection.",
                            MakeTraceSourceAccessor(&Self::m_sendTrace),
                            "ns3::streaming::MediaEvent::TracedCallback")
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
    return m_implementation ? m_implementation->GetTransferCount() : 0;
}

void
OriginApplication::StartApplication()
{
    if (!m_catalog)
    {
        throw InputError("the origin's Catalog is not set");
    }
    m_implementation = std::make_unique<Implementation>(*this);
}

void
OriginApplication::StopApplication()
{
    if (m_implementation)
    {
        m_implementation->Unbind();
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
