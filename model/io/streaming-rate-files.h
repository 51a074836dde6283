// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RATE_FILES_H
#define STREAMING_RATE_FILES_H

#include "ns3/streaming-media-object.h"
#include "ns3/streaming-table-format.h"

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/// A link's rate from some time on.
struct RateStep
{
    double time; ///< seconds from the first step
    double rate; ///< bit/s; 0 is an outage
};

/**
 * Reads a table with the columns `time` and `rate`, one of Mahimahi's traces, or one of Sabre's
 * network files in JSON. The latencies of those are not used, which a warning says.
 * @throws InputError
 */
std::vector<RateStep> ReadLinkTrace(const std::string& path, const TableFormat& format = {});
/**
 * @return the files of a folder in the order of their names, without hidden ones, READMEs and
 * licences; for any other path, just that
 * @throws InputError if there are none
 */
std::vector<std::string> ListInputFiles(const std::string& path);
/**
 * Reads a table with a row for each segment or frame: its `bytes`, and its `duration` or `time`
 * unless the format has a frame rate.
 * @throws InputError
 */
RateProfile ReadSegmentSizes(const std::string& path, const TableFormat& format = {});

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RATE_FILES_H
