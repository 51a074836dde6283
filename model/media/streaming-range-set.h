// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RANGE_SET_H
#define STREAMING_RANGE_SET_H

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <iosfwd>
#include <iterator>
#include <limits>
#include <type_traits>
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

/// A set of bytes, held as sorted runs that neither overlap nor touch. One run takes no allocation.
class RangeSet
{
  public:
    /// A vector's iterator, where the standard library can make one from a pointer. Moving the set
    /// makes it invalid.
    using Iterator = std::conditional_t<
        std::is_constructible_v<std::vector<ByteRange>::const_iterator, const ByteRange*>,
        std::vector<ByteRange>::const_iterator,
        const ByteRange*>;

    RangeSet() = default;
    RangeSet(std::initializer_list<ByteRange> ranges);
    RangeSet(const RangeSet&) = default;
    RangeSet& operator=(const RangeSet&) = default;

    RangeSet(RangeSet&& other) noexcept
    {
        *this = std::move(other);
    }

    RangeSet& operator=(RangeSet&& other) noexcept
    {
        m_only = std::exchange(other.m_only, {});
        m_runs = std::exchange(other.m_runs, {});
        m_size = std::exchange(other.m_size, 0);
        return *this;
    }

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
    uint64_t NextAbsent(uint64_t byte) const
    {
        const ByteRange run = FindRun(byte);
        return run.Contains(byte) ? run.end : byte;
    }

    /// @return the first byte from `byte` on that the set holds, or NO_BYTE
    uint64_t NextPresent(uint64_t byte) const
    {
        const ByteRange run = FindRun(byte);
        return run.end > byte ? std::max(byte, run.begin) : NO_BYTE;
    }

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
        return m_size == 0;
    }

    uint64_t GetSize() const
    {
        return m_size;
    }

    std::size_t GetRunCount() const
    {
        return end() - begin();
    }

    ByteRange Front() const
    {
        return m_runs.empty() ? m_only : m_runs.front();
    }

    ByteRange Back() const
    {
        return m_runs.empty() ? m_only : m_runs.back();
    }

    /// @return from its first byte to its last, gaps included
    ByteRange GetSpan() const
    {
        return IsEmpty() ? ByteRange{} : ByteRange{Front().begin, Back().end};
    }

    Iterator begin() const
    {
        return Iterator(m_runs.empty() ? &m_only : m_runs.data());
    }

    Iterator end() const
    {
        return begin() + (m_runs.empty() ? !IsEmpty() : m_runs.size());
    }

    bool operator==(const RangeSet& other) const
    {
        return std::equal(begin(), end(), other.begin(), other.end());
    }

  private:
    /// @return the first run that ends after `byte`
    Iterator Find(uint64_t byte) const;

    /// @return that run, or else one that does not end after `byte`
    ByteRange FindRun(uint64_t byte) const
    {
        return m_runs.empty() ? m_only : *std::min(Find(byte), end() - 1);
    }

    /// Puts the runs from `first` up to `last` out, and those of `left` and `right` that are not
    /// empty in their place.
    void Replace(Iterator first, Iterator last, ByteRange left, ByteRange right = {});

    uint64_t m_size{0};
    ByteRange m_only;              ///< while there is at most one run
    std::vector<ByteRange> m_runs; ///< while there are more
};

std::ostream& operator<<(std::ostream& os, ByteRange range);
std::ostream& operator<<(std::ostream& os, const RangeSet& set);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RANGE_SET_H
