// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_STATISTICS_H
#define STREAMING_STATISTICS_H

#include <optional>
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

/// @param values at least one
Estimate EstimateMean(const std::vector<double>& values);
/// @return the t that a Student variable with `degrees` of freedom stays within, 95% of the time
double GetStudentT95(unsigned degrees);
/// @return the smallest of the sorted values that `share` of them do not exceed
double GetQuantile(const std::vector<double>& sorted, double share);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_STATISTICS_H
