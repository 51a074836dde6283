// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SABRE_FILES_H
#define STREAMING_SABRE_FILES_H

#include "json.h"
#include "streaming-rate-files.h"

#include "ns3/streaming-ladder.h"

#include <optional>

namespace ns3::streaming
{

/// A stretch of one of Sabre's network files. Times are seconds.
struct LinkPeriod
{
    double duration;
    double rate; ///< bit/s
    std::optional<double> latency;
};

/// @return the periods that take any time; at least one of them carries something
std::vector<LinkPeriod> ReadSabreLink(const JsonFile& file);
/// @return steps that repeat exactly as the periods do
std::vector<RateStep> ToSteps(const std::vector<LinkPeriod>& periods);
Ladder ReadSabreMovie(const JsonFile& file);

} // namespace ns3::streaming

#endif // STREAMING_SABRE_FILES_H
