// SPDX-License-Identifier: GPL-2.0-only

#include "listening-log.h"

namespace ns3::streaming
{

void
ListeningLog::Hear(StreamId stream, double seconds, bool last, double now)
{
    // A repair takes no channel.
    if (stream == 0)
    {
        return;
    }
    const auto open = std::find_if(m_spells.begin() + m_over,
                                   m_spells.end(),
                                   [stream](const Spell& spell) { return spell.stream == stream; });
    Spell& spell = open != m_spells.end()
                       ? *open
                       : m_spells.emplace_back(Spell{stream, m_pieceBegan, now, now, 0});
    spell.last = now;
    spell.seconds += seconds;
    if (last)
    {
        std::swap(spell, m_spells[m_over++]);
    }
}

void
ListeningLog::Finish(StreamId stream)
{
    for (std::size_t i = m_over; i < m_spells.size(); ++i)
    {
        if (m_spells[i].stream == stream)
        {
            std::swap(m_spells[i], m_spells[m_over++]);
        }
    }
}

double
ListeningLog::GetMeanChannels() const
{
    // Media comes in pieces, each of which stands for the time before it.
    std::vector<std::pair<double, double>> times;
    times.reserve(m_spells.size());
    for (const Spell& spell : m_spells)
    {
        times.emplace_back(
            std::max(spell.earliest, std::min(spell.first, spell.last - spell.seconds)),
            spell.last);
    }
    std::sort(times.begin(), times.end());
    double all = 0;
    double any = 0;
    double reached = 0;
    for (const auto& [begin, end] : times)
    {
        all += end - begin;
        any += std::max(0.0, end - std::max(begin, reached));
        reached = std::max(reached, end);
    }
    return any > 0 ? all / any : !m_spells.empty();
}

} // namespace ns3::streaming
