// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_BACKBONE_WATCH_H
#define STREAMING_BACKBONE_WATCH_H

#include "recording.h"

#include "ns3/streaming-proxy-application.h"

namespace ns3::streaming
{

/// Records what arrives on a proxy's devices towards its servers, and what their routes can carry.
class BackboneWatch
{
  public:
    /// @param schedule what each of those devices' links carries, if their DataRate does not say
    BackboneWatch(const ProxyApplication& proxy,
                  Recording& recording,
                  ProxyRecording& seen,
                  const std::optional<RateSchedule>& schedule);
    BackboneWatch(const BackboneWatch&) = delete;

    /// Media has arrived from upstream. Routes can change, so this is what tells where that is.
    void OnFetch(double now);

  private:
    void OnPacket(uint32_t device, const Packet& packet);
    /// Counts the packet that came last.
    void Count();
    void Survey(double now);

    const ProxyApplication& m_proxy;
    Recording& m_recording;
    ProxyRecording& m_seen;
    const std::optional<RateSchedule>& m_schedule;
    std::vector<bool> m_leadsUpstream; ///< by device
    std::vector<bool> m_isWatched;
    bool m_isRemote{false}; ///< whether any server is on another node
    uint32_t m_lastDevice{0};
    uint32_t m_lastSize{0};
    uint64_t m_lastPacket{0};
    double m_lastArrival{-1};
    double m_nextSurvey{0};
};

/**
 * Connects to the trace source of a device, or of its MAC, as Wi-Fi devices have none of their own.
 * @return whether either has it
 */
bool ConnectToDevice(Ptr<NetDevice> device,
                     const std::string& own,
                     const std::string& ofMac,
                     const Callback<void, Ptr<const Packet>>& callback);

} // namespace ns3::streaming

#endif // STREAMING_BACKBONE_WATCH_H
