// SPDX-License-Identifier: GPL-2.0-only

#include "multicast-router.h"

#include "datagram-sender.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/log.h"
#include "ns3/node-list.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"
#include "ns3/udp-socket-factory.h"

#include <iostream>
#include <set>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingMulticastRouting");
NS_OBJECT_ENSURE_REGISTERED(MulticastRouter);

TypeId
MulticastRouting::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::MulticastRouting")
                            .SetParent<Ipv4RoutingProtocol>()
                            .SetGroupName("Streaming");
    return tid;
}

Ptr<MulticastRouting>
MulticastRouting::Install(Ptr<Node> node)
{
    const Ptr<MulticastRouter> router = MulticastRouter::Of(node);
    if (!router)
    {
        throw InputError("node " + std::to_string(node->GetId()) +
                         " needs an IPv4 stack with Ipv4ListRouting to carry multicast");
    }
    return router;
}

void
MulticastRouting::InstallAll()
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if ((*node)->GetSystemId() == Simulator::GetSystemId())
        {
            MulticastRouter::Of(*node);
        }
    }
}

Ipv4Address
GetStreamGroup(uint32_t stream)
{
    // 232.0.0.0/8 is the block for source-specific multicast.
    return Ipv4Address(0xE8000000 | (stream & 0xFFFFFF));
}

