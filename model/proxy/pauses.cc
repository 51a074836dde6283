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
    return std::any_of(stream.GetListeners().begin(),
                       stream.GetListeners().end(),
                       [](const Listener& listener) { return !listener.transfer->IsPaused(); });
}

} // namespace

void
Pauses::SetPaused(ServedViewing& viewing, bool paused)
{
    const ObjectId object = viewing.object.id;
    if (std::exchange(viewing.paused, paused) != paused)
    {
        m_state.objects[object].pausedViewings += paused ? 1 : -1;
        m_state.Touch(object);
    }
}

double
Pauses::GetRoom(const Transfer& transfer) const
{
    return transfer.clientBuffer + transfer.schedule.lead -
           transfer.viewing.object.GetTotalLength(transfer.viewing.sent);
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
    return stream.GetListeners().size() > 1 || GetBufferedEnd(stream) > stream.GetNext();
}

std::set<StreamId>
Pauses::FindBuffered(ObjectId object) const
{
    const auto hasRoom = [this](const Listener& listener) {
        return GetRoom(*listener.transfer) >= LEAST_ROOM;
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
                else if (std::any_of(stream.GetListeners().begin(),
                                     stream.GetListeners().end(),
                                     hasRoom))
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
    if (m_state.objects[object].pausedViewings == 0)
    {
        m_alarms.erase(object);
        return;
    }
    const double now = m_state.now;
    const std::set<StreamId> buffered = FindBuffered(object);
    double next = UNLIMITED;
    for (Stream* stream : std::vector(m_state.objects[object].streams))
    {
        if (stream->GetListeners().empty() ||
            stream->GetListeners().front().transfer->kind == Transfer::FETCH)
        {
            continue;
        }
        std::vector<Transfer*> full;
        double room = UNLIMITED;
        for (const Listener& listener : stream->GetListeners())
        {
            Transfer& transfer = *listener.transfer;
            const double left = transfer.IsPaused() ? GetRoom(transfer) : UNLIMITED;
            if (left < LEAST_ROOM)
            {
                full.push_back(&transfer);
            }
            else
            {
                const double hurry = std::max(stream->schedule.course.speed, 1.0);
                room = std::min(room, left / hurry / transfer.streams.size());
            }
        }
        bool runs = HasPlayingListener(*stream) || buffered.count(stream->id) > 0;
        // What a buffer holds for it may be gone by the time that it resumes.
        const uint64_t end = runs ? 0 : GetBufferedEnd(*stream);
        const double draining = stream->object.GetLength({stream->GetNext(), end});
        if (draining >= LEAST_ROOM && full.size() < stream->GetListeners().size())
        {
            runs = true;
            room = std::min(room, draining);
        }
        m_state.SetHeld(*stream, !runs);
        if (runs)
        {
            next = std::min(next, now + room);
            for (Transfer* transfer : full)
            {
                m_audience.Detach(*transfer, *stream);
            }
        }
    }
    const auto review = [this, object] { m_state.Handle([&] { m_state.Touch(object); }); };
    m_alarms.try_emplace(object, review).first->second.Set(next);
}

bool
Pauses::CanFollow(Stream& stream, const Transfer& transfer, double gap) const
{
    const RangeSet& wanted = stream.Find(transfer)->wanted;
    const uint64_t position = transfer.viewing.range.begin;
    if (stream.GetListeners().size() == 1 && gap < 0 &&
        GetBufferedEnd(stream) > std::max(position, stream.GetNext()))
    {
        return wanted.Back().end > position;
    }
    // Other listeners must store what it is hurried by, and a buffer would have to grow.
    const bool hasRoom =
        stream.GetListeners().size() > 1 && !stream.outlook.isReader &&
        std::all_of(stream.GetListeners().begin(),
                    stream.GetListeners().end(),
                    [&](const Listener& other) {
                        return other.transfer->schedule.timeZero - transfer.schedule.timeZero <=
                               other.transfer->clientBuffer;
                    });
    return wanted.Front().begin >= position &&
           gap >= -std::max(SAME_PLACE, hasRoom ? transfer.schedule.lead : 0);
}

void
Pauses::Regroup(Transfer& transfer)
{
    const MediaObject& object = transfer.viewing.object;
    const double position = m_state.now - transfer.schedule.timeZero;
    const auto getGap = [&](const Stream* stream) {
        return stream->GetPlaying(m_state.now) - position;
    };
    std::vector<Stream*> streams = transfer.streams;
    std::stable_sort(streams.begin(), streams.end(), [&getGap](const Stream* a, const Stream* b) {
        return getGap(a) < getGap(b);
    });
    std::vector<Stream*> kept;
    RangeSet open = transfer.viewing.sent.GetGaps(transfer.viewing.range);
    for (Stream* stream : streams)
    {
        const RangeSet& wanted = stream->Find(transfer)->wanted;
        const double gap = getGap(stream);
        const ByteRange beyond{object.ByteAt(position + gap + transfer.schedule.lead), NO_BYTE};
        const double storage = gap + object.GetTotalLength(transfer.viewing.sent.Intersect(beyond));
        RangeSet rest = open.Without(wanted);
        // Whatever is left over needs a channel too.
        const bool hasChannel = kept.size() + 1 + !rest.IsEmpty() <= transfer.intake.GetStreams();
        if (stream != transfer.fallback && IsShared(*stream) && CanFollow(*stream, transfer, gap) &&
            hasChannel && storage <= transfer.clientBuffer + transfer.schedule.lead / 2)
        {
            kept.push_back(stream);
            open = std::move(rest);
        }
    }
    transfer.fallback = nullptr;
    for (Stream* stream : streams)
    {
        if (std::count(kept.begin(), kept.end(), stream) > 0)
        {
            m_audience.Listen(transfer, *stream, {});
            stream->schedule.timeZero =
                std::min(stream->schedule.timeZero, transfer.schedule.timeZero);
            continue;
        }
        m_audience.Detach(transfer, *stream);
        // The buffer scheme must have seen it end before it is told of the new one.
        if (stream->GetListeners().empty())
        {
            m_audience.End(*stream);
        }
    }
    for (Stream* stream : kept)
    {
        m_audience.Drop(transfer, *stream, {0, transfer.viewing.range.begin});
    }
}

} // namespace ns3::streaming
