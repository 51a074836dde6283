// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::streaming
{

namespace
{

/// @return P(|T| < t), by the finite series that whole degrees of freedom allow
double
GetCoverage(double t, unsigned degrees)
{
    const double angle = std::atan(t / std::sqrt(degrees));
    const bool odd = degrees % 2 == 1;
    double term = odd ? std::cos(angle) : 1;
    double sum = 0;
    for (unsigned power = odd; power + 2 <= degrees; power += 2)
    {
        sum += term;
        term *= std::cos(angle) * std::cos(angle) * (power + 1) / (power + 2);
    }
    return odd ? (angle + std::sin(angle) * sum) / std::acos(0.0) : std::sin(angle) * sum;
}

} // namespace

double
GetStudentT95(unsigned degrees)
{
    double low = 1;
    double high = 13;
    while (high - low > 1e-9)
    {
        const double middle = (low + high) / 2;
        (GetCoverage(middle, degrees) < 0.95 ? low : high) = middle;
    }
    return high;
}

Estimate
EstimateMean(const std::vector<double>& values)
{
    const double n = values.size();
    Estimate estimate{std::accumulate(values.begin(), values.end(), 0.0) / n, {}};
    if (n > 1)
    {
        double squares = 0;
        for (double value : values)
        {
            squares += (value - estimate.mean) * (value - estimate.mean);
        }
        estimate.halfWidth = GetStudentT95(values.size() - 1) * std::sqrt(squares / (n - 1) / n);
    }
    return estimate;
}

Estimate
EstimateDifference(const std::vector<double>& values, const std::vector<double>& baseline)
{
    std::vector<double> differences(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        differences[i] = values[i] - baseline.at(i);
    }
    return EstimateMean(differences);
}

std::optional<Ratio>
EstimateRatio(const std::vector<double>& values, const std::vector<double>& baseline)
{
    const double n = values.size();
    const double lower = std::accumulate(baseline.begin(), baseline.end(), 0.0) / n;
    if (lower == 0)
    {
        return std::nullopt;
    }
    Ratio ratio{std::accumulate(values.begin(), values.end(), 0.0) / n / lower, {}};
    if (n < 2)
    {
        return ratio;
    }
    // The interval holds each r for which the mean of (value - r * baseline) could be 0. With r as
    // the estimate plus d, that is a quadratic in d.
    const double scale = std::pow(GetStudentT95(values.size() - 1), 2) / (n - 1) / n;
    double a = lower * lower;
    double b = 0;
    double c = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        const double residual = values[i] - ratio.value * baseline.at(i);
        a -= scale * (baseline[i] - lower) * (baseline[i] - lower);
        b += scale * residual * (baseline[i] - lower);
        c += scale * residual * residual;
    }
    if (a > 0)
    {
        const double root = std::sqrt(b * b + a * c);
        ratio.interval = {ratio.value - (b + root) / a, ratio.value - (b - root) / a};
    }
    return ratio;
}

double
GetQuantile(const std::vector<double>& sorted, double share)
{
    return sorted.at(
        static_cast<std::size_t>(std::max(std::ceil(share * sorted.size() - 1e-9), 1.0)) - 1);
}

} // namespace ns3::streaming
