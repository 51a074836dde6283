// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYER_H
#define STREAMING_PLAYER_H

#include "../network/subscriptions.h"
#include "playback.h"
#include "viewer.h"

namespace ns3::streaming
{

/// What a fixed-rate player needs of its application.
class PlayerHost : public PlaybackHost
{
  public:
    virtual GroupAccess& GetGroups() = 0;

    /// @return an address at which the viewing's server can be reached now
    virtual Ipv4Address GetServer(const Playback& player) const = 0;

    /// For a client that measures its rate. @param follows as for LinkMeter
    virtual void OnMedia(uint64_t bytes, bool follows) = 0;
    /// @return the bit/s that each viewing can count on; 0 until that is known
    virtual double GetMeasuredRate() const = 0;
};

/// One viewing at packet level: it takes what arrives, asks again for what is lost, and plays.
class Player : public Playback, Viewer, Subscriber
{
  public:
    Player(PlayerHost& host,
           const Workload& workload,
           uint64_t index,
           uint32_t hostNumber,
           const ViewerOptions& options);

    void OnMessage(const Message& message) override;
    void Abandon() override;
    bool IsOverdue() const override;

  private:
    void BeginPiece(const Piece& piece) override;
    void Advance(double now) override;
    uint64_t GetPlayable() const override;
    bool HasPlayedPiece() const override;
    void Pause(double seconds) override;
    void Leave() override;
    void Complete(ViewingRecord& record) const override;

    void AskAnew() override;

    void Report(Message message) override;
    Ipv4Address GetServer() const override;
    void OnGroupMedia(const Message& frame, uint64_t packet) override;
    RangeSet GetLacking(RangeSet bytes) override;
    double GetPlayhead() const override;

    void Ask(Message request);
    void OnMedia(const Message& frame);
    /// @return whether the client has a channel for the stream
    bool Tune(StreamId stream, ByteRange range, bool last);

    PlayerHost& m_host;
    uint64_t m_capacity{NO_BYTE};
    uint64_t m_largestFrame{0};
    Subscriptions m_subscriptions;
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYER_H
