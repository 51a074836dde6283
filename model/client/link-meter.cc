// SPDX-License-Identifier: GPL-2.0-only

#include "link-meter.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace ns3::streaming
{

namespace
{

constexpr std::size_t FEWEST_SAMPLES = 3;
constexpr std::size_t MOST_SAMPLES = 7;
constexpr double USABLE = 0.97; ///< of the rate; a smaller fall is no news
constexpr double WORTHWHILE_RISE = 1.1;

} // namespace

void
LinkMeter::OnMedia(uint64_t bytes, bool follows, double now)
{
    // Several viewings hear one multicast packet, and TCP hands over many at once after a loss.
    const double gap = now - std::exchange(m_lastArrival, now);
    if (!follows || gap <= 0)
    {
        return;
    }
    m_samples.push_back(8 * bytes / gap);
    if (m_samples.size() > MOST_SAMPLES)
    {
        m_samples.pop_front();
    }
    if (m_samples.size() >= FEWEST_SAMPLES)
    {
        std::vector<double> sorted(m_samples.begin(), m_samples.end());
        const auto median = sorted.begin() + (sorted.size() - 1) / 2;
        std::nth_element(sorted.begin(), median, sorted.end());
        // To hear too much for long would fill the link's queue, so two slow pairs are enough.
        m_rate = std::min(*median, std::max(m_samples.back(), m_samples[m_samples.size() - 2]));
    }
}

bool
LinkMeter::Update(std::size_t viewings)
{
    const double share = m_rate / std::max<std::size_t>(viewings, 1);
    if (share >= m_share && USABLE * share <= WORTHWHILE_RISE * m_share)
    {
        return false;
    }
    m_share = USABLE * share;
    return true;
}

} // namespace ns3::streaming
