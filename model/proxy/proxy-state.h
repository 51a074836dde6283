// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_STATE_H
#define STREAMING_PROXY_STATE_H

#include "proxy-network.h"

#include "ns3/streaming-buffer-policy.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/streaming-sharing-policy.h"

#include <deque>

namespace ns3::streaming
{

struct ObjectState
{
    std::vector<ServedViewing*> viewings;
    std::vector<Stream*> streams;
    uint32_t pausedViewings{0};
    std::vector<StreamId> starved; ///< streams that wait for the store or a buffer
    RangeSet demanded;             ///< admitted to be fetched at once, and not arrived
    RangeSet unsent;               ///< cached, and never sent to anyone
    double startup{0};             ///< the longest that any request for it has had
    bool requested{false};         ///< whether the cache has been told of any
    bool changed{false};           ///< whether it is to be reviewed before the current event ends
    bool mergesAreStale{false};    ///< whether it has changed since merges were planned
    double nextReview{0};          ///< a starved stream brings none about before this time
    Cause cause;                   ///< of the latest fetch into the store
};

struct ProxySetup
{
    Ptr<const Catalog> catalog;
    Ptr<Store> store;
    Ptr<Memory> memory;
    Ptr<CachePolicy> cache;
    Ptr<PrefetchPolicy> prefetch;
    Ptr<BufferPolicy> buffer;
    Ptr<SharingPolicy> sharing;
    uint64_t cacheSize;
    uint64_t memorySize;
    double startupLength; ///< 0 to follow the clients
    double startupShare;
    TracedCallback<const RequestEvent&>& requestTrace;
    TracedCallback<const MediaEvent&>& fetchTrace;
    TracedCallback<const MediaEvent&>& sendTrace;
    TracedCallback<const MediaEvent&>& wasteTrace;
    TracedCallback<const MergeEvent&>& mergeTrace;
    TracedValue<uint64_t>& transitBytes;
    double chunkPacing{0}; ///< 0 for none
};

/// What the parts of the proxy share, and the work that the current event has left to do.
struct ProxyState : ProxySetup
{
    ProxyState(const ProxySetup& setup, std::function<void()> finishEvent);

    /// Runs one event, and then all the work that it has left.
    template <typename Action>
    void Handle(Action action)
    {
        now = GetNow();
        action();
        finishEvent();
    }

    ServedViewing* FindViewing(uint32_t id);
    Stream* FindStream(StreamId id);

    /// Has the stream run before the current event ends.
    void Wake(Stream& stream);
    /// @return the next stream to run, or null if it has been destroyed
    Stream* TakeWoken();
    /// Has the stream woken when the store or a buffer gets bytes of its object.
    void Starve(Stream& stream);
    void WakeStarved(ObjectId object);
    /// Has the object's merges, pauses and paths reviewed before the current event ends.
    void Touch(ObjectId object);
    /// Stops the stream's clock, or lets it run on from where it stood.
    void SetHeld(Stream& stream, bool held);
    /// Notes in a flag of the stream's outlook whether the cache has kept `range` as it passed.
    void NoteKept(Stream& stream, ByteRange range, bool& kept);
    /// Has the stream plan its fetches again.
    void Replan(Stream& stream);
    /// Has the streams plan again that may be counting on this one.
    void ReplanFollowers(const Stream& stream);
    /// Bytes have left the proxy, so a viewing that skipped them has no claim on another copy.
    void Forfeit(ObjectId object, ByteRange range);
    void Waste(ObjectId object, ByteRange range, Cause cause);
    /// Reports a frame as sent for a viewing. @param stream null for a repair
    void TraceSend(const Stream* stream, const ServedViewing& viewing, const Message& frame);

    Upstream* upstream{nullptr};
    Downstream* downstream{nullptr};
    std::vector<ObjectState> objects;
    std::unordered_map<uint32_t, ServedViewing> viewings;
    std::unordered_map<StreamId, Stream> streams;
    FetchTable fetches;
    std::vector<ObjectId> admitted; ///< objects with admitted bytes to fetch
    std::deque<StreamId> woken;
    std::vector<ObjectId> changed;
    const std::function<void()> finishEvent;
    bool followsBytes{false};
    double now{0};
};

} // namespace ns3::streaming

#endif // STREAMING_PROXY_STATE_H
