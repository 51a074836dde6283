// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PREFETCH_POLICY_H
#define STREAMING_PREFETCH_POLICY_H

#include "ns3/object.h"
#include "ns3/streaming-media-object.h"

#include <functional>
#include <optional>

namespace ns3::streaming
{

/// @addtogroup streaming-prefetchers
/// @{

/// What a proxy knows of an adaptive player, from its requests. Times are seconds.
struct AdaptiveViewer
{
    double chunkLength{0};
    double buffer{0}; ///< the media that it held when it asked for its latest chunk
    double maxBuffer{0};
    double steadiness{0}; ///< the share of its recent requests that kept the encoding
};

/// What a prefetcher knows of one stream. Positions are media time.
struct PrefetchContext
{
    const MediaObject& object;
    /// What the stream has yet to send, and is neither at the proxy nor on its way. Never empty.
    const RangeSet& missing;
    double position{0}; ///< bytes before it are due now; it follows the packets, not the clock
    double start{0};    ///< where play began
    bool first{false};  ///< whether this is the stream's first plan
    double bandwidth{UNLIMITED}; ///< measured, in bit/s
    double roundTrip{0};         ///< measured, in seconds
    uint32_t openFetches{0};
    uint64_t openBytes{0}; ///< that those fetches still owe
    /// The cache's segment around a byte, if it has segments.
    std::function<std::optional<ByteRange>(uint64_t)> segment{};
    double lead{0}; ///< how long before it plays a byte is due, in seconds
    double load{0}; ///< what all streams draw from this upstream server, in bit/s
    /// The longest that a stream has lately waited for a packet from there, beyond a round trip.
    double lag{0};
    /**
     * Set if the stream is an adaptive player's. Then `position` is just within the end of the
     * chunk that was asked for, and moves only with requests. Segments end where chunks do, a paced
     * order covers no more than is due, and `revisitAt` is not used.
     */
    std::optional<AdaptiveViewer> adaptive{};

    /// @return the bit rate over the bandwidth, at least 1
    double GetSlowness() const
    {
        return std::max(1.0, object.GetBitRate() / bandwidth);
    }

    /// @return the missing run from `byte` on, cut after `seconds` or, if later, at `position`
    ByteRange GetPiece(uint64_t byte, double seconds) const;
};

/// Bytes to ask upstream for.
struct FetchOrder
{
    ByteRange range;
    bool paced{false}; ///< whether each byte should come only when it is due
};

/// A prefetcher's answer.
struct PrefetchPlan
{
    std::vector<FetchOrder> orders; ///< to send now
    /// The position at which to plan again. The proxy also asks when a fetch ends, when the cache
    /// changes, and when a missing byte is due; a due byte that the plan leaves out is fetched.
    double revisitAt{UNLIMITED};
    /// How many seconds before they are due paced bytes should come, those on their way too.
    double ahead{0};
};

/// Decides when a missing byte is asked for.
class PrefetchPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    virtual PrefetchPlan Plan(const PrefetchContext& context) = 0;
    /// Fixes its random streams, from `stream` on. @return how many it used
    virtual int64_t AssignStreams(int64_t stream);

    /// @return whether upstream should serve the earliest deadline first, instead of all in turn
    virtual bool UsesDeadlines() const
    {
        return false;
    }
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_PREFETCH_POLICY_H
