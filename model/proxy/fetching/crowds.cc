// SPDX-License-Identifier: GPL-2.0-only

#include "crowds.h"

#include "fetcher.h"

namespace ns3::streaming
{

bool
Crowds::IsCrowd(ObjectId object) const
{
    return options.crowdSize > 0 && streams.Of(object).size() > options.crowdSize;
}

bool
Crowds::Defer(ObjectId object)
{
    constexpr double SWEEP_DELAY = 1; // seconds; half of a player's usual lead
    if (IsCrowd(object))
    {
        m_sweeps.try_emplace(object, [this, object] { Sweep(object); })
            .first->second.SetNoLater(agenda.Now() + SWEEP_DELAY);
    }
    return IsCrowd(object);
}

std::vector<Stream*>
Crowds::ListConcerned(ObjectId object, ByteRange range)
{
    constexpr double REACH = 6; // seconds; the others have five to spare when the sweep comes
    const std::vector<Stream*>& all = streams.Of(object);
    if (!Defer(object))
    {
        return all;
    }
    const MediaObject& media = all.front()->object;
    range.begin = media.ByteAt(media.TimeAt(range.begin) - REACH);
    return streams.Within(object, range);
}

void
Crowds::OnStored(ObjectId object, ByteRange range)
{
    agenda.WakeAwaiting(object, IsCrowd(object) ? range : ByteRange{0, NO_BYTE});
}

void
Crowds::Sweep(ObjectId object)
{
    agenda.Handle([&] {
        agenda.WakeAwaiting(object, {0, NO_BYTE});
        for (Stream* stream : streams.Of(object))
        {
            agenda.Replan(*stream);
        }
        fetcher.Review(object);
    });
}

} // namespace ns3::streaming
