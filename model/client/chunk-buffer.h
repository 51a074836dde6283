// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_BUFFER_H
#define STREAMING_CHUNK_BUFFER_H

#include "reception.h"

#include "ns3/streaming-adaptation-policy.h"
#include "ns3/streaming-ladder.h"

#include <deque>
#include <functional>

namespace ns3::streaming
{

/**
 * The chunks that an adaptive player holds, in order of play, and the one on its way. It keeps the
 * viewing's record of what has played. Positions are media time.
 */
class ChunkBuffer
{
  public:
    /// @param onPlayed gets each chunk of which anything has played, when play leaves it
    ChunkBuffer(const Title& title,
                double stallWeight,
                ViewingRecord& record,
                std::function<void(const ChunkEvent&)> onPlayed)
        : m_title(title),
          m_stallWeight(stallWeight),
          m_record(record),
          m_onPlayed(std::move(onPlayed))
    {
    }

    /// Awaits the next chunk in an encoding. @return its bytes
    ByteRange Await(const MediaObject& encoding, double now);
    /// Takes in some of the awaited chunk. @return whether it is whole, and is to be admitted
    bool Add(const Message& frame, double now);
    /**
     * Lets the whole chunk count as held.
     * @param lateBefore the position that would be playing, had there been no stall
     */
    ChunkEvent Admit(double lateBefore, double now);
    /// @return how far the awaited chunk has come
    ChunkProgress GetProgress(double now) const;
    /// Gives up the awaited chunk. @return what had come of it
    ChunkEvent Drop(double now);
    /// Plays up to a position, or as far as there are whole chunks.
    void PlayTo(double position);
    /// @return whether a position lies in a chunk that it holds, or in the next
    bool Reaches(double position) const;
    /// Moves to a position. Unless it reaches that, it drops its chunks, and must await none.
    void Seek(double position);
    /// The viewing is over, perhaps within a chunk.
    void Finish();

    /// @return the sum of the scores, given all the seconds of stall
    double GetScore(double stallSeconds) const
    {
        return m_gains / 1e6 - m_stallWeight * stallSeconds;
    }

    bool IsAwaiting() const
    {
        return m_isAwaiting;
    }

    /// @return the first chunk that it lacks
    uint32_t GetNextChunk() const
    {
        return m_next;
    }

    double GetPosition() const
    {
        return m_position;
    }

    /// @return how far it could play
    double GetPlayable() const
    {
        return std::max(m_position, m_title.GetChunkStart(m_next));
    }

    /// @return where the chunk that is playing ends; UNLIMITED if it holds none
    double GetChunkEnd() const
    {
        return m_held.empty() ? UNLIMITED : m_title.GetChunkStart(m_held.front().event.chunk + 1);
    }

  private:
    struct Held
    {
        /// @return the place in the reception of the byte that plays at `position`
        uint64_t Locate(double position) const
        {
            return base + std::clamp(encoding->ByteAt(position), range.begin, range.end) -
                   range.begin;
        }

        ChunkEvent event;
        const MediaObject* encoding;
        ByteRange range;
        uint64_t base; ///< the reception sees the chunks laid end to end
        uint64_t received{0};
        uint64_t firstBytes{0}; ///< that came at the first instant
        double lastArrival{0};
        uint64_t lateBefore{0}; ///< a place in the reception
    };

    /// Play enters a chunk.
    void Score(const ChunkEvent& chunk);
    void DropFront();

    const Title& m_title;
    const double m_stallWeight;
    ViewingRecord& m_record;
    const std::function<void(const ChunkEvent&)> m_onPlayed;
    Reception m_reception{m_record};
    std::deque<Held> m_held;
    Held m_awaited{};
    bool m_isAwaiting{false};
    uint32_t m_next{0};
    uint64_t m_nextBase{0};
    double m_position{0};
    double m_lastRate{0}; ///< of the chunk that began to play last
    double m_gains{0};    ///< rates less changes of rate, in bit/s
};

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_BUFFER_H
