// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TARGETS_H
#define STREAMING_TARGETS_H

#include <cstddef>
#include <cstdint>

namespace ns3::streaming::test
{

// What the fuzzers run. Each aborts if a property fails, and says whether the input was accepted.

/// A file is refused with an InputError, or gives a sound workload.
bool CheckTrace(const uint8_t* bytes, std::size_t size);
/// A JSON file is refused with its line, or gives a link that carries something or a ladder that
/// plays.
bool CheckJson(const uint8_t* bytes, std::size_t size);
/// A map is refused with its line, or has links that can be built and nodes that can be told apart.
bool CheckMap(const uint8_t* bytes, std::size_t size);
/// A packet is refused, or is written back byte for byte; the TCP parser finds it just the same.
bool CheckPacket(const uint8_t* bytes, std::size_t size);

} // namespace ns3::streaming::test

#endif // STREAMING_TARGETS_H
