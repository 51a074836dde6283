// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MESSAGE_H
#define STREAMING_MESSAGE_H

#include "ns3/ipv4-address.h"
#include "ns3/streaming-media-object.h"

namespace ns3::streaming
{

/// @addtogroup streaming-network
/// @{

/// Where a proxy sent a byte from.
enum class Source : uint8_t
{
    TRANSIT, ///< straight from a fetch
    CACHE,
    BUFFER,
};

/// What origins, proxies, clients and routers say to each other. Each type uses a few members.
/// Not for users, except to read in a captured packet: the protocol is the module's own.
struct Message
{
    enum Type : uint8_t
    {
        NONE,    ///< carries only the transport's fields
        MEDIA,   ///< `range` of `transfer`, sent by `stream`
        REQUEST, ///< opens `transfer`, or with `previous` goes on with that one
        SHORTEN, ///< drops what `transfer` has not sent of `range`
        STOP,    ///< ends `transfer`, of which `range` was played
        REFUSE,  ///< `transfer` cannot be served
        LISTEN,  ///< `range` of `stream` will come by multicast
        JOINED,  ///< the client hears the group of `stream`, and has had `range` of it
        DECLINE, ///< the client has no channel for `stream`
        ENDED,   ///< `stream` has sent this client `range` and sends no more of it
        REPAIR,  ///< `ranges` were lost or found no room
        JOIN,    ///< asks the next router for `group`
        LEAVE,
        PING,
        PONG,
        ADDRESSES, ///< the server can be reached at `addresses`
        RATE,      ///< the client can receive `rate` for `transfer`
        PACE,      ///< `stream` sends at `rate`, after `delay`
        MARK,      ///< says nothing, but reveals the loss of the packet before it
        MOVE,      ///< like a proxy's REQUEST, for bytes that `transfer` owes already
        FOLLOW,    ///< a parent asks for news of `token`, which it calls `viewing`
        PLAYED,    ///< `viewing` played `range` before its parent asked
        SUSPENDED, ///< `viewing` has paused after `range`
        RESUMED,   ///< `viewing` plays on, and lacks the byte at the beginning of `range`
        FINISHED,  ///< `viewing` has ended after `range`
        PROBE,     ///< goes upstream like a request for `object`, to find out if it comes back
        OFFER,     ///< a parent hands `transfer` back, as it would rather feed the child
        STORE,     ///< the feed `transfer` needs `buffer`, to listen to `stream`
        CALL,      ///< asks outside any connection whether `server` is alive, at the time `sent`
        ANSWER,
        CLOSE,   ///< ends the connection, and is answered in kind
        ABANDON, ///< a player has given up the chunk `range` of `transfer`, so no cache need fetch
                 ///< it
        TYPES,
    };

    /// Each is for the types that it names. Only REQUEST and MOVE have room beyond the first eight.
    enum Flag : uint16_t
    {
        PAID = 1,         ///< MEDIA: it crossed the backbone for this transfer
        LAST = 2,         ///< MEDIA: the stream's last for now
        HELD = 4,         ///< MEDIA: it waited to be due, so its timing says nothing of the path
        FOREIGN = 8,      ///< MEDIA, LISTEN: another viewing started the stream
        ON_PATH = 16,     ///< MEDIA: it has no `stream`, and took the path of `token`
        TO_GROUP = 32,    ///< MEDIA: it has no `transfer`, and was fetched for `token`
        VIEWER = 16,      ///< REQUEST: from a player, not a proxy's fetch
        BY_DEADLINE = 32, ///< REQUEST: serve the earliest deadline first, not in turn
        NO_ROOM = 64,     ///< REPAIR: send them again when they are due
        PAUSED = 128,     ///< STOP: it goes on with a later request
        OWN_PATH = 1,     ///< REQUEST: it does not share the path's rate with its `token`
        UNHURRIED = 2,    ///< REQUEST: no viewer is waiting for it
        LIMITED = 4,      ///< REQUEST: it has a `rate`
        MEASURED = 8,     ///< REQUEST: that is measured, and 0 until it is known
        CHUNK = 64,       ///< REQUEST: for one chunk, at once; it replaces the transfer `previous`
        STANDING = 256,   ///< REQUEST: its clock stands, so nothing falls due
        ADAPTIVE = 512,   ///< REQUEST: it is for an adaptive player, and has a `chunkLength`
        FILL = 1024,      ///< REQUEST: only a cache has asked for it, so it yields to all others
        UNDER_WAY = 2048, ///< REQUEST: its viewing has begun elsewhere, or takes only a patch
        FEED = 4096,      ///< REQUEST: a child's stream wants `ranges`, and stores `buffer` of them
        NOTICE = 8192,    ///< REQUEST: a child will ask for `ranges` later, so none is sent
        FEEDABLE = 16384, ///< REQUEST: the child would take a feed in its place
        SIBLING = 32768,  ///< REQUEST: it must not go on to another sibling

        ENCODING = 1, ///< FOLLOW: the question is about `object` alone
        SILENT = 1,   ///< JOINED, JOIN: the group has fallen silent
        CUT_OFF = 1,  ///< REFUSE: a proxy has lost its server; with no flag the object is unknown
        LOOP = 2,     ///< REFUSE: proxies would ask each other for it in a ring
    };

    Type type{NONE};
    uint16_t flags{0};
    Source source{Source::TRANSIT};
    uint32_t transfer{0}; ///< chosen by the requester
    uint32_t stream{0};   ///< 0 for a repair, and towards a proxy
    ByteRange range;
    ObjectId object{0};
    uint32_t previous{0};
    uint32_t channels{0}; ///< streams that the client hears at once; 0 for any number
    uint32_t token{0};    ///< a proxy's number for a viewing, unique on its node
    double playhead{0};   ///< the media time that is playing now
    double lead{0};       ///< how far ahead of the playhead bytes are due, in seconds
    double buffer{0};     ///< seconds of media that the client stores beyond that
    double startup{0};    ///< seconds of media that the client holds before it plays
    Ipv4Address sender{0U};
    Ipv4Address group{0U};
    Ipv4Address toward{0U}; ///< the address of the sender that joins travel to
    RangeSet ranges;
    double rate{UNLIMITED}; ///< bit/s of media
    uint32_t node{0};       ///< of the proxy that has sent a probe
    uint32_t proxy{0};      ///< its number there
    uint8_t hops{0};        ///< proxies that have passed the probe on
    uint32_t viewing{0};    ///< a parent's number for a viewing of its child
    double arrival{0};      ///< when the viewing reached the proxy of its player
    double chunkLength{0};  ///< seconds
    double maxBuffer{0};    ///< the most seconds of media that an adaptive player holds
    double delay{0};        ///< seconds
    std::vector<Ipv4Address> addresses{};
    uint32_t server{0}; ///< the caller's number for it
    double sent{0};

    /// @return whether a request lasts for a whole viewing, and declares what its sender can store
    bool IsLasting() const
    {
        return (Has(VIEWER) && !Has(CHUNK)) || Has(FEED) || Has(NOTICE);
    }

    bool Has(Flag flag) const
    {
        return (flags & flag) != 0;
    }

    void Set(Flag flag, bool on = true)
    {
        flags = on ? flags | flag : flags & ~flag;
    }

    static Message Make(Type type, uint32_t transfer = 0, uint32_t stream = 0, ByteRange range = {})
    {
        Message message;
        message.type = type;
        message.transfer = transfer;
        message.stream = stream;
        message.range = range;
        return message;
    }
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_MESSAGE_H
