// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_AGENDA_H
#define STREAMING_AGENDA_H

#include "stream.h"
#include "uses.h"

#include "ns3/streaming-events.h"

#include <deque>

namespace ns3::streaming
{

/// The work that the current event has left to do, and the time of that event.
class Agenda
{
  public:
    /// The viewing that the cache was last told of, which answers for what it admits.
    struct Occasion
    {
        uint32_t viewing{0};
        Cause cause{};
    };

    /// @param finish does that work
    Agenda(StreamTable& streams, std::function<void()> finish);

    /// Runs one event, and then all the work that it has left.
    template <typename Action>
    void Handle(Action action)
    {
        m_now = GetNow();
        action();
        m_finish();
    }

    double Now() const
    {
        return m_now;
    }

    const Occasion& GetOccasion() const
    {
        return m_occasion;
    }

    void SetOccasion(const Occasion& occasion)
    {
        m_occasion = occasion;
    }

    /// Has the stream run before the current event ends.
    void Wake(Stream& stream);
    /// Likewise, and has it plan its fetches again.
    void Replan(Stream& stream);
    /// Has the stream woken when the store or a buffer gets its next byte.
    void AwaitBytes(Stream& stream);
    void WakeAwaiting(ObjectId object, ByteRange range);
    /// Has the object's merges, pauses and paths reviewed before the current event ends.
    void RequestReview(ObjectId object);
    /// @return how often that has been asked for, which shows whether the object has changed
    uint64_t CountChanges(ObjectId object) const;
    /// @return an action for an alarm, which asks for a review in an event of its own
    std::function<void()> MakeReminder(ObjectId object);

    /// @return the next stream to run, or null
    Stream* TakeWoken();
    std::optional<ObjectId> TakeReview();

  private:
    struct ObjectWork
    {
        std::vector<std::pair<uint64_t, StreamId>> awaiting;
        bool needsReview{false};
        uint64_t changes{0};
    };

    StreamTable& m_streams;
    std::vector<ObjectWork> m_objects;
    const std::function<void()> m_finish;
    std::deque<StreamId> m_woken;
    std::vector<ObjectId> m_reviews;
    double m_now{0};
    Occasion m_occasion;
};

} // namespace ns3::streaming

#endif // STREAMING_AGENDA_H
