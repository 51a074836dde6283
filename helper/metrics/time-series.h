// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TIME_SERIES_H
#define STREAMING_TIME_SERIES_H

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::streaming
{

/// Amounts by time, in bins that widen as the run grows, so that their number stays bounded.
class BinnedSeries
{
  public:
    void Add(double time, double amount)
    {
        Cover(time);
        m_bins[static_cast<std::size_t>(time / m_width)] += amount;
    }

    /// Makes the bins reach `time`. Series that cover the same time have the same bins.
    void Cover(double time)
    {
        for (; time >= m_width * MOST_BINS; m_width *= 2)
        {
            std::vector<double> wider((m_bins.size() + 1) / 2);
            for (std::size_t i = 0; i < m_bins.size(); ++i)
            {
                wider[i / 2] += m_bins[i];
            }
            m_bins = std::move(wider);
        }
        m_bins.resize(std::max(m_bins.size(), static_cast<std::size_t>(time / m_width) + 1));
    }

    double GetWidth() const
    {
        return m_width;
    }

    const std::vector<double>& GetBins() const
    {
        return m_bins;
    }

  private:
    static constexpr std::size_t MOST_BINS = 1024;

    double m_width{1};
    std::vector<double> m_bins;
};

/// A value that holds between changes: its peak and mean from some time on, and a thinned course.
class Level
{
  public:
    explicit Level(double from)
        : m_from(from)
    {
    }

    void Set(double time, double value)
    {
        m_integral = GetIntegral(time);
        if (time >= m_from)
        {
            m_peak = std::max({m_peak, value, time > m_from ? m_value : 0});
        }
        if (time >= m_nextSample)
        {
            m_samples.emplace_back(m_time, m_value);
            m_samples.emplace_back(time, m_value);
            m_samples.emplace_back(time, value);
            Thin(time);
        }
        m_time = time;
        m_value = value;
    }

    double GetPeak() const
    {
        return std::max(m_peak, m_value);
    }

    double GetValue() const
    {
        return m_value;
    }

    double GetLastChange() const
    {
        return m_time;
    }

    /// @param end no earlier than the last change
    double GetMean(double end) const
    {
        return end > m_from ? GetIntegral(end) / (end - m_from) : m_value;
    }

    /// @return times and values, up to `end`
    std::vector<std::pair<double, double>> GetCourse(double end) const
    {
        auto course = m_samples;
        course.emplace_back(m_time, m_value);
        course.emplace_back(end, m_value);
        return course;
    }

  private:
    double GetIntegral(double time) const
    {
        return m_integral + m_value * std::max(0.0, time - std::max(m_time, m_from));
    }

    void Thin(double time)
    {
        constexpr std::size_t MOST_SAMPLES = 2048;
        if (m_samples.size() >= MOST_SAMPLES)
        {
            for (std::size_t i = 0; i < m_samples.size() / 2; ++i)
            {
                m_samples[i] = m_samples[2 * i];
            }
            m_samples.resize(m_samples.size() / 2);
            m_spacing = 4 * time / MOST_SAMPLES;
        }
        m_nextSample = time + m_spacing;
    }

    double m_from;
    double m_time{0};
    double m_value{0};
    double m_peak{0};
    double m_integral{0};
    double m_spacing{0.1};
    double m_nextSample{0};
    std::vector<std::pair<double, double>> m_samples;
};

} // namespace ns3::streaming

#endif // STREAMING_TIME_SERIES_H
