// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_LOG_H
#define STREAMING_CHUNK_LOG_H

#include "ns3/streaming-events.h"

#include <map>

namespace ns3::streaming
{

/// The chunks that adaptive players have asked for.
class ChunkLog
{
  public:
    struct Entry
    {
        ChunkEvent chunk;
        bool isWhole;
    };

    void Add(const Entry& entry)
    {
        m_viewings[entry.chunk.viewing].push_back(entry);
    }

    void OnPlayed(const ChunkEvent& chunk);

    /// @return the entries by viewing, in the order of their requests
    const std::map<uint64_t, std::vector<Entry>>& GetViewings() const
    {
        return m_viewings;
    }

    /// @return the whole chunks of the title's viewing that has had most, and of those the most
    /// switches
    std::vector<ChunkEvent> GetLongest(const Title& title) const;
    /// Writes chunks.csv.
    void Write(std::ostream& out) const;

  private:
    std::map<uint64_t, std::vector<Entry>> m_viewings;
};

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_LOG_H
