// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_EVENTS_H
#define STREAMING_EVENTS_H

#include "ns3/streaming-message.h"

namespace ns3::streaming
{

/// @addtogroup streaming-metrics
/// @{

using StreamId = uint32_t;

/// What a stream is for, as sharing schemes see it.
enum class StreamKind
{
    PRIVATE, ///< planned for one viewing
    PATCH,   ///< fills in what a viewing cannot take from others
    FULL,    ///< runs to the end, for later viewings to join
};

/// The request for which something was done.
struct Cause
{
    double arrival{0};
    bool isViewer{true};   ///< false for another proxy's fetch
    bool isSibling{false}; ///< whether that proxy is a sibling
};

/// Media that a proxy fetched, sent or dropped.
struct MediaEvent
{
    using TracedCallback = void (*)(const MediaEvent& event);

    ObjectId object{0};
    ByteRange range;
    Cause cause;
    StreamId stream{0}; ///< when sent: by which stream; 0 for a repair
    StreamKind kind{StreamKind::PRIVATE};
    Source source{Source::TRANSIT};
    bool paid{false}; ///< when sent: whether it was fetched for one who receives it
};

/// A stream has ended, since its viewers now get all that they lack from one further ahead.
struct MergeEvent
{
    using TracedCallback = void (*)(const MergeEvent& event);

    ObjectId object{0};
    StreamId stream{0};
    StreamId target{0};
    uint64_t streamByte{0}; ///< where the stream has ended
    uint64_t targetByte{0}; ///< where the target is; the viewers hold what lies between
};

/// A request that reached a proxy.
struct RequestEvent
{
    using TracedCallback = void (*)(const RequestEvent& event);

    ObjectId object{0};
    bool fromViewer{true}; ///< false for another proxy's fetch
    bool delayed{false};   ///< whether some of the startup length was not at the proxy
};

/// A stall that has ended.
struct StallEvent
{
    using TracedCallback = void (*)(const StallEvent& event);

    ObjectId object{0};
    double begin{0};
    double length{0};
    double position{0}; ///< media time
};

/// A chunk that an adaptive player has received, or else what had come of it. Times are seconds.
struct ChunkEvent
{
    using TracedCallback = void (*)(const ChunkEvent& event);

    uint64_t viewing{0};  ///< its index in the workload
    ObjectId object{0};   ///< of the chunk's encoding
    uint32_t chunk{0};    ///< its number in the title
    uint32_t encoding{0}; ///< its place in the ladder
    double rate{0};       ///< nominal, in bit/s
    uint64_t bytes{0};
    uint64_t cacheBytes{0}; ///< of those, the hits
    double requested{0};
    double firstBit{0};
    double arrived{0};
    double length{0};      ///< of its media
    double buffer{0};      ///< the media that the player held once it had arrived
    double played{0};      ///< how much of it has played
    double stall{0};       ///< how long play stalled while it was awaited
    bool abandoned{false}; ///< whether it was given up for a lower encoding

    /// @return bit/s, from its first bit to its last
    double GetThroughput() const
    {
        return 8 * bytes / (arrived - firstBit);
    }
};

/// Why a viewing did not complete. doc/networks.rst says more of each.
enum class Failure : uint8_t
{
    NONE,
    PATIENCE,
    NO_ROUTE,
    NO_ANSWER,
    RESET,
    UNKNOWN_OBJECT,
    UPSTREAM_LOST,
    CLIENT_STOPPED,
    PROXY_LOOP,
};

/// How a viewing went. doc/metrics.rst defines the members.
struct ViewingRecord
{
    using TracedCallback = void (*)(const ViewingRecord& record);

    enum Outcome
    {
        COMPLETED, ///< it played all that the viewer wanted
        GAVE_UP,   ///< the viewer lost patience
        FAILED,    ///< a server refused or went silent, or the client stopped
        RUNNING,   ///< the simulation was stopped first
    };

    uint64_t index{0}; ///< in the workload
    double time{0};
    double end{0};
    ObjectId object{0};
    uint32_t host{0};
    Outcome outcome{COMPLETED};
    uint64_t cacheBytes{0};
    uint64_t bufferBytes{0};
    uint64_t sharedBytes{0};
    uint64_t originBytes{0};
    uint64_t viewedBytes{0};
    uint64_t lateBytes{0};
    double startup{-1}; ///< negative if it never played, or the network was ideal
    uint32_t stallCount{0};
    double stallSeconds{0};
    double resumeSeconds{0};
    uint32_t peakChannels{0};
    uint64_t peakStoredBytes{0};
    uint64_t foreignBytes{0}; ///< received from streams that others started
    uint64_t foreignPlayedBytes{0};
    Failure failure{Failure::NONE};
    double meanChannels{0}; ///< over the time in which it heard any stream

    /// @name Only for an adaptive player
    /// @{
    bool adaptive{false};
    double playedSeconds{0};
    double meanBitRate{0}; ///< nominal, over those seconds
    uint32_t switchCount{0};
    uint32_t scoredChunks{0};
    double scoreSum{0};
    /// @}

    static constexpr uint32_t NO_NODE = std::numeric_limits<uint32_t>::max();
    uint32_t serverNode{NO_NODE}; ///< of its proxy or origin; Metrics fills it in
    uint32_t server{0}; ///< the last that it used: 0 for its client's own, and from 1 the backups
    uint32_t serverChanges{0};
    uint64_t abandonedBytes{0}; ///< that an adaptive player received of chunks that it abandoned
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_EVENTS_H
