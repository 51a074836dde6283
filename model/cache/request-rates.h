// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_REQUEST_RATES_H
#define STREAMING_REQUEST_RATES_H

#include "ns3/streaming-media-object.h"

#include <array>

namespace ns3::streaming
{

/**
 * Estimates how often each object is requested. It keeps counts that fade at several speeds,
 * and weighs each speed by how well it has lately predicted the requests. So it follows both
 * short bursts and slow drifts, without being told of either.
 */
class RequestRates
{
  public:
    void Reset(std::size_t objects);
    /// Requests for an object at one instant need one fetch, and count as one.
    void Add(ObjectId object, double now);
    /// @return requests a second, up to the horizon; the object must have been requested
    double Get(ObjectId object) const;

    /// Sets the seconds ahead that estimates are for. A burst that fades sooner counts for less.
    void SetHorizon(double seconds)
    {
        m_horizon = seconds;
    }

  private:
    static constexpr std::size_t SPEEDS = 7;
    using Counts = std::array<double, SPEEDS>;
    /// One for each speed, and a last one for the guess that all objects are alike.
    using Shares = std::array<double, SPEEDS + 1>;

    struct Entry
    {
        Counts counts{};
        uint64_t countedAt{0}; ///< the request after which `counts` hold; 0 if never requested
        double lastTime{0};
        mutable double share{0};
        mutable uint64_t shareUntil{0};
    };

    /// @return the requests, for all objects together, over which a count fades to 1/e
    static double GetMemory(std::size_t speed);
    double GetTotalRate() const;
    Counts GetFaded(const Entry& entry) const;
    /// @return an object's share of the requests, as each speed has it
    Shares GetShares(const Counts& counts) const;
    /// Moves weight to the speeds that best foresaw a request for an object with these counts.
    void Learn(const Counts& counts);

    std::vector<Entry> m_objects;
    uint64_t m_requests{0};
    uint32_t m_known{0};
    Counts m_totals{};
    Shares m_weights{};
    double m_horizon{0};
    double m_lastTime{0};
    double m_recentRequests{0};
    double m_recentTime{0};
};

} // namespace ns3::streaming

#endif // STREAMING_REQUEST_RATES_H
