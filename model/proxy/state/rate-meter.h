// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RATE_METER_H
#define STREAMING_RATE_METER_H

#include "ns3/streaming-media-object.h"

namespace ns3::streaming
{

/// The rate at which packets arrive on one path while upstream has bytes due.
class RateMeter
{
  public:
    /**
     * @param dueSince the packet is timed only if it could have followed the one before at once,
     * that is, if that one arrived no earlier than this
     * @param memory bytes after which the past counts half
     */
    void Add(uint64_t bytes, double now, double dueSince, double memory)
    {
        if (m_lastArrival >= dueSince)
        {
            const double weight = m_bytes > 2 * memory ? 0.5 : 1;
            m_bytes = weight * m_bytes + bytes;
            m_seconds = weight * m_seconds + now - m_lastArrival;
        }
        m_lastArrival = now;
    }

    /// @return the bytes that the rate rests on
    double GetTimedBytes() const
    {
        return m_seconds > 0 ? m_bytes : 0;
    }

    /// @return bit/s
    double GetRate() const
    {
        return 8 * m_bytes / m_seconds;
    }

  private:
    double m_lastArrival{-UNLIMITED};
    double m_bytes{0};
    double m_seconds{0};
};

} // namespace ns3::streaming

#endif // STREAMING_RATE_METER_H
