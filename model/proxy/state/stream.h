// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STREAM_H
#define STREAMING_STREAM_H

#include "fetch-table.h"
#include "stream-clock.h"
#include "transfer.h"
#include "transit-buffer.h"

#include "ns3/streaming-memory.h"

#include <any>

namespace ns3::streaming
{

/// A listener's standing in its stream's multicast group.
class Membership
{
  public:
    /// @return whether it has been invited, and may or may not hear the group
    bool IsInvited() const
    {
        return m_invited;
    }

    /// @return whether it hears the group, and so needs no copies by unicast
    bool IsJoined() const
    {
        return m_joined;
    }

    /// @return the bytes that it was invited for
    ByteRange GetRange() const
    {
        return m_range;
    }

    void End()
    {
        m_invited = m_joined = false;
    }

  private:
    friend class Multicaster;

    bool m_invited{false};
    bool m_joined{false};
    ByteRange m_range;
    double m_doubledUntil{0}; ///< until then it may get both a copy and the group's packet
    double m_heardPackets{0}; ///< lately
    double m_lostPackets{0};
};

/// A transfer's part in a stream.
struct Listener
{
    Transfer* transfer;
    RangeSet wanted;
    mutable Membership group{};
};

/// What shows whether the streams behind one can count on it.
class Leadership
{
    friend class Leaders;

    bool m_keptArriving{false};       ///< whether the cache kept the latest bytes that came for it
    bool m_keptLeaving{false};        ///< whether it kept the latest that it sent from elsewhere
    double m_blockedSince{UNLIMITED}; ///< since when its listener has held it up
};

/// Takes a stream towards another, and knows what it need not fetch on the way.
class Steering
{
  public:
    virtual ~Steering() = default;
    /// @return whether its listeners hear the other stream too, and want only earlier bytes here
    virtual bool HearsTarget() const = 0;
    virtual bool IsFedBy(StreamId other) const = 0;
    /// @return the bytes that the other stream will pass to it
    virtual RangeSet GetRelayed() const = 0;
    /// @return the position beyond which it may never need to fetch; UNLIMITED if there is none
    virtual double GetHorizon(double now) const = 0;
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

    struct Role
    {
        uint64_t start; ///< where its first viewing begins to play from it
        StreamKind kind{StreamKind::PRIVATE};
        bool joinable{false}; ///< whether sharing schemes see it
        bool opens{false};    ///< whether it was planned when its viewing arrived
    };

    /// It begins on the schedule of `first`, which does not listen yet.
    Stream(StreamId id,
           const Transfer& first,
           Role role,
           TracedValue<uint64_t>& transitTotal,
           std::function<void()> onAlarm);

    /// Moves on to `stage`, unless it is past that.
    void Reach(Stage stage)
    {
        m_stage = std::max(m_stage, stage);
    }

    /// A listener is being sent `slice`. @return whether it wants no more
    bool Serve(const Listener& listener, ByteRange slice);
    /// All listeners that wanted `slice` have been served.
    void Pass(ByteRange slice);
    /// @return the transfer's part, or null
    const Listener* Find(const Transfer& transfer) const;
    /// @return whether a listener measures its rate
    bool IsMeasured() const;
    /// @return its position had it sent evenly at `speed`, and not its lead all at once
    double GetEvenPosition(double speed, double now) const;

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
        return !m_wanted.IsEmpty() && !clock.IsHeld();
    }

    /// @return whether the buffer scheme knows it
    bool IsReader() const
    {
        return m_isReader;
    }

    /// @return where its first viewer plays: by the clock, unless the packets are behind it
    double GetPlaying(double now) const
    {
        return std::min(clock.GetPlayhead(now), object.TimeAt(GetNext()));
    }

    /// @return the first byte that a new listener could get on this schedule
    uint64_t GetJoinPoint(double now) const
    {
        return std::max(m_sentUpTo, std::min(GetNext(), clock.GetDue(now)));
    }

    /// @return what it has sent ahead of play and still has in hand, which a joiner has not missed
    RangeSet GetRecent(double now) const
    {
        return transit.GetHistory().Intersect(ByteRange{object.ByteAt(GetPlaying(now)), NO_BYTE});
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
    const Role role;
    const uint32_t starter;  ///< the viewing that it was made for
    RequestHandler& handler; ///< of that viewing
    const Cause cause;
    const bool unhurried;
    const bool isSilent; ///< whether it only fetches ahead, for a child's notice

    StreamClock clock;
    TransitBuffer transit;
    StreamFetches fetches;
    std::unique_ptr<Steering> steering; ///< null on a plain course
    Alarm alarm;                        ///< wakes it
    Leadership leadership;

  private:
    friend class Audience; // gives it listeners, and ends it
    friend StreamTable;
    friend class Agenda; // queues it

    RangeSet m_wanted;
    Stage m_stage{SETTING_UP};
    std::vector<Listener> m_listeners;
    uint64_t m_sentUpTo;
    double m_began{0};
    double m_firstPosition{0};
    bool m_isReader{false};
    double m_lingersUntil{0};
    std::size_t m_place{0};
    bool m_woken{false};
    uint64_t m_awaited{NO_BYTE};
    std::any m_sending;
};

} // namespace ns3::streaming

#endif // STREAMING_STREAM_H
