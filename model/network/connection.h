// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CONNECTION_H
#define STREAMING_CONNECTION_H

#include "../alarm.h"
#include "peer.h"

#include "ns3/inet-socket-address.h"
#include "ns3/packet.h"

#include <deque>
#include <queue>
#include <tuple>

namespace ns3::streaming
{

class Connection;

/// Hears what happens on connections.
class ConnectionOwner
{
  public:
    virtual ~ConnectionOwner() = default;
    virtual void OnMessage(Connection& connection, const Message& message) = 0;

    /// The turn that `sender` asked for has come.
    virtual void OnTurn(Connection& /* connection */, uint64_t /* sender */)
    {
    }

    /// Lost media has been queued to be sent again.
    virtual void OnResend(Connection& /* connection */, const Message& /* media */)
    {
    }

    /// The connection failed and must be forgotten.
    virtual void OnClosed(Connection& connection) = 0;
    /// A truncated or foreign packet was dropped.
    virtual void OnMalformed(Ptr<const Packet> packet) = 0;
};

struct ConnectionOptions
{
    uint32_t packetSize{1400};   ///< media bytes
    double timeout{120};         ///< seconds of silence
    uint32_t tcpWindow{4 << 20}; ///< bytes
};

/**
 * One reliable connection that carries any number of transfers. This part is common to TCP and
 * UDP: whose turn it is, and whether the other end is alive.
 */
class Connection : public Peer
{
  public:
    Connection(ConnectionOwner& owner, InetSocketAddress remote, const ConnectionOptions& options);

    void Send(const Message& message) override;
    bool IsClear() const override;
    void RequestTurn(uint64_t sender, double rank) override;
    double GetBacklog() const override;
    void Hold() override;
    void Release() override;

    const InetSocketAddress& GetRemote() const
    {
        return m_remote;
    }

    bool IsOpen() const
    {
        return m_open;
    }

    uint32_t GetHolds() const
    {
        return m_holds;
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

    /// Sends queued media and gives out turns while there is room.
    void Drain();
    /// Queues lost media ahead of the rest.
    void Resend(const Message& message);
    void Deliver(const Message& message);

    void NoteHeard()
    {
        m_lastHeard = GetNow();
    }

    void Fail();

    bool HasWaiting() const
    {
        return !m_queue.empty() || !m_turns.empty();
    }

    ConnectionOwner& m_owner;
    const ConnectionOptions m_options;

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

    InetSocketAddress m_remote;
    std::deque<std::pair<double, Message>> m_queue; ///< media, with the time that it was queued
    std::priority_queue<Turn> m_turns;
    uint64_t m_tickets{0};
    bool m_inTurn{false};
    bool m_open{true};
    uint32_t m_holds{0};
    double m_lastHeard{0};
    Alarm m_watchdog{[this] { CheckSilence(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_CONNECTION_H
