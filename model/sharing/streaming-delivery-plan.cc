// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-delivery-plan.h"

namespace ns3::streaming
{

namespace
{

constexpr double SAME_TIME = 1e-5;
constexpr double SHORTEST_STRETCH = 1; ///< seconds; less is not worth a change of channel
constexpr double CHANNEL_GUARD = 1;    ///< seconds between two streams on one channel

/// Times, each with what it adds to a count.
using Changes = std::vector<std::pair<double, int>>;

uint32_t
GetPeakCount(Changes& changes)
{
    std::sort(changes.begin(), changes.end());
    int count = 0;
    int peak = 0;
    for (const auto& [time, change] : changes)
    {
        count += change;
        peak = std::max(peak, count);
    }
    return peak;
}

/// @return the peak of a level that rises by the count in a second
double
GetPeakLevel(Changes& changes, double level)
{
    std::sort(changes.begin(), changes.end());
    double peak = level;
    double since = changes.front().first;
    int count = 0;
    for (const auto& [time, change] : changes)
    {
        level += count * (time - since);
        peak = std::max(peak, level);
        since = time;
        count += change;
    }
    return peak;
}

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
    Changes heard;
    Changes stored;
    double level = 0;
    const auto count = [&](const Stretch& s) {
        if (s.gap == UNLIMITED)
        {
            level += s.end - s.begin;
        }
        else
        {
            heard.insert(heard.end(), {{s.begin - s.gap, 1}, {s.end - s.gap + CHANNEL_GUARD, -1}});
            stored.insert(stored.end(), {{s.begin - s.gap, 1}, {s.end - s.gap, -1}});
        }
        stored.insert(stored.end(), {{s.begin, -1}, {s.end, 1}});
    };
    count(added);
    for (const Stretch& other : m_booked)
    {
        if (other.begin - other.gap < added.end + CHANNEL_GUARD &&
            other.end + CHANNEL_GUARD > added.begin - added.gap)
        {
            count(other);
        }
    }
    // One channel is kept for the request's own streams.
    return (m_request.clientChannels == 0 || GetPeakCount(heard) < m_request.clientChannels) &&
           (m_request.clientBuffer == UNLIMITED ||
            GetPeakLevel(stored, level) <= m_request.clientBuffer + SAME_TIME);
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
