// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PAUSES_H
#define STREAMING_PAUSES_H

#include "audience.h"
#include "viewings.h"

#include <set>

namespace ns3::streaming
{

/**
 * Decides what becomes of a viewing's streams when it pauses and when it resumes. A paused client
 * goes on listening to what it shares with others, for as long as it has room.
 */
class Pauses : Uses<Agenda, StreamTable, const Inventory, Audience, const Viewings, const Memory>
{
  public:
    using Uses::Uses;

    /// Holds the object's streams that nobody needs to run, and lets the others go on.
    void Review(ObjectId object);
    /**
     * A viewing has resumed, perhaps elsewhere, or has another rate. It stays with the streams that
     * it shares, if they are in time and within its limits, and all its other bytes go to a new
     * fallback stream.
     * @param from the byte that it plays next
     */
    void Regroup(Transfer& transfer, uint64_t from);

  private:
    /// @return whether others gain from the stream, or it from a buffer
    bool IsShared(const Stream& stream) const;
    /// @return whether a stream that is `gap` ahead of a resumed viewing can be in time for it
    bool CanFollow(const Stream& stream, const Transfer& transfer, uint64_t from, double gap) const;
    /// @return the streams of paused listeners that must run for their buffers' sake
    std::set<StreamId> FindBuffered(ObjectId object) const;

    std::map<ObjectId, Alarm> m_alarms; ///< for when a paused client may have become full
};

} // namespace ns3::streaming

#endif // STREAMING_PAUSES_H
