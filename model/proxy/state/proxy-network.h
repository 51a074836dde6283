// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PROXY_NETWORK_H
#define STREAMING_PROXY_NETWORK_H

#include "stream.h"

namespace ns3::streaming
{

/// Where the proxy's bytes come from. Whatever arrives goes to Keeper::Accept.
class Upstream
{
  public:
    struct Path
    {
        double bandwidth{UNLIMITED}; ///< bit/s
        double roundTrip{0};
        double load{0}; ///< bit/s
        double lag{0};
        double bestBandwidth{UNLIMITED};
    };

    virtual ~Upstream() = default;
    /// Brings bytes, at once or by a fetch that it keeps in the FetchTable.
    virtual void Open(const Purpose& purpose, ByteRange range) = 0;
    /// Gives some of a fetch's bytes another purpose, without asking for them again.
    virtual void Move(uint32_t fetch, const RangeSet& bytes, const Purpose& purpose) = 0;
    virtual void Cancel(uint32_t fetch, const RangeSet& bytes) = 0;

    /// Passes on that a player has given up the chunk which a fetch is for.
    virtual void TellOfAbandon(uint32_t /* fetch */, ByteRange /* chunk */)
    {
    }

    /// @return what has been measured of the way that the object comes
    virtual Path GetPath(ObjectId object) const = 0;

    /// Tells a parent of all that a stream lacks. @return the bytes that it will send unasked
    virtual RangeSet Subscribe(Stream& /* stream */, const RangeSet& /* lacking */)
    {
        return {};
    }

    /// @return whether a parent will send the stream's next byte unasked
    virtual bool IsFeeding(const Stream& /* stream */) const
    {
        return false;
    }

    /// @return all of the object that a parent will send unasked
    virtual RangeSet GetFed(ObjectId /* object */) const
    {
        return {};
    }

    /// @return whether the object's server is known to feed its children
    virtual bool OffersFeeds(ObjectId /* object */)
    {
        return false;
    }

    /// The object's streams may have paused or ended.
    virtual void Review(ObjectId /* object */)
    {
    }

    /// @return false if the object is a sibling's to cache
    virtual bool IsHome(ObjectId /* object */)
    {
        return true;
    }

    /// A child asks for the object. @return false if a fetch of it is known to come back here
    virtual bool CheckRoute(ObjectId /* object */)
    {
        return true;
    }

    /// A child has passed on a proxy's check of its route.
    virtual void OnProbe(const Message& /* probe */)
    {
    }

    /// @return how far it can be asked now for bytes that are to come when a stream needs them
    virtual uint64_t GetPacedEnd(const Stream& /* stream */) const
    {
        return NO_BYTE;
    }
};

/// How the proxy's streams reach their listeners.
class Downstream
{
  public:
    virtual ~Downstream() = default;
    /// Sends what is due and at hand, has fetches planned, and sets the stream's alarm.
    virtual void Run(Stream& stream) = 0;
    /// A listener has left, or wants less.
    virtual void OnAudienceChange(Stream& stream) = 0;
    /// The cache may hold less of what the stream wants, or be getting more or less of it.
    virtual void OnCacheChange(Stream& stream) = 0;

    /// The stream has another speed.
    virtual void OnCourseChange(const Stream& /* stream */)
    {
    }

    /// Sends what the object's streams have put off sending, as something is about to change.
    virtual void Flush(ObjectId /* object */)
    {
    }

    /// @return those of the evicted bytes that the stream has put off, and will send as cached
    virtual RangeSet OnEvict(Stream& /* stream */, const RangeSet& /* lost */)
    {
        return {};
    }

    uint64_t bufferMargin{0}; ///< bytes by which a stream's packets can be off its schedule
    double repairWindow{0};   ///< seconds for which what a stream has sent may be asked for again
};

} // namespace ns3::streaming

#endif // STREAMING_PROXY_NETWORK_H
