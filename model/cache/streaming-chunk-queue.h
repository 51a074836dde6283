// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_QUEUE_H
#define STREAMING_CHUNK_QUEUE_H

#include "ns3/streaming-media-object.h"

#include <list>
#include <unordered_map>

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// A few seconds of an object, which a ChunkCache holds or drops as one.
struct MediaChunk
{
    /// For unordered containers.
    struct Hash
    {
        std::size_t operator()(const MediaChunk& chunk) const
        {
            return chunk.range.begin + (uint64_t{chunk.object} << 40);
        }
    };

    bool operator==(const MediaChunk& other) const
    {
        return object == other.object && range == other.range;
    }

    ObjectId object{0};
    ByteRange range;
};

/// Chunks in an order, each at most once. No operation takes longer as the queue grows.
class ChunkQueue
{
  public:
    ChunkQueue() = default;
    ChunkQueue(const ChunkQueue&) = delete;
    ChunkQueue& operator=(const ChunkQueue&) = delete;

    /// Adds a chunk at the back, or moves it there if it is in the queue.
    void PushBack(const MediaChunk& chunk);
    /// @return the front chunk, which leaves the queue
    MediaChunk PopFront();
    /// @return whether it was in the queue
    bool Remove(const MediaChunk& chunk);
    /// @return the chunk that has waited longest; the queue must not be empty
    const MediaChunk& GetFront() const;

    bool Contains(const MediaChunk& chunk) const
    {
        return m_places.count(chunk) > 0;
    }

    std::size_t GetCount() const
    {
        return m_order.size();
    }

    uint64_t GetBytes() const
    {
        return m_bytes;
    }

  private:
    std::list<MediaChunk> m_order;
    std::unordered_map<MediaChunk, std::list<MediaChunk>::iterator, MediaChunk::Hash> m_places;
    uint64_t m_bytes{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_QUEUE_H
