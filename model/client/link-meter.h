// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LINK_METER_H
#define STREAMING_LINK_METER_H

#include "ns3/streaming-media-object.h"

#include <deque>

namespace ns3::streaming
{

/// The media rate that a client's link carries, from packets that were sent back to back.
class LinkMeter
{
  public:
    /// @param follows whether the packet was sent as soon after the one before as it could be
    void OnMedia(uint64_t bytes, bool follows, double now);
    /// Shares the rate out. @return whether that has changed enough to tell the server
    bool Update(std::size_t viewings);

    /// @return the bit/s that each viewing can count on; 0 until that is known
    double GetShare() const
    {
        return m_share;
    }

  private:
    std::deque<double> m_samples;
    double m_rate{0};
    double m_share{0};
    double m_lastArrival{-UNLIMITED};
};

} // namespace ns3::streaming

#endif // STREAMING_LINK_METER_H
