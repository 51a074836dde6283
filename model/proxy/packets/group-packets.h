// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GROUP_PACKETS_H
#define STREAMING_GROUP_PACKETS_H

#include "../fetching/keeper.h"

namespace ns3::streaming
{

/// Counts a multicast packet as fetched once, however many of a proxy's feeds hear it.
class GroupPackets : Uses<Agenda, Keeper>
{
  public:
    using Uses::Uses;

    /**
     * A feed hears `range` of a packet. What none takes goes to the Keeper when all have heard it.
     * @param taken what this one has use and room for
     * @return those of them that no other has taken
     */
    RangeSet Hear(uint64_t packet, const Purpose& purpose, ByteRange range, const RangeSet& taken)
    {
        if (std::exchange(m_packet, packet) != packet)
        {
            Settle();
            m_purpose = {purpose.object};
            m_purpose.cause = purpose.cause;
        }
        RangeSet fresh = taken.Without(m_taken);
        m_taken.Add(taken);
        m_left.Add(range);
        m_left.Remove(m_taken);
        m_alarm.Set(m_left.IsEmpty() ? UNLIMITED : agenda.Now());
        return fresh;
    }

  private:
    void Settle()
    {
        m_taken.Clear();
        for (ByteRange run : std::exchange(m_left, {}))
        {
            keeper.Accept(m_purpose, run);
        }
    }

    std::optional<uint64_t> m_packet;
    Purpose m_purpose;
    RangeSet m_taken;
    RangeSet m_left;
    Alarm m_alarm{[this] { agenda.Handle([&] { Settle(); }); }};
};

} // namespace ns3::streaming

#endif
