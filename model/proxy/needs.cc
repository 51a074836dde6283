// SPDX-License-Identifier: GPL-2.0-only

#include "needs.h"

namespace ns3::streaming
{

namespace
{

constexpr double CLEARLY_AHEAD = 0.5; ///< seconds

} // namespace

std::vector<Need>
FindNeeds(ProxyState& state, const Purpose& purpose, RangeSet bytes)
{
    const ObjectId object = purpose.object;
    Stream* owner = state.FindStream(purpose.stream);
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
    if (const RangeSet admitted = bytes.Intersect(state.store->GetAdmitted(object));
        !admitted.IsEmpty())
    {
        for (Stream* stream : state.objects[object].streams)
        {
            if (stream != owner && stream->GetNext() < admitted.Back().end)
            {
                RangeSet usable = admitted.Without(stream->transit.GetFetched());
                usable.Remove(stream->transit.GetCopies());
                usable.Remove(stream->fetches.GetOwed());
                addListeners(*stream, usable);
            }
        }
    }
    // Of those who still want a byte, the furthest along comes to it first. A shared stream waits
    // for it even if only those behind want it, so there the stream's place counts.
    const auto getPlace = [&](const Need& need) {
        const ServedViewing& viewing = need.transfer->viewing;
        const std::pair own(!viewing.paused,
                            need.GetPlace(state.now) +
                                (viewing.id == purpose.viewing ? CLEARLY_AHEAD : 0));
        const Stream& stream = *need.stream;
        if (stream.GetListeners().size() == 1)
        {
            return std::pair(own, own);
        }
        const double bonus = stream.id == purpose.stream ? CLEARLY_AHEAD : 0;
        return std::pair(std::pair(!stream.schedule.IsHeld(), stream.GetPlaying(state.now) + bonus),
                         own);
    };
    if (needs.size() > 1)
    {
        std::stable_sort(needs.begin(), needs.end(), [&getPlace](const Need& a, const Need& b) {
            return getPlace(a) > getPlace(b);
        });
    }
    for (auto need = needs.begin(); need != needs.end();)
    {
        if (need != needs.begin())
        {
            need->bytes = need->bytes.Intersect(bytes);
        }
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
ListDue(ServedViewing& viewing, double now)
{
    std::vector<Need> needs;
    for (Transfer& transfer : viewing.transfers)
    {
        for (Stream* stream : transfer.streams)
        {
            needs.push_back({stream,
                             &transfer,
                             stream->GetWanted().Intersect(ByteRange{0, stream->GetDue(now)})});
            needs.back().bytes.Remove(stream->fetches.GetOwed());
        }
    }
    return needs;
}

} // namespace ns3::streaming
