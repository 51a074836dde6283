// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ATTACHED_LINK_H
#define STREAMING_ATTACHED_LINK_H

#include "../common/alarm.h"
#include "peer.h"

#include "ns3/streaming-rate-schedule.h"

#include <deque>

namespace ns3::streaming
{

/// Stands in for the link to an attached client: it has a rate, but no packets, delay or loss.
class AttachedLink : public Peer
{
  public:
    /// @param onTurn tells the server that the turn which it has asked for has come
    AttachedLink(RateSchedule rate, PeerListener& client, std::function<void(uint64_t)> onTurn)
        : m_rate(std::move(rate)),
          m_client(client),
          m_onTurn(std::move(onTurn))
    {
    }

    void Send(const Message& message) override;
    bool IsClear() const override;
    void RequestTurn(uint64_t sender, double rank) override;
    double GetBacklog() const override;

    bool IsAttached() const override
    {
        return true;
    }

  private:
    void OnAlarm();

    const RateSchedule m_rate;
    PeerListener& m_client;
    const std::function<void(uint64_t)> m_onTurn;
    std::deque<std::pair<double, Message>> m_queue; ///< with the time at which each arrives
    std::deque<uint64_t> m_turns;
    bool m_inTurn{false};
    Alarm m_alarm{[this] { OnAlarm(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_ATTACHED_LINK_H
