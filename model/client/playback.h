// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYBACK_H
#define STREAMING_PLAYBACK_H

#include "ns3/streaming-events.h"

namespace ns3::streaming
{

/// A running viewing, as its application sees it.
class Playback
{
  public:
    virtual ~Playback() = default;

    virtual void Start() = 0;
    virtual void OnMessage(const Message& message) = 0;
    /// No more media will come; the viewing fails if it needs any.
    virtual void Cut(Failure failure) = 0;
    /// @return the record as it would stand if the viewing ended now
    virtual ViewingRecord Snapshot(ViewingRecord::Outcome outcome) = 0;

    virtual void LeaveGroups()
    {
    }
};

/// What every player needs of its application.
class PlaybackHost
{
  public:
    virtual ~PlaybackHost() = default;

    /// @return a new transfer number, whose messages will go to `player`
    virtual uint32_t OpenTransfer(Playback& player) = 0;
    virtual void CloseTransfer(uint32_t transfer) = 0;
    virtual void OnStall(const StallEvent& stall) = 0;
    /// Destroys the player.
    virtual void OnEnd(const ViewingRecord& record) = 0;
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYBACK_H
