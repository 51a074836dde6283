// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SEND_SCHEDULE_H
#define STREAMING_SEND_SCHEDULE_H

#include "peer.h"

#include "ns3/streaming-message.h"

#include <cmath>

namespace ns3::streaming
{

/// A proxy stores all that it fetches, and an adaptive player has room for all that it asks for.
inline double
GetClientBuffer(const Message& request)
{
    return request.IsLasting() ? request.buffer : UNLIMITED;
}

/// When a requester's bytes are due. Origins and proxies both pace by it. Positions are media time.
struct SendSchedule
{
    /// A course ahead of what play needs: from a position, at seconds of media a second.
    struct Course
    {
        double since{0};
        double from{0};
        double speed{0}; ///< 0 for none
    };

    static SendSchedule Of(const Message& request, double now)
    {
        // What a sender catches up after a delay piles up in the client.
        return {now - request.playhead,
                request.lead,
                request.lead + GetClientBuffer(request),
                request.Has(Message::BY_DEADLINE),
                request.chunkLength,
                request.Has(Message::FILL)};
    }

    /// @return the position that plays, by the clock
    double GetPlayhead(double now) const
    {
        return std::min(now, heldAt) - timeZero;
    }

    /// @return the position that the course has reached
    double GetOnCourse(double now) const
    {
        return course.speed > 0 ? course.from + course.speed * (now - course.since) : -UNLIMITED;
    }

    /// @return the position up to which bytes are due
    double GetDue(double now) const
    {
        return std::max(GetPlayhead(now) + lead, GetOnCourse(now));
    }

    double GetDueTime(double position) const
    {
        const double forPlay = timeZero + position - lead;
        return course.speed > 0
                   ? std::min(forPlay, course.since + (position - course.from) / course.speed)
                   : forPlay;
    }

    /// @return the rank with which to ask for a turn on a busy connection
    double GetRank(double position, double now) const
    {
        if (isFill)
        {
            return FILL_RANK + now;
        }
        if (!byDeadline || chunkLength == 0)
        {
            return byDeadline ? timeZero + position : now;
        }
        // An adaptive player steers by the rate that it gets. Served strictly by deadline, one in
        // need would see the whole link, and ask for more. So it gets only a few packets a round.
        constexpr double COMFORTABLE = 4; // chunks in hand
        constexpr double MOST_PACKETS = 4;
        const double inHand = (timeZero + position - now) / chunkLength;
        const auto packets = static_cast<uint64_t>(
            std::ceil(COMFORTABLE / std::max(inHand, COMFORTABLE / MOST_PACKETS)));
        return packetsSent % packets == 0 ? now + chunkLength : now;
    }

    /// Moves the schedule later if a sender that has got to `position` lags by too much.
    void Slip(double position, double now)
    {
        timeZero +=
            maxLag == UNLIMITED ? 0 : std::max(0.0, now - (timeZero + position - lead) - maxLag);
    }

    bool IsHeld() const
    {
        return heldAt != UNLIMITED;
    }

    /// Stops the clock, or lets it run on from where it stood.
    void SetHeld(bool held, double now)
    {
        timeZero += IsHeld() ? now - heldAt : 0;
        heldAt = held ? now : UNLIMITED;
        course = {};
    }

    double timeZero{0}; ///< when position 0 plays, or would have played
    double lead{0};     ///< how long before it plays a byte is due
    double maxLag{UNLIMITED};
    bool byDeadline{false};
    double chunkLength{0}; ///< if the bytes are for an adaptive player
    bool isFill{false};
    uint64_t packetsSent{0};
    double heldAt{UNLIMITED};
    Course course{};
};

} // namespace ns3::streaming

#endif // STREAMING_SEND_SCHEDULE_H
