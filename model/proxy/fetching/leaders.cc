// SPDX-License-Identifier: GPL-2.0-only

#include "leaders.h"

namespace ns3::streaming
{

namespace
{

constexpr double CLOSE = 5; ///< seconds

} // namespace

void
Leaders::OnPassed(Stream& stream, ByteRange range, CachePolicy::Passage passage)
{
    bool& kept = passage == CachePolicy::Passage::ARRIVING ? stream.leadership.m_keptArriving
                                                           : stream.leadership.m_keptLeaving;
    if (cache.FollowsBytes() && kept != store.GetCached(stream.object.id).Covers(range))
    {
        kept = !kept;
        if (passage == CachePolicy::Passage::ARRIVING)
        {
            std::vector<StreamId>& ids = m_keptArriving[stream.object.id];
            const auto isOver = [&](StreamId id) { return id == stream.id || !streams.Find(id); };
            ids.erase(std::remove_if(ids.begin(), ids.end(), isOver), ids.end());
            ids.insert(ids.end(), kept ? 1 : 0, stream.id);
        }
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
    for (Stream* other :
         crowds.ListConcerned(stream.object.id, {stream.GetNext(), stream.GetNext() + 1}))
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
    // What is due at once must not wait for what comes at the pace of play, nor anything for what
    // gives way to it.
    const auto urgency = [](const Stream& stream) {
        return !stream.clock.IsFill() + !stream.unhurried;
    };
    return urgency(leader) >= urgency(follower) &&
           (!leader.clock.KeepsTime() || follower.clock.KeepsTime()) && !leader.clock.IsHeld() &&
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

bool
Leaders::LeavesClose(const Stream& leader, const Stream& other)
{
    const auto distance = static_cast<int64_t>(leader.GetNext() - other.GetNext());
    return std::abs(distance) * other.object.duration <= CLOSE * other.object.size &&
           leader.leadership.m_keptLeaving && leader.clock.KeepsTime() && other.clock.KeepsTime();
}

std::vector<Stream*>
Leaders::ListClose(const Stream& stream) const
{
    const uint64_t next = stream.GetNext();
    const auto reach =
        static_cast<uint64_t>(CLOSE * stream.object.size / stream.object.duration) + 2;
    std::vector<Stream*> near =
        streams.Within(stream.object.id, {next - std::min(next, reach), next + reach});
    const auto isFar = [&stream](const Stream* leader) { return !LeavesClose(*leader, stream); };
    near.erase(std::remove_if(near.begin(), near.end(), isFar), near.end());
    return near;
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

std::vector<Stream*>
Leaders::ListFollowers(const Stream& leader) const
{
    std::vector<Stream*> followers;
    for (Stream* other : streams.Of(leader.object.id))
    {
        if (other->HasWork() &&
            ((other->steering && other->steering->IsFedBy(leader.id)) || Feeds(leader, *other)))
        {
            followers.push_back(other);
        }
    }
    return followers;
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
Leaders::GetRelayed(const Stream& stream)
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
    const auto add = [&](const Stream& leader, const RangeSet& bytes) {
        if (!relayed.Covers(bytes.GetSpan()) && IsAhead(leader, stream))
        {
            relayed.Add(bytes);
        }
    };
    for (const Stream* leader : ListClose(stream))
    {
        add(*leader, leader->GetWanted());
    }
    for (StreamId id : m_keptArriving[stream.object.id])
    {
        if (const Stream* leader = streams.Find(id); leader && !LeavesClose(*leader, stream))
        {
            add(*leader, leader->fetches.GetOwed());
        }
    }
    return relayed;
}

void
Leaders::PassOn(Stream& stream, const RangeSet& bytes)
{
    for (Stream* leader : bytes.IsEmpty() ? std::vector<Stream*>{} : ListClose(stream))
    {
        if (leader->HasWork() && IsAhead(*leader, stream))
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
