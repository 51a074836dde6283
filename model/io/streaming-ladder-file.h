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
 * Reads real chunk sizes: one of Sabre's movie files in JSON, a table of bytes with a column or a
 * row for each encoding, or a folder with a list of bytes for each.
 * @param chunkLength for a file that does not give it; one that does must agree
 * @param rates the nominal bit/s, for sizes that come without; by default they are the mean ones
 * @throws InputError
 */
Ladder ReadLadder(const std::string& path,
                  std::optional<double> chunkLength = {},
                  const TableFormat& format = {},
                  const std::vector<double>& rates = {});

/// @}

} // namespace ns3::streaming

#endif // STREAMING_LADDER_FILE_H
