// SPDX-License-Identifier: GPL-2.0-only

#include "reception.h"

#include <utility>

namespace ns3::streaming
{

void
Reception::Seek(uint64_t byte)
{
    m_position = byte;
    m_stored.Remove({0, byte});
    m_runs.erase(m_runs.begin(),
                 std::partition_point(m_runs.begin(), m_runs.end(), [byte](const Run& run) {
                     return run.range.end <= byte;
                 }));
    for (Run& run : m_runs)
    {
        run.range.begin = std::max(run.range.begin, byte);
        run.late = false;
    }
}

void
Reception::DropFrom(uint64_t byte)
{
    m_stored.Remove({byte, NO_BYTE});
    while (!m_runs.empty() && m_runs.back().range.begin >= byte)
    {
        m_runs.pop_back();
    }
    if (!m_runs.empty())
    {
        m_runs.back().range.end = std::min(m_runs.back().range.end, byte);
    }
}

void
Reception::Insert(const Run& run)
{
    if (run.range.IsEmpty())
    {
        return;
    }
    const auto next = std::partition_point(m_runs.begin(), m_runs.end(), [&run](const Run& other) {
        return other.range.begin < run.range.begin;
    });
    if (next != m_runs.begin())
    {
        Run& before = *(next - 1);
        if (before.range.end == run.range.begin && before.column == run.column &&
            before.foreign == run.foreign && before.late == run.late)
        {
            before.range.end = run.range.end;
            return;
        }
    }
    m_runs.insert(next, run);
}

uint64_t
Reception::Add(const Message& frame, uint64_t lateBefore)
{
    const auto column = frame.Has(Message::PAID)         ? &ViewingRecord::originBytes
                        : frame.source == Source::CACHE  ? &ViewingRecord::cacheBytes
                        : frame.source == Source::BUFFER ? &ViewingRecord::bufferBytes
                                                         : &ViewingRecord::sharedBytes;
    const bool foreign = frame.Has(Message::FOREIGN);
    const ByteRange range = frame.range.Intersect({m_position, NO_BYTE});
    m_stored.Partition(range, [&](ByteRange part, bool known) {
        if (!known)
        {
            Insert({part.Intersect({0, lateBefore}), column, foreign, true});
            Insert({part.Intersect({lateBefore, NO_BYTE}), column, foreign, false});
            m_record.foreignBytes += foreign ? part.GetSize() : 0;
        }
    });
    return m_stored.Add(range);
}

void
Reception::Tally(const Run& run, uint64_t played)
{
    m_record.viewedBytes += played;
    m_record.*run.column += played;
    m_record.lateBytes += run.late ? played : 0;
    m_record.foreignPlayedBytes += run.foreign ? played : 0;
}

void
Reception::Play(ByteRange range)
{
    for (const Run& run : std::exchange(m_runs, {}))
    {
        Tally(run, run.range.Intersect(range).GetSize());
        for (ByteRange rest : {ByteRange{0, range.begin}, {range.end, NO_BYTE}})
        {
            Insert({run.range.Intersect(rest), run.column, run.foreign, run.late});
        }
    }
    m_stored.Remove(range);
}

void
Reception::PlayTo(uint64_t byte)
{
    byte = std::min(byte, GetPlayable());
    if (byte <= m_position)
    {
        return;
    }
    auto run = m_runs.begin();
    for (; run != m_runs.end() && run->range.begin < byte; ++run)
    {
        const uint64_t played = std::min(run->range.end, byte) - run->range.begin;
        Tally(*run, played);
        run->range.begin += played;
        if (!run->range.IsEmpty())
        {
            break;
        }
    }
    m_runs.erase(m_runs.begin(), run);
    m_stored.Remove({m_position, byte});
    m_position = byte;
}

RangeSet
Reception::Limit(uint64_t capacity)
{
    RangeSet dropped;
    while (m_stored.GetSize() > capacity)
    {
        const ByteRange last = m_stored.Back();
        const uint64_t from = last.end - std::min(last.GetSize(), m_stored.GetSize() - capacity);
        dropped.Add({from, last.end});
        DropFrom(from);
    }
    return dropped;
}

void
Reception::NotePeak()
{
    m_record.peakStoredBytes = std::max(m_record.peakStoredBytes, m_stored.GetSize());
}

RangeSet
Reception::GetLacking(RangeSet ranges) const
{
    ranges.Remove({0, m_position});
    ranges.Remove(m_stored);
    return ranges;
}

} // namespace ns3::streaming
