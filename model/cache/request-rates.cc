// SPDX-License-Identifier: GPL-2.0-only

#include "request-rates.h"

#include <cmath>
#include <numeric>

namespace ns3::streaming
{

namespace
{

constexpr double LOAD_MEMORY = 2000;  ///< requests
constexpr double WEIGHT_MEMORY = 500; ///< requests
constexpr double LEAST_WEIGHT = 1e-4; ///< so that a speed can come back

} // namespace

void
RequestRates::Reset(std::size_t objects)
{
    m_objects.assign(objects, {});
    m_weights.fill(1.0 / m_weights.size());
}

double
RequestRates::GetMemory(std::size_t speed)
{
    return 128 << (2 * speed);
}

RequestRates::Counts
RequestRates::GetFaded(const Entry& entry) const
{
    Counts faded;
    for (std::size_t speed = 0; speed < SPEEDS; ++speed)
    {
        faded[speed] =
            entry.counts[speed] *
            std::exp((entry.countedAt - static_cast<double>(m_requests)) / GetMemory(speed));
    }
    return faded;
}

RequestRates::Shares
RequestRates::GetShares(const Counts& counts) const
{
    Shares shares;
    for (std::size_t speed = 0; speed < SPEEDS; ++speed)
    {
        shares[speed] = counts[speed] / m_totals[speed];
    }
    shares.back() = 1.0 / m_known;
    return shares;
}

void
RequestRates::Learn(const Counts& counts)
{
    // A step of online expectation-maximization.
    const Shares shares = GetShares(counts);
    const double mixed = std::inner_product(shares.begin(), shares.end(), m_weights.begin(), 0.0);
    const double step = 1 / std::min<double>(WEIGHT_MEMORY, m_requests + m_weights.size());
    for (std::size_t i = 0; i < shares.size(); ++i)
    {
        m_weights[i] = std::max(m_weights[i] * (1 + step * (shares[i] / mixed - 1)), LEAST_WEIGHT);
    }
}

void
RequestRates::Add(ObjectId object, double now)
{
    Entry& entry = m_objects[object];
    const bool known = entry.countedAt > 0;
    if (known && entry.lastTime == now)
    {
        return;
    }
    if (known)
    {
        Learn(GetFaded(entry));
    }
    m_known += !known;
    const double keep = 1 - 1 / LOAD_MEMORY;
    m_recentTime = m_recentTime * keep + (m_requests > 0 ? now - m_lastTime : 0);
    m_recentRequests = m_recentRequests * keep + 1;
    m_lastTime = entry.lastTime = now;
    ++m_requests;
    entry.counts = GetFaded(entry);
    for (std::size_t speed = 0; speed < SPEEDS; ++speed)
    {
        entry.counts[speed] += 1;
        m_totals[speed] = m_totals[speed] * std::exp(-1 / GetMemory(speed)) + 1;
    }
    entry.countedAt = m_requests;
    entry.shareUntil = 0;
}

double
RequestRates::Get(ObjectId object) const
{
    const Entry& entry = m_objects[object];
    if (m_requests >= entry.shareUntil)
    {
        const Shares shares = GetShares(GetFaded(entry));
        Shares weights = m_weights;
        for (std::size_t speed = 0; speed < SPEEDS; ++speed)
        {
            weights[speed] /= 1 + m_horizon * GetTotalRate() / GetMemory(speed);
        }
        entry.share = std::inner_product(shares.begin(), shares.end(), weights.begin(), 0.0) /
                      std::accumulate(weights.begin(), weights.end(), 0.0);
        // The longer ago the last request, the more slowly the estimate moves.
        const uint64_t age = m_requests - entry.countedAt + std::min<uint64_t>(m_requests, 256);
        entry.shareUntil = m_requests + 1 + age / 8;
    }
    return entry.share * GetTotalRate();
}

double
RequestRates::GetTotalRate() const
{
    return m_recentRequests / std::max(m_recentTime, 1.0);
}

} // namespace ns3::streaming
