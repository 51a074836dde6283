// SPDX-License-Identifier: GPL-2.0-only

#include "audience.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingAudience");

Listener*
Audience::Find(Stream& stream, const Session& session)
{
    const auto found =
        std::find_if(stream.listeners.begin(),
                     stream.listeners.end(),
                     [&session](const Listener& listener) { return listener.session == &session; });
    return found == stream.listeners.end() ? nullptr : &*found;
}

Stream&
Audience::Start(Session& session, StreamKind kind, const RangeSet& bytes)
{
    const StreamId id = ++m_lastId;
    const MediaObject& object = m_state.catalog->Get(session.viewing.object);
    NS_LOG_LOGIC("Stream " << id << " sends " << bytes << " of object " << object.id);
    Stream& stream =
        m_state.streams
            .try_emplace(id, id, object, [this, id] { m_onAlarm(m_state.streams.at(id)); })
            .first->second;
    stream.kind = kind;
    stream.starter = session.viewing.id;
    stream.cause = session.GetCause();
    stream.start = session.range.begin;
    stream.sentUpTo = session.range.begin;
    stream.anchor = session.anchor;
    stream.lead = session.lead;
    stream.unhurried = session.unhurried;
    stream.heldAt = session.paused ? m_state.now : UNLIMITED;
    // What a stream catches up after a delay piles up in the client.
    stream.maxLag = session.lead + session.clientBuffer;
    m_state.objects[object.id].streams.push_back(&stream);
    Listen(session, stream, bytes);
    return stream;
}

void
Audience::Listen(Session& session, Stream& stream, const RangeSet& bytes)
{
    if (Listener* listener = Find(stream, session))
    {
        listener->wanted.Add(bytes);
    }
    else
    {
        stream.listeners.push_back({&session, bytes});
        session.streams.push_back(&stream);
    }
    if (!session.paused)
    {
        m_state.SetHeld(stream, false);
    }
    const double stored = std::max(0.0, session.anchor - stream.anchor);
    stream.maxLag =
        std::min(stream.maxLag, session.lead + std::max(0.0, session.clientBuffer - stored));
    stream.wanted.Add(bytes);
    stream.cutShort = false;
    m_state.Replan(stream);
    m_state.Touch(stream.object.id);
}

Stream&
Audience::SendLater(Session& session, const RangeSet& bytes)
{
    if (session.spare)
    {
        Listen(session, *session.spare, bytes);
    }
    else
    {
        session.spare = &Start(session, StreamKind::PRIVATE, bytes);
    }
    return *session.spare;
}

void
Audience::Drop(Session& session, ByteRange range)
{
    for (Stream* stream : std::vector(session.streams))
    {
        Drop(session, *stream, range);
    }
}

void
Audience::Drop(Session& session, Stream& stream, ByteRange range)
{
    if (Find(stream, session)->wanted.Remove(range) > 0)
    {
        Shrink(stream);
    }
}

void
Audience::Detach(Session& session, Stream& stream)
{
    Listener* listener = Find(stream, session);
    if (!listener || &stream == session.spare)
    {
        return;
    }
    NS_LOG_INFO("Session " << session.viewing.id << " leaves stream " << stream.id);
    const RangeSet bytes = listener->wanted;
    const uint64_t next = bytes.Front().begin;
    session.peer->Send(
        Message::Make(Message::ENDED,
                      session.transfer,
                      stream.id,
                      {listener->mode == Listener::UNICAST ? next : listener->invitedAt, next}));
    HandOver(session, stream, SendLater(session, bytes), bytes);
}

void
Audience::HandOver(Session& session, Stream& from, Stream& to, const RangeSet& bytes)
{
    Find(from, session)->wanted.Remove(bytes);
    RangeSet mine = bytes;
    for (const Listener& listener : from.listeners)
    {
        mine.Remove(listener.wanted);
    }
    const RangeSet moved = from.transit.Intersect(mine);
    from.transit.Remove(moved);
    to.transit.Add(moved);
    to.borrowed.Add(from.transit.Intersect(bytes));
    to.borrowed.Add(from.borrowed.Intersect(bytes));
    to.borrowed.Remove(to.transit);
    mine.Remove(to.asked);
    m_fetcher.HandOver(from, to, mine);
    Shrink(from);
    m_state.Account(to);
}

void
Audience::Leave(Session& session, Stream& stream)
{
    if (Listener* listener = Find(stream, session))
    {
        listener->wanted.Clear();
        Shrink(stream);
    }
}

void
Audience::RemoveServed(Stream& stream)
{
    const auto served =
        std::stable_partition(stream.listeners.begin(),
                              stream.listeners.end(),
                              [](const Listener& listener) { return !listener.wanted.IsEmpty(); });
    for (auto listener = served; listener != stream.listeners.end(); ++listener)
    {
        Session& session = *listener->session;
        Erase(session.streams, &stream);
        if (session.spare == &stream)
        {
            session.spare = nullptr;
        }
    }
    stream.listeners.erase(served, stream.listeners.end());
    // A turn that was asked of a departed listener's connection may never come.
    stream.awaitsTurn = false;
    stream.blockedSince = UNLIMITED;
    m_fetcher.Trim(stream);
    m_state.Wake(stream);
    m_state.Touch(stream.object.id);
}

void
Audience::Shrink(Stream& stream)
{
    const ObjectId object = stream.object.id;
    stream.wanted.Clear();
    for (const Listener& listener : stream.listeners)
    {
        stream.wanted.Add(listener.wanted);
    }
    stream.cutShort = stream.wanted.IsEmpty();
    RemoveServed(stream);
    RangeSet dropped = stream.transit;
    dropped.Remove(stream.wanted);
    stream.transit.Remove(dropped);
    stream.borrowed = stream.borrowed.Intersect(stream.wanted);
    stream.overdue = stream.overdue.Intersect(stream.wanted);
    const RangeSet& cached = m_state.store->GetCached(object);
    RangeSet wasted = dropped.Intersect(cached);
    dropped.Remove(wasted);
    for (ByteRange run : dropped)
    {
        m_fetcher.Offer(object, run, CachePolicy::Passage::LEAVING);
        m_state.objects[object].unsent.Add(cached.Intersect(run));
        wasted.Add(cached.GetGaps(run));
    }
    for (ByteRange run : wasted)
    {
        m_state.Waste(object, run, stream.cause);
        m_state.Forfeit(object, run);
    }
    m_state.Account(stream);
    m_state.ReplanFollowers(stream);
}

void
Audience::End(Stream& stream)
{
    NS_ASSERT(stream.listeners.empty() && stream.fetches.empty());
    const double now = m_state.now;
    if (stream.lingersUntil == UNLIMITED)
    {
        NS_LOG_LOGIC("Stream " << stream.id << " ends");
        const double playedOut = stream.anchor + stream.object.TimeAt(stream.sentUpTo);
        stream.lingersUntil =
            stream.cutShort || stream.history.IsEmpty()
                ? now
                : std::max(playedOut, m_state.IsIdeal() ? now : now + m_state.repairWindow);
        if (std::exchange(stream.isReader, false))
        {
            m_state.buffer->NotifyEnd({stream.id, stream.object.id, stream.start},
                                      stream.cutShort,
                                      now);
        }
    }
    if (stream.lingersUntil > now + INSTANT)
    {
        stream.alarm.Set(stream.lingersUntil);
        return;
    }
    m_state.transitBytes -= stream.accounted;
    Erase(m_state.objects[stream.object.id].streams, &stream);
    m_state.streams.erase(StreamId{stream.id});
}

} // namespace ns3::streaming
