// SPDX-License-Identifier: GPL-2.0-only

// The groups of the API documentation, here and in an ns-3 tree. No code includes this file.

/**
 * @defgroup streaming Streaming proxy
 * Streaming through a proxy that caches, prefetches, buffers and multicasts. Times are seconds and
 * rates are bit/s, unless their type says otherwise.
 */

/**
 * @defgroup streaming-applications Applications
 * @ingroup streaming
 * Origins, proxies and clients, and the ideal network that joins two of them without packets.
 */

/**
 * @defgroup streaming-helpers Helpers
 * @ingroup streaming
 * Installing the applications, ready topologies, finding schemes, and the simulator program.
 */

/**
 * @defgroup streaming-media Media
 * @ingroup streaming
 * Objects, catalogs, byte ranges and units.
 */

/**
 * @defgroup streaming-workloads Workloads
 * @ingroup streaming
 * Who watches what and when: generators, traces and other input files.
 */

/**
 * @defgroup streaming-caches Caches
 * @ingroup streaming
 * Schemes that decide which bytes stay on disk.
 */

/**
 * @defgroup streaming-prefetchers Prefetchers
 * @ingroup streaming
 * Schemes that decide when a missing byte is asked for.
 */

/**
 * @defgroup streaming-buffers Buffers
 * @ingroup streaming
 * Schemes that decide which passing bytes stay in memory.
 */

/**
 * @defgroup streaming-sharing Sharing
 * @ingroup streaming
 * Schemes that decide who listens to which stream.
 */

/**
 * @defgroup streaming-adaptation Adaptation
 * @ingroup streaming
 * Rules that pick the encoding of an adaptive player's next chunk.
 */

/**
 * @defgroup streaming-storage Storage
 * @ingroup streaming
 * The proxy's disk and memory, which the schemes act on.
 */

/**
 * @defgroup streaming-network Network
 * @ingroup streaming
 * The packet header, multicast routing and links whose rate changes.
 */

/**
 * @defgroup streaming-metrics Metrics
 * @ingroup streaming
 * What trace sources report, and the figures made from it.
 */

/**
 * @defgroup streaming-analysis Analysis
 * @ingroup streaming
 * Closed forms, bounds and statistics to compare a run with.
 */
