// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PACKET_STREAMER_H
#define STREAMING_PACKET_STREAMER_H

#include "multicaster.h"
#include "streamer.h"

namespace ns3::streaming
{

/// Paces streams packet by packet, as their schedules and their listeners' connections allow.
class PacketStreamer : public Streamer, public PeerListener
{
  public:
    PacketStreamer(ProxyEngine& engine, const PacketNetwork& network);

    void OnMessage(Peer& peer, const Message& message) override;
    void OnClosed(Peer& peer) override;
    void OnTurn(uint64_t sender) override;
    void OnResend(Peer& peer, const Message& media) override;

  private:
    void Run(Stream& stream) override;
    void OnCacheChange(Stream& stream) override;
    void OnAudienceChange(Stream& stream) override;

    /// @return when the stream may send its next packet; UNLIMITED if its connection will call
    double GetSendTime(Stream& stream);
    /// Streams that gather share one event for each tick, since events are most of their cost.
    void AwaitTick(Stream& stream, double tick);
    void OnTick();
    void Starve(Stream& stream);
    void Send(Stream& stream, Piece piece);
    /// @param counts whether as a transmission of its own
    void SendCopy(const Stream& stream, const Listener& listener, const Piece& piece, bool counts);

    ProxyEngine& m_engine;
    const PacketNetwork m_network;
    Multicaster m_multicaster;
    std::map<double, std::vector<StreamId>> m_ticks;
    Alarm m_tickAlarm{[this] { OnTick(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PACKET_STREAMER_H
