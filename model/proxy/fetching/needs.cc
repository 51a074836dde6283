// SPDX-License-Identifier: GPL-2.0-only

#include "needs.h"

namespace ns3::streaming
{

namespace
{

constexpr double CLEARLY_AHEAD = 0.5; ///< seconds

/// Whether someone plays, and where.
using Place = std::pair<bool, double>;

/// A listener who wants some of the bytes. The greatest is served first.
struct Claim
{
    bool operator<(const Claim& other) const
    {
        return std::tie(place, seniority) < std::tie(other.place, other.seniority);
    }

    std::pair<Place, Place> place;
    std::size_t seniority;
    Stream* stream; ///< that is to get the bytes
    const Listener* listener;
};

/// @return where a listener plays: by the clock, unless its packets are behind it
double
GetPlaying(const Transfer& transfer, double now)
{
    return std::min(transfer.GetSchedule().GetPlayhead(now),
                    transfer.viewing.object.TimeAt(transfer.viewing.GetReached()));
}

/// Of those who still want a byte, the furthest along comes to it first. A shared stream waits for
/// it even if only those behind want it, so there the stream's place counts first.
std::pair<Place, Place>
GetPlace(const Stream& stream,
         const Transfer& transfer,
         const Purpose& purpose,
         bool isShared,
         double now)
{
    const ServedViewing& viewing = transfer.viewing;
    // What is due on request is needed at once.
    const double position = stream.clock.KeepsTime() ? GetPlaying(transfer, now)
                                                     : stream.object.TimeAt(stream.GetNext());
    const std::pair own(!viewing.IsPaused(),
                        position + (viewing.id == purpose.viewing ? CLEARLY_AHEAD : 0));
    if (!isShared)
    {
        return std::pair(own, own);
    }
    const double bonus = stream.id == purpose.stream ? CLEARLY_AHEAD : 0;
    return std::pair(std::pair(!stream.clock.IsHeld(), stream.GetPlaying(now) + bonus), own);
}

} // namespace

Purpose
Need::Adopt(Purpose purpose, ViewingTable& viewings, double now) const
{
    const ServedViewing* viewing = transfer ? &transfer->viewing : viewings.Find(purpose.viewing);
    purpose.stream = stream && purpose.stream != 0 ? stream->id : 0;
    purpose.viewing = viewing ? viewing->id : Purpose::NO_VIEWING;
    purpose.cause = viewing ? viewing->cause : purpose.cause;
    purpose.piece = transfer ? viewing->CountPieces() : 0;
    purpose.paced = purpose.paced && purpose.stream != 0 && stream->clock.CanPace();
    purpose.held = purpose.paced && stream->clock.IsHeld();
    purpose.unhurried = !stream || stream->clock.IsHeld() || stream->unhurried;
    purpose.isFill = !stream || (purpose.stream == 0 ? purpose.isFill
                                                     : purpose.isFill && stream->clock.IsFill());
    purpose.playhead = purpose.stream != 0 ? stream->GetPlaying(now)
                       : purpose.unhurried ? 0
                                           : GetPlaying(*transfer, now);
    return purpose;
}

bool
IsAheadOfListeners(const Stream& stream, double now)
{
    const auto isBehind = [now, playing = stream.GetPlaying(now)](const Listener& listener) {
        return listener.transfer->viewing.IsPaused() ||
               GetPlaying(*listener.transfer, now) + CLEARLY_AHEAD < playing;
    };
    return stream.clock.KeepsTime() &&
           std::all_of(stream.GetListeners().begin(), stream.GetListeners().end(), isBehind);
}

std::vector<Need>
ShareOut(StreamTable& streams,
         const Store& store,
         const Purpose& purpose,
         RangeSet bytes,
         const std::vector<Stream*>& followers,
         double now)
{
    Stream* owner = streams.Find(purpose.stream);
    const RangeSet admitted = bytes.Intersect(store.GetAdmitted(purpose.object));
    std::vector<Claim> claims;
    const auto addClaims = [&](Stream& stream, const Stream& heard, ByteRange span) {
        const bool isShared =
            stream.GetListeners().size() > 1 || (&stream == owner && !followers.empty());

        for (const Listener& listener : heard.GetListeners())
        {
            if (listener.wanted.Overlaps(span))
            {
                claims.push_back({GetPlace(stream, *listener.transfer, purpose, isShared, now),
                                  ~claims.size(),
                                  &stream,
                                  &listener});
            }
        }
    };
    if (owner)
    {
        addClaims(*owner, *owner, bytes.GetSpan());
        for (const Stream* follower : followers)
        {
            addClaims(*owner, *follower, bytes.GetSpan());
        }
    }
    const ByteRange shared = admitted.GetSpan();
    for (auto stream = streams.Of(purpose.object).begin();
         !shared.IsEmpty() && stream != streams.Of(purpose.object).end();
         ++stream)
    {
        if (*stream != owner && (*stream)->GetNext() < shared.end)
        {
            addClaims(**stream, **stream, shared);
        }
    }
    std::vector<Need> needs;
    for (std::make_heap(claims.begin(), claims.end()); !claims.empty() && !bytes.IsEmpty();
         claims.pop_back())
    {
        std::pop_heap(claims.begin(), claims.end());
        Stream& stream = *claims.back().stream;
        const Listener& listener = *claims.back().listener;
        RangeSet needed = stream.GetWanted().Intersect(bytes.Intersect(listener.wanted));
        if (&stream != owner)
        {
            needed = stream.transit.GetLacking(needed.Intersect(admitted))
                         .Without(stream.fetches.GetOwed());
        }
        if (!needed.IsEmpty())
        {
            bytes.Remove(needed);
            needs.push_back({&stream, listener.transfer, std::move(needed)});
        }
    }
    if (!bytes.IsEmpty())
    {
        needs.push_back({nullptr, nullptr, std::move(bytes)});
    }
    return needs;
}

std::vector<Need>
ListDue(const ServedViewing& viewing, double time)
{
    std::vector<Need> needs;
    for (Transfer* transfer : viewing.GetTransfers())
    {
        for (Stream* stream : transfer->GetStreams())
        {
            const RangeSet due =
                stream->GetWanted().Intersect(ByteRange{0, stream->clock.GetDue(time)});
            needs.push_back({stream, transfer, due.Without(stream->fetches.GetOwed())});
        }
    }
    return needs;
}

} // namespace ns3::streaming
