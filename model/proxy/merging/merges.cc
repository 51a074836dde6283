// SPDX-License-Identifier: GPL-2.0-only

#include "merges.h"

namespace ns3::streaming
{

namespace
{

constexpr double LEAST_GAIN = 0.01; ///< a viewer with less to spare would never get anywhere

/// @return the seconds by which a viewer can get ahead of a stream that is at `playing`
double
GetRoom(const Transfer& transfer, double playing, double now)
{
    if (transfer.limits.GetStorage() == UNLIMITED)
    {
        return UNLIMITED;
    }
    const ServedViewing& viewing = transfer.viewing;
    const SendSchedule& schedule = transfer.GetSchedule();
    const double own =
        std::min(schedule.GetPlayhead(now), viewing.object.TimeAt(viewing.GetReached()));
    // It has room for all up to here, unless it stores what lies beyond.
    const double limit = own + transfer.limits.GetStorage();
    const auto isBeyond = [&](const Stream* stream) {
        return stream->GetPlaying(now) > limit + Merge::NEAR;
    };
    const bool storesBeyond =
        transfer.GetStored().Overlaps(
            {viewing.object.ByteAt(limit + 2 * schedule.lead), NO_BYTE}) ||
        std::any_of(transfer.GetStreams().begin(), transfer.GetStreams().end(), isBeyond);
    return storesBeyond ? 0 : limit - std::max(playing, own);
}

bool
Hears(const Stream* stream)
{
    return stream->steering && stream->steering->HearsTarget();
}

} // namespace

bool
Merges::HearsTarget(const Transfer& transfer)
{
    return std::any_of(transfer.GetStreams().begin(), transfer.GetStreams().end(), Hears);
}

void
Merges::Review(ObjectId object)
{
    if (m_reviewed[object] == agenda.CountChanges(object) || !sharing.Merges())
    {
        return;
    }
    downstream->Flush(object);
    double wait = -UNLIMITED;
    while (wait < 0)
    {
        wait = PlanAndSteer(object);
    }
    m_reviewed[object] = agenda.CountChanges(object);
    if (wait == UNLIMITED)
    {
        m_alarms.erase(object);
        return;
    }
    m_alarms.try_emplace(object, agenda.MakeReminder(object))
        .first->second.Set(agenda.Now() + wait);
}

double
Merges::PlanAndSteer(ObjectId object)
{
    m_fed.erase(object);
    std::vector<MergingStream> seen;
    std::vector<Stream*> idle;
    for (Stream* stream : streams.Of(object))
    {
        if (!stream->role.joinable || stream->GetListeners().empty())
        {
            continue;
        }
        if (stream->clock.IsHeld())
        {
            // Its viewers have paused, and go on hearing the target like any shared stream.
            stream->steering.reset();
        }
        else if (MergingStream described = Describe(*stream); described.viewers > 0)
        {
            seen.push_back(std::move(described));
        }
        else
        {
            idle.push_back(stream);
        }
    }
    std::stable_sort(seen.begin(), seen.end(), [](const MergingStream& a, const MergingStream& b) {
        return a.position > b.position;
    });
    MergePlan plan(catalog.Get(object), std::move(seen));
    sharing.PlanMerges(plan);
    const std::vector<MergingStream>& planned = plan.GetStreams();

    // Those behind come first, so each stream knows by its turn whether it is waited for.
    std::vector<bool> waits(planned.size());
    for (std::size_t i = planned.size(); i-- > 0;)
    {
        Stream& stream = streams[planned[i].id];
        const std::optional<std::size_t> target = plan.GetTarget(i);
        if (target)
        {
            waits[*target] = true;
        }
        const Merge* merge = Merge::Of(stream);
        Aim(stream,
            target ? planned[*target].id : 0,
            waits[i] || (merge && !merge->CanGoOn(planned[i])));
    }
    for (Stream* stream : idle)
    {
        Aim(*stream, 0, true);
    }
    double wait = UNLIMITED;
    for (std::size_t i = 0; i < planned.size(); ++i)
    {
        if (Merge* merge = Merge::Of(streams[planned[i].id]);
            merge && !waits[i] && !merge->HearsTarget())
        {
            const auto feed = [&] { m_fed[object].emplace(merge->target, planned[i].id); };
            wait = std::min(wait, merge->Steer(planned[i], feed));
        }
    }
    return wait;
}

MergingStream
Merges::Describe(const Stream& stream) const
{
    const double now = agenda.Now();
    const MediaObject& object = stream.object;
    const double playing = stream.GetPlaying(now);
    MergingStream seen{stream.id,
                       0,
                       playing + stream.clock.GetLead(),
                       object.TimeAt(stream.GetJoinPoint(now)),
                       stream.GetWanted()};
    const Stream* heard = Hears(&stream) ? streams.Find(Merge::Of(stream)->target) : nullptr;
    double speed = Merge::TOP_SPEED;
    double channels = UNLIMITED;
    for (const Listener& listener : stream.GetListeners())
    {
        const Transfer& transfer = *listener.transfer;
        if (Merge::IsGuest(listener, stream))
        {
            continue;
        }
        ++seen.viewers;
        if (const Listener* guest = heard ? heard->Find(transfer) : nullptr)
        {
            seen.lacking.Add(guest->wanted);
        }
        const auto takesChannel = [&](const Stream* other) {
            // A few lost packets are not worth breaking off a merge.
            const bool repairs =
                other == transfer.GetFallback() &&
                object.GetTotalLength(other->GetWanted()) <= other->clock.GetLead();
            return other != &stream && other != heard && !other->clock.IsHeld() && !repairs;
        };
        const auto others =
            std::count_if(transfer.GetStreams().begin(), transfer.GetStreams().end(), takesChannel);
        speed = std::min(speed, transfer.limits.GetSpeed() - others);
        channels = std::min(channels, transfer.limits.GetChannels() - others);
        // One who has paused stops listening when its storage is full.
        if (!transfer.IsPaused())
        {
            seen.room = std::min(seen.room, GetRoom(transfer, playing, now));
        }
    }
    if (const RangeSet& fetched = stream.transit.GetFetched(); !fetched.IsEmpty())
    {
        seen.earliestEnd = object.TimeAt(fetched.Back().end) - Merge::FEEDING_NOTICE;
    }
    seen.gain = speed - 1 >= LEAST_GAIN && channels >= 1 ? speed - 1 : 0;
    seen.hasTwoChannels = channels >= 2;
    seen.lacking.Add({object.ByteAt(stream.GetEvenPosition(1 + seen.gain, now)), stream.GetNext()});
    return seen;
}

void
Merges::Aim(Stream& stream, StreamId target, bool halts)
{
    Merge* merge = Merge::Of(stream);
    const bool changes = target != (merge ? merge->target : 0);
    if (merge && (halts || changes))
    {
        merge->Halt();
    }
    if (changes)
    {
        const MergeParts parts(static_cast<Uses*>(this));
        stream.steering = target == 0 ? nullptr : std::make_unique<Merge>(parts, stream, target);
        agenda.Replan(stream);
    }
}

void
Merges::Interrupt(const Transfer& transfer)
{
    for (Stream* stream : std::vector(transfer.GetStreams()))
    {
        if (Merge* merge = Merge::Of(*stream))
        {
            merge->Halt();
            agenda.RequestReview(stream->object.id);
        }
    }
}

void
Merges::OnSent(const Stream& stream, ByteRange range)
{
    if (const auto fed = m_fed.find(stream.object.id); fed != m_fed.end())
    {
        for (auto [entry, end] = fed->second.equal_range(stream.id); entry != end; ++entry)
        {
            if (const Stream* follower = streams.Find(entry->second))
            {
                Merge::Of(*follower)->Feed(range);
            }
        }
    }
    if (const Merge* merge = Merge::Of(stream); merge && merge->NeedsStep())
    {
        agenda.RequestReview(stream.object.id);
    }
}

void
Merges::OnServed(const Stream& stream)
{
    if (Hears(&stream))
    {
        Merge::Of(stream)->Finish();
    }
}

} // namespace ns3::streaming
