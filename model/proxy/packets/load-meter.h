// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LOAD_METER_H
#define STREAMING_LOAD_METER_H

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

/// How busy the way from one upstream server has lately been.
class LoadMeter
{
  public:
    /// @param lag seconds for which the packet was due and nothing came for its fetch
    void Add(double bytes, double lag, double now)
    {
        m_load = GetLoad(now) + 8 * bytes / LOAD_MEMORY;
        m_lag = std::max(GetLag(now), lag);
        m_time = now;
    }

    /// @return bit/s
    double GetLoad(double now) const
    {
        return m_load * std::exp((m_time - now) / LOAD_MEMORY);
    }

    /// @return the longest lag, which counts for less as it recedes
    double GetLag(double now) const
    {
        return m_lag * std::exp((m_time - now) / LAG_MEMORY);
    }

  private:
    static constexpr double LOAD_MEMORY = 10; ///< seconds
    static constexpr double LAG_MEMORY = 600; ///< seconds

    double m_time{0};
    double m_load{0};
    double m_lag{0};
};

} // namespace ns3::streaming

#endif // STREAMING_LOAD_METER_H
