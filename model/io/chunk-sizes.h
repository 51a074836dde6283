// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_SIZES_H
#define STREAMING_CHUNK_SIZES_H

#include "ns3/streaming-table-format.h"

#include <vector>

namespace ns3::streaming
{

/// What a file says of a ladder.
struct ChunkSizes
{
    std::vector<std::vector<double>> bytes; ///< by chunk, and then by encoding
    std::vector<double> rates{};            ///< nominal bit/s; none if it has none
    std::vector<double> lengths{};          ///< of the chunks; likewise
};

/**
 * Reads a table with a column or a row for each encoding.
 * @param encodings their number, or 0 if the user has not said
 */
ChunkSizes ReadChunkSizes(std::string text,
                          const std::string& path,
                          const TableFormat& format,
                          std::size_t encodings);
/// Reads a file for each encoding. @param hasRates whether the user's take the place of any in the
/// files' names
ChunkSizes ReadSizeLists(const std::vector<std::string>& paths,
                         const TableFormat& format,
                         bool hasRates);

} // namespace ns3::streaming

#endif // STREAMING_CHUNK_SIZES_H
