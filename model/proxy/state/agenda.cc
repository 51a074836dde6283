// SPDX-License-Identifier: GPL-2.0-only

#include "agenda.h"

namespace ns3::streaming
{

Agenda::Agenda(StreamTable& streams, std::function<void()> finish)
    : m_streams(streams),
      m_objects(streams.CountObjects()),
      m_finish(std::move(finish))
{
}

void
Agenda::Wake(Stream& stream)
{
    if (!std::exchange(stream.m_woken, true))
    {
        m_woken.push_back(stream.id);
    }
}

void
Agenda::Replan(Stream& stream)
{
    stream.fetches.PlanBy(-UNLIMITED);
    Wake(stream);
}

Stream*
Agenda::TakeWoken()
{
    for (; !m_woken.empty(); m_woken.pop_front())
    {
        if (Stream* stream = m_streams.Find(m_woken.front()))
        {
            m_woken.pop_front();
            stream->m_woken = false;
            return stream;
        }
    }
    return nullptr;
}

void
Agenda::AwaitBytes(Stream& stream)
{
    if (std::exchange(stream.m_awaited, stream.GetNext()) != stream.GetNext())
    {
        m_objects[stream.object.id].awaiting.emplace_back(stream.GetNext(), stream.id);
    }
}

void
Agenda::WakeAwaiting(ObjectId object, ByteRange range)
{
    const auto wake = [&](const std::pair<uint64_t, StreamId>& entry) {
        if (Stream* stream = range.Contains(entry.first) ? m_streams.Find(entry.second) : nullptr)
        {
            stream->m_awaited = NO_BYTE;
            Wake(*stream);
        }
        return range.Contains(entry.first);
    };
    auto& awaiting = m_objects[object].awaiting;
    awaiting.erase(std::remove_if(awaiting.begin(), awaiting.end(), wake), awaiting.end());
}

void
Agenda::RequestReview(ObjectId object)
{
    ++m_objects[object].changes;
    if (!std::exchange(m_objects[object].needsReview, true))
    {
        m_reviews.push_back(object);
    }
}

uint64_t
Agenda::CountChanges(ObjectId object) const
{
    return m_objects[object].changes;
}

std::function<void()>
Agenda::MakeReminder(ObjectId object)
{
    return [this, object] { Handle([&] { RequestReview(object); }); };
}

std::optional<ObjectId>
Agenda::TakeReview()
{
    if (m_reviews.empty())
    {
        return std::nullopt;
    }
    const ObjectId object = m_reviews.back();
    m_reviews.pop_back();
    m_objects[object].needsReview = false;
    return object;
}

} // namespace ns3::streaming
