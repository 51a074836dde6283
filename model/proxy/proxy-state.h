// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_STATE_H
#define STREAMING_PROXY_STATE_H

#include "../common/alarm.h"
#include "../network/peer.h"
#include "rate-meter.h"

#include "ns3/streaming-buffer-policy.h"
#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/streaming-sharing-policy.h"
#include "ns3/traced-value.h"

#include <deque>
#include <memory>

namespace ns3::streaming
{

struct Stream;

/// A viewing, or another proxy's fetch, as this proxy serves it.
struct Session
{
    Cause GetCause() const
    {
        return {viewing.arrival, isViewer};
    }

    /// @return where it plays: by the clock, unless its packets are behind it
    double GetPlaying(const MediaObject& object, double now) const
    {
        return std::min(now - anchor, object.TimeAt(sent.NextAbsent(range.begin)));
    }

    Peer* peer{nullptr};
    uint32_t transfer{0}; ///< the peer's number for it
    CacheViewing viewing; ///< its id is the session's
    bool isViewer{true};
    bool byDeadline{false};
    bool unhurried{false}; ///< another proxy's fetch that no viewer is waiting for
    bool paused{false};
    uint32_t pieces{0}; ///< requests so far
    double anchor{0};   ///< when it plays, or would have played, media time 0
    double lead{0};
    double startup{0};
    double clientBuffer{UNLIMITED};
    ByteRange range; ///< from where it last began to play, or has paused

    RangeSet sent;                ///< of `range`; the client holds what it has not played of this
    RangeSet paid;                ///< fetched for this session
    RangeSet unconfirmed;         ///< sent by multicast alone, so it may be asked for once more
    std::vector<Stream*> streams; ///< that it listens to
    Stream* spare{nullptr};       ///< carries what fell out of its plan
    RateMeter meter;              ///< of its path
};

/// A session's part in a stream.
struct Listener
{
    enum Mode
    {
        UNICAST,
        INVITED, ///< it gets copies by unicast until it hears the group
        JOINED,
    };

    Session* session{nullptr};
    RangeSet wanted; ///< never empty
    Mode mode{UNICAST};
    uint64_t invitedAt{0};
    double heardPackets{0}; ///< lately
    double lostPackets{0};
};

/// Sends bytes of one object on one schedule, to any number of listeners.
struct Stream
{
    Stream(StreamId id, const MediaObject& object, std::function<void()> onAlarm)
        : id(id),
          object(object),
          alarm(std::move(onAlarm))
    {
    }

    /// @return the media time up to which bytes are due
    double GetDue(double now) const
    {
        return std::min(now, heldAt) - anchor + lead;
    }

    double GetDueTime(uint64_t byte) const
    {
        return anchor + object.TimeAt(byte) - lead;
    }

    uint64_t GetNext() const
    {
        return wanted.IsEmpty() ? sentUpTo : wanted.Front().begin;
    }

    /// @return where its first viewer plays: by the clock, unless the packets are behind it
    double GetPlaying(double now) const
    {
        return std::min(std::min(now, heldAt) - anchor, object.TimeAt(GetNext()));
    }

    /// @return the first byte that a new listener could get on this schedule
    uint64_t GetJoinPoint(double now) const
    {
        return std::max(sentUpTo, std::min(GetNext(), object.ByteAt(GetDue(now))));
    }

    /// @return what it has sent ahead of play and still has in hand, which a joiner has not missed
    RangeSet GetRecent(double now) const
    {
        return history.Intersect(ByteRange{object.ByteAt(GetPlaying(now)), NO_BYTE});
    }

    bool IsHeld() const
    {
        return heldAt != UNLIMITED;
    }

    /// @return whether it is near enough to the buffer's front for its bytes to be there in time
    bool IsWithin(const MemoryBuffer& buffer, double now) const
    {
        return GetJoinPoint(now) + buffer.size >= buffer.window.end;
    }

    /// @return whether the two send the same bytes within a few seconds of each other
    bool IsCloseTo(const Stream& other) const
    {
        constexpr double CLOSE = 5; // seconds
        const uint64_t distance =
            std::max(GetNext(), other.GetNext()) - std::min(GetNext(), other.GetNext());
        return distance * object.duration <= CLOSE * object.size;
    }

    const StreamId id;
    const MediaObject& object;
    StreamKind kind{StreamKind::PRIVATE};
    uint32_t starter{0}; ///< the session that it was made for
    Cause cause;
    uint64_t start{0}; ///< where that session began to play
    double anchor{0};
    double lead{0};
    double maxLag{UNLIMITED}; ///< further behind than this, the schedule slips
    double heldAt{UNLIMITED}; ///< since when its clock has stood, as nobody needs it to run
    bool isReader{false};     ///< whether the buffer scheme knows it
    bool joinable{false};
    bool unhurried{false};    ///< as its starter was
    bool keptArriving{false}; ///< whether the cache kept the latest bytes that came for it
    bool keptLeaving{false};  ///< whether it kept the latest that the stream sent from elsewhere

