// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RANGE_SET_H
#define STREAMING_RANGE_SET_H

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <iosfwd>
#include <limits>
#include <utility>
#include <vector>

namespace ns3::streaming
{

/// @addtogroup streaming-media
/// @{

/// An offset past the end of any object.
constexpr uint64_t NO_BYTE = std::numeric_limits<uint64_t>::max();

/// The bytes from `begin` up to, but without, `end`.
struct ByteRange
{
    uint64_t begin{0};
    uint64_t end{0};

    bool IsEmpty() const
    {
        return end <= begin;
    }

    uint64_t GetSize() const
    {
        return IsEmpty() ? 0 : end - begin;
    }

    bool Contains(uint64_t byte) const
    {
        return begin <= byte && byte < end;
    }

    ByteRange Intersect(ByteRange other) const
    {
        return {std::max(begin, other.begin), std::min(end, other.end)};
    }

    bool operator==(ByteRange other) const
    {
        return begin == other.begin && end == other.end;
    }
};

/// A set of bytes, held as sorted runs that neither overlap nor touch.
class RangeSet
{
  public:
    using Iterator = std::vector<ByteRange>::const_iterator;

    RangeSet() = default;
    RangeSet(std::initializer_list<ByteRange> ranges);

    /// @return how many of the bytes were new
    uint64_t Add(ByteRange range);
    void Add(const RangeSet& other);
    /// @return how many of the bytes were present
    uint64_t Remove(ByteRange range);
    void Remove(const RangeSet& other);
    void Clear();

    RangeSet Intersect(ByteRange range) const;
    RangeSet Intersect(const RangeSet& other) const;
    /// @return the set's bytes that `other` lacks
    RangeSet Without(const RangeSet& other) const;
    /// @return the bytes of `range` that the set lacks
    RangeSet GetGaps(ByteRange range) const;
    /// @return how many bytes of `range` the set holds
    uint64_t Count(ByteRange range) const;
    /// @return the first byte from `byte` on that the set lacks
    uint64_t NextAbsent(uint64_t byte) const;
    /// @return the first byte from `byte` on that the set holds, or NO_BYTE
    uint64_t NextPresent(uint64_t byte) const;

    /// Cuts `range` where the set begins or ends, and calls `visit(part, isInSet)` in order.
    template <typename Visitor>
    void Partition(ByteRange range, Visitor visit) const
    {
        while (!range.IsEmpty())
        {
            const uint64_t absent = NextAbsent(range.begin);
            const bool inside = absent > range.begin;
            const uint64_t cut = std::min(range.end, inside ? absent : NextPresent(range.begin));
            visit(ByteRange{range.begin, cut}, inside);
            range.begin = cut;
        }
    }

    bool Contains(uint64_t byte) const
    {
        return NextAbsent(byte) > byte;
    }

    bool Covers(ByteRange range) const
    {
        return NextAbsent(range.begin) >= range.end;
    }

    /// @return whether the set holds any byte of `range`
    bool Overlaps(ByteRange range) const
    {
        return NextPresent(range.begin) < range.end;
    }

    bool IsEmpty() const
    {
        return m_runs.empty();
    }

    uint64_t GetSize() const
    {
        return m_size;
    }

    std::size_t GetRunCount() const
    {
        return m_runs.size();
    }

    ByteRange Front() const
    {
        return m_runs.front();
    }

    ByteRange Back() const
    {
        return m_runs.back();
    }

    Iterator begin() const
    {
        return m_runs.begin();
    }

    Iterator end() const
    {
        return m_runs.end();
    }

    bool operator==(const RangeSet& other) const
    {
        return m_runs == other.m_runs;
    }

  private:
    /// @return the first run that ends after `byte`
    Iterator Find(uint64_t byte) const;

    std::vector<ByteRange> m_runs;
    uint64_t m_size{0};
};

std::ostream& operator<<(std::ostream& os, ByteRange range);
std::ostream& operator<<(std::ostream& os, const RangeSet& set);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RANGE_SET_H
