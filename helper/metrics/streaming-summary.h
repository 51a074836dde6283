// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SUMMARY_H
#define STREAMING_SUMMARY_H

#include "ns3/streaming-events.h"

#include <map>
#include <optional>
#include <vector>

namespace ns3::streaming
{

/// @addtogroup streaming-metrics
/// @{

/// What one proxy did, after the warm-up.
struct ProxySummary
{
    uint32_t node{0};
    uint64_t viewings{0}; ///< requests from clients
    uint64_t delayedStarts{0};
    uint64_t fetchesServed{0}; ///< requests from other proxies
    uint64_t backboneBytes{0};
    uint64_t backboneWireBytes{0};
    uint64_t wastedBytes{0};
    uint64_t sentBytes{0};
    uint64_t sentHitBytes{0}; ///< from the cache or a buffer, and not fetched for the receiver
    uint64_t cachePeakBytes{0};
    uint64_t memoryPeakBytes{0};
    uint64_t transitPeakBytes{0};
    double cachedObjectsMean{0};
    bool knowsWireBytes{true}; ///< false if a device towards its servers cannot be watched
    uint16_t port{0};
    uint32_t level{0}; ///< 0 if no proxy fetches from it, and else one above the highest that does
    uint64_t siblingBytes{0}; ///< of sentBytes, those for its siblings
};

/// What the proxies of one level did together.
struct LevelSummary
{
    uint32_t proxies{0};
    uint64_t backboneBytes{0};
    uint64_t sentBytes{0};
    uint64_t sentHitBytes{0};
};

/// A row of links.csv: what one device sent after the warm-up. Rates are bit/s.
struct LinkSummary
{
    /// @return the mean rate over the capacity
    std::optional<double> GetFullness() const;

    uint32_t from{0};           ///< a node's id
    std::optional<uint32_t> to; ///< nothing on a medium with more than two devices
    std::optional<double> capacity;
    std::optional<uint64_t> bytes;
    std::optional<double> meanRate;
    std::optional<double> peakRate;
    std::optional<uint64_t> drops;
};

/// The columns of summary.csv; doc/metrics.rst defines them. What cannot be known is empty.
struct Summary
{
    using Figure = std::optional<double>;

    uint64_t sessions{0};
    uint64_t sessionsFailed{0};
    uint64_t catalogBytes{0};
    uint64_t viewedBytes{0};
    uint64_t cacheBytes{0};
    uint64_t bufferBytes{0};
    uint64_t sharedBytes{0};
    uint64_t originBytes{0};
    Figure byteHitRatio;
    uint64_t backboneBytes{0};
    uint64_t backboneWireBytes{0};
    Figure backboneSaving;
    uint64_t prefetchWastedBytes{0};
    uint64_t accessBytes{0};
    Figure delayedStartRatio;
    Figure startupMean;
    Figure startupP95;
    Figure jitterByteRatio;
    Figure stallCount;
    Figure stallSeconds;
    double cachedObjectsMean{0};
    uint64_t cachePeakBytes{0};
    uint64_t memoryPeakBytes{0};
    uint64_t transitPeakBytes{0};
    Figure clientChannelsMean;
    Figure clientStorageMean;
    double clientWasteRatio{0};
    uint64_t packets{0};
    Figure resumeSeconds;
    std::map<std::string, double> extras; ///< further columns, such as the cache's own figures
    uint64_t sessionsNotBegun{0};
    std::map<Failure, uint64_t> failures; ///< what sessionsFailed is made of
    Figure clientChannelsTimeMean;
    Figure backboneStreams;
    Figure bitrateMean; ///< this and the next two are of adaptive viewings alone
    Figure switchCount;
    Figure qoeMean;
    uint64_t sessionsStalled{0}; ///< no column: sessions.csv has each viewing's stalls
    uint64_t sessionsRunning{0};
    bool knowsWireBytes{true}; ///< if not, backboneWireBytes is too low, and its column empty

    std::optional<uint64_t> originSentBytes{};
    Figure originSaving{};
    std::vector<LevelSummary> levels{}; ///< from the edges up
    std::optional<uint64_t> linkBytes{};
    Figure fullestLinkRatio{};
    uint64_t siblingBytes{0};
    uint64_t serverChanges{0};
    Figure originStreams{};
    Figure parentStreams{};
    uint64_t abandonedBytes{0};

    /// @return the proxies of all levels
    uint64_t CountProxies() const;
    /// @return the names and values of the columns, in order
    std::vector<std::pair<std::string, std::string>> GetColumns() const;
};

/// Prints the main figures for a person to read.
std::ostream& operator<<(std::ostream& os, const Summary& summary);

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SUMMARY_H
