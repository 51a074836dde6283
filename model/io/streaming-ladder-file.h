// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LADDER_FILE_H
#define STREAMING_LADDER_FILE_H

#include "ns3/streaming-ladder.h"
#include "ns3/streaming-table-format.h"

#include <optional>

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/// Reads rates such as `300kbps,750kbps`; colons may stand for the commas. @throws InputError
Ladder ParseLadder(const std::string& rates, double chunkLength = Ladder::DEFAULT_CHUNK_LENGTH);

/**
 * Reads real chunk sizes: one of Sabre's movie files in JSON, or a CSV with a row for each chunk
 * and a column of bytes for each encoding, under a heading such as `750kbps`.
 * @param chunkLength for a file that does not give it; one that does must agree
 * @throws InputError
 */
Ladder ReadLadder(const std::string& path,
                  std::optional<double> chunkLength = {},
                  const TableFormat& format = {});

/// @}

} // namespace ns3::streaming

#endif // STREAMING_LADDER_FILE_H
