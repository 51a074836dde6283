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
        JOINED,  ///< the client hears the group of `stream`
        DECLINE, ///< the client has no channel for `stream`
        ENDED,   ///< `stream` has sent this client `range` and sends no more of it
        REPAIR,  ///< `ranges` were lost or found no room
        JOIN,    ///< asks the next router for `group`
        LEAVE,
        PING,
        PONG,
        ADDRESSES, ///< `ranges` are the server's IPv4 addresses, as numbers
        RATE, ///< the client can receive `rate` for `transfer`, or `stream` sends it after `lead`
        TYPES,
    };

    enum Flag : uint8_t
    {
        PAID = 1,         ///< MEDIA: it crossed the backbone for this transfer
        LAST = 2,         ///< MEDIA: the stream's last for now
        HELD = 4,         ///< MEDIA: it waited to be due, so its timing says nothing of the path
        FOREIGN = 8,      ///< MEDIA, LISTEN: another viewing started the stream
        VIEWER = 16,      ///< REQUEST: from a player, not a proxy's fetch
        BY_DEADLINE = 32, ///< REQUEST: serve the earliest deadline first, not in turn
        NO_ROOM = 64,     ///< REPAIR: send them again when they are due
        PAUSED = 128,     ///< STOP, REQUEST: it goes on with a later request
        OWN_PATH = 1,     ///< REQUEST: it does not share the path's rate with its `token`
        UNHURRIED = 2,    ///< REQUEST: no viewer is waiting for it
        LIMITED = 4,      ///< REQUEST: it has a `rate`
        MEASURED = 8,     ///< REQUEST: that is measured, and 0 until it is known
        CHUNK = 64,       ///< REQUEST: for one chunk, at once; it replaces the transfer `previous`
        ENCODING = 1,     ///< LISTEN: a parent's question is about `object` alone
        SILENT = 1,       ///< JOINED, JOIN: the group has fallen silent, at the end of `range`
        CUT_OFF = 1,      ///< REFUSE: a proxy has lost its server; otherwise the object is unknown
    };

    Type type{NONE};
    uint8_t flags{0};
    Source source{Source::TRANSIT};
    uint32_t transfer{0}; ///< chosen by the requester; in multicast MEDIA, the payer's `token`
    uint32_t stream{0};   ///< 0 for a repair; see doc/design.rst for fetches
    ByteRange range;
    ObjectId object{0};
    uint32_t previous{0};
    uint32_t channels{0}; ///< streams that the client hears at once; 0 for any number
    uint32_t token{0};    ///< the proxy's number for the viewing
    double playhead{0};   ///< the media time that is playing now
    double lead{0};       ///< how far ahead of the playhead bytes are due, in seconds
    double buffer{0};     ///< seconds of media that the client stores beyond that
    double startup{0};    ///< seconds of media that the client holds before it plays
    Ipv4Address sender{0U};
    Ipv4Address group{0U};
    Ipv4Address toward{0U}; ///< the address of the sender that joins travel to
    RangeSet ranges;
    double rate{UNLIMITED}; ///< bit/s of media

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
