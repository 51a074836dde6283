// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_LOG_H
#define STREAMING_CHUNK_LOG_H

#include "ns3/streaming-events.h"

#include <map>

namespace ns3::streaming
{

/// What adaptive players played, and all chunks of one viewing for the report.
struct ChunkLog
{
    /// Notes a chunk of a viewing that may be the one to show.
    void OnChunk(const ChunkEvent& chunk)
    {
        running[chunk.viewing].push_back(chunk);
    }

    void OnEnd(uint64_t viewing)
    {
        if (auto chunks = running.extract(viewing);
            chunks && chunks.mapped().size() > longest.size())
        {
            longest = std::move(chunks.mapped());
        }
    }

    /// @return the chunks of the viewing that has had most
    const std::vector<ChunkEvent>& GetLongest() const
    {
        const std::vector<ChunkEvent>* found = &longest;
        for (const auto& [viewing, chunks] : running)
        {
            found = chunks.size() > found->size() ? &chunks : found;
        }
        return *found;
    }

    std::map<double, double> secondsByRate;
    std::map<uint64_t, std::vector<ChunkEvent>> running;
    std::vector<ChunkEvent> longest; ///< of those that have ended
};

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_LOG_H
