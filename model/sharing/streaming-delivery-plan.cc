// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-delivery-plan.h"

namespace ns3::streaming
{

namespace
{

constexpr double SAME_TIME = 1e-5;
constexpr double SHORTEST_STRETCH = 1; ///< seconds; less is not worth a change of channel
constexpr double CHANNEL_GUARD = 1;    ///< seconds between two streams on one channel

} // namespace

DeliveryPlan::DeliveryPlan(const MediaObject& object, DeliveryRequest request)
    : m_object(object),
      m_request(std::move(request)),
      m_open{m_request.range}
{
    for (const ArrangedBytes& arranged : m_request.arranged)
    {
        m_open.Remove(arranged.bytes);
        for (auto run = arranged.bytes.begin();
             arranged.gap > SAME_TIME && run != arranged.bytes.end();
             ++run)
        {
            Reserve({object.TimeAt(run->begin), object.TimeAt(run->end), arranged.gap});
        }
    }
}

double
DeliveryPlan::Stretch::GetStored(double position) const
{
    return std::clamp(position + gap, begin, end) - std::clamp(position, begin, end);
}

std::vector<DeliveryPlan::Use>::const_iterator
DeliveryPlan::FindAfter(double position) const
{
    return std::partition_point(m_uses.begin(), m_uses.end(), [position](const Use& use) {
        return use.position <= position;
    });
}

DeliveryPlan::Use
DeliveryPlan::GetUse(double position) const
{
    const auto after = FindAfter(position);
    if (after == m_uses.end() || after == m_uses.begin())
    {
        return {position, 0, after == m_uses.end() ? 0 : after->stored};
    }
    const Use& before = *(after - 1);
    const double share = (position - before.position) / (after->position - before.position);
    return {position, before.heard, before.stored + share * (after->stored - before.stored)};
}

bool
DeliveryPlan::Fits(const Stretch& added) const
{
    const double tunesIn = added.begin - added.gap;
    const double tunesOut = added.end - added.gap;
    const auto isWithinLimits = [&](const Use& use) {
        // One channel is kept for the request's own streams.
        const bool hasChannel = m_request.clientChannels == 0 ||
                                use.position >= tunesOut + CHANNEL_GUARD ||
                                use.heard + 2 <= m_request.clientChannels;
        return hasChannel &&
               use.stored + added.GetStored(use.position) <= m_request.clientBuffer + SAME_TIME;
    };
    const double last = m_request.clientBuffer == UNLIMITED ? tunesOut : added.end;
    return isWithinLimits(GetUse(tunesIn)) && isWithinLimits(GetUse(tunesOut)) &&
           isWithinLimits(GetUse(added.begin)) &&
           std::all_of(FindAfter(tunesIn), FindAfter(last + CHANNEL_GUARD), isWithinLimits);
}

void
DeliveryPlan::Reserve(const Stretch& added)
{
    const double tunesIn = added.begin - added.gap;
    const double tunesOut = added.end - added.gap;
    for (double position : {tunesIn, tunesOut, tunesOut + CHANNEL_GUARD, added.begin, added.end})
    {
        const auto after = FindAfter(position);
        if (position != -UNLIMITED && (after == m_uses.begin() || (after - 1)->position < position))
        {
            m_uses.insert(after, GetUse(position));
        }
    }
    for (Use& use : m_uses)
    {
        use.heard += tunesIn <= use.position && use.position < tunesOut + CHANNEL_GUARD;
        use.stored += added.GetStored(use.position);
    }
}

RangeSet
DeliveryPlan::Book(const RangeSet& bytes, double gap)
{
    if (gap < -SAME_TIME)
    {
        return {};
    }
    // A stream on the request's own schedule takes the place of its own.
    if (gap <= SAME_TIME || (m_request.clientBuffer == UNLIMITED && m_request.clientChannels == 0))
    {
        return bytes;
    }
    RangeSet booked;
    if (m_request.clientBuffer == 0 || m_request.clientChannels == 1)
    {
        return booked;
    }
    for (ByteRange run : bytes)
    {
        const double end = m_object.TimeAt(run.end);
        for (double from = m_object.TimeAt(run.begin); from < end;
             from += std::max(SHORTEST_STRETCH, gap / 16))
        {
            double fits = std::min(from + SHORTEST_STRETCH, end);
            if (!Fits({from, fits, gap}))
            {
                continue;
            }
            if (Fits({from, end, gap}))
            {
                fits = end;
            }
            for (double fails = end; fails - fits > 1e-3;)
            {
                const double middle = (fits + fails) / 2;
                (Fits({from, middle, gap}) ? fits : fails) = middle;
            }
            Reserve({from, fits, gap});
            booked.Add(run.Intersect({m_object.ByteAt(from), m_object.ByteAt(fits)}));
            from = fits;
        }
    }
    return booked;
}

RangeSet
DeliveryPlan::GetObtainable(const RunningStream& stream, const RangeSet& bytes) const
{
    RangeSet obtainable = stream.remaining;
    obtainable.Add({stream.next, NO_BYTE});
    return obtainable.Intersect(m_open.Intersect(bytes));
}

void
DeliveryPlan::Take(const RunningStream& stream, const RangeSet& bytes)
{
    const RangeSet taken = Book(GetObtainable(stream, bytes), stream.gap + m_delay);
    if (taken.IsEmpty())
    {
        return;
    }
    m_open.Remove(taken);
    const auto same = std::find_if(m_shares.begin(), m_shares.end(), [&stream](const Share& share) {
        return share.stream == stream.id;
    });
    if (same == m_shares.end())
    {
        m_shares.push_back({stream.id, taken});
    }
    else
    {
        same->bytes.Add(taken);
    }
}

bool
DeliveryPlan::TakeAll(const RunningStream& stream, const RangeSet& bytes)
{
    const RangeSet wanted = m_open.Intersect(bytes);
    const std::vector<Use> before = m_uses;
    const bool fits =
        !wanted.IsEmpty() && Book(GetObtainable(stream, wanted), stream.gap + m_delay) == wanted;
    m_uses = before;
    if (fits)
    {
        Take(stream, wanted);
    }
    return fits;
}

void
DeliveryPlan::Start(StreamKind kind, ByteRange range)
{
    RangeSet bytes = m_open.Intersect(range);
    if (bytes.IsEmpty())
    {
        return;
    }
    m_open.Remove(range);
    m_newStreams.push_back({kind, std::move(bytes)});
}

const RunningStream*
DeliveryPlan::FindFullStream() const
{
    const RangeSet suffix = m_open.Intersect(GetSuffix());
    for (const RunningStream& stream : m_request.streams)
    {
        if (stream.kind == StreamKind::FULL && stream.gap >= -SAME_TIME &&
            !stream.remaining.Intersect(suffix).IsEmpty())
        {
            return &stream;
        }
    }
    return nullptr;
}

} // namespace ns3::streaming
