// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-range-set.h"

#include <ostream>

namespace ns3::streaming
{

RangeSet::RangeSet(std::initializer_list<ByteRange> ranges)
{
    for (ByteRange range : ranges)
    {
        Add(range);
    }
}

inline RangeSet::Iterator
RangeSet::Find(uint64_t byte) const
{
    // Most sets have one run or none.
    if (m_runs.empty() || m_runs.front().end > byte)
    {
        return begin();
    }
    return std::partition_point(begin() + 1, end(), [byte](ByteRange run) {
        return run.end <= byte;
    });
}

uint64_t
RangeSet::Add(ByteRange range)
{
    if (range.IsEmpty())
    {
        return 0;
    }
    if (!m_runs.empty() && m_runs.back().end == range.begin)
    {
        m_runs.back().end = range.end;
        m_size += range.GetSize();
        return range.GetSize();
    }
    auto first = std::partition_point(m_runs.begin(), m_runs.end(), [range](ByteRange run) {
        return run.end < range.begin;
    });
    auto last = first;
    uint64_t absorbed = 0;
    for (; last != m_runs.end() && last->begin <= range.end; ++last)
    {
        absorbed += last->GetSize();
        range = {std::min(range.begin, last->begin), std::max(range.end, last->end)};
    }
    if (first == last)
    {
        m_runs.insert(first, range);
    }
    else
    {
        *first = range;
        m_runs.erase(first + 1, last);
    }
    m_size += range.GetSize() - absorbed;
    return range.GetSize() - absorbed;
}

void
RangeSet::Add(const RangeSet& other)
{
    for (ByteRange run : other)
    {
        Add(run);
    }
}

uint64_t
RangeSet::Remove(ByteRange range)
{
    if (range.IsEmpty())
    {
        return 0;
    }
    auto first = m_runs.begin() + (Find(range.begin) - begin());
    auto last = first;
    uint64_t removed = 0;
    for (; last != m_runs.end() && last->begin < range.end; ++last)
    {
        removed += last->Intersect(range).GetSize();
    }
    if (first == last)
    {
        return 0;
    }
    const ByteRange left{first->begin, range.begin};
    const ByteRange right{range.end, (last - 1)->end};
    if (!left.IsEmpty())
    {
        *first++ = left;
    }
    if (right.IsEmpty())
    {
        m_runs.erase(first, last);
    }
    else if (first == last)
    {
        m_runs.insert(first, right);
    }
    else
    {
        *first = right;
        m_runs.erase(first + 1, last);
    }
    m_size -= removed;
    return removed;
}

void
RangeSet::Remove(const RangeSet& other)
{
    if (IsEmpty())
    {
        return;
    }
    for (auto run = other.Find(Front().begin);
         run != other.end() && !IsEmpty() && run->begin < Back().end;
         ++run)
    {
        Remove(*run);
    }
}

void
RangeSet::Clear()
{
    m_runs.clear();
    m_size = 0;
}

RangeSet
RangeSet::Intersect(ByteRange range) const
{
    RangeSet result;
    for (auto run = Find(range.begin); run != end() && run->begin < range.end; ++run)
    {
        result.Add(run->Intersect(range));
    }
    return result;
}

RangeSet
RangeSet::Intersect(const RangeSet& other) const
{
    RangeSet result;
    for (ByteRange range : other)
    {
        for (auto run = Find(range.begin); run != end() && run->begin < range.end; ++run)
        {
            result.Add(run->Intersect(range));
        }
    }
    return result;
}

RangeSet
RangeSet::Without(const RangeSet& other) const
{
    RangeSet rest = *this;
    rest.Remove(other);
    return rest;
}

RangeSet
RangeSet::GetGaps(ByteRange range) const
{
    RangeSet gaps{range};
    gaps.Remove(*this);
    return gaps;
}

uint64_t
RangeSet::Count(ByteRange range) const
{
    uint64_t count = 0;
    for (auto run = Find(range.begin); run != end() && run->begin < range.end; ++run)
    {
        count += run->Intersect(range).GetSize();
    }
    return count;
}

uint64_t
RangeSet::NextAbsent(uint64_t byte) const
{
    auto run = Find(byte);
    return run != end() && run->begin <= byte ? run->end : byte;
}

uint64_t
RangeSet::NextPresent(uint64_t byte) const
{
    auto run = Find(byte);
    return run == end() ? NO_BYTE : std::max(byte, run->begin);
}

std::ostream&
operator<<(std::ostream& os, ByteRange range)
{
    return os << '[' << range.begin << ',' << range.end << ')';
}

std::ostream&
operator<<(std::ostream& os, const RangeSet& set)
{
    os << '{';
    for (ByteRange run : set)
    {
        os << run;
    }
    return os << '}';
}

} // namespace ns3::streaming
