// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TABLE_FORMAT_H
#define STREAMING_TABLE_FORMAT_H

#include <string>

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/// Settles what a CSV file does not show by itself. Empty members are detected.
struct TableFormat
{
    std::string columns;   ///< our column names and the file's, as in `watch:seen` or `time_ms:1`
    std::string decimal;   ///< `point` or `comma`
    std::string dateOrder; ///< `dmy` or `mdy`
    double frameRate{0};   ///< rows a second, for a file of frame sizes; 0 if it has times
    bool timesEnd{false};  ///< whether a link's rate holds up to its row's time, and not from it
    double rateScale{1};   ///< multiplies every rate of a link's file or a map
    double longestGap{0}; ///< seconds between a link's rows; longer gaps are closed, unless it is 0
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_TABLE_FORMAT_H
