// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-watch.h"

#include "../../model/common/alarm.h"

#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <utility>

namespace ns3::streaming
{

namespace
{

/// @return whether a frame, as a Wi-Fi MAC takes and gives it, goes to one of our groups
bool
IsForGroup(const Packet& frame)
{
    constexpr uint32_t TYPE = 6;             // the offset in the LLC header
    constexpr uint32_t DESTINATION = 8 + 16; // and in the IP header after it
    uint8_t bytes[DESTINATION + 1];
    return frame.CopyData(bytes, sizeof bytes) == sizeof bytes && bytes[TYPE] == 0x08 &&
           bytes[TYPE + 1] == 0 && bytes[DESTINATION] == 232;
}

} // namespace

WifiWatch::WifiWatch(std::function<void()> onTooSlow)
    : m_onTooSlow(std::move(onTooSlow))
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            if (PointerValue mac;
                (*node)->GetDevice(i)->GetAttributeFailSafe("Mac", mac) && mac.GetObject())
            {
                mac.GetObject()->TraceConnectWithoutContext(
                    "MacTx",
                    MakeCallback(&WifiWatch::OnQueued, this));
                mac.GetObject()->TraceConnectWithoutContext(
                    "MacRx",
                    MakeCallback(&WifiWatch::OnReceived, this));
            }
        }
    }
}

void
WifiWatch::OnQueued(Ptr<const Packet> packet)
{
    constexpr std::size_t REMEMBERED = 2000; // several full queues
    if (IsForGroup(*packet))
    {
        m_queued.emplace_front(packet->GetUid(), GetNow());
        m_queued.resize(std::min(m_queued.size(), REMEMBERED));
    }
}

void
WifiWatch::OnReceived(Ptr<const Packet> packet)
{
    // A burst waits too, but goes faster than its stream, and does not last.
    constexpr double LONG_WAIT = 0.2; // seconds
    constexpr uint32_t FEW = 16;
    constexpr uint32_t MANY = 1000;
    const auto isThis = [&packet](const auto& entry) { return entry.first == packet->GetUid(); };
    const auto queued = IsForGroup(*packet) ? std::find_if(m_queued.begin(), m_queued.end(), isThis)
                                            : m_queued.end();
    if (queued == m_queued.end() || std::exchange(m_latest, queued->first) == queued->first)
    {
        return;
    }
    const double now = GetNow();
    const bool waited = now - queued->second > LONG_WAIT;
    const double gap = now - std::exchange(m_latestTime, now);
    m_slow = waited && 8 * packet->GetSize() < m_fastest * gap ? m_slow + 1 : 0;
    m_late = waited ? m_late + 1 : 0;
    if (m_slow == FEW || m_late == MANY)
    {
        m_onTooSlow();
    }
}

} // namespace ns3::streaming
