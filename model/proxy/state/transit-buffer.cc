// SPDX-License-Identifier: GPL-2.0-only

#include "transit-buffer.h"

#include <utility>

namespace ns3::streaming
{

TransitBuffer::Step::Step(TransitBuffer& buffer)
    : m_buffer(buffer)
{
    ++m_buffer.m_steps;
}

TransitBuffer::Step::~Step()
{
    --m_buffer.m_steps;
    m_buffer.UpdateTotal();
}

void
TransitBuffer::UpdateTotal()
{
    NS_ASSERT_MSG(m_unanswered == m_fetched.GetSize(), "Bytes have vanished in transit");
    const uint64_t waiting = m_fetched.GetSize() + m_copies.GetSize();
    const uint64_t held = waiting - std::min(waiting, m_reserved.value_or(0)) + m_history.GetSize();
    if (m_steps == 0 && held != m_counted)
    {
        m_total = m_total.Get() - std::exchange(m_counted, held) + held;
    }
}

uint64_t
TransitBuffer::Put(ByteRange range, uint32_t payer)
{
    m_payers.insert(payer);
    const uint64_t added = m_fetched.Add(range);
    m_unanswered += added;
    UpdateTotal();
    return added;
}

void
TransitBuffer::PutCopies(const RangeSet& bytes)
{
    m_copies.Add(bytes.Without(m_fetched));
    UpdateTotal();
}

void
TransitBuffer::PutTwins(const RangeSet& bytes)
{
    m_twins.Add(bytes.Without(m_fetched));
    PutCopies(bytes);
}

void
TransitBuffer::DropCopies(ByteRange range)
{
    m_twins.Remove(range);
    m_copies.Remove(range);
    UpdateTotal();
}

RangeSet
TransitBuffer::Take(const RangeSet& bytes)
{
    RangeSet taken = m_fetched.Intersect(bytes);
    m_fetched.Remove(taken);
    m_unanswered -= taken.GetSize();
    UpdateTotal();
    return taken;
}

RangeSet
TransitBuffer::Retain(const RangeSet& wanted)
{
    m_copies = m_copies.Intersect(wanted);
    m_twins = m_twins.Intersect(wanted);
    return Take(wanted.GetGaps({0, NO_BYTE}));
}

void
TransitBuffer::HandOver(TransitBuffer& to, const RangeSet& bytes, const RangeSet& exclusive)
{
    const Step step(to);
    // The feed may follow its bytes, and if not, its end will say so.
    to.m_reserved = std::max(to.m_reserved, m_reserved);
    for (ByteRange run : Take(exclusive))
    {
        to.m_unanswered += to.m_fetched.Add(run);
        to.m_payers.insert(m_payers.begin(), m_payers.end());
    }
    to.PutTwins(m_fetched.Intersect(bytes));
    to.PutTwins(m_twins.Intersect(bytes));
    to.m_copies.Add(m_copies.Intersect(bytes));
    to.m_copies.Remove(to.m_fetched);
    to.m_twins.Remove(to.m_fetched);
}

bool
TransitBuffer::Send(ByteRange piece)
{
    const uint64_t sent = m_fetched.Remove(piece);
    m_unanswered -= sent;
    // What a feed has heard together with another is as much its own.
    const bool heard = IsFed() && m_copies.Overlaps(piece);
    DropCopies(piece);
    return sent > 0 || heard;
}

void
TransitBuffer::SetFed(std::optional<uint64_t> reserved)
{
    m_reserved = reserved;
    UpdateTotal();
}

void
TransitBuffer::Remember(ByteRange piece, uint64_t from)
{
    m_history.Add(piece);
    m_history.Remove({0, from});
    UpdateTotal();
}

void
TransitBuffer::Close()
{
    NS_ASSERT_MSG(m_unanswered == 0, "A stream ends with bytes neither sent nor given up");
    m_total -= std::exchange(m_counted, 0);
}

RangeSet
TransitBuffer::GetLacking(RangeSet bytes) const
{
    bytes.Remove(m_fetched);
    bytes.Remove(m_copies);
    return bytes;
}

} // namespace ns3::streaming
