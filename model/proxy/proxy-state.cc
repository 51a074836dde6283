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
ProxyState::Replan(Stream& stream)
{
    // The ideal network plans at every step anyway.
    stream.idealTime = -1;
    if (!IsIdeal())
    {
        stream.nextPlan = -UNLIMITED;
        Wake(stream);
    }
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
ProxyState::Offer(ObjectId object, ByteRange range, CachePolicy::Passage passage)
{
    if (followsBytes)
    {
        cache->OnPassing(object, range, passage, now);
    }
    if (store->GetAdmitted(object).NextPresent(range.begin) < range.end)
    {
        store->Fill(object, range);
        objects[object].demanded.Remove(range);
        WakeStarved(object);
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
