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
    if (!std::exchange(stream.m_awaitsBytes, true))
    {
        m_objects[stream.object.id].awaiting.push_back(stream.id);
    }
}

void
Agenda::OnBytesStored(ObjectId object)
{
    for (StreamId id : m_objects[object].awaiting)
    {
        if (Stream* stream = m_streams.Find(id))
        {
            stream->m_awaitsBytes = false;
            Wake(*stream);
        }
    }
    m_objects[object].awaiting.clear();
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
