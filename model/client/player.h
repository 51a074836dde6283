// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYER_H
#define STREAMING_PLAYER_H

#include "playback.h"
#include "playout.h"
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
class Player : public Viewer, public Playback
{
  public:
    Player(PlayerHost& host,
           const Workload& workload,
           uint64_t index,
           uint32_t hostNumber,
           const ViewerOptions& options);

    void Start() override;
    void OnMessage(const Message& message) override;
    void Cut(Failure failure) override;
    ViewingRecord Snapshot(ViewingRecord::Outcome outcome) override;
    void LeaveGroups() override;

  private:
    void Advance(double now);
    /// Starts to play if there is enough, and sets the timer for what happens next.
    void Proceed(double now);
    void OnAlarm();
    void End(ViewingRecord::Outcome outcome);

    void OnMedia(const Message& frame);
    /// @return whether the client has a channel for the stream
    bool Tune(StreamId stream, ByteRange range, bool last);
    void Miss(RangeSet& list, ByteRange range);
    void AskForRepairs();

    PlayerHost& m_host;
    Playout m_playout{m_object, m_options.startup, m_record};
    bool m_cut{false};
    Failure m_cutBy{Failure::NONE};
    uint64_t m_capacity{NO_BYTE};
    uint64_t m_largestFrame{0};
    Subscriptions m_subscriptions;
    RangeSet m_lost;
    RangeSet m_refused; ///< for lack of room or of a channel
    Alarm m_alarm{[this] { OnAlarm(); }};
    Alarm m_repairAlarm{[this] { AskForRepairs(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYER_H
