// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DELIVERY_PLAN_H
#define STREAMING_DELIVERY_PLAN_H

#include "ns3/streaming-events.h"

namespace ns3::streaming
{

/// @addtogroup streaming-sharing
/// @{

/// A stream of the same object, as a new request sees it.
struct RunningStream
{
    StreamId id{0};
    StreamKind kind{StreamKind::PRIVATE};
    double gap{0};      ///< seconds that it is ahead of the request, by where its packets got to
    RangeSet remaining; ///< what it will send, or has sent so lately that it has not been played
    uint64_t next{0};   ///< it could be made to send anything from here on
};

/// Bytes that a viewing which resumes has already, or will get from a stream that it still hears.
struct ArrangedBytes
{
    RangeSet bytes;
    double gap{0}; ///< seconds that they are heard before they play; UNLIMITED if they are stored
};

/// What a new request looks like to the proxy.
struct DeliveryRequest
{
    ByteRange range;
    double now{0};
    bool resumed{false};            ///< after a pause or a seek
    double clientBuffer{UNLIMITED}; ///< seconds
    uint32_t clientChannels{0};     ///< streams that its channels and rate allow; 0 for any number
    RangeSet local;                 ///< what the proxy can send without a fetch for this request
    std::vector<RunningStream> streams;    ///< by rising gap
    std::vector<ArrangedBytes> arranged{}; ///< they are not open, and count as local
    double wait{0}; ///< seconds until it plays, if a child proxy has made it wait
};

/**
 * Who sends a request its bytes. A scheme takes some from running streams and starts streams for
 * others; the rest goes by a stream of the request's own. The plan keeps to the client's limits.
 */
class DeliveryPlan
{
  public:
    struct Share
    {
        StreamId stream;
        RangeSet bytes;
    };

    struct NewStream
    {
        StreamKind kind;
        RangeSet bytes;
    };

    DeliveryPlan(const MediaObject& object, DeliveryRequest request);

    /// Takes from `stream` as much of `bytes` as is open and the client has room and channels for.
    void Take(const RunningStream& stream, const RangeSet& bytes);
    /// Takes all the open bytes of `bytes`, or none. @return whether any were taken
    bool TakeAll(const RunningStream& stream, const RangeSet& bytes);
    /// Starts a stream for the open bytes of `range`, on the request's schedule.
    void Start(StreamKind kind, ByteRange range);

    /// Makes the request wait before it starts. Call it first.
    void Delay(double seconds)
    {
        m_delay = seconds;
    }

    const MediaObject& GetObject() const
    {
        return m_object;
    }

    const DeliveryRequest& GetRequest() const
    {
        return m_request;
    }

    /// @return the bytes that no stream has been chosen for
    const RangeSet& GetOpen() const
    {
        return m_open;
    }

    /// @return the part of the request after what is local at its beginning
    ByteRange GetSuffix() const
    {
        return {m_request.local.NextAbsent(m_request.range.begin), m_request.range.end};
    }

    /// @return the full stream that is least ahead and has open bytes to send, or null
    const RunningStream* FindFullStream() const;

    const std::vector<Share>& GetShares() const
    {
        return m_shares;
    }

    const std::vector<NewStream>& GetNewStreams() const
    {
        return m_newStreams;
    }

    double GetDelay() const
    {
        return m_delay;
    }

  private:
    /// Media from `begin` to `end`, heard `gap` seconds before it plays.
    struct Stretch
    {
        double begin;
        double end;
        double gap;

        /// @return how much of it the client holds when it plays `position`
        double GetStored(double position) const;
    };

    /// What is booked when the client plays a position. Storage changes evenly up to the next.
    struct Use
    {
        double position;
        uint32_t heard;
        double stored;
    };

    /// @return the open bytes of `bytes` that the stream can deliver
    RangeSet GetObtainable(const RunningStream& stream, const RangeSet& bytes) const;
    /// @return the parts of `bytes` that fit the client, which are then booked
    RangeSet Book(const RangeSet& bytes, double gap);
    bool Fits(const Stretch& added) const;
    void Reserve(const Stretch& added);
    /// @return the first use beyond `position`
    std::vector<Use>::const_iterator FindAfter(double position) const;
    Use GetUse(double position) const;

    const MediaObject& m_object;
    DeliveryRequest m_request;
    RangeSet m_open;
    double m_delay{0};
    std::vector<Share> m_shares;
    std::vector<NewStream> m_newStreams;
    std::vector<Use> m_uses; ///< by position
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_DELIVERY_PLAN_H
