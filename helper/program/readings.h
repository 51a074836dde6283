// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_READINGS_H
#define STREAMING_READINGS_H

#include "ns3/streaming-network-map.h"
#include "ns3/streaming-rate-schedule.h"
#include "ns3/streaming-workload.h"

namespace ns3::streaming
{

// What a file has been read as, in words, so that a wrong unit shows.

std::string DescribeViewings(const Workload& workload);
std::string DescribeObjects(const Catalog& catalog);
std::string DescribeProfile(const RateProfile& profile);
std::string DescribeLadder(const Ladder& ladder);
std::string DescribeLinks(const std::vector<RateSchedule>& links);
std::string DescribeMap(const NetworkMap& map);

} // namespace ns3::streaming

#endif // STREAMING_READINGS_H
