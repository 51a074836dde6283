// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STREAM_H
#define STREAMING_STREAM_H

#include "../common/alarm.h"
#include "fetch-table.h"
#include "transit-buffer.h"
#include "viewing.h"

#include "ns3/streaming-memory.h"

#include <any>

namespace ns3::streaming
{

/// A transfer's part in a stream.
struct Listener
{
    enum Mode
    {
        UNICAST,
        INVITED, ///< it gets copies by unicast until it hears the group
        JOINED,
    };

    /// Its standing in the stream's multicast group.
    struct Membership
    {
        Mode mode{UNICAST};
        uint64_t invitedAt{0};
        uint64_t invitedUpTo{0};
        double doubledUntil{0};
        double heardPackets{0}; ///< lately
        double lostPackets{0};
    };

    Transfer* transfer;
    RangeSet wanted;
    mutable Membership group{};
};

/// Sends bytes of one object on one schedule, to any number of listeners.
class Stream
{
  public:
    /// Its life, in order. It may lose its last listener at any of the first three stages.
    enum Stage
    {
        SETTING_UP, ///< its request is still being given listeners and buffers
        STARTING,   ///< it may send, and has not planned its fetches
        SENDING,
        SERVED,    ///< all its listeners have all that they wanted
        CUT_SHORT, ///< or else: the last has left early
        LINGERING, ///< the buffer scheme has seen it end, and only its history is of use
    };

    /// What its plans to fetch rest on, beside the bytes.
    struct Outlook
    {
        double nextPlan{-UNLIMITED};
        double ahead{0};          ///< seconds by which paced bytes are to come before they are due
        bool isReader{false};     ///< whether the buffer scheme knows it
        bool keptArriving{false}; ///< whether the cache kept the latest bytes that came for it
        bool keptLeaving{false};  ///< whether it kept the latest sent from elsewhere
        bool arrivesPaced{
            false}; ///< whether upstream held those that came last until they were due
        double blockedSince{UNLIMITED}; ///< since when its connection has held it up
        RangeSet cancelled;             ///< lately, so that it may still come
        double cancelledUntil{0};
    };

    /// Its part in merges.
    struct Merging
    {
        StreamId target{0};
        double hearingSpeed{0};       ///< what its viewers receive once they hear the target too
        uint64_t fedFrom{NO_BYTE};    ///< from this byte on, the target passes on what it sends
        uint64_t copiedFrom{NO_BYTE}; ///< from this byte on, it may hold copies of the target's
        std::vector<StreamId> feeds{};

        bool Hears() const
        {
            return hearingSpeed > 0;
        }

        bool IsFed() const
        {
            return fedFrom != NO_BYTE;
        }
    };

    /// It begins on the schedule of `first`, which does not listen yet.
    Stream(StreamId id,
           const MediaObject& object,
           StreamKind kind,
           bool joinable,
           const Transfer& first,
           TracedValue<uint64_t>& transitTotal,
           std::function<void()> onAlarm);

    /// Moves on to `stage`, unless it is past that.
    void Reach(Stage stage)
    {
        m_stage = std::max(m_stage, stage);
    }

    /// Has a transfer listen, or listen for more.
    void Want(Transfer& transfer, const RangeSet& bytes);
    /// A listener has been sent `bytes`, or gets them elsewhere. @return how many it wanted
    uint64_t Unwant(const Transfer& transfer, const RangeSet& bytes);
    /// Likewise, for one piece. @return whether it wants no more
    bool Serve(const Listener& listener, ByteRange piece);
    /// All listeners that wanted `piece` have been served.
    void Pass(ByteRange piece);
    /// Takes out the listeners that want nothing. @param ending its stage if none is left
    void RemoveIdle(Stage ending);
    /// @return the transfer's part, or null
    const Listener* Find(const Transfer& transfer) const;

    /// @return whether a listener hears it as the target of its own stream
    bool IsGuest(const Listener& listener) const;
    /// @return where viewers with that gain would be, had it not begun with a burst
    double GetReached(double gain, double now) const;
    /// @return whether a listener measures its rate
    bool IsMeasured() const;

    Stage GetStage() const
    {
        return m_stage;
    }

