// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_REQUEST_RATES_H
#define STREAMING_REQUEST_RATES_H

#include "ns3/streaming-media-object.h"

#include <array>

namespace ns3::streaming
{

/**
 * Estimates how often each object is requested. It keeps counts that fade at several speeds, and
 * trusts the speed that has lately predicted the requests best, so it follows a drift without
 * being told of one.
 */
class RequestRates
{
  public:
    void Reset(std::size_t objects)
    {
        m_objects.assign(objects, {});
    }

    void Add(ObjectId object, double now);
    /// @return requests a second
    double Get(ObjectId object) const;

  private:
    static constexpr std::size_t SPEEDS = 7;
    using Counts = std::array<double, SPEEDS>;

    struct Entry
    {
        Counts counts{};
        uint64_t countedAt{0}; ///< the request after which `counts` hold; 0 if never requested
        mutable double share{0};
        mutable uint64_t shareUntil{0};
    };

    /// @return the requests, for all objects together, over which a count fades to 1/e
    static double GetMemory(std::size_t speed);
    double GetFaded(const Entry& entry, std::size_t speed) const;
    double GetShare(double count, std::size_t speed) const;

    std::vector<Entry> m_objects;
    uint64_t m_requests{0};
    uint32_t m_known{0};
    Counts m_totals{};
    Counts m_scores{}; ///< log-likelihoods
    std::size_t m_best{SPEEDS - 1};
    double m_lastTime{0};
    double m_recentRequests{0};
    double m_recentTime{0};
};

} // namespace ns3::streaming

#endif // STREAMING_REQUEST_RATES_H
