// SPDX-License-Identifier: GPL-2.0-only

#include "pauses.h"

namespace ns3::streaming
{

namespace
{

constexpr double LEAST_ROOM = 0.05; ///< seconds; a client with less is full
/// Seconds by which a stream is hurried for a viewing that resumes ahead of it. A client that has
/// waited for a stream plays as soon as it holds its startup length, a little before its schedule.
constexpr double SAME_PLACE = 0.5;

bool
HasPlayingListener(const Stream& stream)
{
    return std::any_of(stream.listeners.begin(),
                       stream.listeners.end(),
                       [](const Listener& listener) { return !listener.session->paused; });
}

double
GetLength(const MediaObject& object, const RangeSet& bytes)
{
    double length = 0;
    for (ByteRange run : bytes)
    {
        length += object.GetLength(run);
    }
    return length;
}

} // namespace

void
Pauses::SetPaused(Session& session, bool paused)
{
    const ObjectId object = session.viewing.object;
    if (std::exchange(session.paused, paused) != paused)
    {
        m_state.objects[object].pausedSessions += paused ? 1 : -1;
        m_state.Touch(object);
    }
}

double
Pauses::GetRoom(const Session& session) const
{
    return session.clientBuffer + session.lead -
           GetLength(m_state.catalog->Get(session.viewing.object), session.sent);
}

uint64_t
Pauses::GetBufferedEnd(const Stream& stream) const
{
    uint64_t end = stream.GetNext();
    for (BufferId id : m_state.memory->GetBuffers(stream.object.id))
    {
        const MemoryBuffer& buffer = m_state.memory->Get(id);
        if (buffer.HasReader(stream.id))
        {
            end = std::max(end, buffer.content.NextAbsent(stream.GetNext()));
        }
    }
    return end;
}

bool
Pauses::IsShared(const Stream& stream) const
{
    for (BufferId id : m_state.memory->GetBuffers(stream.object.id))
    {
        const MemoryBuffer& buffer = m_state.memory->Get(id);
        const auto isWithin = [&](StreamId reader) {
            return m_state.streams.at(reader).IsWithin(buffer, m_state.now);
        };
        if (buffer.HasReader(stream.id) && isWithin(stream.id) &&
            std::count_if(buffer.readers.begin(), buffer.readers.end(), isWithin) > 1)
        {
            return true;
        }
    }
    return stream.listeners.size() > 1 || GetBufferedEnd(stream) > stream.GetNext();
}

std::set<StreamId>
Pauses::FindBuffered(ObjectId object) const
{
    const auto hasRoom = [this](const Listener& listener) {
        return GetRoom(*listener.session) >= LEAST_ROOM;
    };
    // A buffer moves on if one of its readers does, and they may read other buffers in turn.
    std::set<StreamId> running;
    for (bool grown = true; std::exchange(grown, false);)
    {
        for (BufferId id : m_state.memory->GetBuffers(object))
        {
            const MemoryBuffer& buffer = m_state.memory->Get(id);
            std::vector<const Stream*> idle;
            bool moves = false;
            for (StreamId reader : buffer.readers)
            {
                const Stream& stream = m_state.streams.at(reader);
                if (!stream.IsWithin(buffer, m_state.now))
                {
                    continue;
                }
                if (HasPlayingListener(stream) || running.count(reader) > 0)
                {
                    moves = true;
                }
                else if (std::any_of(stream.listeners.begin(), stream.listeners.end(), hasRoom))
                {
                    idle.push_back(&stream);
                }
            }
            for (auto stream = idle.begin(); moves && stream != idle.end(); ++stream)
            {
                running.insert((*stream)->id);
                grown = true;
            }
        }
    }
    return running;
}

void
Pauses::Review(ObjectId object)
{
    if (m_state.objects[object].pausedSessions == 0)
    {
        m_alarms.erase(object);
        return;
    }
    const double now = m_state.now;
    const std::set<StreamId> buffered = FindBuffered(object);
    double next = UNLIMITED;
    for (Stream* stream : std::vector(m_state.objects[object].streams))
    {
        if (stream->listeners.empty() || !stream->listeners.front().session->isViewer)
        {
            continue;
        }
        std::vector<Session*> full;
        double room = UNLIMITED;
        for (const Listener& listener : stream->listeners)
        {
            Session& session = *listener.session;
            const double left = session.paused ? GetRoom(session) : UNLIMITED;
            if (left < LEAST_ROOM)
            {
                full.push_back(&session);
            }
            else
            {
                room = std::min(room, left / session.streams.size());
            }
        }
        bool runs = HasPlayingListener(*stream) || buffered.count(stream->id) > 0;
        // What a buffer holds for it may be gone by the time that it resumes.
        const uint64_t end = runs ? 0 : GetBufferedEnd(*stream);
        const double draining = stream->object.GetLength({stream->GetNext(), end});
        if (draining >= LEAST_ROOM && full.size() < stream->listeners.size())
        {
            runs = true;
            room = std::min(room, draining);
        }
        m_state.SetHeld(*stream, !runs);
        if (runs)
        {
            next = std::min(next, now + room);
            for (Session* session : full)
            {
                m_audience.Detach(*session, *stream);
            }
        }
    }
    m_alarms.try_emplace(object, [this, object] { m_onAlarm(object); }).first->second.Set(next);
}

bool
Pauses::CanFollow(Stream& stream, const Session& session, double gap) const
{
    const RangeSet& wanted = Audience::Find(stream, session)->wanted;
    const uint64_t position = session.range.begin;
    if (stream.listeners.size() == 1 && gap < 0 &&
        GetBufferedEnd(stream) > std::max(position, stream.GetNext()))
    {
        return wanted.Back().end > position;
    }
    // Other listeners must store what it is hurried by, and a buffer would have to grow.
    const bool hasRoom =
        stream.listeners.size() > 1 && !stream.isReader &&
        std::all_of(stream.listeners.begin(), stream.listeners.end(), [&](const Listener& other) {
            return other.session->anchor - session.anchor <= other.session->clientBuffer;
        });
    return wanted.Front().begin >= position &&
           gap >= -std::max(SAME_PLACE, hasRoom ? session.lead : 0);
}

void
Pauses::Regroup(Session& session, uint32_t channels)
{
    const MediaObject& object = m_state.catalog->Get(session.viewing.object);
    const double position = m_state.now - session.anchor;
    const auto getGap = [&](const Stream* stream) {
        return stream->GetPlaying(m_state.now) - position;
    };
    std::vector<Stream*> streams = session.streams;
    std::stable_sort(streams.begin(), streams.end(), [&getGap](const Stream* a, const Stream* b) {
        return getGap(a) < getGap(b);
    });
    std::vector<Stream*> kept;
    RangeSet open = session.sent.GetGaps(session.range);
    for (Stream* stream : streams)
    {
        const RangeSet& wanted = Audience::Find(*stream, session)->wanted;
        const double gap = getGap(stream);
        const ByteRange beyond{object.ByteAt(position + gap + session.lead), NO_BYTE};
        const double storage = gap + GetLength(object, session.sent.Intersect(beyond));
        RangeSet rest = open;
        rest.Remove(wanted);
        // Whatever is left over needs a channel too.
        const bool hasChannel = channels == 0 || kept.size() + 1 + !rest.IsEmpty() <= channels;
        if (stream != session.spare && IsShared(*stream) && CanFollow(*stream, session, gap) &&
            hasChannel && storage <= session.clientBuffer + session.lead / 2)
        {
            kept.push_back(stream);
            open = std::move(rest);
        }
    }
    session.spare = nullptr;
    for (Stream* stream : streams)
    {
        if (std::count(kept.begin(), kept.end(), stream) > 0)
        {
            m_audience.Listen(session, *stream, {});
            stream->anchor = std::min(stream->anchor, session.anchor);
            continue;
        }
        m_audience.Detach(session, *stream);
        // The buffer scheme must have seen it end before it is told of the new one.
        if (stream->listeners.empty())
        {
            m_audience.End(*stream);
        }
    }
    for (Stream* stream : kept)
    {
        m_audience.Drop(session, *stream, {0, session.range.begin});
    }
}

} // namespace ns3::streaming