TypeId
MulticastRouter::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::MulticastRouter")
            .SetParent<MulticastRouting>()
            .SetGroupName("Streaming")
            .AddTraceSource("Malformed",
                            "A truncated or foreign packet was dropped.",
                            MakeTraceSourceAccessor(&MulticastRouter::m_malformedTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

Ptr<MulticastRouter>
MulticastRouter::Of(Ptr<Node> node)
{
    Ptr<MulticastRouter> router = node->GetObject<MulticastRouter>();
    if (!router)
    {
        const Ptr<Ipv4> ipv4 = node->GetObject<Ipv4>();
        const auto list = ipv4 ? DynamicCast<Ipv4ListRouting>(ipv4->GetRoutingProtocol()) : nullptr;
        if (!list)
        {
            return nullptr;
        }
        router = CreateObject<MulticastRouter>();
        // Last in the list, so that unicast packets never reach it.
        list->AddRoutingProtocol(router, -1000);
        node->AggregateObject(router);
        router->Open(node);
    }
    return router;
}

void
MulticastRouter::Open(Ptr<Node> node)
{
    PeerListener& self = *this;
    m_udp = node->GetObject<UdpL4Protocol>();
    ConnectionOptions options;
    options.roams = false;
    m_endpoint = std::make_unique<Endpoint>(node,
                                            self,
                                            PacketTraces{m_untraced, m_untraced, m_malformedTrace},
                                            options);
    try
    {
        m_endpoint->Listen(MEMBERSHIP_PORT, Transport::UDP);
    }
    catch (const InputError& error)
    {
        std::cerr << "warning: " << error.what() << ", so that node forwards no multicast\n";
    }
}

void
MulticastRouter::DoDispose()
{
    m_reviewAlarm.Clear();
    m_groups.clear();
    m_neighbours.clear();
    m_endpoint.reset();
    m_mediaSocket = nullptr;
    m_udp = nullptr;
    m_ipv4 = nullptr;
    MulticastRouting::DoDispose();
}

uint64_t
MulticastRouter::Join(Channel channel, Ipv4Address toward, Receiver receiver)
{
    if (!m_mediaSocket)
    {
        m_mediaSocket = m_udp->CreateSocket();
        m_mediaSocket->Bind(InetSocketAddress(Ipv4Address::GetAny(), MEDIA_PORT));
        m_mediaSocket->SetRecvCallback(MakeCallback(&MulticastRouter::OnMedia, this));
    }
    Group& group = m_groups[channel];
    group.toward = group.toward.IsAny() ? toward : group.toward;
    group.receivers.emplace(++m_memberships, std::move(receiver));
    Update(channel);
    return m_memberships;
}

void
MulticastRouter::Leave(Channel channel, uint64_t membership)
{
    const auto group = m_groups.find(channel);
    if (group != m_groups.end())
    {
        group->second.receivers.erase(membership);
        Update(channel);
    }
}

void
MulticastRouter::Redirect(Channel channel, Ipv4Address toward)
{
    Group& group = m_groups.at(channel);
    if (std::exchange(group.toward, toward) == toward)
    {
        return;
    }
    Update(channel);
    if (group.upstream)
    {
        Message join = MakeMessage(Message::JOIN, channel, group);
        join.Set(Message::SILENT);
        group.upstream->Send(join);
    }
}

void
MulticastRouter::OnMessage(Peer& peer, const Message& message)
{
    auto& connection = static_cast<Connection&>(peer);
    const Channel channel{message.sender, message.group};
    const Ptr<Ipv4Route> back = FindRoute(m_ipv4, connection.GetRemote().GetIpv4());
    if (message.type == Message::JOIN && message.group.IsMulticast() && back)
    {
        Group& group = m_groups[channel];
        // Routers that head for different addresses of the sender could join each other.
        group.toward = group.toward.IsAny() ? message.toward : group.toward;
        if (group.downstream
                .emplace(&connection, m_ipv4->GetInterfaceForDevice(back->GetOutputDevice()))
                .second)
        {
            connection.Hold();
        }
        Update(channel);
        if (message.Has(Message::SILENT))
        {
            Redirect(channel, message.toward);
        }
    }
    else if (message.type == Message::LEAVE && m_groups.count(channel) > 0 &&
             m_groups[channel].downstream.erase(&connection) > 0)
    {
        connection.Release();
        Update(channel);
    }
}

void
MulticastRouter::OnClosed(Peer& peer)
{
    auto& connection = static_cast<Connection&>(peer);
    const auto neighbour = m_neighbours.find(connection.GetRemote().GetIpv4());
    if (neighbour != m_neighbours.end() && neighbour->second == &connection)
    {
        m_neighbours.erase(neighbour);
    }
    std::vector<Channel> changed;
    for (auto& [channel, group] : m_groups)
    {
        if (group.upstream == &connection)
        {
            group.upstream = nullptr;
        }
        if (group.downstream.erase(&connection) > 0)
        {
            changed.push_back(channel);
        }
    }
    for (const Channel& channel : changed)
    {
        Update(channel);
    }
}

Message
MulticastRouter::MakeMessage(Message::Type type, Channel channel, const Group& group)
{
    Message message = Message::Make(type);
    std::tie(message.sender, message.group) = channel;
    message.toward = group.toward;
    return message;
}

std::optional<MulticastRouter::Hop>
MulticastRouter::FindUpstream(const Group& group, Ipv4Address toward) const
{
    // Among equal routes that are drawn at random, the present one stays.
    constexpr int DRAWS = 32;
    for (int draw = 1;; ++draw)
    {
        const Ptr<Ipv4Route> route = FindRoute(m_ipv4, toward);
        if (!route || route->GetGateway().IsLocalhost())
        {
            return std::nullopt;
        }
        const Ipv4Address next = GetNextHop(*route, toward);
        if (!group.upstream || next == group.upstream->GetRemote().GetIpv4() || draw == DRAWS)
        {
            return Hop{next, PeekPointer(route->GetOutputDevice())};
        }
    }
}

void
MulticastRouter::SetUpstream(Channel channel, Group& group, bool wanted)
{
    std::optional<Hop> hop;
    if (wanted && m_ipv4->GetInterfaceForAddress(group.toward) < 0)
    {
        // The address that the client knows may have gone down with its link.
        hop = FindUpstream(group, group.toward);
        hop = hop ? hop : FindUpstream(group, channel.first);
    }
    if (hop && m_neighbours.count(hop->neighbour) == 0)
    {
        m_neighbours[hop->neighbour] =
            &m_endpoint->Connect({hop->neighbour, MEMBERSHIP_PORT}, Transport::UDP);
    }
    Connection* upstream = hop ? m_neighbours.at(hop->neighbour) : nullptr;
    group.input = hop ? hop->device : nullptr;
    if (upstream == group.upstream)
    {
        return;
    }
    if (group.upstream)
    {
        group.upstream->Send(MakeMessage(Message::LEAVE, channel, group));
    }
    group.upstream = upstream;
    if (upstream)
    {
        NS_LOG_INFO("Joining " << channel.second << " through " << upstream->GetRemote().GetIpv4());
        upstream->Send(MakeMessage(Message::JOIN, channel, group));
    }
}

void
MulticastRouter::Review()
{
    for (auto next = m_groups.begin(); next != m_groups.end();)
    {
        Update(next++->first);
    }
}

void
MulticastRouter::Update(Channel channel)
{
    Group& group = m_groups.at(channel);
    // A neighbour behind a link that is down cannot say that it has left.
    std::set<uint32_t> interfaces;
    for (const auto& [neighbour, interface] : group.downstream)
    {
        if (m_ipv4->IsUp(interface))
        {
            interfaces.insert(interface);
        }
    }
    const bool wanted = !group.receivers.empty() || !interfaces.empty();
    SetUpstream(channel, group, wanted);
    if (!wanted && group.downstream.empty())
    {
        m_groups.erase(channel);
        return;
    }
    m_reviewAlarm.SetNoLater(GetNow() + ROUTE_LIFETIME);
    group.forwarding = Create<Ipv4MulticastRoute>();
    for (uint32_t interface : interfaces)
    {
        if (m_ipv4->GetNetDevice(interface) != group.input)
        {
            group.forwarding->SetOutputTtl(interface, Ipv4MulticastRoute::MAX_TTL - 1);
        }
    }
    group.outputs.clear();
    for (const auto& [interface, ttl] : group.forwarding->GetOutputTtlMap())
    {
        const auto& route = group.outputs.emplace_back(Create<Ipv4Route>());
        route->SetSource(channel.first);
        route->SetDestination(channel.second);
        route->SetGateway(Ipv4Address::GetAny());
        route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    }
}

bool
MulticastRouter::Send(Channel channel, const Message& media, const PacketTraces::Source& trace)
{
    const auto group = m_groups.find(channel);
    if (group == m_groups.end())
    {
        return false;
    }
    StreamingHeader header;
    header.message = media;
    for (const Ptr<Ipv4Route>& route : group->second.outputs)
    {
        const Ptr<Packet> packet = header.ToPacket();
        TracePacket(trace, packet);
        m_udp->Send(packet, channel.first, channel.second, MEDIA_PORT, MEDIA_PORT, route);
    }
    return !group->second.outputs.empty();
}

void
MulticastRouter::OnMedia(Ptr<Socket> socket)
{
    Address from;
    const Ptr<Packet> packet = socket->RecvFrom(from);
    StreamingHeader header;
    if (!packet || !header.ReadFrom(*packet) || header.message.type != Message::MEDIA)
    {
        m_malformedTrace(packet);
        return;
    }
    const Channel channel{InetSocketAddress::ConvertFrom(from).GetIpv4(),
                          GetStreamGroup(header.message.stream)};
    // A receiver may leave, or make others leave, so each is looked up afresh.
    for (uint64_t done = 0; m_groups.count(channel) > 0;)
    {
        const auto& receivers = m_groups.at(channel).receivers;
        const auto next = receivers.upper_bound(done);
        if (next == receivers.end())
        {
            break;
        }
        done = next->first;
        Receiver(next->second)(header.message, packet);
    }
}

Ptr<Ipv4Route>
MulticastRouter::RouteOutput(Ptr<Packet>,
                             const Ipv4Header&,
                             Ptr<NetDevice>,
                             Socket::SocketErrno& error)
{
    error = Socket::ERROR_NOROUTETOHOST;
    return nullptr;
}

bool
MulticastRouter::RouteInput(Ptr<const Packet> packet,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> device,
                            RouteInputParameter<3>,
                            RouteInputParameter<4> multicast,
                            RouteInputParameter<5>,
                            RouteInputParameter<6>)
{
    const auto group = m_groups.find({header.GetSource(), header.GetDestination()});
    if (group == m_groups.end() || group->second.input != device || group->second.outputs.empty())
    {
        return false;
    }
    multicast(group->second.forwarding, packet, header);
    return true;
}

void
MulticastRouter::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit) const
{
    for (const auto& [channel, group] : m_groups)
    {
        *stream->GetStream() << '(' << channel.first << ", " << channel.second
                             << "): " << group.receivers.size() << " local receivers, "
                             << group.outputs.size() << " outgoing interfaces\n";
    }
}

} // namespace ns3::streaming
