// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRANSIT_BUFFER_H
#define STREAMING_TRANSIT_BUFFER_H

#include "ns3/streaming-range-set.h"
#include "ns3/traced-value.h"

#include <optional>
#include <set>

namespace ns3::streaming
{

/// What one stream holds outside the store and the memory buffers. It keeps the proxy's total.
class TransitBuffer
{
  public:
    /// While one exists, bytes that only pass through the buffer do not show in the total.
    class Step
    {
      public:
        explicit Step(TransitBuffer& buffer);
        Step(const Step&) = delete;
        ~Step();

      private:
        TransitBuffer& m_buffer;
    };

    explicit TransitBuffer(TracedValue<uint64_t>& total)
        : m_total(total)
    {
    }

    /// Takes in fetched bytes that nobody has been sent. @return how many it lacked
    /// @param payer the viewing that they were fetched for
    uint64_t Put(ByteRange range, uint32_t payer);
    /// Takes in bytes that someone has been sent already, or that another stream answers for.
    void PutCopies(const RangeSet& bytes);
    /// Takes in copies that nobody has been sent yet, so that their originals need not be waste.
    void PutTwins(const RangeSet& bytes);
    void DropCopies(ByteRange range);
    /// Gives up the fetched bytes among `bytes`. @return them, for the caller to answer for
    RangeSet Take(const RangeSet& bytes);
    /// Gives up all but `wanted`. @return the fetched bytes among them
    RangeSet Retain(const RangeSet& wanted);
    /// Gives another buffer all that it holds of `bytes`, and keeps those outside `exclusive`.
    void HandOver(TransitBuffer& to, const RangeSet& bytes, const RangeSet& exclusive);
    /// The stream has sent `piece`. @return whether any of it was fetched for the stream
    bool Send(ByteRange piece);
    /// Adds bytes that have been sent to the history, and drops what it has before `from`.
    void Remember(ByteRange piece, uint64_t from);
    /// A parent feeds the stream, and memory is reserved for so many bytes; nothing if that has
    /// ended.
    void SetFed(std::optional<uint64_t> reserved);

    bool IsFed() const
    {
        return m_reserved.has_value();
    }

    /// The stream is gone, and must have answered for all its bytes.
    void Close();
    /// @return those of `bytes` that it does not hold for sending
    RangeSet GetLacking(RangeSet bytes) const;

    const RangeSet& GetFetched() const
    {
        return m_fetched;
    }

    /// @return the viewings that any of its bytes were fetched for
    const std::set<uint32_t>& GetPayers() const
    {
        return m_payers;
    }

    const RangeSet& GetCopies() const
    {
        return m_copies;
    }

    const RangeSet& GetTwins() const
    {
        return m_twins;
    }

    /// @return what the stream has lately sent, and keeps for repairs and joiners
    const RangeSet& GetHistory() const
    {
        return m_history;
    }

  private:
    void UpdateTotal();

    TracedValue<uint64_t>& m_total;
    RangeSet m_fetched;
    RangeSet m_copies;
    RangeSet m_twins; ///< of those
    RangeSet m_history;
    std::set<uint32_t> m_payers;
    uint64_t m_unanswered{0}; ///< taken in, and neither sent nor given up
    uint64_t m_counted{0};    ///< in the total
    uint32_t m_steps{0};
    std::optional<uint64_t> m_reserved;
};

} // namespace ns3::streaming

#endif // STREAMING_TRANSIT_BUFFER_H
