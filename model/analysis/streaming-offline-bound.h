// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_OFFLINE_BOUND_H
#define STREAMING_OFFLINE_BOUND_H

#include "ns3/streaming-workload.h"

namespace ns3::streaming
{

/// @addtogroup streaming-analysis
/// @{

/**
 * The most backbone saving that any cache of a size can reach under unicast, knowing the future.
 *
 * Keeping a byte from one use to the next costs the gap in byte-seconds. The cache's size times
 * the length of the run is spent on the shortest gaps first. It holds only if no viewing is held
 * up, and either nothing is fetched ahead of play or no viewing starts mid-way, pauses or seeks.
 *
 * @param warmup viewings that arrive earlier do not count, and neither does what is fetched for
 * them, which may be all of their objects
 */
double GetOfflineBound(const Workload& workload, uint64_t cacheSize, double warmup = 0);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_OFFLINE_BOUND_H
