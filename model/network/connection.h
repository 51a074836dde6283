// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CONNECTION_H
#define STREAMING_CONNECTION_H

#include "../common/alarm.h"
#include "peer.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/node.h"
#include "ns3/streaming-events.h"
#include "ns3/streaming-header.h"
#include "ns3/traced-callback.h"

#include <deque>
#include <optional>
#include <queue>
#include <tuple>

namespace ns3::streaming
{

/// An application's trace sources for packets.
struct PacketTraces
{
    using Source = TracedCallback<Ptr<const Packet>>;

    Source& sent;
    Source& received;
    Source& malformed;
};

/// Fires a trace source with a copy, since the packet is about to gain or lose bytes.
inline void
TracePacket(const PacketTraces::Source& source, const Ptr<Packet>& packet)
{
    if (!source.IsEmpty())
    {
        source(packet->Copy());
    }
}

struct ConnectionOptions
{
    uint32_t packetSize{1400}; ///< media bytes
    double timeout{120};       ///< seconds of silence
    uint32_t tcpWindow{0};     ///< bytes; 0 to suit the path of each accepted connection
    bool roams{true};          ///< whether a connection moves to other addresses of its two nodes
};

/// Names a connection whatever addresses its packets carry.
struct ConnectionId
{
    /// @return one that the node has not used
    static ConnectionId Draw(Ptr<Node> node);

    bool operator<(const ConnectionId& other) const
    {
        return std::tie(opener, number) < std::tie(other.opener, other.number);
    }

    uint32_t opener; ///< a node's id
    uint32_t number;
};

struct ConnectionSetup
{
    PeerListener& listener;
    std::function<void()> onClosed; ///< for whoever must destroy it, once it is off the call stack
    PacketTraces traces;
    Ptr<Node> node;
    ConnectionOptions options;
    InetSocketAddress remote;
    ConnectionId id;
    bool opener;
    /// Whether any other connection of the same opener has viewers waiting behind a queue.
    std::function<bool(const ConnectionId&)> isSiblingPressed{};
};

/**
 * One reliable connection that carries any number of transfers. This part is common to TCP and
 * UDP: whose turn it is, whether the other end is alive, and at which of its addresses.
 */
class Connection : public Peer
{
  public:
    explicit Connection(const ConnectionSetup& setup);

    /// At the accepting end, tells the opener where else it can reach this node.
    void Greet();
    void Send(const Message& message) override;
    bool IsClear() const override;
    void RequestTurn(uint64_t sender, double rank) override;
    bool MayFill() const override;
    double GetBacklog() const override;
    void Hold() override;
    void Release() override;

    uint32_t GetOpener() const override
    {
        return m_id.opener;
    }

    const InetSocketAddress& GetRemote() const
    {
        return m_remote;
    }

    /// @return all that it knows of the peer's
    const std::vector<Ipv4Address>& GetAddresses() const
    {
        return m_addresses;
    }

    /// Notes further addresses of the peer, for when the present one fails.
    void Learn(const std::vector<Ipv4Address>& addresses);

    ConnectionId GetId() const
    {
        return m_id;
    }

    /// @return when a packet last came from the peer
    double GetLastSign() const
    {
        return m_lastSign;
    }

    /// Closes it without a word to the peer. The listener is told.
    void Fail(Failure failure);

    /// @return why it has closed
    Failure GetFailure() const
    {
        return m_failure;
    }

    bool IsOpen() const
    {
        return m_open;
    }

    uint32_t GetHolds() const
    {
        return m_holds;
    }

    /// @return whether anything but a fill is waiting for a turn
    bool HasViewerWaiting() const
    {
        return !m_turns.empty() && m_turns.top().rank < FILL_RANK;
    }

  protected:
    /// @return whether the path takes a media packet now
    virtual bool CanTransmit() const = 0;
    /// Sends a control message at once, or media when CanTransmit has allowed it.
    virtual void Transmit(const Message& message) = 0;
    /// Arranges for Drain to be called when CanTransmit may have become true.
    virtual void AwaitRoom() = 0;
    /// Stops all timers and sending.
    virtual void Silence() = 0;
    /// At the opener: forgets all that has been sent and received.
    virtual void Restart() = 0;
    /// At the opener: tries to reach the peer afresh, at GetRemote.
    virtual void Redirect() = 0;
    /// At the opener: @return how long an acknowledgement has been overdue, beyond the round trip
    virtual double GetOverdue() const = 0;
    /// At the opener, now and then: this is the route to GetRemote.
    virtual void CheckRoute(const Ipv4Route& route) = 0;

    /// @return a header that names the connection
    StreamingHeader MakeHeader() const;

    /// Sends queued media and gives out turns while there is room.
    void Drain();
    /// Queues lost media ahead of the rest.
    void Resend(const Message& message);
    void Deliver(const Message& message);

    void NoteHeard()
    {
        m_lastHeard = m_lastSign = GetNow();
        m_tries = 0;
    }

    double GetSilence() const
    {
        return GetNow() - m_lastHeard;
    }

    void SetRemote(Ipv4Address address)
    {
        m_remote.SetIpv4(address);
    }

    bool HasRouteTo(Ipv4Address address) const;
    /// The peer has no such connection. If that lost no more than our latest requests, it reopens.
    void OnReset();

    bool HasWaiting() const
    {
        return !m_queue.empty() || !m_turns.empty();
    }

    const PacketTraces m_traces;
    const Ptr<Node> m_node;
    const ConnectionOptions m_options;
    const bool m_opener;

  private:
    struct Turn
    {
        double rank;
        uint64_t ticket;
        uint64_t sender;

        bool operator<(const Turn& other) const
        {
            return std::tie(rank, ticket) > std::tie(other.rank, other.ticket);
        }
    };

    void CheckSilence();
    void CheckPath();

    PeerListener& m_listener;
    std::function<void()> m_onClosed;
    const std::function<bool(const ConnectionId&)> m_isSiblingPressed;
    InetSocketAddress m_remote;
    ConnectionId m_id;
    std::vector<Ipv4Address> m_addresses; ///< of the peer, the next to try first
    uint32_t m_tries{0};                  ///< of addresses, since the peer was last heard
    double m_nextTry{0};
    const double m_opened{GetNow()};
    double m_greetingTime{0}; ///< how long the greeting took, which is a round trip or two
    /// All that was sent since the connection was idle, until the peer answers any of it.
    std::optional<std::vector<Message>> m_unanswered;
    Failure m_failure{Failure::NONE};
    std::deque<std::pair<double, Message>> m_queue; ///< media, with the time that it was queued
    std::priority_queue<Turn> m_turns;
    uint64_t m_tickets{0};
    bool m_inTurn{false};
    bool m_open{true};
    uint32_t m_holds{0};
    double m_lastHeard{0}; ///< or began to be waited for
    double m_lastSign{0};
    Alarm m_watchdog{[this] { CheckSilence(); }};
    Alarm m_pathAlarm{[this] { CheckPath(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_CONNECTION_H
