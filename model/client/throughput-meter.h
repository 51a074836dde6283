// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_THROUGHPUT_METER_H
#define STREAMING_THROUGHPUT_METER_H

#include "ns3/streaming-events.h"

#include <array>
#include <cmath>

namespace ns3::streaming
{

/// An adaptive player's averages of its throughput, and of its wait for a chunk's first bit.
class ThroughputMeter
{
  public:
    /// @param halfLives of two averages, in seconds; it goes by the more cautious
    explicit ThroughputMeter(std::array<double, 2> halfLives)
        : m_halfLives(halfLives)
    {
    }

    void Add(const ChunkEvent& chunk, double chunkLength)
    {
        for (std::size_t i = 0; i < m_halfLives.size(); ++i)
        {
            m_throughputs[i].Add(chunk.GetThroughput(),
                                 (chunk.arrived - chunk.firstBit) / m_halfLives[i]);
            m_waits[i].Add(chunk.firstBit - chunk.requested, chunkLength / m_halfLives[i]);
        }
    }

    double GetThroughput() const
    {
        return std::min(m_throughputs[0].Get(), m_throughputs[1].Get());
    }

    double GetWait() const
    {
        return std::max(m_waits[0].Get(), m_waits[1].Get());
    }

  private:
    struct Average
    {
        void Add(double sample, double halvings)
        {
            const double share = -std::expm1(-halvings * std::log(2.0));
            sum += share * (sample - sum);
            weight += share * (1 - weight);
        }

        double Get() const
        {
            return sum / weight;
        }

        double sum{0};
        double weight{0}; ///< which corrects for the start at 0
    };

    const std::array<double, 2> m_halfLives;
    std::array<Average, 2> m_throughputs;
    std::array<Average, 2> m_waits;
};

} // namespace ns3::streaming

#endif // STREAMING_THROUGHPUT_METER_H
