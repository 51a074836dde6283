// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FAILURES_H
#define STREAMING_FAILURES_H

#include "ns3/streaming-events.h"

#include <map>
#include <string>

namespace ns3::streaming
{

/// @return its name in sessions.csv; empty for none
std::string GetFailureName(Failure failure);
/// @return such as "3 had no route to their server, 1 gave up waiting"
std::string DescribeFailures(const std::map<Failure, uint64_t>& counts);

} // namespace ns3::streaming

#endif // STREAMING_FAILURES_H
