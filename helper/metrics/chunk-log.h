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
    /// @return a viewing's numbers of chunks and of switches
    static std::pair<std::size_t, std::size_t> GetInterest(const std::vector<ChunkEvent>& chunks)
    {
        std::size_t switches = 0;
        for (std::size_t i = 1; i < chunks.size(); ++i)
        {
            switches += chunks[i].encoding != chunks[i - 1].encoding;
        }
        return {chunks.size(), switches};
    }

    /// Notes a chunk of a viewing that may be the one to show.
    void OnChunk(const ChunkEvent& chunk)
    {
        running[chunk.viewing].push_back(chunk);
    }

    void OnEnd(uint64_t viewing)
    {
        if (auto chunks = running.extract(viewing);
            chunks && GetInterest(chunks.mapped()) > GetInterest(longest))
        {
            longest = std::move(chunks.mapped());
        }
    }

    /// @return the chunks of the viewing that has had most, and of those the most switches
    const std::vector<ChunkEvent>& GetLongest() const
    {
        const std::vector<ChunkEvent>* found = &longest;
        for (const auto& [viewing, chunks] : running)
        {
            found = GetInterest(chunks) > GetInterest(*found) ? &chunks : found;
        }
        return *found;
    }

    std::map<double, double> secondsByRate;
    std::map<uint64_t, std::vector<ChunkEvent>> running;
    std::vector<ChunkEvent> longest; ///< of those that have ended
};

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_LOG_H
