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
    if (transfer.clientBuffer == UNLIMITED)
    {
        return UNLIMITED;
    }
    const ServedViewing& viewing = transfer.viewing;
    const double own =
        std::min(transfer.schedule.GetPlayhead(now), viewing.object.TimeAt(viewing.GetReached()));
    // It has room for all up to here, unless it stores what lies beyond.
    const double limit = own + transfer.clientBuffer;
    const bool storesBeyond =
        viewing.sent.Overlaps(
            {viewing.object.ByteAt(limit + 2 * transfer.schedule.lead), NO_BYTE}) ||
        std::any_of(transfer.streams.begin(), transfer.streams.end(), [&](const Stream* stream) {
            return stream->GetPlaying(now) > limit + MergeSteps::NEAR;
        });
    return storesBeyond ? 0 : limit - std::max(playing, own);
}

} // namespace

bool
Merges::HearsTarget(const Transfer& transfer)
{
    return std::any_of(transfer.streams.begin(), transfer.streams.end(), [](const Stream* own) {
        return own->merging.Hears();
    });
}

void
Merges::Review(ObjectId object)
{
    ObjectState& state = m_state.objects[object];
    if (!state.mergesAreStale || !m_state.sharing->Merges())
    {
        return;
    }
    m_state.downstream->Flush(object);
    double wait = -UNLIMITED;
    while (wait < 0)
    {
        wait = PlanAndSteer(object);
    }
    state.mergesAreStale = false;
    if (wait == UNLIMITED)
    {
        m_alarms.erase(object);
        return;
    }
    const auto review = [this, object] { m_state.Handle([&] { m_state.Touch(object); }); };
    m_alarms.try_emplace(object, review).first->second.Set(m_state.now + wait);
}

double
Merges::PlanAndSteer(ObjectId object)
{
    std::vector<MergingStream> seen;
    std::vector<Stream*> idle;
    for (Stream* stream : m_state.objects[object].streams)
    {
        stream->merging.feeds.clear();
        if (!stream->joinable || stream->GetListeners().empty())
        {
            continue;
        }
        if (stream->schedule.IsHeld())
        {
            // Its viewers have paused, and go on hearing the target like any shared stream.
            stream->merging = {};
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
    MergePlan plan(m_state.catalog->Get(object), std::move(seen));
    m_state.sharing->PlanMerges(plan);

    const std::vector<MergingStream>& streams = plan.GetStreams();
    const auto get = [&](std::size_t place) { return &m_state.streams.at(streams[place].id); };
    // Those behind come first, so each stream knows by its turn whether it is waited for.
    std::vector<bool> waits(streams.size());
    for (std::size_t i = streams.size(); i-- > 0;)
    {
        Stream& stream = *get(i);
        const std::optional<std::size_t> target = plan.GetTarget(i);
        if (target)
        {
            waits[*target] = true;
        }
        if (waits[i] || !target || stream.merging.target != streams[*target].id ||
            !m_steps.CanGoOn(stream, streams[i]))
        {
            m_steps.Halt(stream);
        }
        Aim(stream, target ? get(*target) : nullptr);
    }
    for (Stream* stream : idle)
    {
        m_steps.Halt(*stream);
        Aim(*stream, nullptr);
    }
    double wait = UNLIMITED;
    for (std::size_t i = 0; i < streams.size(); ++i)
    {
        const std::optional<std::size_t> target = plan.GetTarget(i);
        if (Stream& stream = *get(i); target && !waits[i] && !stream.merging.Hears())
        {
            wait = std::min(wait, m_steps.Steer(stream, streams[i], *get(*target)));
        }
    }
    return wait;
}

MergingStream
Merges::Describe(const Stream& stream) const
{
    const double now = m_state.now;
    const MediaObject& object = stream.object;
    const double playing = stream.GetPlaying(now);
    MergingStream seen{stream.id,
                       0,
                       playing + stream.schedule.lead,
                       object.TimeAt(stream.GetJoinPoint(now)),
                       stream.GetWanted()};
    const Stream* heard =
        stream.merging.Hears() ? m_state.FindStream(stream.merging.target) : nullptr;
    double speed = MergeSteps::TOP_SPEED;
    double channels = UNLIMITED;
    for (const Listener& listener : stream.GetListeners())
    {
        const Transfer& transfer = *listener.transfer;
        if (stream.IsGuest(listener))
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
            const bool repairs = other == transfer.fallback &&
                                 object.GetTotalLength(other->GetWanted()) <= other->schedule.lead;
            return other != &stream && other != heard && !other->schedule.IsHeld() && !repairs;
        };
        const auto others =
            std::count_if(transfer.streams.begin(), transfer.streams.end(), takesChannel);
        speed = std::min(speed, transfer.intake.GetSpeed() - others);
        channels = std::min(channels, transfer.intake.GetChannels() - others);
        // One who has paused stops listening when its storage is full.
        if (!transfer.IsPaused())
        {
            seen.room = std::min(seen.room, GetRoom(transfer, playing, now));
        }
    }
    if (const RangeSet& fetched = stream.transit.GetFetched(); !fetched.IsEmpty())
    {
        seen.earliestEnd = object.TimeAt(fetched.Back().end) - MergeSteps::FEEDING_NOTICE;
    }
    seen.gain = speed - 1 >= LEAST_GAIN && channels >= 1 ? speed - 1 : 0;
    seen.hasTwoChannels = channels >= 2;
    seen.lacking.Add({object.ByteAt(stream.GetReached(seen.gain, now)), stream.GetNext()});
    return seen;
}

void
Merges::Aim(Stream& stream, const Stream* target)
{
    const StreamId id = target ? target->id : 0;
    if (std::exchange(stream.merging.target, id) != id)
    {
        m_state.Replan(stream);
    }
}

void
Merges::Interrupt(const Transfer& transfer)
{
    for (Stream* stream : std::vector(transfer.streams))
    {
        if (stream->merging.target != 0)
        {
            m_steps.Halt(*stream);
            m_state.Touch(stream->object.id);
        }
    }
}

} // namespace ns3::streaming
