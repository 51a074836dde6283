// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TCP_CONNECTION_H
#define STREAMING_TCP_CONNECTION_H

#include "tcp-wire.h"

#include <memory>

namespace ns3::streaming
{

/**
 * A connection over ns-3's TCP. It hands the socket only what is about to leave, so that an
 * urgent transfer never waits behind a long send buffer.
 *
 * TCP cannot change its addresses, so where those fail the opener makes a new socket. Each end then
 * sends again what was not acknowledged, and the other skips what it has had.
 */
class TcpConnection : public Connection, private TcpWire::Owner
{
  public:
    explicit TcpConnection(const ConnectionSetup& setup);

    /// At the accepting end, goes on over a wire on which `first` has just arrived.
    void Adopt(std::unique_ptr<TcpWire> wire, const StreamingHeader& first);

    bool MeetsQueue() const
    {
        return m_wire && m_wire->MeetsQueue();
    }

  private:
    struct Sent
    {
        Message message;
        uint32_t size;
    };

    bool CanTransmit() const override;
    void Transmit(const Message& message) override;
    void AwaitRoom() override;
    void Silence() override;
    void Restart() override;
    void Redirect() override;
    double GetOverdue() const override;
    void CheckRoute(const Ipv4Route& route) override;

    void OnFrame(TcpWire& wire, const StreamingHeader& header) override;
    void OnWritable(TcpWire& wire) override;
    void OnBroken(TcpWire& wire, bool malformed) override;

    /// Writes to this wire from now on, beginning with a greeting if `greet`.
    void Use(std::unique_ptr<TcpWire> wire, bool greet);
    void Retire(std::unique_ptr<TcpWire>& wire);
    void RetireEarlier();
    void Flush();

    std::unique_ptr<TcpWire> m_wire;
    std::unique_ptr<TcpWire> m_connecting;
    std::vector<std::unique_ptr<TcpWire>> m_earlier; ///< read until the peer has left them too
    std::vector<std::unique_ptr<TcpWire>> m_retired; ///< may still be on the call stack
    bool m_begun{false};                             ///< whether there has been a wire

    std::deque<Sent> m_log;    ///< from the oldest unacknowledged message on
    uint64_t m_firstLogged{0}; ///< its number
    std::size_t m_written{0};  ///< how many of them the wire has taken
    uint64_t m_writtenBytes{0};
    double m_awaitedSince{0}; ///< since when nothing in the log has been acknowledged
    uint64_t m_delivered{0};
    double m_usualGap{0};     ///< between two messages that arrive
    bool m_wasFlowing{false}; ///< whether media has come since our latest ping

    Alarm m_drainAlarm{[this] { Drain(); }};
    Alarm m_sweepAlarm{[this] { m_retired.clear(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_TCP_CONNECTION_H
