// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYER_H
#define STREAMING_PLAYER_H

#include "playback.h"
#include "subscriptions.h"
#include "viewer.h"

namespace ns3::streaming
{

/// What a fixed-rate player needs of its application.
class PlayerHost : public GroupHost, public PlaybackHost
{
  public:
    /// For a client that measures its rate. @param follows as for LinkMeter
    virtual void OnMedia(uint64_t bytes, bool follows) = 0;
    /// @return the bit/s that each viewing can count on; 0 until that is known
    virtual double GetMeasuredRate() const = 0;
};

/// One viewing at packet level: it takes what arrives, asks again for what is lost, and plays.
class Player : public Playback, Viewer
{
  public:
    Player(PlayerHost& host,
           const Workload& workload,
           uint64_t index,
           uint32_t hostNumber,
           const ViewerOptions& options);

    void OnMessage(const Message& message) override;
    void Abandon() override;

  private:
    void BeginPiece(const Piece& piece) override;
    void Advance(double now) override;
    uint64_t GetPlayable() const override;
    bool HasPlayedPiece() const override;
    void Pause(double seconds) override;
    void Leave() override;
    void Complete(ViewingRecord& record) const override;

    void OnMedia(const Message& frame);
    /// @return whether the client has a channel for the stream
    bool Tune(StreamId stream, ByteRange range, bool last);
    void Miss(RangeSet& list, ByteRange range);
    void AskForRepairs();

    PlayerHost& m_host;
    uint64_t m_capacity{NO_BYTE};
    uint64_t m_largestFrame{0};
    Subscriptions m_subscriptions;
    RangeSet m_lost;
    RangeSet m_refused; ///< for lack of room or of a channel
    Alarm m_repairAlarm{[this] { AskForRepairs(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYER_H
