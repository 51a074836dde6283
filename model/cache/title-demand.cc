// SPDX-License-Identifier: GPL-2.0-only

#include "title-demand.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

// All in seconds of media.
constexpr double COMMON_MEMORY = 20'000;
constexpr double OWN_MEMORY = 120;
constexpr double TITLE_MEMORY = 1000;
constexpr double COMMON_WEIGHT = 60; ///< of all viewers' usage, beside a viewer's own

} // namespace

void
TitleDemand::Usage::Add(uint32_t encoding, double length, double memory)
{
    seconds.resize(std::max<std::size_t>(seconds.size(), encoding + 1));
    seconds[encoding] += length;
    total += length;
    if (total > memory)
    {
        for (double& part : seconds)
        {
            part /= 2;
        }
        total /= 2;
    }
}

double
TitleDemand::Usage::GetShare(uint32_t encoding, double prior, double weight) const
{
    return ((encoding < seconds.size() ? seconds[encoding] : 0) + prior * weight) /
           (total + weight);
}

TitleDemand::TitleDemand(const Catalog& catalog)
    : m_catalog(catalog),
      m_audiences(catalog.GetN())
{
    m_rates.Reset(catalog.GetN());
    m_survival.Reset(catalog.GetN());
}

std::size_t
TitleDemand::GetStage(const Title& title, double position)
{
    return std::min<std::size_t>(std::ilogb(2.0 * title.GetChunkAt(position) + 1), STAGES - 1);
}

std::vector<TitleDemand::Viewer>::iterator
TitleDemand::Find(const CacheViewing& run)
{
    std::vector<Viewer>& viewers = m_audiences[m_catalog.Get(run.object).GetLowest()].viewers;
    return std::find_if(viewers.begin(), viewers.end(), [&run](const Viewer& viewer) {
        return viewer.session == run.session;
    });
}

void
TitleDemand::OnRequest(const CacheViewing& run, double now)
{
    const MediaObject& lowest = m_catalog.Get(m_catalog.Get(run.object).GetLowest());
    Audience& audience = m_audiences[lowest.id];
    if (Find(run) == audience.viewers.end())
    {
        audience.requested = true;
        audience.viewers.push_back({run.session});
        m_rates.Add(lowest.id, now);
        m_survival.Refresh(lowest);
        for (Viewer& viewer : audience.viewers)
        {
            viewer.survival = m_survival.Get(lowest, viewer.position);
        }
    }
    Find(run)->object = run.object;
    OnProgress(run, {run.start, run.start}, now);
}

void
TitleDemand::OnProgress(const CacheViewing& run, ByteRange range, double now)
{
    const MediaObject& encoding = m_catalog.Get(run.object);
    const MediaObject& lowest = m_catalog.Get(encoding.GetLowest());
    Viewer& viewer = *Find(run);
    const double from = viewer.position;
    viewer.position = encoding.TimeAt(range.end);
    viewer.time = now;
    viewer.survival = m_survival.Get(lowest, viewer.position);
    viewer.paused = false;
    const std::size_t bin = SurvivalCurves::GetBin(lowest, viewer.position);
    if (!range.IsEmpty())
    {
        const double length = viewer.position - from;
        m_usage[GetStage(*encoding.title, from)].Add(encoding.id - lowest.id,
                                                     length,
                                                     COMMON_MEMORY);
        m_audiences[lowest.id].usage[GetStage(*encoding.title, from)].Add(encoding.id - lowest.id,
                                                                          length,
                                                                          TITLE_MEMORY);
        viewer.usage.Add(encoding.id - lowest.id, length, OWN_MEMORY);
        m_seconds += length;
    }
    else if (viewer.bins != bin + 1)
    {
        viewer.bins = bin;
    }
    for (; viewer.bins <= bin; ++viewer.bins)
    {
        m_survival.CountEntry(lowest, viewer.bins);
    }
}

