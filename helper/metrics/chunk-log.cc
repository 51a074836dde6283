// SPDX-License-Identifier: GPL-2.0-only

#include "chunk-log.h"

#include "ns3/streaming-ladder.h"
#include "ns3/streaming-units.h"

#include <ostream>

namespace ns3::streaming
{

void
ChunkLog::OnPlayed(const ChunkEvent& chunk)
{
    std::vector<Entry>& entries = m_viewings[chunk.viewing];
    const auto found = std::find_if(entries.rbegin(), entries.rend(), [&chunk](const Entry& entry) {
        return entry.isWhole && entry.chunk.chunk == chunk.chunk;
    });
    if (found != entries.rend())
    {
        found->chunk.played = chunk.played;
    }
}

std::vector<ChunkEvent>
ChunkLog::GetLongest(const Title& title) const
{
    std::vector<ChunkEvent> longest;
    std::size_t mostSwitches = 0;
    for (const auto& [viewing, entries] : m_viewings)
    {
        std::vector<ChunkEvent> chunks;
        std::size_t switches = 0;
        for (const auto& [chunk, isWhole] : entries)
        {
            if (isWhole && chunk.object == title.lowest + chunk.encoding)
            {
                switches += !chunks.empty() && chunks.back().encoding != chunk.encoding;
                chunks.push_back(chunk);
            }
        }
        if (std::pair(chunks.size(), switches) > std::pair(longest.size(), mostSwitches))
        {
            longest = std::move(chunks);
            mostSwitches = switches;
        }
    }
    return longest;
}

void
ChunkLog::Write(std::ostream& out) const
{
    out << "viewing,chunk,bitrate_bps,bytes,requested,arrived,buffer_s,stall_s,hit_bytes,abandoned,"
           "played_s\n";
    for (const auto& [viewing, entries] : m_viewings)
    {
        for (const auto& [c, isWhole] : entries)
        {
            out << viewing << ',' << c.chunk << ',' << FormatNumber(c.rate) << ',' << c.bytes << ','
                << FormatNumber(c.requested) << ','
                << (isWhole || c.abandoned ? FormatNumber(c.arrived) : "") << ','
                << FormatNumber(c.buffer) << ',' << FormatNumber(c.stall) << ',' << c.cacheBytes
                << ',' << c.abandoned << ',' << FormatNumber(c.played) << '\n';
        }
    }
}

} // namespace ns3::streaming
