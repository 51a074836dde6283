// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MEASURE_H
#define STREAMING_MEASURE_H

#include "ns3/streaming-proxy-module.h"

#include <benchmark/benchmark.h>
#include <functional>

namespace ns3::streaming::benchmarks
{

/// What one simulation cost.
struct Cost
{
    double seconds{0};      ///< of CPU time
    double peakBytes{0};    ///< growth of the resident memory
    double packets{0};      ///< link transmissions
    double mediaPackets{0}; ///< those that carry media for the first time
    double saving{0};
    double hitRatio{0};
    double jitter{0};
    double startup{0};
    double ruleSeconds{0}; ///< spent in an adaptation rule
};

/// Runs a simulation in a process of its own, so that its memory can be told apart.
Cost Measure(const std::function<Cost()>& simulate);
/// @return the cheapest of a few measurements, which is the least disturbed
Cost MeasureBest(const std::function<Cost()>& simulate, int times = 3);

/// Runs the helper's scenario, which has been installed.
Cost Run(const StreamingHelper& helper);
/// @return a named workload, with further generator attributes
Workload Generate(const std::string& name,
                  const std::map<std::string, std::string>& attributes = {});

} // namespace ns3::streaming::benchmarks

#endif // STREAMING_MEASURE_H