    std::vector<Listener> listeners;
    RangeSet wanted; ///< by any listener
    uint64_t sentUpTo{0};
    bool cutShort{false};           ///< whether its last listener left early
    double lingersUntil{UNLIMITED}; ///< set once it has sent all, while its history is of use

    RangeSet transit;  ///< fetched for it, not cached and not yet sent
    RangeSet borrowed; ///< also in hand, but already sent to someone else
    RangeSet history;  ///< lately sent from transit, kept for repairs and joiners
    RangeSet overdue;  ///< on the ideal network: due before it was evicted, and not yet accounted
    uint64_t accounted{0}; ///< its part of the transit total
    RangeSet asked;        ///< owed by its fetches
    std::vector<uint32_t> fetches;
    RangeSet cancelled; ///< lately, so that it may still come
    double cancelledUntil{0};

    double nextPlan{-UNLIMITED};
    bool begun{false}; ///< whether its request has been set up, buffers and all
    bool planned{false};
    bool woken{false};
    bool waiting{false}; ///< whether it is on its object's list of starved streams
    bool awaitsTurn{false};
    double blockedSince{UNLIMITED}; ///< since when its connection has held it up
    double nextShared{0};           ///< the earliest next packet while it catches up
    double idealTime{-1};           ///< when it last ran on the ideal network
    Alarm alarm;
};

struct ObjectState
{
    std::vector<Session*> sessions;
    std::vector<Stream*> streams;
    std::vector<uint32_t> fetches;
    uint32_t pausedSessions{0};
    std::vector<StreamId> starved; ///< streams that wait for the store or a buffer
    RangeSet demanded;             ///< admitted to be fetched at once, and not arrived
    RangeSet unsent;               ///< cached, and never sent to anyone
    double startup{0};             ///< the longest that any request for it has had
    bool changed{false};           ///< whether it is to be reviewed before the current event ends
    double nextReview{0};          ///< a starved stream brings none about before this time
    Cause cause;                   ///< of the latest fetch into the store
};

/// What the proxy's network offers: real sockets, or the ideal network.
class ProxyNetwork
{
  public:
    virtual ~ProxyNetwork() = default;
    /// @return the number of the server that has the object
    virtual uint32_t GetServer(const MediaObject& object) const = 0;
    virtual Peer& GetUpstream(uint32_t server) = 0;
    virtual Ipv4Address GetMulticastAddress() = 0;
    /// @return whether anyone has joined, so that it was sent
    virtual bool Multicast(const Message& media) = 0;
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
    uint32_t packetSize;
    double startupLength; ///< 0 to follow the clients
    double startupShare;
    double repairWindow;
    double catchUp;
    bool pathPerFetch;
    uint16_t port;
    ProxyNetwork* network; ///< null on the ideal network
    double idealStep;
    TracedCallback<const RequestEvent&>& requestTrace;
    TracedCallback<const MediaEvent&>& fetchTrace;
    TracedCallback<const MediaEvent&>& sendTrace;
    TracedCallback<const MediaEvent&>& wasteTrace;
    TracedValue<uint64_t>& transitBytes;
};

/// What the parts of the proxy share.
struct ProxyState : ProxySetup
{
    explicit ProxyState(const ProxySetup& setup)
        : ProxySetup(setup),
          objects(catalog->GetN()),
          followsBytes(cache->FollowsBytes())
    {
    }

    bool IsIdeal() const
    {
        return network == nullptr;
    }

    Session* FindSession(uint32_t id);
    Stream* FindStream(StreamId id);

    /// Has the stream run before the current event ends.
    void Wake(Stream& stream);
    /// Has the object's pauses and paths reviewed before the current event ends.
    void Touch(ObjectId object);
    /// Stops the stream's clock, or lets it run on from where it stood.
    void SetHeld(Stream& stream, bool held);
    /// Notes whether a cache that follows the bytes has kept `range`, as it passed with the stream.
    void NoteKept(Stream& stream, ByteRange range, CachePolicy::Passage passage);
    /// Has the stream plan its fetches again.
    void Replan(Stream& stream);
    /// Has the streams plan again that may be counting on this one.
    void ReplanFollowers(const Stream& stream);
    void WakeStarved(ObjectId object);
    /// Brings the transit total up to date with the stream.
    void Account(Stream& stream);
    /// Bytes have left the proxy, so those who paid for them and skipped them have no claim on
    /// another copy.
    void Forfeit(ObjectId object, ByteRange range);
    void Waste(ObjectId object, ByteRange range, Cause cause);

    std::vector<ObjectState> objects;
    std::unordered_map<uint32_t, Session> sessions;
    std::unordered_map<StreamId, Stream> streams;
    std::deque<StreamId> woken;
    std::vector<ObjectId> changed;
    const bool followsBytes;
    double now{0};
};

template <typename T>
void
Erase(std::vector<T>& values, const T& value)
{
    values.erase(std::remove(values.begin(), values.end(), value), values.end());
}

} // namespace ns3::streaming

#endif // STREAMING_PROXY_STATE_H
