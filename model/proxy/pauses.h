// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PAUSES_H
#define STREAMING_PAUSES_H

#include "audience.h"

#include <map>

namespace ns3::streaming
{

/**
 * Decides what becomes of a viewing's streams when it pauses and when it resumes. A paused client
 * goes on listening to what it shares with others, for as long as it has room.
 */
class Pauses
{
  public:
    Pauses(ProxyState& state, Audience& audience)
        : m_state(state),
          m_audience(audience)
    {
    }

    void SetPaused(ServedViewing& viewing, bool paused);
    /// Holds the object's streams that nobody needs to run, and lets the others go on.
    void Review(ObjectId object);
    /**
     * A viewing has resumed, perhaps elsewhere, or has another rate. It stays with the streams that
     * it shares, if they are in time and within its limits, and all its other bytes go to a new
     * fallback stream.
     */
    void Regroup(Transfer& transfer);

  private:
    /// @return the seconds of media that a paused client can still take
    double GetRoom(const Transfer& transfer) const;
    /// @return the end of what a buffer holds from the stream's next byte on
    uint64_t GetBufferedEnd(const Stream& stream) const;
    /// @return whether others gain from the stream, or it from a buffer
    bool IsShared(const Stream& stream) const;
    /// @return whether a stream that is `gap` ahead of a resumed viewing is, or can be, in time for
    /// it
    bool CanFollow(Stream& stream, const Transfer& transfer, double gap) const;
    /// @return the streams of paused listeners that must run for their buffers' sake
    std::set<StreamId> FindBuffered(ObjectId object) const;

    ProxyState& m_state;
    Audience& m_audience;
    std::map<ObjectId, Alarm> m_alarms; ///< for when a paused client may have become full
};

} // namespace ns3::streaming

#endif // STREAMING_PAUSES_H