void
TitleDemand::OnPause(const CacheViewing& run)
{
    Find(run)->paused = true;
}

double
TitleDemand::OnEnd(const CacheViewing& run)
{
    const MediaObject& lowest = m_catalog.Get(m_catalog.Get(run.object).GetLowest());
    const auto viewer = Find(run);
    const double reached = viewer->position;
    if (run.switches)
    {
        const double kept = m_seconds > COMMON_MEMORY ? 0.5 : 1;
        m_switches = kept * m_switches + 1;
        m_seconds *= kept;
        viewer->object = std::numeric_limits<ObjectId>::max();
        return reached;
    }
    if (reached < lowest.duration && viewer->bins > 0)
    {
        m_survival.CountStop(lowest, viewer->bins - 1);
    }
    m_audiences[lowest.id].viewers.erase(viewer);
    return reached;
}

double
TitleDemand::GetWorth(const MediaObject& encoding, ByteRange range, double now) const
{
    const MediaObject& lowest = m_catalog.Get(encoding.GetLowest());
    const Audience& audience = m_audiences[lowest.id];
    if (!audience.requested)
    {
        return 0;
    }
    const Title& title = *encoding.title;
    const double chunkLength = title.ladder.GetChunkLength();
    const uint32_t number = encoding.id - lowest.id;
    const double begin = encoding.TimeAt(range.begin);
    const double end = encoding.TimeAt(range.end);
    const SurvivalCurves::Point here = m_survival.Get(lowest, begin);
    const std::size_t stage = GetStage(title, begin);
    const double ofAll =
        m_usage[stage].GetShare(number, 1.0 / title.GetEncodingCount(), chunkLength);
    const double common = audience.usage[stage].GetShare(number, ofAll, COMMON_WEIGHT);

    std::vector<std::pair<double, double>> comers; // their waits, and their chances of a hit
    for (const Viewer& viewer : audience.viewers)
    {
        if (viewer.position >= end || viewer.paused)
        {
            continue;
        }
        const bool isHere = viewer.object == encoding.id;
        if (isHere && viewer.position >= begin)
        {
            return UNLIMITED;
        }
        const double stays =
            std::exp(-std::max(begin - viewer.position, chunkLength) * m_switches / m_seconds);
        const double takes =
            stays * isHere + (1 - stays) * viewer.usage.GetShare(number, common, COMMON_WEIGHT);
        const double wait = (here.played - viewer.survival.played) / viewer.survival.reach -
                            std::min(now - viewer.time, chunkLength);
        comers.emplace_back(std::max(wait, chunkLength),
                            takes * std::min(here.reach / viewer.survival.reach, 1.0));
    }
    // The bytes can be held until the first, second or any later of them has passed, or for a new
    // viewer.
    std::sort(comers.begin(), comers.end());
    double worth = 0;
    double unused = 1;
    double held = 0;
    double passed = 0;
    for (const auto& [wait, chance] : comers)
    {
        held += unused * (wait - std::exchange(passed, wait));
        unused *= 1 - chance;
        worth = std::max(worth, (1 - unused) / held);
    }
    const double untilNew =
        std::max(0.0, begin - passed) + 1 / (m_rates.Get(lowest.id) * here.reach * common);
    return std::max(worth, 1 / (held + unused * untilNew));
}

bool
TitleDemand::IsWantedTwice(const MediaObject& encoding, uint64_t byte) const
{
    constexpr double NEAR = 2; // chunks
    const std::vector<Viewer>& viewers = m_audiences[encoding.GetLowest()].viewers;
    const double position = encoding.TimeAt(byte);
    return std::count_if(viewers.begin(), viewers.end(), [&](const Viewer& viewer) {
               return viewer.object == encoding.id && !viewer.paused &&
                      viewer.position <= position &&
                      position - viewer.position < NEAR * encoding.title->ladder.GetChunkLength();
           }) > 1;
}

} // namespace ns3::streaming
