// SPDX-License-Identifier: GPL-2.0-only

#include "sequence-search.h"

#include <array>
#include <cmath>
#include <numeric>

namespace ns3::streaming
{

namespace
{

constexpr double TIE = 1e-9; ///< scores that are closer are equal

/**
 * A depth-first search that leaves a branch once it cannot beat the best so far.
 *
 * Whatever download time the buffer and the chunks to come do not cover is stall. So for any price
 * of a second up to the stall weight, a branch scores at most what it would if it paid that price
 * for all its download time, and was refunded the covered part. That no longer depends on the order
 * of events, so its best value is tabulated beforehand, for a few prices.
 */
class Search
{
  public:
    Search(const AdaptationContext& context, double forecast, uint32_t steps)
        : m_context(context),
          m_steps(steps),
          m_width(context.rates.size()),
          m_times(steps * m_width),
          m_bounds((steps + 1) * m_width)
    {
        for (std::size_t cell = 0; cell < m_times.size(); ++cell)
        {
            m_times[cell] = 8 * context.bytes(cell / m_width, cell % m_width) / forecast;
        }
        for (uint32_t step = 0; step <= steps; ++step)
        {
            const bool isKnown = context.length && step < context.chunksLeft;
            m_lengths.push_back(isKnown ? context.length(step) : context.chunkLength);
        }
        // At this price, a higher encoding is about worth its longer download.
        const double even = forecast / 1e6 / context.chunkLength;
        m_prices = {0, 0.8 * even, even, 1.25 * even, UNLIMITED};
        for (std::size_t i = 0; i < PRICES; ++i)
        {
            m_prices[i] = std::min(m_prices[i], context.stallWeight);
            Tabulate(i);
        }
    }

    uint32_t Run()
    {
        // The best steady sequence gives the search something to beat from the start.
        for (uint32_t encoding = 0; encoding < m_width; ++encoding)
        {
            State state = GetStart();
            while (state.step < m_steps)
            {
                state = Take(state, encoding);
            }
            m_best = std::max(m_best, state.score - 2 * TIE);
        }
        uint32_t first = 0;
        for (uint32_t encoding = 0; encoding < m_width; ++encoding)
        {
            first = Improve(Take(GetStart(), encoding)) ? encoding : first;
        }
        return first;
    }

  private:
    static constexpr std::size_t PRICES = 5;

    struct State
    {
        uint32_t step;
        uint32_t encoding;
        double buffer;
        double score;
    };

    State GetStart() const
    {
        return {0, m_context.previous, m_context.buffer, 0};
    }

    /// @return a chunk's score if nothing stalls
    double GetGain(uint32_t from, uint32_t to) const
    {
        return (m_context.rates[to] - std::abs(m_context.rates[to] - m_context.rates[from])) / 1e6;
    }

    State Take(const State& state, uint32_t encoding) const
    {
        const double left = state.buffer - m_times[state.step * m_width + encoding];
        return {state.step + 1,
                encoding,
                std::min(std::max(left, 0.0) + m_lengths[state.step],
                         m_context.maxBuffer - m_lengths[state.step + 1]),
                state.score + GetGain(state.encoding, encoding) +
                    m_context.stallWeight * std::min(left, 0.0)};
    }

    void Tabulate(std::size_t price)
    {
        for (uint32_t step = m_steps - 1; step > 0; --step)
        {
            for (uint32_t from = 0; from < m_width; ++from)
            {
                double best = -UNLIMITED;
                for (uint32_t to = 0; to < m_width; ++to)
                {
                    best = std::max(best,
                                    GetGain(from, to) -
                                        m_prices[price] * m_times[step * m_width + to] +
                                        m_bounds[(step + 1) * m_width + to][price]);
                }
                m_bounds[step * m_width + from][price] = best;
            }
        }
    }

    /// @return whether a sequence that begins so is the best yet
    bool Improve(const State& state)
    {
        if (state.step == m_steps)
        {
            const bool better = state.score > m_best + TIE;
            m_best = better ? state.score : m_best;
            return better;
        }
        const double covered =
            std::accumulate(&m_lengths[state.step], &m_lengths[m_steps - 1], state.buffer);
        for (std::size_t i = 0; i < PRICES; ++i)
        {
            const double bound =
                m_bounds[state.step * m_width + state.encoding][i] + m_prices[i] * covered;
            if (state.score + bound <= m_best + TIE / 2)
            {
                return false;
            }
        }
        bool better = false;
        for (uint32_t encoding = 0; encoding < m_width; ++encoding)
        {
            better = Improve(Take(state, encoding)) || better;
        }
        return better;
    }

    const AdaptationContext& m_context;
    const uint32_t m_steps;
    const std::size_t m_width;
    std::vector<double> m_times;   ///< of downloads, by step and encoding
    std::vector<double> m_lengths; ///< of the chunks, by step, and of the one after them
    std::array<double, PRICES> m_prices{};
    std::vector<std::array<double, PRICES>> m_bounds; ///< by step and the encoding before it
    double m_best{-UNLIMITED};
};

} // namespace

uint32_t
FindBestFirstStep(const AdaptationContext& context, double forecast, uint32_t steps)
{
    return Search(context, forecast, steps).Run();
}

} // namespace ns3::streaming
