// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRACE_FILE_H
#define STREAMING_TRACE_FILE_H

#include "ns3/streaming-table-format.h"
#include "ns3/streaming-workload.h"

#include <iosfwd>

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/// How to read a trace.
struct TraceOptions
{
    double bitRate{1e6}; ///< bit/s, for objects whose rows give no rate or size
    std::size_t maxViewings{std::numeric_limits<std::size_t>::max()}; ///< keeps the earliest
    TableFormat format;
    std::ostream* warnings{nullptr}; ///< standard error if null
    std::string catalog{}; ///< the path of a table of `object` with `duration`, `size` or `bitrate`
    std::string urlPattern{};              ///< as in `/vod/{object}/{encoding}/seg{segment}.ts`
    std::optional<double> segmentLength{}; ///< seconds; 4 if unset, with a warning
    /// Gets a phrase on what became of a server's requests; if null, that is among the warnings.
    std::string* requests{nullptr};
};

/// Reads a table of viewings, or a server's log of requests. @throws InputError naming the file,
/// line and cause
Workload ReadTrace(const std::string& path, const TraceOptions& options = {});
/// Reads a log from a stream; `name` stands for it in messages.
Workload ReadTrace(std::istream& in, const std::string& name, const TraceOptions& options = {});
/// Writes a trace that reads back as the same workload, apart from a rate profile.
void WriteTrace(const Workload& workload, const std::string& path);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_TRACE_FILE_H
