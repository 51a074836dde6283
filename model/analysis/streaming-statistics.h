// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STATISTICS_H
#define STREAMING_STATISTICS_H

#include <optional>
#include <utility>
#include <vector>

namespace ns3::streaming
{

/// @addtogroup streaming-analysis
/// @{

/// A mean over independent runs.
struct Estimate
{
    double mean{0};
    std::optional<double> halfWidth; ///< of the 95% interval by Student's t; needs two values
};

/// One mean over another, from runs that were made in pairs.
struct Ratio
{
    double value{0};
    /// The 95% interval, by Fieller's theorem. There is none if the lower mean could be 0.
    std::optional<std::pair<double, double>> interval;
};

/// @param values at least one
Estimate EstimateMean(const std::vector<double>& values);
/// @return the mean of `values[i] - baseline[i]`; there must be as many of each, and at least one
Estimate EstimateDifference(const std::vector<double>& values, const std::vector<double>& baseline);
/// @return the mean of `values` over that of `baseline`, paired likewise; nothing if that is 0
std::optional<Ratio> EstimateRatio(const std::vector<double>& values,
                                   const std::vector<double>& baseline);
/// @return the t that a Student variable with `degrees` of freedom stays within, 95% of the time
double GetStudentT95(unsigned degrees);
/// @return the smallest of the sorted values that `share` of them do not exceed
double GetQuantile(const std::vector<double>& sorted, double share);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_STATISTICS_H
