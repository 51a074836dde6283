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

double
GetQuantile(const std::vector<double>& sorted, double share)
{
    return sorted.at(
        static_cast<std::size_t>(std::max(std::ceil(share * sorted.size() - 1e-9), 1.0)) - 1);
}

} // namespace ns3::streaming
