// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-client-application.h"

#include "../common/application-start.h"
#include "../common/read-at-start.h"
#include "../network/datagram-sender.h"
#include "adaptive-player.h"
#include "deal.h"
#include "link-meter.h"
#include "player.h"
#include "server-links.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingClientApplication");
NS_OBJECT_ENSURE_REGISTERED(ClientApplication);

/// The running client: its players, and their servers.
class ClientApplication::Implementation : public PlayerHost, public ChunkHost
{
  public:
    explicit Implementation(ClientApplication& app)
        : m_app(app),
          m_options(app.GetOptions()),
          m_adaptiveOptions(app.GetAdaptiveOptions()),
          m_groups(app.GetNode(),
                   app.m_rxTrace,
                   m_options.rate != UNLIMITED || m_options.measuresRate,
                   [&app] { app.m_unheardTrace(); }),
          m_servers({app.GetNode(),
                     {app.m_txTrace, app.m_rxTrace, app.m_malformedTrace},
                     {{1400, app.m_timeout.GetSeconds()},
                      app.m_transport,
                      1,
                      app.m_failover.GetSeconds()},
                     ListServers(),
                     app.m_attachedRate,
                     [this](const Message& message) { OnMessage(message); },
                     [this] { return !IsDone(); }})
    {
        ScheduleNext();
    }

    std::vector<ViewingRecord> Snapshot(ViewingRecord::Outcome outcome)
    {
        std::vector<ViewingRecord> records;
        for (auto& [index, player] : m_players)
        {
            m_servers.Complete(records.emplace_back(player->Snapshot(outcome)));
        }
        return records;
    }

    bool IsDone() const
    {
        return m_players.empty() && m_next == m_app.m_indices.size();
    }

    /// Vanishes without a word to a server on another node.
    void Abort()
    {
        for (auto& [index, player] : m_players)
        {
            player->Abandon();
        }
        m_transfers.clear();
        m_servers.Abort();
    }

  private:
    /// In the order of their numbers.
    using Transfers = std::vector<std::pair<uint32_t, Playback*>>;

    Transfers::iterator FindTransfer(uint32_t number)
    {
        const auto found =
            std::partition_point(m_transfers.begin(),
                                 m_transfers.end(),
                                 [number](const auto& open) { return open.first < number; });
        return found != m_transfers.end() && found->first == number ? found : m_transfers.end();
    }

    std::vector<ServerLinks::Server> ListServers() const
    {
        std::vector<ServerLinks::Server> servers{
            {ToIpv4Endpoint(m_app.GetServer(), DEFAULT_PORT, "the client's Remote"),
             m_app.m_attachedPort != 0 ? m_app.GetNode() : nullptr}};
        for (const auto& [address, node] : m_app.m_backups)
        {
            servers.push_back({InetSocketAddress::ConvertFrom(address), node});
        }
        return servers;
    }

    void ScheduleNext()
    {
        if (m_next < m_app.m_indices.size())
        {
            m_arrival.Set(m_start + m_app.m_workload->viewings.at(m_app.m_indices[m_next]).time);
        }
    }

    void OnArrival()
    {
        const uint64_t index = m_app.m_indices[m_next++];
        NS_LOG_INFO("Viewing " << index << " begins");
        ScheduleNext();
        const Workload& workload = *m_app.m_workload;
        std::unique_ptr<Playback>& player = m_players[index];
        const bool adapts =
            m_app.IsAdaptive() && workload.catalog->Get(workload.viewings[index].object).title;
        if (adapts)
        {
            player = std::make_unique<AdaptivePlayer>(*this,
                                                      *this,
                                                      workload,
                                                      index,
                                                      m_app.m_host,
                                                      m_adaptiveOptions);
        }
        else
        {
            player = std::make_unique<Player>(*this, workload, index, m_app.m_host, m_options);
        }
        m_servers.Add(*player, adapts && !m_app.m_sharesConnection);
        player->Start();
    }

    uint32_t OpenTransfer(Playback& player) override
    {
        ShareRate(m_transfers.size() + 1);
        m_transfers.emplace_back(++m_lastTransfer, &player);
        return m_lastTransfer;
    }

    void CloseTransfer(uint32_t transfer) override
    {
        if (const auto found = FindTransfer(transfer); found != m_transfers.end())
        {
            m_transfers.erase(found);
        }
        ShareRate(m_transfers.size());
    }

    void OnMedia(uint64_t bytes, bool follows) override
    {
        m_meter.OnMedia(bytes, follows, GetNow());
        ShareRate(m_transfers.size());
    }

    double GetMeasuredRate() const override
    {
        return m_meter.GetShare();
    }

