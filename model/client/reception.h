// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RECEPTION_H
#define STREAMING_RECEPTION_H

#include "ns3/streaming-events.h"

namespace ns3::streaming
{

/// What a viewing has received and not yet played, and where each byte came from.
class Reception
{
  public:
    /// Played bytes are tallied in `record`.
    explicit Reception(ViewingRecord& record)
        : m_record(record)
    {
    }

    /// Moves to `byte`, and keeps what is ahead of it.
    void Seek(uint64_t byte);
    /// Stores the new bytes of a frame; those before `lateBefore` are late. @return how many were
    /// new
    uint64_t Add(const Message& frame, uint64_t lateBefore);
    void DropFrom(uint64_t byte);
    /// Plays up to `byte`, or as far as there is media.
    void PlayTo(uint64_t byte);
    /// Plays what it stores of `range`, and keeps the bytes before it too.
    void Play(ByteRange range);
    /// Drops the furthest bytes until `capacity` remain. @return them
    RangeSet Limit(uint64_t capacity);
    /// Records the present storage if it is a peak.
    void NotePeak();
    /// @return the bytes of `ranges` that are still needed
    RangeSet GetLacking(RangeSet ranges) const;

    uint64_t GetPosition() const
    {
        return m_position;
    }

    /// @return how far it could play without a gap
    uint64_t GetPlayable() const
    {
        return m_stored.NextAbsent(m_position);
    }

  private:
    struct Run
    {
        ByteRange range;
        uint64_t ViewingRecord::*column;
        bool foreign;
        bool late;
    };

    void Insert(const Run& run);
    void Tally(const Run& run, uint64_t played);

    ViewingRecord& m_record;
    uint64_t m_position{0};
    RangeSet m_stored;
    std::vector<Run> m_runs; ///< the stored bytes, in order
};

} // namespace ns3::streaming

#endif // STREAMING_RECEPTION_H
