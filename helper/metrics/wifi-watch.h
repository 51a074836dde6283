// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_WIFI_WATCH_H
#define STREAMING_WIFI_WATCH_H

#include "ns3/packet.h"

#include <algorithm>
#include <deque>
#include <functional>

namespace ns3::streaming
{

/// Notices when our groups' packets pile up at a Wi-Fi device, which sends them at a low fixed
/// rate.
class WifiWatch
{
  public:
    /// Connects to every device that has a MAC of its own.
    explicit WifiWatch(std::function<void()> onTooSlow);
    WifiWatch(const WifiWatch&) = delete;

    /// A stream of so many bit/s may go to a group.
    void OnShared(double bitRate)
    {
        m_fastest = std::max(m_fastest, bitRate);
    }

  private:
    void OnQueued(Ptr<const Packet> packet);
    void OnReceived(Ptr<const Packet> packet);

    const std::function<void()> m_onTooSlow;
    std::deque<std::pair<uint64_t, double>> m_queued; ///< the latest packets, and since when
    double m_fastest{0};
    uint64_t m_latest{0}; ///< the packet that was received last
    double m_latestTime{0};
    uint32_t m_slow{0}; ///< packets in a row that waited, and went slower than m_fastest
    uint32_t m_late{0};
};

} // namespace ns3::streaming

#endif // STREAMING_WIFI_WATCH_H
