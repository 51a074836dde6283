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
            m_booked.push_back({object.TimeAt(run->begin), object.TimeAt(run->end), arranged.gap});
        }
    }
}

bool
DeliveryPlan::Fits(const Stretch& added) const
{
    // Only stretches that are heard or stored at the same time as the new one matter.
    std::vector<Stretch> all{added};
    for (const Stretch& other : m_booked)
    {
        if (other.begin - other.gap < added.end + CHANNEL_GUARD &&
            other.end + CHANNEL_GUARD > added.begin - added.gap)
        {
            all.push_back(other);
        }
    }
    for (const Stretch& probe : all)
    {
        // Channels peak when a stream begins to be heard; storage when one ends or begins to play.
        const double tunesIn = probe.begin - probe.gap;
        const double lastHeard = probe.gap == UNLIMITED ? probe.begin : probe.end - probe.gap;
        uint32_t channels = 1; // for the request's own streams
        double atLastHeard = 0;
        double atFirstPlayed = 0;
        for (const Stretch& s : all)
        {
            const auto stored = [&s](double time) {
                return std::clamp(time + s.gap, s.begin, s.end) - std::clamp(time, s.begin, s.end);
            };
            channels += s.begin - s.gap <= tunesIn && tunesIn < s.end - s.gap + CHANNEL_GUARD;
            atLastHeard += stored(lastHeard);
            atFirstPlayed += stored(probe.begin);
        }
        if ((m_request.clientChannels > 0 && channels > m_request.clientChannels) ||
            std::max(atLastHeard, atFirstPlayed) > m_request.clientBuffer + SAME_TIME)
        {
            return false;
        }
    }
    return true;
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
            m_booked.push_back({from, fits, gap});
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
    const std::size_t bookedBefore = m_booked.size();
    const bool fits =
        !wanted.IsEmpty() && Book(GetObtainable(stream, wanted), stream.gap + m_delay) == wanted;
    m_booked.resize(bookedBefore);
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
