// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TUNER_H
#define STREAMING_TUNER_H

#include "ns3/streaming-events.h"

#include <unordered_map>

namespace ns3::streaming
{

/// Counts the streams that a viewing hears at once, and keeps them within a limit.
class Tuner
{
  public:
    struct Verdict
    {
        bool accepted{true};
        StreamId lost{0};   ///< the stream that has no channel now, this one or another
        bool isNews{false}; ///< whether that stream loses its channel for the first time
    };

    /// @param limit 0 for none
    explicit Tuner(uint32_t limit)
        : m_limit(limit)
    {
    }

    /// Hears `range` of a stream. At the limit, the stream furthest from play gives way.
    Verdict Hear(StreamId stream, ByteRange range, bool last);
    /// The stream sends nothing more before `end`, whatever stragglers say.
    void Finish(StreamId stream, uint64_t end);

    /// @return whether the latest that was heard of the stream ended at `byte`
    bool IsNext(StreamId stream, uint64_t byte)
    {
        return stream != 0 && Get(stream).next == byte;
    }

    void Reset()
    {
        m_streams.clear();
        m_places.clear();
        m_active = 0;
    }

    uint32_t GetPeak() const
    {
        return m_peak;
    }

  private:
    struct State
    {
        StreamId id;
        uint64_t position{0};
        uint64_t next{NO_BYTE};
        uint64_t began{NO_BYTE}; ///< where it was last tuned in
        uint64_t finishedAt{0};
        bool active{false};
        bool declined{false};
    };

    State& Get(StreamId stream);
    /// Frees the channels of streams that have got to where another began, if word of it was lost.
    void FinishRelieved();

    uint32_t m_limit;
    uint32_t m_active{0};
    uint32_t m_peak{0};
    std::vector<State> m_streams;
    std::unordered_map<StreamId, std::size_t> m_places;
};

} // namespace ns3::streaming

#endif // STREAMING_TUNER_H
