// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PACKET_STREAMER_H
#define STREAMING_PACKET_STREAMER_H

#include "multicaster.h"

namespace ns3::streaming
{

/// Paces streams packet by packet, as their clocks and their listeners' connections allow.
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
    void OnCourseChange(const Stream& stream) override;

    /// @return whether it may wait for the next tick, and then send all that is due in one slice
    bool CanGather(const Stream& stream) const;
    /// @return when the stream may send its next packet; UNLIMITED if its connection will call
    double GetSendTime(Stream& stream);
    /// Streams that gather share one event for each tick, since events are most of their cost.
    void AwaitTick(Stream& stream, double tick);
    void OnTick();
    /// The stream's next byte is due, and not at hand.
    void Starve(Stream& stream);
    void Send(Stream& stream, Slice slice);
    /// @param counts whether as a transmission of its own
    void SendCopy(const Stream& stream, const Listener& listener, const Slice& slice, bool counts);

    ProxyEngine& m_engine;
    Transfers& m_transfers;
    Leaders& m_leaders;
    Crowds& m_crowds;
    const PacketNetwork m_network;
    Multicaster m_multicaster{m_engine, *this, m_network};
    std::vector<double> m_nextReview; ///< by object; a starved stream asks for none before then
    std::map<double, std::vector<StreamId>> m_ticks;
    Alarm m_tickAlarm{[this] { OnTick(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PACKET_STREAMER_H
