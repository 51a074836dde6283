// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_INVENTORY_H
#define STREAMING_INVENTORY_H

#include "../state/agenda.h"

namespace ns3::streaming
{

/// Says where a byte is: in the store, in a memory buffer, in transit or on its way.
class Inventory : Uses<const Store, const Memory, StreamTable, ViewingTable, const FetchTable>
{
  public:
    struct Location
    {
        uint64_t end; ///< of the run that is there
        Source source;
    };

    using Uses::Uses;

    /// @return the run of `set` from `byte` on, if there is one
    static std::optional<Location> Look(const RangeSet& set, uint64_t byte, Source source);
    /**
     * @param position of the stream, by which it may be too far behind a memory buffer to read it
     * @return where the stream can take its next byte from
     */
    std::optional<Location> Locate(const Stream& stream, uint64_t position = NO_BYTE) const;
    /// @return the first byte that the stream could send without a fetch, from that position
    uint64_t FindNextAtHand(const Stream& stream, uint64_t position) const;
    /// @return where a repair can take a byte from
    std::optional<Location> LocateSent(ObjectId object, uint64_t byte) const;
    /// @return the end of what a buffer holds from the stream's next byte on
    uint64_t GetBufferedEnd(const Stream& stream) const;
    /// @return those of `bytes` that any transit or memory buffer holds
    RangeSet GetInHand(ObjectId object, const RangeSet& bytes) const;
    /// @return those of `bytes` that fetches will bring into the store, or fetches but for fills
    RangeSet GetComing(ObjectId object, const RangeSet& bytes, bool withFills = true) const;
    /// @return whether the store has given room to bytes of the object that have not come
    bool AwaitsAny(ObjectId object) const;
};

} // namespace ns3::streaming

#endif // STREAMING_INVENTORY_H
