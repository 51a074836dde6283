// SPDX-License-Identifier: GPL-2.0-only

#include "proxy-state.h"

namespace ns3::streaming
{

Session*
ProxyState::FindSession(uint32_t id)
{
    const auto found = sessions.find(id);
    return found == sessions.end() ? nullptr : &found->second;
}

Stream*
ProxyState::FindStream(StreamId id)
{
    const auto found = streams.find(id);
    return found == streams.end() ? nullptr : &found->second;
}

void
ProxyState::Wake(Stream& stream)
{
    if (!stream.woken)
    {
        stream.woken = true;
        woken.push_back(stream.id);
    }
}

void
ProxyState::Touch(ObjectId object)
{
    if (!std::exchange(objects[object].changed, true))
    {
        changed.push_back(object);
    }
}

void
ProxyState::SetHeld(Stream& stream, bool held)
{
    if (held == stream.IsHeld())
    {
        return;
    }
    stream.anchor += held ? 0 : now - stream.heldAt;
    stream.heldAt = held ? now : UNLIMITED;
    stream.blockedSince = UNLIMITED;
    Touch(stream.object.id);
    Replan(stream);
    ReplanFollowers(stream);
}

void
ProxyState::NoteKept(Stream& stream, ByteRange range, CachePolicy::Passage passage)
{
    if (!followsBytes || IsIdeal())
    {
        return;
    }
    const bool kept = store->GetCached(stream.object.id).Covers(range);
    bool& noted =
        passage == CachePolicy::Passage::ARRIVING ? stream.keptArriving : stream.keptLeaving;
    if (std::exchange(noted, kept) != kept)
    {
        ReplanFollowers(stream);
    }
}

void
ProxyState::ReplanFollowers(const Stream& stream)
{
    const bool buffered = stream.isReader && !memory->GetBuffers(stream.object.id).empty();
    const bool cached = followsBytes && !IsIdeal();
    if (!buffered && !cached)
    {
        return;
    }
    for (Stream* other : objects[stream.object.id].streams)
    {
        if (other != &stream && (cached || other->isReader))
        {
            Replan(*other);
        }
    }
}

void
ProxyState::Replan(Stream& stream)
{
    stream.nextPlan = -UNLIMITED;
    Wake(stream);
}

void
ProxyState::WakeStarved(ObjectId object)
{
    for (StreamId id : objects[object].starved)
    {
        if (Stream* stream = FindStream(id))
        {
            stream->waiting = false;
            Wake(*stream);
        }
    }
    objects[object].starved.clear();
}

void
ProxyState::Account(Stream& stream)
{
    const uint64_t held =
        stream.transit.GetSize() + stream.borrowed.GetSize() + stream.history.GetSize();
    transitBytes = transitBytes.Get() - stream.accounted + held;
    stream.accounted = held;
}

void
ProxyState::Forfeit(ObjectId object, ByteRange range)
{
    for (Session* session : objects[object].sessions)
    {
        session->paid.Remove(range.Intersect({0, session->range.begin}));
    }
}

void
ProxyState::Waste(ObjectId object, ByteRange range, Cause cause)
{
    if (!range.IsEmpty())
    {
        wasteTrace({object, range, cause});
    }
}

} // namespace ns3::streaming
