// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_GROUP_ACCESS_H
#define STREAMING_GROUP_ACCESS_H

#include "multicast-router.h"

namespace ns3::streaming
{

/// An application's way to multicast groups. It stops joining for a while if they do not get
/// through.
class GroupAccess
{
  public:
    /**
     * @param trusts whether to do without copies as soon as it joins, as it has no room for both
     * @param onUnheard is called when it stops joining
     */
    GroupAccess(Ptr<Node> node,
                PacketTraces::Source& received,
                bool trusts,
                std::function<void()> onUnheard)
        : m_node(node),
          m_received(received),
          m_trusts(trusts),
          m_onUnheard(std::move(onUnheard))
    {
    }

    /// @return null if the node cannot join groups, or has lately heard none that it joined
    MulticastRouter* GetRouter();

    /// A group that was joined has got through, or has not for long enough to give it up.
    void OnGroup(bool heard);

    bool TrustsGroups() const
    {
        return m_trusts && !m_missedLastGroup;
    }

    /// One of its subscriptions hears a packet, as others may too.
    void OnPacket(const Ptr<Packet>& packet);

  private:
    /// Seconds without joining after a group has not got through; it doubles each time.
    static constexpr double FIRST_DEAFNESS = 30;

    const Ptr<Node> m_node;
    PacketTraces::Source& m_received;
    const bool m_trusts;
    const std::function<void()> m_onUnheard;
    bool m_missedLastGroup{false};
    double m_deafUntil{0};
    double m_deafFor{FIRST_DEAFNESS};
    std::optional<uint64_t> m_lastPacket;
};

} // namespace ns3::streaming

#endif
