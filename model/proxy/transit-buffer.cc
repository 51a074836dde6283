// SPDX-License-Identifier: GPL-2.0-only

#include "transit-buffer.h"

namespace ns3::streaming
{

uint64_t
TransitBuffer::Put(ByteRange range)
{
    const uint64_t added = m_fetched.Add(range);
    m_bytesIn += added;
    return added;
}

void
TransitBuffer::PutCopies(RangeSet bytes)
{
    bytes.Remove(m_fetched);
    m_copies.Add(bytes);
}

RangeSet
TransitBuffer::Take(const RangeSet& bytes)
{
    RangeSet taken = m_fetched.Intersect(bytes);
    m_fetched.Remove(taken);
    m_bytesOut += taken.GetSize();
    return taken;
}

RangeSet
TransitBuffer::Retain(const RangeSet& wanted)
{
    m_copies = m_copies.Intersect(wanted);
    return Take(wanted.GetGaps({0, NO_BYTE}));
}

void
TransitBuffer::HandOver(TransitBuffer& to, const RangeSet& bytes, const RangeSet& exclusive)
{
    for (ByteRange run : Take(exclusive))
    {
        to.Put(run);
    }
    to.m_copies.Add(m_fetched.Intersect(bytes));
    to.m_copies.Add(m_copies.Intersect(bytes));
    to.m_copies.Remove(to.m_fetched);
}

bool
TransitBuffer::Send(ByteRange piece)
{
    const uint64_t sent = m_fetched.Remove(piece);
    m_bytesOut += sent;
    m_copies.Remove(piece);
    return sent > 0;
}

void
TransitBuffer::Remember(ByteRange piece, uint64_t from)
{
    m_history.Add(piece);
    m_history.Remove({0, from});
}

void
TransitBuffer::Report()
{
    NS_ASSERT_MSG(m_bytesIn == m_bytesOut + m_fetched.GetSize(), "Bytes have vanished in transit");
    const uint64_t held = m_fetched.GetSize() + m_copies.GetSize() + m_history.GetSize();
    m_total = m_total.Get() - std::exchange(m_reported, held) + held;
}

void
TransitBuffer::Close()
{
    NS_ASSERT_MSG(m_bytesIn == m_bytesOut, "A stream ends with bytes neither sent nor given up");
    m_total -= std::exchange(m_reported, 0);
}

} // namespace ns3::streaming
