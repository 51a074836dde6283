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

/// @return the seconds of media that a paused client can still take
double
GetRoom(const Transfer& transfer)
{
    return transfer.limits.GetStorage() + transfer.GetSchedule().lead -
           transfer.viewing.object.GetTotalLength(transfer.GetStored());
}

} // namespace

bool
Pauses::IsShared(const Stream& stream) const
{
    for (const MemoryBuffer* buffer : memory.GetReadBy(stream.id))
    {
        const auto isWithin = [&](StreamId reader) {
            return streams[reader].IsWithin(*buffer, agenda.Now());
        };
        if (isWithin(stream.id) &&
            std::count_if(buffer->readers.begin(), buffer->readers.end(), isWithin) > 1)
        {
            return true;
        }
    }
    return stream.GetListeners().size() > 1 || inventory.GetBufferedEnd(stream) > stream.GetNext();
}

std::set<StreamId>
Pauses::FindBuffered(ObjectId object) const
{
    const auto hasRoom = [](const Listener& listener) {
        return GetRoom(*listener.transfer) >= LEAST_ROOM;
    };
    // A buffer moves on if one of its readers does, and they may read other buffers in turn.
    std::set<StreamId> running;
    for (bool grown = true; std::exchange(grown, false);)
    {
        for (BufferId id : memory.GetBuffers(object))
        {
            const MemoryBuffer& buffer = memory.Get(id);
            std::vector<StreamId> idle;
            bool moves = false;
            for (StreamId reader : buffer.readers)
            {
                const Stream& stream = streams[reader];
                const std::vector<Listener>& listeners = stream.GetListeners();
                const bool within = stream.IsWithin(buffer, agenda.Now());
                const bool runs = HasPlayingListener(stream) || running.count(reader) > 0;
                moves = moves || (within && runs);
                if (within && !runs && std::any_of(listeners.begin(), listeners.end(), hasRoom))
                {
                    idle.push_back(reader);
                }
            }
            if (moves && !idle.empty())
            {
                running.insert(idle.begin(), idle.end());
                grown = true;
            }
        }
    }
    return running;
}

void
Pauses::Review(ObjectId object)
{
    if (!viewings.AnyPaused(object))
    {
        m_alarms.erase(object);
        return;
    }
    const std::set<StreamId> buffered = FindBuffered(object);
    double next = UNLIMITED;
    for (Stream* stream : std::vector(streams.Of(object)))
    {
        if (stream->GetListeners().empty() || stream->handler.HoldsItsStreams())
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
                const double hurry = std::max(stream->clock.GetSpeed(), 1.0);
                room = std::min(room, left / hurry / transfer.GetStreams().size());
            }
        }
        bool runs = HasPlayingListener(*stream) || buffered.count(stream->id) > 0;
        // What a buffer holds for it may be gone by the time that it resumes.
        const uint64_t end = runs ? 0 : inventory.GetBufferedEnd(*stream);
        const double draining = stream->object.GetLength({stream->GetNext(), end});
        if (draining >= LEAST_ROOM && full.size() < stream->GetListeners().size())
        {
            runs = true;
            room = std::min(room, draining);
        }
        audience.SetHeld(*stream, !runs);
        if (runs)
        {
            next = std::min(next, agenda.Now() + room);
            for (Transfer* transfer : full)
            {
                audience.Detach(*transfer, *stream);
            }
        }
    }
    m_alarms.try_emplace(object, agenda.MakeReminder(object)).first->second.Set(next);
}

bool
Pauses::CanFollow(const Stream& stream, const Transfer& transfer, uint64_t from, double gap) const
{
    const RangeSet& wanted = stream.Find(transfer)->wanted;
    const std::vector<Listener>& listeners = stream.GetListeners();
    if (listeners.size() == 1 && gap < 0 &&
        inventory.GetBufferedEnd(stream) > std::max(from, stream.GetNext()))
    {
        return wanted.Back().end > from;
    }
    // Other listeners must store what it is hurried by, and a buffer would have to grow.
    const SendSchedule& own = transfer.GetSchedule();
    const auto hasRoom = [&own](const Listener& other) {
        return other.transfer->GetSchedule().timeZero - own.timeZero <=
               other.transfer->limits.GetStorage();
    };
    const bool canHurry = listeners.size() > 1 && !stream.IsReader() &&
                          std::all_of(listeners.begin(), listeners.end(), hasRoom);
    return wanted.Front().begin >= from && gap >= -std::max(SAME_PLACE, canHurry ? own.lead : 0);
}

void
Pauses::Regroup(Transfer& transfer, uint64_t from)
{
    const MediaObject& object = transfer.viewing.object;
    const RangeSet sent = transfer.GetStored();
    const SendSchedule& schedule = transfer.GetSchedule();
    const double position = agenda.Now() - schedule.timeZero;
    const auto getGap = [&](const Stream* stream) {
        return stream->GetPlaying(agenda.Now()) - position;
    };
    std::vector<Stream*> heard = transfer.GetStreams();
    std::stable_sort(heard.begin(), heard.end(), [&getGap](const Stream* a, const Stream* b) {
        return getGap(a) < getGap(b);
    });
    const Stream* fallback = Audience::TakeFallback(transfer);
    std::vector<Stream*> kept;
    RangeSet open =
        sent.GetGaps({from, transfer.viewing.GetRange().end}).Without(transfer.elsewhere);
    for (Stream* stream : heard)
    {
        const double gap = getGap(stream);
        const ByteRange beyond{object.ByteAt(position + gap + schedule.lead), NO_BYTE};
        const double storage = gap + object.GetTotalLength(sent.Intersect(beyond));
        RangeSet rest = open.Without(stream->Find(transfer)->wanted);
        // Whatever is left over needs a channel too.
        const bool hasChannel = kept.size() + 1 + !rest.IsEmpty() <= transfer.limits.GetStreams();
        if (stream != fallback && IsShared(*stream) && CanFollow(*stream, transfer, from, gap) &&
            hasChannel && storage <= transfer.limits.GetStorage() + schedule.lead / 2)
        {
            kept.push_back(stream);
            open = std::move(rest);
        }
    }
    for (Stream* stream : heard)
    {
        if (std::count(kept.begin(), kept.end(), stream) > 0)
        {
            audience.Listen(transfer, *stream, {});
            stream->clock.HurryFor(schedule);
            continue;
        }
        audience.Detach(transfer, *stream);
        // The buffer scheme must have seen it end before it is told of the new one.
        if (stream->GetListeners().empty())
        {
            audience.End(*stream);
        }
    }
    for (Stream* stream : kept)
    {
        audience.Drop(transfer, *stream, {0, from});
    }
}

} // namespace ns3::streaming
