// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RECEPTION_WATCH_H
#define STREAMING_RECEPTION_WATCH_H

#include "simulation.h"

namespace ns3::streaming::test
{

/// By how many packets a window can exceed a rate: one at each end, and the copies of a join.
constexpr double SPARE_PACKETS = 4;

/// Notes the media packets that reach each host, which must have one viewing at a time.
class ReceptionWatch
{
  public:
    /// Builds the run's network.
    explicit ReceptionWatch(Simulation& run);

    /// @return the most media, in bit/s, that any viewing got in 5 s from when it began to play
    double GetPeakRate() const;
    /// @return likewise for one viewing, in windows that begin within a span of time
    double GetPeakRate(const ViewingRecord& viewing, double from, double to) const;
    /// @return how many messages of a type the clients have sent
    uint32_t CountSent(Message::Type type) const;

  private:
    const Simulation& m_run;
    std::vector<std::vector<std::pair<double, uint64_t>>> m_packets; ///< of each host
    std::map<Message::Type, uint32_t> m_sent;
};

} // namespace ns3::streaming::test

#endif // STREAMING_RECEPTION_WATCH_H
