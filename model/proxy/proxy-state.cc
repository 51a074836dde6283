// SPDX-License-Identifier: GPL-2.0-only

#include "proxy-state.h"

namespace ns3::streaming
{

ProxyState::ProxyState(const ProxySetup& setup, std::function<void()> finishEvent)
    : ProxySetup(setup),
      objects(catalog->GetN()),
      fetches(catalog->GetN()),
      finishEvent(std::move(finishEvent))
{
}

ServedViewing*
ProxyState::FindViewing(uint32_t id)
{
    const auto found = viewings.find(id);
    return found == viewings.end() ? nullptr : &found->second;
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
    if (!std::exchange(stream.m_woken, true))
    {
        woken.push_back(stream.id);
    }
}

Stream*
ProxyState::TakeWoken()
{
    Stream* stream = FindStream(woken.front());
    woken.pop_front();
    if (stream)
    {
        stream->m_woken = false;
    }
    return stream;
}

void
ProxyState::Starve(Stream& stream)
{
    if (!std::exchange(stream.m_starved, true))
    {
        objects[stream.object.id].starved.push_back(stream.id);
    }
}

void
ProxyState::Touch(ObjectId object)
{
    objects[object].mergesAreStale = true;
    if (!std::exchange(objects[object].changed, true))
    {
        changed.push_back(object);
    }
}

void
ProxyState::SetHeld(Stream& stream, bool held)
{
    if (held == stream.schedule.IsHeld())
    {
        return;
    }
    stream.schedule.SetHeld(held, now);
    stream.outlook.blockedSince = UNLIMITED;
    Touch(stream.object.id);
    Replan(stream);
    ReplanFollowers(stream);
}

void
ProxyState::NoteKept(Stream& stream, ByteRange range, bool& kept)
{
    if (followsBytes && kept != store->GetCached(stream.object.id).Covers(range))
    {
        kept = !kept;
        ReplanFollowers(stream);
    }
}

void
ProxyState::ReplanFollowers(const Stream& stream)
{
    const bool buffered = stream.outlook.isReader && !memory->GetBuffers(stream.object.id).empty();
    if (!buffered && !followsBytes)
    {
        return;
    }
    for (Stream* other : objects[stream.object.id].streams)
    {
        if (other != &stream && buffered && other->outlook.isReader)
        {
            Replan(*other);
        }
        else if (other != &stream && followsBytes)
        {
            downstream->OnCacheChange(*other);
        }
    }
}

void
ProxyState::Replan(Stream& stream)
{
    stream.outlook.nextPlan = -UNLIMITED;
    Wake(stream);
}

void
ProxyState::WakeStarved(ObjectId object)
{
    for (StreamId id : objects[object].starved)
    {
        if (Stream* stream = FindStream(id))
        {
            stream->m_starved = false;
            Wake(*stream);
        }
    }
    objects[object].starved.clear();
}

void
ProxyState::Forfeit(ObjectId object, ByteRange range)
{
    for (ServedViewing* viewing : objects[object].viewings)
    {
        viewing->fetched.Remove(range.Intersect({0, viewing->range.begin}));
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

void
ProxyState::TraceSend(const Stream* stream, const ServedViewing& viewing, const Message& frame)
{
    sendTrace({viewing.object.id,
               frame.range,
               viewing.GetCause(),
               stream ? stream->id : 0,
               !stream                       ? StreamKind::PRIVATE
               : stream->merging.target != 0 ? StreamKind::PATCH
                                             : stream->kind,
               frame.source,
               frame.Has(Message::PAID)});
}

} // namespace ns3::streaming
