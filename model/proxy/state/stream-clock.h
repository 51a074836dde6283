// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STREAM_CLOCK_H
#define STREAMING_STREAM_CLOCK_H

#include "../../common/alarm.h"
#include "../../network/send-schedule.h"

namespace ns3::streaming
{

/**
 * When a stream's bytes are due. It keeps the time of play, unless it is on a course of its own, or
 * its bytes are due when they are asked for. Positions are media time.
 */
class StreamClock : private SendSchedule
{
  public:
    StreamClock(const MediaObject& object, const SendSchedule& schedule)
        : SendSchedule(schedule),
          m_object(object)
    {
    }

    using SendSchedule::GetOnCourse;
    using SendSchedule::GetPlayhead;
    using SendSchedule::GetRank;
    using SendSchedule::IsHeld;
    using SendSchedule::SetHeld;
    using SendSchedule::Slip;

    /// Has nothing fall due but by this request, which is for the bytes before `end`.
    void AskUpTo(uint64_t end, const SendSchedule& schedule)
    {
        static_cast<SendSchedule&>(*this) = schedule;
        m_askedUpTo = end;
    }

    /// Keeps it from lagging by more than a listener with so much storage could take afterwards.
    void LimitLag(const SendSchedule& listener, double storage)
    {
        const double stored = std::max(0.0, listener.timeZero - timeZero);
        maxLag = std::min(maxLag, listener.lead + std::max(0.0, storage - stored));
    }

    void WaitFor(const SendSchedule& listener)
    {
        timeZero = std::max(timeZero, listener.timeZero);
    }

    void HurryFor(const SendSchedule& listener)
    {
        timeZero = std::min(timeZero, listener.timeZero);
    }

    /// @param speed seconds of media a second, from a position on; 0 for the pace of play
    void SetCourse(double speed, double from, double now)
    {
        NS_ASSERT_MSG(speed == 0 || (KeepsTime() && !IsHeld()), "A course needs a running clock");
        course = {now, from, speed};
    }

    /// A packet has gone. The bytes that are `skipped` after it take none of the course's time.
    void OnSent(ByteRange skipped)
    {
        ++packetsSent;
        course.from += course.speed > 0 ? m_object.GetLength(skipped) : 0;
    }

    /// @return whether only a child's cache wants its bytes
    bool IsFill() const
    {
        return isFill;
    }

    /// @return whether bytes fall due as time passes
    bool KeepsTime() const
    {
        return m_askedUpTo == NO_BYTE;
    }

    /// @return whether upstream can be told when its bytes fall due
    bool CanPace() const
    {
        return lead != UNLIMITED && KeepsTime();
    }

    /// @return the end of what can fall due without another request
    uint64_t GetLimit() const
    {
        return m_askedUpTo;
    }

    /// @return the end of the bytes that are due
    uint64_t GetDue(double now, double tolerance = 0) const
    {
        return KeepsTime() ? m_object.ByteAt(GetDuePosition(now) + tolerance) : m_askedUpTo;
    }

    double GetDuePosition(double now) const
    {
        return SendSchedule::GetDue(now);
    }

    double GetDueTime(uint64_t byte) const
    {
        return byte < m_askedUpTo ? SendSchedule::GetDueTime(m_object.TimeAt(byte)) : UNLIMITED;
    }

    /// @return when position 0 plays, or would have played
    double GetTimeZero() const
    {
        return timeZero;
    }

    /// @return how long before it plays a byte is due
    double GetLead() const
    {
        return lead;
    }

    /// @return that of its course; 0 without one
    double GetSpeed() const
    {
        return course.speed;
    }

  private:
    const MediaObject& m_object;
    uint64_t m_askedUpTo{NO_BYTE};
};

} // namespace ns3::streaming

#endif // STREAMING_STREAM_CLOCK_H
