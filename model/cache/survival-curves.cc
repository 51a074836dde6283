// SPDX-License-Identifier: GPL-2.0-only

#include "survival-curves.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr double PRIOR_VIEWERS = 15;  ///< how many of its own a group needs to match the wider one
constexpr float MOST_VIEWERS = 20000; ///< past this, old viewers fade

} // namespace

std::size_t
SurvivalCurves::GetBin(const MediaObject& object, double position)
{
    return std::min<std::size_t>(std::sqrt(position / object.duration) * BINS, BINS - 1);
}

SurvivalCurves::Counts&
SurvivalCurves::GetPeers(const MediaObject& object)
{
    return m_peers[std::ilogb(object.duration)];
}

void
SurvivalCurves::CountEntry(const MediaObject& object, std::size_t bin)
{
    for (Counts* counts : {&m_curves[object.id].counts, &GetPeers(object), &m_all})
    {
        if (++counts->entries[bin] > MOST_VIEWERS)
        {
            counts->entries[bin] /= 2;
            counts->stops[bin] /= 2;
        }
    }
}

void
SurvivalCurves::CountStop(const MediaObject& object, std::size_t bin)
{
    for (Counts* counts : {&m_curves[object.id].counts, &GetPeers(object), &m_all})
    {
        ++counts->stops[bin];
    }
}

void
SurvivalCurves::Refresh(const MediaObject& object)
{
    Curve& curve = m_curves[object.id];
    const Counts& peers = GetPeers(object);
    curve.reach[0] = 1;
    for (std::size_t bin = 0; bin < BINS; ++bin)
    {
        double hazard = m_all.stops[bin] / (m_all.entries[bin] + 1);
        for (const Counts* counts : {&peers, &std::as_const(curve.counts)})
        {
            hazard = (counts->stops[bin] + PRIOR_VIEWERS * hazard) /
                     (counts->entries[bin] + PRIOR_VIEWERS);
        }
        curve.reach[bin + 1] = std::max(curve.reach[bin] * (1 - hazard), 1e-4);
        const double width = (2.0 * bin + 1) / (BINS * BINS);
        curve.played[bin + 1] =
            curve.played[bin] + width * (curve.reach[bin] + curve.reach[bin + 1]) / 2;
    }
}

SurvivalCurves::Point
SurvivalCurves::Get(const MediaObject& object, double position) const
{
    const Curve& curve = m_curves[object.id];
    const std::size_t bin = GetBin(object, position);
    const double within =
        (position / object.duration * (BINS * BINS) - bin * bin) / (2.0 * bin + 1);
    return {curve.reach[bin] + within * (curve.reach[bin + 1] - curve.reach[bin]),
            object.duration *
                (curve.played[bin] + within * (curve.played[bin + 1] - curve.played[bin]))};
}

} // namespace ns3::streaming
