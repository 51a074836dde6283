// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_VIEWING_H
#define STREAMING_VIEWING_H

#include "rate-meter.h"
#include "table.h"
#include "transit-buffer.h"

#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-events.h"
#include "ns3/streaming-prefetch-policy.h"

namespace ns3::streaming
{

class Transfer;

/**
 * One person watching, across pauses, seeks and the proxies of a chain. When an adaptive player
 * changes its encoding, a new one takes over the id, and with it the path. Viewings moves it on.
 */
class ServedViewing
{
  public:
    /// What its requests have said of its player. Their handler writes it.
    struct Player
    {
        double startup{0};
        double chunkLength{0};                    ///< if it adapts, here or at a child
        std::optional<AdaptiveViewer> adaptive{}; ///< only if it does so here
    };

    ServedViewing(uint32_t id, const MediaObject& object, Cause cause)
        : id(id),
          object(object),
          cause(cause)
    {
    }

    /// Notes bytes that have crossed the backbone for it, perhaps of an encoding that it has left.
    void NoteFetched(ObjectId of, ByteRange bytes)
    {
        (of == object.id ? m_fetched : m_fetchedElsewhere[of]).Add(bytes);
    }

    /// These bytes count as fetched for it only if they cross the backbone again.
    void Forfeit(ByteRange bytes)
    {
        m_fetched.Remove(bytes);
    }

    /// The requester has lost or dropped these bytes.
    void NoteUnsent(const RangeSet& bytes)
    {
        m_sent.Remove(bytes);
    }

    /// The requester needs these bytes no more.
    void NoteSent(const RangeSet& bytes)
    {
        m_sent.Add(bytes.Intersect(m_range));
    }

    /// @return from where it last began to play, or has paused
    ByteRange GetRange() const
    {
        return m_range;
    }

    /// @return what the requester has of that range, or has played since
    const RangeSet& GetSent() const
    {
        return m_sent;
    }

    const RangeSet& GetFetched() const
    {
        return m_fetched;
    }

    /// @return the end of what it could play without a gap
    uint64_t GetReached() const
    {
        return m_sent.NextAbsent(m_range.begin);
    }

    /// @return how often it has begun to play
    uint32_t CountPieces() const
    {
        return m_pieces;
    }

    bool IsPaused() const
    {
        return m_paused;
    }

    /// @return whether the cache counts it; a child's fetches may outlast that
    bool IsRunning() const
    {
        return m_running;
    }

    const std::vector<Transfer*>& GetTransfers() const
    {
        return m_transfers;
    }

    const uint32_t id;
    const MediaObject& object;
    const Cause cause;
    Player player;
    RateMeter meter; ///< of its path
    /// If it is a child's: what was fetched for it, is not cached, and has yet to be asked for.
    std::optional<TransitBuffer> unasked;

  private:
    friend class Viewings;
    friend ViewingTable;
    friend class Transfer; // enters itself in the list

    std::size_t m_place{0};
    CacheViewing m_record;
    bool m_running{true};
    bool m_isCached{true}; ///< false if its object is a sibling's, so that the cache hears nothing
    bool m_paused{false};
    uint32_t m_pieces{0};
    std::vector<ByteRange> m_played;
    ByteRange m_range;
    RangeSet m_sent;
    RangeSet m_fetched;
    std::map<ObjectId, RangeSet> m_fetchedElsewhere; ///< of its other encodings
    std::vector<Transfer*> m_transfers;
};

} // namespace ns3::streaming

#endif // STREAMING_VIEWING_H
