// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_CHUNK_MODEL_H
#define STREAMING_CHUNK_MODEL_H

#include "ns3/streaming-workload.h"

namespace ns3::streaming::test
{

/**
 * A separate model of the chunk caches, with no proxy: each chunk is asked for as it begins to
 * play.
 * @param cache chunk-lru, chunk-lfu, s3-fifo or tiny-lfu
 * @param length of a chunk, in seconds
 * @return the bytes that are missed
 */
uint64_t CountChunkMisses(const std::string& cache,
                          const Workload& workload,
                          double length,
                          uint64_t capacity);

} // namespace ns3::streaming::test

#endif // STREAMING_CHUNK_MODEL_H
