// SPDX-License-Identifier: GPL-2.0-only

#include "request-rates.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr double PRIOR_REQUESTS = 0.5; ///< credited to every known object
constexpr double SCORE_MEMORY = 2000;  ///< requests

} // namespace

double
RequestRates::GetMemory(std::size_t speed)
{
    return 128 << (2 * speed);
}

double
RequestRates::GetFaded(const Entry& entry, std::size_t speed) const
{
    return entry.counts[speed] *
           std::exp((entry.countedAt - static_cast<double>(m_requests)) / GetMemory(speed));
}

double
RequestRates::GetShare(double count, std::size_t speed) const
{
    return (count + PRIOR_REQUESTS) / (m_totals[speed] + PRIOR_REQUESTS * m_known);
}

void
RequestRates::Add(ObjectId object, double now)
{
    Entry& entry = m_objects[object];
    const bool known = entry.countedAt > 0;
    m_known += !known;
    const double keep = 1 - 1 / SCORE_MEMORY;
    m_recentTime = m_recentTime * keep + (m_requests > 0 ? now - m_lastTime : 0);
    m_recentRequests = m_recentRequests * keep + 1;
    m_lastTime = now;
    ++m_requests;
    for (std::size_t speed = 0; speed < SPEEDS; ++speed)
    {
        const double count = GetFaded(entry, speed);
        m_totals[speed] *= std::exp(-1 / GetMemory(speed));
        if (known)
        {
            m_scores[speed] = m_scores[speed] * keep + std::log(GetShare(count, speed));
        }
        entry.counts[speed] = count + 1;
        m_totals[speed] += 1;
    }
    entry.countedAt = m_requests;
    entry.shareUntil = 0;
    m_best = std::max_element(m_scores.begin(), m_scores.end()) - m_scores.begin();
}

double
RequestRates::Get(ObjectId object) const
{
    const Entry& entry = m_objects[object];
    if (m_requests >= entry.shareUntil)
    {
        entry.share = GetShare(GetFaded(entry, m_best), m_best);
        // Until then the estimate moves by a few percent at most.
        entry.shareUntil = m_requests + 1 + static_cast<uint64_t>(m_totals[m_best] / 32);
    }
    return entry.share * m_recentRequests / std::max(m_recentTime, 1.0);
}

} // namespace ns3::streaming
