// SPDX-License-Identifier: GPL-2.0-only

#include "group-access.h"

namespace ns3::streaming
{

MulticastRouter*
GroupAccess::GetRouter()
{
    if (GetNow() < m_deafUntil)
    {
        return nullptr;
    }
    const Ptr<MulticastRouter> router = MulticastRouter::Of(m_node);
    if (!router)
    {
        OnGroup(false);
    }
    return PeekPointer(router);
}

void
GroupAccess::OnGroup(bool heard)
{
    m_missedLastGroup = !heard;
    if (heard)
    {
        m_deafUntil = 0;
        m_deafFor = FIRST_DEAFNESS;
    }
    else if (GetNow() >= m_deafUntil)
    {
        m_deafUntil = GetNow() + m_deafFor;
        m_deafFor *= 2;
        m_onUnheard();
    }
}

void
GroupAccess::OnPacket(const Ptr<Packet>& packet)
{
    if (std::exchange(m_lastPacket, packet->GetUid()) != packet->GetUid())
    {
        TracePacket(m_received, packet);
    }
}

} // namespace ns3::streaming