    void ShareRate(std::size_t viewings)
    {
        if (!m_meter.Update(viewings))
        {
            return;
        }
        for (const auto& [transfer, player] : m_transfers)
        {
            Message report = Message::Make(Message::RATE, transfer);
            report.rate = m_meter.GetShare();
            m_servers.SendIfConnected(player->GetIndex(), report);
        }
    }

    void Send(const Playback& player, const Message& message) override
    {
        m_servers.Send(player.GetIndex(), message);
    }

    GroupAccess& GetGroups() override
    {
        return m_groups;
    }

    Ipv4Address GetServer(const Playback& player) const override
    {
        return m_servers.GetAddress(player.GetIndex());
    }

    void OnStall(const StallEvent& stall) override
    {
        m_app.m_stallTrace(stall);
    }

    void OnChunk(const ChunkEvent& chunk) override
    {
        m_app.m_chunkTrace(chunk);
    }

    void OnChunkPlayed(const ChunkEvent& chunk) override
    {
        m_app.m_chunkPlayedTrace(chunk);
    }

    void OnChunkDropped(const ChunkEvent& part) override
    {
        m_app.m_chunkDroppedTrace(part);
    }

    void OnMisfit(const std::string& warning) override
    {
        m_app.m_misfitTrace(warning);
    }

    void OnEnd(ViewingRecord record) override
    {
        NS_LOG_INFO("Viewing " << record.index << " ends");
        m_servers.Complete(record);
        m_servers.Remove(record.index);
        m_players.erase(record.index);
        m_app.m_viewingTrace(record);
    }

    void OnMessage(const Message& message)
    {
        const auto found = FindTransfer(message.transfer);
        if (found != m_transfers.end())
        {
            found->second->OnMessage(message);
        }
    }

    ClientApplication& m_app;
    const double m_start{GetNow()};
    const ViewerOptions m_options;
    const AdaptiveOptions m_adaptiveOptions;
    GroupAccess m_groups;
    ServerLinks m_servers;
    std::size_t m_next{0};
    uint32_t m_lastTransfer{0};
    std::map<uint64_t, std::unique_ptr<Playback>> m_players;
    Transfers m_transfers;
    LinkMeter m_meter;
    Alarm m_arrival{[this] { OnArrival(); }};
};

