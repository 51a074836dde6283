// SPDX-License-Identifier: GPL-2.0-only

#include "needs.h"

namespace ns3::streaming
{

namespace
{

constexpr double CLEARLY_AHEAD = 0.5; ///< seconds

/// Of those who still want a byte, the furthest along comes to it first. A shared stream waits for
/// it even if only those behind want it, so there the stream's place counts first.
auto
GetPlace(const Need& need, const Purpose& purpose, double now)
{
    const ServedViewing& viewing = need.transfer->viewing;
    const Stream& stream = *need.stream;
    // What is due on request is needed at once.
    const double position =
        stream.clock.KeepsTime() ? need.GetPlaying(now) : stream.object.TimeAt(stream.GetNext());
    const std::pair own(!viewing.IsPaused(),
                        position + (viewing.id == purpose.viewing ? CLEARLY_AHEAD : 0));
    if (stream.GetListeners().size() == 1)
    {
        return std::pair(own, own);
    }
    const double bonus = stream.id == purpose.stream ? CLEARLY_AHEAD : 0;
    return std::pair(std::pair(!stream.clock.IsHeld(), stream.GetPlaying(now) + bonus), own);
}

} // namespace

double
Need::GetPlaying(double now) const
{
    return std::min(transfer->GetSchedule().GetPlayhead(now),
                    stream->object.TimeAt(transfer->viewing.GetReached()));
}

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
    purpose.playhead = purpose.stream != 0 ? stream->GetPlaying(now)
                       : purpose.unhurried ? 0
                                           : GetPlaying(now);
    return purpose;
}

std::vector<Need>
FindNeeds(StreamTable& streams,
          const Store& store,
          const Purpose& purpose,
          RangeSet bytes,
          double now)
{
    Stream* owner = streams.Find(purpose.stream);
    std::vector<Need> needs;
    const auto addListeners = [&needs](Stream& stream, const RangeSet& usable) {
        for (const Listener& listener : stream.GetListeners())
        {
            if (RangeSet wanted = listener.wanted.Intersect(usable); !wanted.IsEmpty())
            {
                needs.push_back({&stream, listener.transfer, std::move(wanted)});
            }
        }
    };
    if (owner)
    {
        addListeners(*owner, bytes);
    }
    if (const RangeSet admitted = bytes.Intersect(store.GetAdmitted(purpose.object));
        !admitted.IsEmpty())
    {
        for (Stream* stream : streams.Of(purpose.object))
        {
            if (stream != owner && stream->GetNext() < admitted.Back().end)
            {
                addListeners(
                    *stream,
                    stream->transit.GetLacking(admitted).Without(stream->fetches.GetOwed()));
            }
        }
    }
    if (needs.size() > 1)
    {
        std::stable_sort(needs.begin(), needs.end(), [&](const Need& a, const Need& b) {
            return GetPlace(a, purpose, now) > GetPlace(b, purpose, now);
        });
    }
    for (auto need = needs.begin(); need != needs.end();)
    {
        need->bytes = need->bytes.Intersect(bytes);
        bytes.Remove(need->bytes);
        need = need->bytes.IsEmpty() ? needs.erase(need) : need + 1;
    }
    if (!bytes.IsEmpty())
    {
        needs.push_back({nullptr, nullptr, std::move(bytes)});
    }
    return needs;
}

std::vector<Need>
ListDue(const ServedViewing& viewing, double now)
{
    std::vector<Need> needs;
    for (Transfer* transfer : viewing.GetTransfers())
    {
        for (Stream* stream : transfer->GetStreams())
        {
            const RangeSet due =
                stream->GetWanted().Intersect(ByteRange{0, stream->clock.GetDue(now)});
            needs.push_back({stream, transfer, due.Without(stream->fetches.GetOwed())});
        }
    }
    return needs;
}

} // namespace ns3::streaming