    const std::vector<Listener>& GetListeners() const
    {
        return m_listeners;
    }

    /// @return what any listener wants
    const RangeSet& GetWanted() const
    {
        return m_wanted;
    }

    uint64_t GetSentUpTo() const
    {
        return m_sentUpTo;
    }

    uint64_t GetNext() const
    {
        return m_wanted.IsEmpty() ? m_sentUpTo : m_wanted.Front().begin;
    }

    bool HasWork() const
    {
        return !m_wanted.IsEmpty() && !schedule.IsHeld();
    }

    /// @return whether it sends an adaptive player's chunks, which are due when they are asked for
    bool IsChunked() const
    {
        return askedUpTo != NO_BYTE;
    }

    /// @return whether upstream can be told when its bytes fall due
    bool CanPace() const
    {
        return schedule.lead != UNLIMITED && !IsChunked();
    }

    /// @return the end of the bytes that are due
    uint64_t GetDue(double now, double tolerance = 0) const
    {
        return IsChunked() ? askedUpTo : object.ByteAt(schedule.GetDue(now) + tolerance);
    }

    double GetDueTime(uint64_t byte) const
    {
        return GetDueTime(byte, object.TimeAt(byte));
    }

    /// The same, for a caller that has the byte's media time at hand.
    double GetDueTime(uint64_t byte, double position) const
    {
        return byte < askedUpTo ? schedule.GetDueTime(position) : UNLIMITED;
    }

    /// @return where its first viewer plays: by the clock, unless the packets are behind it
    double GetPlaying(double now) const
    {
        return std::min(schedule.GetPlayhead(now), object.TimeAt(GetNext()));
    }

    /// @return the first byte that a new listener could get on this schedule
    uint64_t GetJoinPoint(double now) const
    {
        return std::max(m_sentUpTo, std::min(GetNext(), GetDue(now)));
    }

    /// @return what it has sent ahead of play and still has in hand, which a joiner has not missed
    RangeSet GetRecent(double now) const
    {
        return transit.GetHistory().Intersect(ByteRange{object.ByteAt(GetPlaying(now)), NO_BYTE});
    }

    /// @return the longest that media waits for a listener's rate, in seconds
    double GetBacklog(double now) const;
    /// @return whether it is so late, or its listeners so overloaded, that they may stall
    bool IsOffCourse(double now) const;

    /// @return the position from which a stream that merges into it gets its bytes from it
    double GetRecentFrom(double now) const
    {
        return std::max(GetPlaying(now), object.TimeAt(GetJoinPoint(now)) - schedule.lead);
    }

    /// @return whether it is near enough to the buffer's front for its bytes to be there in time
    bool IsWithin(const MemoryBuffer& buffer, double now) const
    {
        return GetJoinPoint(now) + buffer.size >= buffer.window.end;
    }

    /// @return whatever the Downstream keeps about it
    template <typename T>
    T& GetSending()
    {
        return m_sending.has_value() ? std::any_cast<T&>(m_sending) : m_sending.emplace<T>();
    }

    const StreamId id;
    const MediaObject& object;
    const StreamKind kind;
    const bool joinable;    ///< whether sharing schemes see it
    const uint32_t starter; ///< the viewing that it was made for
    const uint64_t start;   ///< where that viewing began to play
    const Cause cause;
    const bool unhurried;

    double began{0};
    double firstPosition{0}; ///< of the first byte that it had to send
    SendSchedule schedule;
    uint64_t askedUpTo{NO_BYTE}; ///< the end of an adaptive player's latest chunk
    TransitBuffer transit;
    StreamFetches fetches;
    Outlook outlook;
    Merging merging;
    Alarm alarm; ///< wakes it

  private:
    friend class Audience;    // ends it
    friend struct ProxyState; // queues it

    Stage m_stage{SETTING_UP};
    std::vector<Listener> m_listeners;
    RangeSet m_wanted;
    uint64_t m_sentUpTo;
    std::any m_sending;
    double m_lingersUntil{0};
    bool m_woken{false};   ///< whether it is in the queue to run
    bool m_starved{false}; ///< whether it is on its object's list
};

} // namespace ns3::streaming

#endif // STREAMING_STREAM_H
