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

RangeSet::Iterator
RangeSet::Find(uint64_t byte) const
{
    return std::partition_point(begin(), end(), [byte](ByteRange run) { return run.end <= byte; });
}

void
RangeSet::Replace(Iterator first, Iterator last, ByteRange left, ByteRange right)
{
    const std::ptrdiff_t at = first - begin();
    if (m_runs.empty() && !m_only.IsEmpty())
    {
        m_runs.push_back(m_only);
    }
    const ByteRange both[]{left, right};
    const ByteRange* from = both + left.IsEmpty();
    const ByteRange* to = both + 1 + !right.IsEmpty();
    const std::ptrdiff_t kept = std::min(last - first, to - from);
    const auto next = std::copy_n(from, kept, m_runs.begin() + at);
    m_runs.insert(m_runs.erase(next, next + (last - first - kept)), from + kept, to);
    if (m_runs.size() <= 1)
    {
        m_only = m_runs.empty() ? ByteRange{} : m_runs.front();
        m_runs.clear();
    }
}

uint64_t
RangeSet::Add(ByteRange range)
{
    if (range.IsEmpty())
    {
        return 0;
    }
    const uint64_t before = m_size;
    if (m_runs.empty() && (IsEmpty() || (range.begin <= m_only.end && m_only.begin <= range.end)))
    {
        m_only = IsEmpty() ? range
                           : ByteRange{std::min(range.begin, m_only.begin),
                                       std::max(range.end, m_only.end)};
        m_size = m_only.GetSize();
        return m_size - before;
    }
    const Iterator first = std::partition_point(begin(), end(), [range](ByteRange run) {
        return run.end < range.begin;
    });
    Iterator last = first;
    uint64_t absorbed = 0;
    for (; last != end() && last->begin <= range.end; ++last)
    {
        absorbed += last->GetSize();
        range = {std::min(range.begin, last->begin), std::max(range.end, last->end)};
    }
    Replace(first, last, range);
    m_size += range.GetSize() - absorbed;
    return m_size - before;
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
    if (!Overlaps(range))
    {
        return 0;
    }
    const uint64_t before = m_size;
    if (m_runs.empty() && range.begin <= m_only.begin)
    {
        m_only = range.end < m_only.end ? ByteRange{range.end, m_only.end} : ByteRange{};
        m_size = m_only.GetSize();
        return before - m_size;
    }
    const Iterator first = Find(range.begin);
    Iterator last = first;
    uint64_t removed = 0;
    for (; last != end() && last->begin < range.end; ++last)
    {
        removed += last->Intersect(range).GetSize();
    }
    const ByteRange left{first->begin, range.begin};
    if (m_runs.empty() && range.end >= m_only.end)
    {
        m_only = left;
    }
    else
    {
        Replace(first, last, left, {range.end, (last - 1)->end});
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
    m_only = {};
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