TypeId
ClientApplication::GetTypeId()
{
    using Self = ClientApplication;
    static const auto atStart = ReadAtStart::Of<Self>(&Self::m_implementation);
    static TypeId tid =
        TypeId("ns3::streaming::ClientApplication")
            .SetParent<Application>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("Remote",
                          "The IPv4 address, with or without a port, of the proxy or origin.",
                          AddressValue(),
                          atStart(MakeAddressAccessor(&Self::m_remote)),
                          MakeAddressChecker())
            .AddAttribute(
                "Transport",
                "What carries unicast media, requests and repairs: udp, tcp, or auto, which is tcp "
                "if a helper installs it with an adaptation rule, and udp otherwise.",
                EnumValue(AUTO),
                atStart.ForConnections(MakeEnumMemberAccessor(&Self::m_transport)),
                MakeEnumChecker(UDP, "udp", TCP, "tcp", AUTO, "auto"))
            .AddAttribute("Startup",
                          "Media that it holds before it plays, at first and after a stall.",
                          StringValue("2s"),
                          atStart(MakeTimeAccessor(&Self::m_startup)),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("Headroom",
                          "How much further ahead than Startup it asks to be sent, against jitter.",
                          StringValue("100ms"),
                          atStart(MakeTimeAccessor(&Self::m_headroom)),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute(
                "Buffer",
                "Media that a viewing can store beyond its playout buffer; 1y or more is no limit.",
                StringValue("1y"),
                atStart(MakeTimeAccessor(&Self::m_buffer)),
                MakeTimeChecker(Seconds(0)))
            .AddAttribute("Channels",
                          "Streams that a viewing can hear at once; 0 is no limit.",
                          UintegerValue(0),
                          atStart(MakeUintegerAccessor(&Self::m_channels)),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute(
                "Rate",
                "The media rate that a viewing can receive, such as 1.5Mbps; 0 is no limit, "
                "and measured is its share of what the link has shown.",
                StringValue("0"),
                atStart(MakeStringAccessor(&Self::m_rate)),
                MakeStringChecker())
            .AddAttribute(
                "Patience",
                "The longest stall or wait for a start before the viewer gives up; 0 is for ever.",
                StringValue("0s"),
                atStart(MakeTimeAccessor(&Self::m_patience)),
                MakeTimeChecker(Seconds(0)))
            .AddAttribute("Timeout",
                          "The server's silence after which viewings fail.",
                          StringValue("120s"),
                          atStart(MakeTimeAccessor(&Self::m_timeout)),
                          MakeTimeChecker(Seconds(1)))
            .AddAttribute("Failover",
                          "The silence of a server after which viewings go on with a backup.",
                          StringValue("2s"),
                          atStart(MakeTimeAccessor(&Self::m_failover)),
                          MakeTimeChecker(MilliSeconds(100)))
            .AddAttribute("MaxBuffer",
                          "The most media that an adaptive player holds.",
                          StringValue("25s"),
                          atStart(MakeTimeAccessor(&Self::m_maxBuffer)),
                          MakeTimeChecker(MilliSeconds(100)))
            .AddAttribute("StallWeight",
                          "What a second of stall takes off an adaptive player's score; 0 is the "
                          "top rate in Mbit/s.",
                          DoubleValue(0),
                          atStart(MakeDoubleAccessor(&Self::m_stallWeight)),
                          MakeDoubleChecker<double>(0))
            .AddAttribute(
                "ShortHalfLife",
                "Of the quicker of an adaptive player's two averages of throughput and waiting.",
                StringValue("3s"),
                atStart(MakeTimeAccessor(&Self::m_shortHalfLife)),
                MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("LongHalfLife",
                          "Of the slower.",
                          StringValue("8s"),
                          atStart(MakeTimeAccessor(&Self::m_longHalfLife)),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute(
                "Abandon",
                "Whether an adaptive player may give up a slow chunk for a lower encoding.",
                BooleanValue(false),
                atStart(MakeBooleanAccessor(&Self::m_abandons)),
                MakeBooleanChecker())
            .AddAttribute("ShareConnection",
                          "Whether its adaptive viewings take turns on one TCP connection, in "
                          "place of one each.",
                          BooleanValue(false),
                          atStart(MakeBooleanAccessor(&Self::m_sharesConnection)),
                          MakeBooleanChecker())
            .AddTraceSource("Viewing",
                            "A viewing has ended.",
                            MakeTraceSourceAccessor(&Self::m_viewingTrace),
                            "ns3::streaming::ViewingRecord::TracedCallback")
            .AddTraceSource("Stall",
                            "A stall has ended.",
                            MakeTraceSourceAccessor(&Self::m_stallTrace),
                            "ns3::streaming::StallEvent::TracedCallback")
            .AddTraceSource("Chunk",
                            "A chunk has reached an adaptive player whole.",
                            MakeTraceSourceAccessor(&Self::m_chunkTrace),
                            "ns3::streaming::ChunkEvent::TracedCallback")
            .AddTraceSource("ChunkPlayed",
                            "Play has left a chunk, at its end or before.",
                            MakeTraceSourceAccessor(&Self::m_chunkPlayedTrace),
                            "ns3::streaming::ChunkEvent::TracedCallback")
            .AddTraceSource(
                "ChunkDropped",
                "A chunk was abandoned, or a seek, a failure or the viewing's end has cut it off.",
                MakeTraceSourceAccessor(&Self::m_chunkDroppedTrace),
                "ns3::streaming::ChunkEvent::TracedCallback")
            .AddTraceSource("Misfit",
                            "A viewing begins whose rule does not suit its buffer or title.",
                            MakeTraceSourceAccessor(&Self::m_misfitTrace),
                            "ns3::streaming::ClientApplication::MisfitCallback")
            .AddTraceSource("MulticastUnheard",
                            "A group did not get through, so it takes unicast copies for a while.",
                            MakeTraceSourceAccessor(&Self::m_unheardTrace),
                            "ns3::streaming::ClientApplication::UnheardCallback")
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

ClientApplication::ClientApplication() = default;

ClientApplication::~ClientApplication() = default;

void
ClientApplication::SetViewings(std::shared_ptr<const Workload> workload,
                               std::vector<uint64_t> indices,
                               uint32_t host)
{
    NS_ABORT_MSG_IF(m_implementation, "A client's viewings are set before it starts");
    m_workload = std::move(workload);
    m_indices = std::move(indices);
    m_deal.reset();
    m_host = host;
    CheckTitles();
}

void
ClientApplication::SetAttachedRate(const RateSchedule& rate)
{
    NS_ABORT_MSG_IF(m_implementation, "A client's rate is set before it starts");
    m_attachedRate = rate;
}

void
ClientApplication::SetAdaptation(const ObjectFactory& rule)
{
    NS_ABORT_MSG_IF(m_implementation, "A client's rule is set before it starts");
    if (!rule.IsTypeIdSet() || !rule.GetTypeId().IsChildOf(AdaptationPolicy::GetTypeId()))
    {
        throw InputError("an adaptation rule must derive from AdaptationPolicy");
    }
    m_rule = rule;
    m_attachedRate = m_attachedRate.value_or(RateSchedule(std::vector<RateStep>{{0, 1e9}}));
    m_random = m_random ? m_random : CreateObject<UniformRandomVariable>();
    CheckTitles();
}

void
ClientApplication::CheckTitles() const
{
    if (!IsAdaptive() || (m_deal && m_deal->GetLongestChunk() <= m_maxBuffer.GetSeconds()))
    {
        return;
    }
    for (uint64_t index : m_deal ? m_deal->GetViewings(m_host) : m_indices)
    {
        const auto& title = m_workload->catalog->Get(m_workload->viewings.at(index).object).title;
        if (title && title->ladder.GetLongestChunk() > m_maxBuffer.GetSeconds() + INSTANT)
        {
            throw InputError("a MaxBuffer of " + FormatNumber(m_maxBuffer.GetSeconds()) +
                             " s does not hold a chunk of " +
                             FormatNumber(title->ladder.GetLongestChunk()) +
                             " s; raise it with --maxBuffer");
        }
    }
}

int64_t
ClientApplication::AssignStreams(int64_t stream)
{
    if (m_random)
    {
        m_random->SetStream(stream);
    }
    return m_random ? 1 : 0;
}

AdaptiveOptions
ClientApplication::GetAdaptiveOptions() const
{
    CheckTitles();
    const ViewerOptions common = GetOptions();
    return {m_rule.value_or(ObjectFactory()),
            m_maxBuffer.GetSeconds(),
            m_stallWeight,
            {m_shortHalfLife.GetSeconds(), m_longHalfLife.GetSeconds()},
            common.patience,
            common.rate,
            m_random,
            m_abandons};
}

void
ClientApplication::Attach(uint16_t port)
{
    NS_ABORT_MSG_IF(m_implementation || port == 0,
                    "A client is attached before it starts, to a port");
    m_attachedPort = port;
}

void
ClientApplication::AddBackup(const Address& server)
{
    NS_ABORT_MSG_IF(m_implementation, "A client's backups are added before it starts");
    m_backups.emplace_back(ToIpv4Endpoint(server, DEFAULT_PORT, "the client's backup"), nullptr);
}

void
ClientApplication::AttachBackup(Ptr<Node> node, uint16_t port)
{
    if (node->GetSystemId() != Simulator::GetSystemId() || node->GetObject<Ipv4>() == nullptr ||
        ListAddresses(node).empty())
    {
        throw InputError(
            "a client can attach only to a node of its own MPI rank that has an address");
    }
    AddBackup(InetSocketAddress(ListAddresses(node).front(), port));
    m_backups.back().second = node;
}

ViewerOptions
ClientApplication::GetOptions() const
{
    const std::optional<double> rate = ParseClientRate(m_rate);
    return {m_startup.GetSeconds(),
            (m_startup + m_headroom).GetSeconds(),
            m_buffer >= Days(365) ? UNLIMITED : m_buffer.GetSeconds(),
            m_channels,
            m_patience.IsZero() ? UNLIMITED : m_patience.GetSeconds(),
            rate.value_or(UNLIMITED),
            !rate && m_attachedPort == 0};
}

std::vector<ViewingRecord>
ClientApplication::GetRunningViewings() const
{
    return m_implementation ? m_implementation->Snapshot(ViewingRecord::RUNNING)
                            : std::vector<ViewingRecord>();
}

bool
ClientApplication::IsDone() const
{
    return m_implementation ? m_implementation->IsDone() : Simulator::Now() > m_startTime;
}

Address
ClientApplication::GetServer() const
{
    return m_attachedPort > 0 ? InetSocketAddress(Ipv4Address::GetLoopback(), m_attachedPort)
                              : m_remote;
}

Address
ClientApplication::GetServer(const ViewingRecord& viewing) const
{
    return viewing.server == 0 ? GetServer() : m_backups.at(viewing.server - 1).first;
}

void
ClientApplication::TakeViewings()
{
    if (m_deal)
    {
        m_indices = std::exchange(m_deal, nullptr)->TakeViewings(m_host);
    }
}

void
ClientApplication::StartApplication()
{
    TakeViewings();
    TryToStart(*this, [this] { m_implementation = std::make_unique<Implementation>(*this); });
}

void
ClientApplication::StopApplication()
{
    if (!m_implementation)
    {
        return;
    }
    std::vector<ViewingRecord> records = m_implementation->Snapshot(ViewingRecord::FAILED);
    m_implementation->Abort();
    m_implementation.reset();
    for (ViewingRecord& record : records)
    {
        record.failure = Failure::CLIENT_STOPPED;
        m_viewingTrace(record);
    }
}

void
ClientApplication::DoDispose()
{
    m_implementation.reset();
    m_workload.reset();
    m_deal.reset();
    m_random = nullptr;
    m_backups.clear();
    Application::DoDispose();
}

} // namespace ns3::streaming
