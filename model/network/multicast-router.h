// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MULTICAST_ROUTER_H
#define STREAMING_MULTICAST_ROUTER_H

#include "../common/ns3-versions.h"
#include "endpoint.h"

#include "ns3/ipv4-route.h"
#include "ns3/streaming-multicast-routing.h"
#include "ns3/traced-callback.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::streaming
{

/// The membership and forwarding behind MulticastRouting.
class MulticastRouter : public MulticastRouting, private PeerListener
{
  public:
    using Receiver = std::function<void(const Message&, const Ptr<Packet>&)>;
    /// A sender's address and a group's.
    using Channel = std::pair<Ipv4Address, Ipv4Address>;

    static constexpr uint16_t MEDIA_PORT = 5542;

    static TypeId GetTypeId();
    /// @return the node's router, installed if need be; null if it has no Ipv4ListRouting
    static Ptr<MulticastRouter> Of(Ptr<Node> node);

    /// Joins for a local receiver. @return the number to leave with
    uint64_t Join(Channel channel, Ipv4Address toward, Receiver receiver);
    void Leave(Channel channel, uint64_t membership);
    /// Has the tree of a group that is not heard lead to this address of its sender.
    void Redirect(Channel channel, Ipv4Address toward);
    /// Sends media from this node, once on each link with a listener behind it.
    /// @return whether there is such a link
    bool Send(Channel channel, const Message& media, const PacketTraces::Source& trace);

    std::size_t GetGroupCount() const override
    {
        return m_groups.size();
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    RouteInputParameter<3> unicast,
                    RouteInputParameter<4> multicast,
                    RouteInputParameter<5> local,
                    RouteInputParameter<6> error) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

    void SetIpv4(Ptr<Ipv4> ipv4) override
    {
        m_ipv4 = ipv4;
    }

    void NotifyInterfaceUp(uint32_t) override
    {
        m_reviewAlarm.SetNoLater(GetNow());
    }

    void NotifyInterfaceDown(uint32_t) override
    {
        m_reviewAlarm.SetNoLater(GetNow());
    }

    void NotifyAddAddress(uint32_t, Ipv4InterfaceAddress) override
    {
    }

    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress) override
    {
    }

  private:
    struct Group
    {
        Ipv4Address toward{0U};
        std::map<uint64_t, Receiver> receivers;
        std::map<Connection*, uint32_t> downstream; ///< neighbours and their interfaces
        Connection* upstream{nullptr};
        Ptr<NetDevice> input;
        Ptr<Ipv4MulticastRoute> forwarding;
        std::vector<Ptr<Ipv4Route>> outputs;
    };

    struct Hop
    {
        Ipv4Address neighbour;
        NetDevice* device;
    };

    void DoDispose() override;
    void OnMessage(Peer& peer, const Message& message) override;
    void OnClosed(Peer& peer) override;

    void Open(Ptr<Node> node);

    /// Updates every group, as unicast routes change without notice.
    void Review();
    /// Brings routes and the upstream neighbour into line with the group's members.
    void Update(Channel channel);
    /// @param toward an address of the group's sender
    std::optional<Hop> FindUpstream(const Group& group, Ipv4Address toward) const;
    /// Joins the group at the next hop towards its sender if it is `wanted`, and leaves it
    /// elsewhere.
    void SetUpstream(Channel channel, Group& group, bool wanted);
    static Message MakeMessage(Message::Type type, Channel channel, const Group& group);
    void OnMedia(Ptr<Socket> socket);

    Ptr<Ipv4> m_ipv4;
    Ptr<UdpL4Protocol> m_udp;
    Ptr<Socket> m_mediaSocket;
    std::unique_ptr<Endpoint> m_endpoint;
    std::map<Ipv4Address, Connection*> m_neighbours; ///< upstream ones
    std::map<Channel, Group> m_groups;
    uint64_t m_memberships{0};
    PacketTraces::Source m_malformedTrace;
    PacketTraces::Source m_untraced;
    Alarm m_reviewAlarm{[this] { Review(); }};
};

/// @return the group that carries a proxy's stream
Ipv4Address GetStreamGroup(uint32_t stream);

} // namespace ns3::streaming

#endif // STREAMING_MULTICAST_ROUTER_H
