// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_VIEWING_H
#define STREAMING_VIEWING_H

#include "../network/peer.h"
#include "../network/send-schedule.h"
#include "intake.h"
#include "rate-meter.h"

#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-events.h"
#include "ns3/streaming-prefetch-policy.h"

#include <list>

namespace ns3::streaming
{

class Stream;
struct ServedViewing;

/// One request for a byte range on a connection, as the proxy serves it.
struct Transfer
{
    enum Kind
    {
        PLAY,  ///< a player's: it may share streams, and lasts until the player stops
        FETCH, ///< another proxy's: it has a stream to itself, and ends with its last byte
    };

    /// @return whether its streams should run only for others' sake
    bool IsPaused() const;

    ServedViewing& viewing;
    Peer& peer;
    uint32_t number; ///< the peer's
    const Kind kind;
    SendSchedule schedule{};
    bool unhurried{false}; ///< whether no viewer is waiting for it
    double clientBuffer{UNLIMITED};
    Intake intake{};
    RangeSet unconfirmed{};         ///< sent by multicast alone, so it may be asked for once more
    std::vector<Stream*> streams{}; ///< that it listens to
    Stream* fallback{nullptr};      ///< the one that carries what fell out of its plan
};

/**
 * One person watching, across pauses, seeks and the proxies of a chain. When an adaptive player
 * changes its encoding, a new one takes over the id, and with it the path.
 */
struct ServedViewing
{
    Cause GetCause() const
    {
        return {arrival, atClient};
    }

    /// Notes bytes that have crossed the backbone for it, perhaps of an encoding that it has left.
    void NoteFetched(ObjectId of, ByteRange bytes)
    {
        (of == object.id ? fetched : fetchedElsewhere[of]).Add(bytes);
    }

    /// @return the end of what it could play without a gap
    uint64_t GetReached() const
    {
        return sent.NextAbsent(range.begin);
    }

    /// @return what stands for the piece played, if nobody can say what that was
    ByteRange GetSentPiece() const
    {
        return {range.begin, GetReached()};
    }

    const uint32_t id;
    const MediaObject& object;
    const bool atClient;  ///< whether its player is this proxy's client, and not another's
    const double arrival; ///< at the proxy of its player
    CacheViewing record;
    bool running{true}; ///< whether the cache counts it; a child's fetches may outlast that
    bool paused{false};
    uint32_t pieces{0}; ///< how often it has begun to play
    std::vector<ByteRange> played{};
    double startup{0};
    bool asksForChunks{false}; ///< whether its player adapts, here or at a child
    ByteRange range{};         ///< from where it last began to play, or has paused
    RangeSet sent{};           ///< of `range`; the client holds what it has not played of this
    RangeSet fetched{};        ///< has crossed the backbone for this viewing
    RateMeter meter{};         ///< of its path
    std::list<Transfer> transfers{};
    Peer* child{nullptr};  ///< the proxy that will tell of its pauses and its end
    Peer* parent{nullptr}; ///< the proxy that has asked to be told of them
    uint32_t idAtParent{0};
    std::optional<AdaptiveViewer> adaptive{};
    std::map<ObjectId, RangeSet> fetchedElsewhere{}; ///< like `fetched`, for its other encodings
};

inline bool
Transfer::IsPaused() const
{
    return kind == PLAY && viewing.paused;
}

} // namespace ns3::streaming

#endif // STREAMING_VIEWING_H
