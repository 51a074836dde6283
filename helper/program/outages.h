// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_OUTAGES_H
#define STREAMING_OUTAGES_H

#include "ns3/streaming-helper.h"

namespace ns3::streaming
{

/// An entry of --fail. Times are seconds.
struct Outage
{
    std::string node;
    double time;
    std::optional<double> length; ///< nothing if the server never starts again
};

/// Reads a list such as `edge1@300s,hub@400s+60s`. @return it in order of time @throws InputError
std::vector<Outage> ParseOutages(std::string text);

/// Has the servers on the named nodes stop. @throws InputError
void ScheduleOutages(StreamingHelper& helper, const std::vector<Outage>& outages);

} // namespace ns3::streaming

#endif
