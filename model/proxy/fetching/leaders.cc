// SPDX-License-Identifier: GPL-2.0-only

#include "leaders.h"

namespace ns3::streaming
{

void
Leaders::OnPassed(Stream& stream, ByteRange range, CachePolicy::Passage passage)
{
    bool& kept = passage == CachePolicy::Passage::ARRIVING ? stream.leadership.m_keptArriving
                                                           : stream.leadership.m_keptLeaving;
    if (cache.FollowsBytes() && kept != store.GetCached(stream.object.id).Covers(range))
    {
        kept = !kept;
        ReplanFollowers(stream);
    }
}

void
Leaders::SetBlocked(Stream& stream, bool blocked)
{
    double& since = stream.leadership.m_blockedSince;
    since = blocked ? std::min(since, agenda.Now()) : UNLIMITED;
}

void
Leaders::ReplanFollowers(const Stream& stream)
{
    const bool buffered = stream.IsReader() && !memory.GetBuffers(stream.object.id).empty();
    if (!buffered && !cache.FollowsBytes())
    {
        return;
    }
    for (Stream* other : streams.Of(stream.object.id))
    {
        if (other != &stream && buffered && other->IsReader())
        {
            agenda.Replan(*other);
        }
        else if (other != &stream && cache.FollowsBytes())
        {
            downstream->OnCacheChange(*other);
        }
    }
}

bool
Leaders::IsAhead(const Stream& leader, const Stream& follower) const
{
    constexpr double LONGEST_BLOCK = 2; // seconds
    const double now = agenda.Now();
    // Clocks cannot break a tie: each slips as its stream runs, so each would see the other lead.
    const auto place = [now](const Stream& stream) {
        return std::tuple(
            std::min(stream.clock.GetDuePosition(now), stream.object.TimeAt(stream.GetNext())),
            stream.fetches.GetOwed().Contains(stream.GetNext()),
            ~stream.id);
    };
    // What is due at once must not wait for what comes at the pace of play.
    return (!leader.clock.KeepsTime() || follower.clock.KeepsTime()) && !leader.clock.IsHeld() &&
           place(leader) > place(follower) &&
           now - leader.leadership.m_blockedSince < LONGEST_BLOCK;
}

bool
Leaders::Leads(const Stream& leader, const Stream& follower, const MemoryBuffer& buffer) const
{
    constexpr double TOLERANCE = 0.01; // seconds
    const double distance = leader.GetPlaying(agenda.Now()) - follower.GetPlaying(agenda.Now());
    return distance <= buffer.length + follower.clock.GetLead() + TOLERANCE &&
           IsAhead(leader, follower);
}

inline bool
Leaders::LeavesClose(const Stream& leader, const Stream& other)
{
    constexpr double CLOSE = 5; // seconds
    const auto distance = static_cast<int64_t>(leader.GetNext() - other.GetNext());
    return std::abs(distance) * other.object.duration <= CLOSE * other.object.size &&
           leader.leadership.m_keptLeaving && leader.clock.KeepsTime() && other.clock.KeepsTime();
}

bool
Leaders::Feeds(const Stream& leader, const Stream& follower) const
{
    const auto& buffers = memory.GetReadBy(follower.id);
    const bool cached = leader.leadership.m_keptArriving || LeavesClose(leader, follower);
    return (cached && IsAhead(leader, follower)) ||
           std::any_of(buffers.begin(), buffers.end(), [&](const MemoryBuffer* buffer) {
               return buffer->HasReader(leader.id) && follower.IsWithin(*buffer, agenda.Now()) &&
                      Leads(leader, follower, *buffer);
           });
}

RangeSet
Leaders::GetPromise(const MemoryBuffer& buffer, const Stream* follower) const
{
    if (follower && !follower->IsWithin(buffer, agenda.Now()))
    {
        return {};
    }
    RangeSet promise = buffer.content;
    for (StreamId id : buffer.readers)
    {
        if (follower && promise.Covers(follower->GetWanted().GetSpan()))
        {
            break;
        }
        const Stream& reader = streams[id];
        if (!follower || Leads(reader, *follower, buffer))
        {
            promise.Add(reader.GetWanted().Intersect(ByteRange{buffer.window.begin, NO_BYTE}));
        }
    }
    return promise;
}

RangeSet
Leaders::GetRelayed(const Stream& stream) const
{
    RangeSet relayed = stream.steering ? stream.steering->GetRelayed() : RangeSet{};
    for (const MemoryBuffer* buffer : memory.GetReadBy(stream.id))
    {
        relayed.Add(GetPromise(*buffer, &stream));
    }
    if (!cache.FollowsBytes())
    {
        return relayed;
    }
    // A fetch of its own would be overtaken packet by packet, and cancelled too late each time.
    for (const Stream* leader : streams.Of(stream.object.id))
    {
        const bool close = LeavesClose(*leader, stream);
        const RangeSet& bytes = close ? leader->GetWanted() : leader->fetches.GetOwed();
        if ((close || leader->leadership.m_keptArriving) && !relayed.Covers(bytes.GetSpan()) &&
            IsAhead(*leader, stream))
        {
            relayed.Add(bytes);
        }
    }
    return relayed;
}

void
Leaders::PassOn(Stream& stream, const RangeSet& bytes)
{
    for (Stream* leader : streams.Of(stream.object.id))
    {
        if (leader->HasWork() && LeavesClose(*leader, stream) && IsAhead(*leader, stream))
        {
            const RangeSet lacking =
                leader->transit.GetLacking(leader->GetWanted().Intersect(bytes));
            fetcher.HandOver(stream, *leader, lacking.Without(leader->fetches.GetOwed()));
        }
    }
}

RangeSet
Leaders::TakeOver(Stream& stream, ByteRange range)
{
    // Two streams that have caught up take turns at being ahead, and the fetch goes with the lead.
    RangeSet rest{range};
    for (Stream* other : streams.Of(stream.object.id))
    {
        if (other->fetches.GetOwed().Overlaps(range) && Feeds(stream, *other))
        {
            const RangeSet taken = other->fetches.GetOwed().Intersect(rest);
            fetcher.HandOver(*other, stream, taken);
            rest.Remove(taken);
        }
    }
    return rest;
}

} // namespace ns3::streaming
