// SPDX-License-Identifier: GPL-2.0-only

#include "tuner.h"

#include <utility>

namespace ns3::streaming
{

Tuner::State&
Tuner::Get(StreamId stream)
{
    if (!m_streams.empty() && m_streams.back().id == stream)
    {
        return m_streams.back();
    }
    const auto [place, isNew] = m_places.try_emplace(stream, m_streams.size());
    return isNew ? m_streams.emplace_back(State{stream}) : m_streams[place->second];
}

Tuner::Verdict
Tuner::Hear(StreamId stream, ByteRange range, bool last)
{
    Verdict verdict;
    if (stream == 0)
    {
        return verdict;
    }
    State& state = Get(stream);
    state.position = range.begin;
    state.next = range.end;
    if (!state.active && range.begin >= state.finishedAt)
    {
        state.began = range.begin;
        FinishRelieved();
    }
    const bool full = m_limit > 0 && m_active == m_limit;
    // A lone packet is over before another stream could give way to it.
    if (!state.active && range.begin >= state.finishedAt && !(full && last))
    {
        if (full)
        {
            State* furthest = &state;
            for (State& other : m_streams)
            {
                furthest = other.active && other.position > furthest->position ? &other : furthest;
            }
            verdict = {furthest != &state, furthest->id, !std::exchange(furthest->declined, true)};
            m_active -= std::exchange(furthest->active, false);
        }
        state.active = verdict.accepted;
        m_active += state.active;
        m_peak = std::max(m_peak, m_active);
    }
    if (last)
    {
        Finish(stream, range.end);
    }
    return verdict;
}

void
Tuner::FinishRelieved()
{
    for (auto state = m_streams.begin();
         m_limit > 0 && m_active == m_limit && state != m_streams.end();
         ++state)
    {
        const auto relieves = [&state](const State& other) {
            return other.id != state->id && other.began == state->next;
        };
        if (state->active && std::any_of(m_streams.begin(), m_streams.end(), relieves))
        {
            Finish(state->id, state->next);
        }
    }
}

void
Tuner::Finish(StreamId stream, uint64_t end)
{
    State& state = Get(stream);
    state.finishedAt = std::max(state.finishedAt, end);
    if (state.position <= end)
    {
        m_active -= std::exchange(state.active, false);
    }
}

} // namespace ns3::streaming
