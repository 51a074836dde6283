// SPDX-License-Identifier: GPL-2.0-only

#include "inventory.h"

namespace ns3::streaming
{

namespace
{

bool
Reaches(const MemoryBuffer& buffer, uint64_t position)
{
    return position >= buffer.window.end - std::min(buffer.size, buffer.window.end);
}

} // namespace

std::optional<Inventory::Location>
Inventory::Look(const RangeSet& set, uint64_t byte, Source source)
{
    const uint64_t end = set.NextAbsent(byte);
    return end > byte ? std::optional(Location{end, source}) : std::nullopt;
}

std::optional<Inventory::Location>
Inventory::Locate(const Stream& stream, uint64_t position) const
{
    const uint64_t byte = stream.GetNext();
    auto found = Look(stream.transit.GetFetched(), byte, Source::TRANSIT);
    if (found)
    {
        return found;
    }
    const RangeSet& cached = store.GetCached(stream.object.id);
    found = Look(cached, byte, Source::CACHE);
    for (const MemoryBuffer* buffer : memory.GetReadBy(stream.id))
    {
        if (!found && stream.IsReader() && Reaches(*buffer, position))
        {
            found = Look(buffer->content, byte, Source::BUFFER);
        }
    }
    found = found ? found : Look(stream.transit.GetCopies(), byte, Source::TRANSIT);
    if (found)
    {
        found->end =
            std::min({found->end,
                      stream.transit.GetFetched().NextPresent(byte),
                      found->source == Source::CACHE ? NO_BYTE : cached.NextPresent(byte)});
    }
    return found;
}

uint64_t
Inventory::FindNextAtHand(const Stream& stream, uint64_t position) const
{
    const uint64_t byte = stream.GetNext();
    uint64_t next = std::min({stream.transit.GetFetched().NextPresent(byte),
                              stream.transit.GetCopies().NextPresent(byte),
                              store.GetCached(stream.object.id).NextPresent(byte)});
    for (const MemoryBuffer* buffer : memory.GetReadBy(stream.id))
    {
        next =
            Reaches(*buffer, position) ? std::min(next, buffer->content.NextPresent(byte)) : next;
    }
    return next;
}

std::optional<Inventory::Location>
Inventory::LocateSent(ObjectId object, uint64_t byte) const
{
    for (const Stream* stream : streams.Of(object))
    {
        if (const auto found = Look(stream->transit.GetHistory(), byte, Source::TRANSIT))
        {
            return found;
        }
    }
    auto found = Look(store.GetCached(object), byte, Source::CACHE);
    for (BufferId id : memory.GetBuffers(object))
    {
        found = found ? found : Look(memory.Get(id).content, byte, Source::BUFFER);
    }
    return found;
}

uint64_t
Inventory::GetBufferedEnd(const Stream& stream) const
{
    uint64_t end = stream.GetNext();
    for (const MemoryBuffer* buffer : memory.GetReadBy(stream.id))
    {
        end = std::max(end, buffer->content.NextAbsent(stream.GetNext()));
    }
    return end;
}

RangeSet
Inventory::GetInHand(ObjectId object, const RangeSet& bytes) const
{
    const ByteRange span = bytes.GetSpan();
    RangeSet inHand;
    const auto look = [&](const TransitBuffer& transit) {
        for (const RangeSet* held : {&transit.GetFetched(), &transit.GetCopies()})
        {
            if (held->Overlaps(span))
            {
                inHand.Add(held->Intersect(bytes));
            }
        }
    };
    for (const Stream* stream : streams.Of(object))
    {
        look(stream->transit);
    }
    for (const ServedViewing* viewing : viewingTable.Of(object))
    {
        if (viewing->unasked)
        {
            look(*viewing->unasked);
        }
    }
    for (BufferId id : memory.GetBuffers(object))
    {
        inHand.Add(memory.Get(id).content.Intersect(bytes));
    }
    return inHand;
}

RangeSet
Inventory::GetComing(ObjectId object, const RangeSet& bytes, bool withFills) const
{
    return AwaitsAny(object)
               ? fetches.GetOwed(object, store.GetAdmitted(object).Intersect(bytes), withFills)
               : RangeSet{};
}

bool
Inventory::AwaitsAny(ObjectId object) const
{
    return store.GetAdmitted(object).GetSize() > store.GetCached(object).GetSize();
}

} // namespace ns3::streaming
