// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_REFERENCES_H
#define STREAMING_REFERENCES_H

#include "run-options.h"

#include "ns3/streaming-events.h"
#include "ns3/streaming-workload.h"

namespace ns3::streaming
{

/**
 * What theory says of a run's backbone saving: `offline_bound` under unicast without buffers, and
 * `model_saving` and `model_streams` where a closed form's assumptions hold. The settings must have
 * been applied.
 * @param plainPoisson see WorkloadGenerator::IsPlainPoisson
 */
std::map<std::string, double> GetReferences(const RunOptions& options,
                                            const Workload& workload,
                                            bool plainPoisson);
/**
 * What theory says of edges that cache nothing, where either they or their parent share streams:
 * `model_origin_streams`, and with a parent `model_parent_streams`. Requests must be plain Poisson.
 */
std::map<std::string, double> GetEdgeReferences(const Settings& settings, const Workload& workload);

/// Takes out the bound if a viewing was held up, since that moves the uses that it rests on.
void DropVoidBound(std::map<std::string, double>& references,
                   const std::vector<ViewingRecord>& viewings);

} // namespace ns3::streaming

#endif // STREAMING_REFERENCES_H
