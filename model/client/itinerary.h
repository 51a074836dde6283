// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ITINERARY_H
#define STREAMING_ITINERARY_H

#include "../common/alarm.h"

#include "ns3/streaming-events.h"
#include "ns3/streaming-workload.h"

namespace ns3::streaming
{

/// A viewing's way through its pieces, and its record so far.
class Itinerary
{
  public:
    Itinerary(const Workload& workload, uint64_t index, uint32_t host)
        : m_pieces(workload.viewings.at(index).pieces)
    {
        record.index = index;
        record.time = GetNow();
        record.object = workload.viewings[index].object;
        record.host = host;
    }

    const Piece& TakePiece()
    {
        return m_pieces.at(m_next++);
    }

    /// @return the seconds before the next piece, if there is one
    std::optional<double> GetNextPause() const
    {
        return m_next < m_pieces.size() ? std::optional(m_pieces[m_next].pause) : std::nullopt;
    }

    ViewingRecord record;

  private:
    const std::vector<Piece>& m_pieces;
    std::size_t m_next{0};
};

} // namespace ns3::streaming

#endif // STREAMING_ITINERARY_H
