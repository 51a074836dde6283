// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLAYOUT_H
#define STREAMING_PLAYOUT_H

#include "../common/alarm.h"

#include "ns3/streaming-events.h"

#include <optional>

namespace ns3::streaming
{

/**
 * A player's clock: when play starts, stalls and goes on. It is told only how far there is media
 * to play, so it suits any network. Each call works out what has happened since the last.
 */
class Playout
{
  public:
    /**
     * @param startup the seconds of media that it needs before it plays
     * @param record gets the startup delay, the waits after pauses and seeks, and the stalls
     */
    Playout(const MediaObject& object, double startup, ViewingRecord& record)
        : m_object(object),
          m_startup(startup),
          m_record(record)
    {
    }

    /// Waits to play `piece`.
    void Begin(ByteRange piece, double now);
    /// Plays on, up to `playable` at most. @return the byte that it has got to
    uint64_t Advance(uint64_t playable, double now);
    /// Ends a wait if there is enough, or if this is all that there will be. @return a stall that
    /// ends
    std::optional<StallEvent> TryToPlay(uint64_t playable, bool isAll, double now);
    /// Counts the present stall, if there is one, in `record`.
    std::optional<StallEvent> CountStall(ViewingRecord& record, double now) const;
    /// @return when, with no more media, the piece ends or a wait has lasted `patience`
    double GetEndTime(uint64_t playable, double patience) const;
    /// @return the bytes before this one would have played by now, had the piece never stalled
    uint64_t GetLateBefore(double now) const;

    /// @return when a media time is reached if play goes on; UNLIMITED while it does not play
    double GetPlayTime(double position) const
    {
        return m_phase == PLAYING ? m_timeZero + position : UNLIMITED;
    }

    /// @return the seconds of all stalls so far, the present one included
    double GetStalled(double now) const
    {
        return m_stalled + (IsStalled() ? now - m_waitingSince : 0);
    }

    void Pause()
    {
        m_phase = PAUSED;
    }

    bool IsStalled() const
    {
        return m_phase == STALLED;
    }

    bool IsPaused() const
    {
        return m_phase == PAUSED;
    }

  private:
    enum Phase
    {
        STARTING, ///< at the beginning, or after a pause or seek
        PLAYING,
        STALLED,
        PAUSED,
    };

    const MediaObject& m_object;
    const double m_startup;
    ViewingRecord& m_record;
    Phase m_phase{STARTING};
    ByteRange m_rest; ///< of the piece
    double m_waitingSince{0};
    double m_stalled{0};       ///< in stalls that have ended
    double m_timeZero{0};      ///< when media time 0 would have played, by the present run
    double m_firstTimeZero{0}; ///< the same, had this piece never stalled
};

} // namespace ns3::streaming

#endif // STREAMING_PLAYOUT_H
