// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-chunk-queue.h"

#include "ns3/abort.h"

namespace ns3::streaming
{

void
ChunkQueue::PushBack(const MediaChunk& chunk)
{
    const auto [place, isNew] = m_places.try_emplace(chunk);
    if (isNew)
    {
        place->second = m_order.insert(m_order.end(), chunk);
        m_bytes += chunk.range.GetSize();
    }
    else
    {
        m_order.splice(m_order.end(), m_order, place->second);
    }
}

MediaChunk
ChunkQueue::PopFront()
{
    const MediaChunk chunk = GetFront();
    Remove(chunk);
    return chunk;
}

bool
ChunkQueue::Remove(const MediaChunk& chunk)
{
    const auto place = m_places.extract(chunk);
    if (place)
    {
        m_bytes -= chunk.range.GetSize();
        m_order.erase(place.mapped());
    }
    return !place.empty();
}

const MediaChunk&
ChunkQueue::GetFront() const
{
    NS_ABORT_MSG_IF(m_order.empty(), "An empty queue of chunks has no front");
    return m_order.front();
}

} // namespace ns3::streaming
