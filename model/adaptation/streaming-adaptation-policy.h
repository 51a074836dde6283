// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ADAPTATION_POLICY_H
#define STREAMING_ADAPTATION_POLICY_H

#include "ns3/object.h"
#include "ns3/random-variable-stream.h"
#include "ns3/streaming-events.h"

#include <functional>

namespace ns3::streaming
{

/// @addtogroup streaming-adaptation
/// @{

/// What a rule knows when a chunk is to be asked for. Rates are bit/s, and times seconds.
struct AdaptationContext
{
    const std::vector<double>& rates; ///< nominal and rising; an encoding is a place in this list
    double chunkLength{4};            ///< of this chunk
    double buffer{0}; ///< the media that is held in whole chunks, and has not played
    double maxBuffer{25};
    uint32_t previous{0};   ///< the encoding of the chunk that arrived last
    double throughput{0};   ///< the player's cautious average of what chunks have come at
    double wait{0};         ///< likewise, of the time from a request to its first bit
    double stallWeight{0};  ///< what a second of stall takes off the score
    uint32_t chunksLeft{1}; ///< of the title, this one included
    /// The true size of one of those chunks; this one is 0 ahead.
    std::function<uint64_t(uint32_t ahead, uint32_t encoding)> bytes{};
    Ptr<UniformRandomVariable> random{}; ///< the client's
    uint32_t chunksSinceSeek{0};         ///< from that of the start or the latest seek to this one
    /// The length of one of the chunks that are left; if unset, they are all alike.
    std::function<double(uint32_t ahead)> length{};

    uint32_t GetTop() const
    {
        return rates.size() - 1;
    }

    /// @return the highest encoding of which a chunk comes within its own length at `rate`, the
    /// wait included; or else the lowest
    uint32_t Fit(double rate) const;
};

/// How far a chunk has come.
struct ChunkProgress
{
    uint32_t encoding{0};
    uint64_t received{0}; ///< bytes
    uint64_t left{0};
    double elapsed{0};      ///< seconds since its request
    double rate{UNLIMITED}; ///< bit/s since its first bit; UNLIMITED until there is a measure
};

/// Picks the encoding of each chunk but a viewing's first. Each viewing has an object of its own.
class AdaptationPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /// @return the encoding of the next chunk
    virtual uint32_t Choose(const AdaptationContext& context) = 0;
    /// A chunk has arrived; the first one has before any choice is asked for.
    virtual void OnChunk(const ChunkEvent& chunk);

    /**
     * Asked every 50 ms while a chunk comes, if the client's `Abandon` is set. By default, a chunk
     * that would take too long is abandoned for one that fits the rate at which it comes.
     * @return the chunk's own encoding to go on, or a lower one to ask for in its place
     */
    virtual uint32_t Reconsider(const AdaptationContext& context, const ChunkProgress& progress);
    /// A chunk has been abandoned, of which `part` had come.
    virtual void OnAbandon(const ChunkEvent& part);
    /// @param context as it is when a viewing begins, with no measurements and the title's first
    /// chunk
    /// @return why the rule cannot work as meant with this buffer and title, or an empty text
    virtual std::string FindMisfit(const AdaptationContext& context) const;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_ADAPTATION_POLICY_H
