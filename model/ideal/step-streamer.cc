// SPDX-License-Identifier: GPL-2.0-only

#include "step-streamer.h"

namespace ns3::streaming
{

namespace
{

struct Steps
{
    double last{-1};  ///< when it took one
    RangeSet overdue; ///< due before it was evicted, and not yet sent
};

/// Those ahead go first, as they put into buffers and the store what the others take out.
bool
GoesFirst(const Stream* a, const Stream* b)
{
    return std::tuple(a->clock.GetTimeZero(), a->GetNext(), a->id) <
           std::tuple(b->clock.GetTimeZero(), b->GetNext(), b->id);
}

} // namespace

StepStreamer::StepStreamer(ProxyEngine& engine, double step)
    : Streamer(&engine),
      m_cache(engine.cache),
      m_planner(engine.planner),
      m_step(step)
{
    engine.Start(*this, *this);
}

void
StepStreamer::Open(const Purpose& purpose, ByteRange range)
{
    keeper.Accept(purpose, range);
}

void
StepStreamer::Move(uint32_t fetch, const RangeSet& bytes, const Purpose&)
{
    Cancel(fetch, bytes);
}

void
StepStreamer::Cancel(uint32_t, const RangeSet&)
{
    NS_ABORT_MSG("No fetch is ever in flight on the ideal network");
}

uint64_t
StepStreamer::GetPacedEnd(const Stream& stream) const
{
    return stream.clock.GetDue(agenda.Now(), INSTANT);
}

Upstream::Path
StepStreamer::GetPath(ObjectId) const
{
    return {};
}

void
StepStreamer::OnCacheChange(Stream& stream)
{
    // Where the cache follows the bytes, steps are short and each makes a new plan.
    if (!m_cache.FollowsBytes())
    {
        agenda.Replan(stream);
    }
}

RangeSet
StepStreamer::OnEvict(Stream& stream, const RangeSet& lost)
{
    if (stream.GetStage() == Stream::SETTING_UP || stream.clock.IsHeld())
    {
        return {};
    }
    // A stream between two steps has passed some of these bytes while they were cached.
    RangeSet passed = stream.GetWanted().Intersect(
        lost.Intersect(ByteRange{0, stream.clock.GetDue(agenda.Now())}));
    stream.GetSending<Steps>().overdue.Add(passed);
    return passed;
}

void
StepStreamer::OnAudienceChange(Stream& stream)
{
    RangeSet& overdue = stream.GetSending<Steps>().overdue;
    overdue = overdue.Intersect(stream.GetWanted());
}

void
StepStreamer::Run(Stream& stream)
{
    if (m_planner.CanShare())
    {
        stream.GetSending<Steps>().last = -1;
        Flush(stream.object.id);
        return;
    }
    if (m_cache.FollowsBytes())
    {
        AdvanceThoseAhead(stream);
    }
    const TransitBuffer::Step step(stream.transit);
    Advance(stream);
    Prepare(stream);
}

void
StepStreamer::AdvanceThoseAhead(const Stream& stream)
{
    constexpr double FETCHED_AHEAD =
        12; // seconds; what prefetchers take at a time, and their margin
    const MediaObject& object = stream.object;
    const uint64_t soon = stream.clock.GetDue(agenda.Now(), FETCHED_AHEAD);
    const uint64_t reach = m_cache.GetSegment(object.id, soon).value_or(ByteRange{0, soon}).end;
    std::vector<Stream*> near = streams.Within(object.id, {0, reach});
    const auto isLeftAlone = [&stream](const Stream* other) {
        return other->GetStage() == Stream::SETTING_UP || !GoesFirst(other, &stream);
    };
    near.erase(std::remove_if(near.begin(), near.end(), isLeftAlone), near.end());
    std::sort(near.begin(), near.end(), GoesFirst);
    for (Stream* other : near)
    {
        const TransitBuffer::Step step(other->transit);
        Advance(*other);
    }
}

void
StepStreamer::Flush(ObjectId object)
{
    if (streams.Of(object).empty() || std::exchange(m_flushing, true))
    {
        return;
    }

    std::vector<Stream*> due;
    for (Stream* stream : streams.Of(object))
    {
        if (stream->GetStage() != Stream::SETTING_UP &&
            stream->GetSending<Steps>().last != agenda.Now())
        {
            due.push_back(stream);
        }
    }
    std::sort(due.begin(), due.end(), GoesFirst);
    std::deque<TransitBuffer::Step> steps;
    for (Stream* stream : due)
    {
        steps.emplace_back(stream->transit);
        Advance(*stream);
    }
    memory.Slide(object);
    for (Stream* stream : due)
    {
        Prepare(*stream);
        steps.pop_front();
    }
    m_flushing = false;
}

void
StepStreamer::Advance(Stream& stream)
{
    Steps& steps = stream.GetSending<Steps>();
    steps.last = agenda.Now();
    const uint64_t due = stream.clock.GetDue(agenda.Now(), INSTANT);
    // A step fills a buffer before it slides, so the buffer holds too much meanwhile.
    const uint64_t position = stream.clock.GetDue(agenda.Now());
    while (stream.HasWork() && stream.GetNext() < due)
    {
        const uint64_t next = stream.GetNext();
        const uint64_t limit = std::min(due, m_cache.GetNextDecision(stream.object.id, next));
        auto location = Inventory::Look(steps.overdue, next, Source::CACHE);
        if (const uint64_t fetched = stream.transit.GetFetched().NextPresent(next);
            location && fetched > next)
        {
            location->end = std::min(location->end, fetched);
        }
        else
        {
            location = inventory.Locate(stream, position);
        }
        if (location)
        {
            Send(stream, Cut(stream, {std::min(location->end, limit), location->source}));
        }
        else
        {
            fetcher.Ask(
                stream,
                {{next,
                  std::min({limit, stream.GetWanted().Front().end, FindNextAtHand(stream)})}});
        }
    }
}

uint64_t
StepStreamer::FindNextAtHand(Stream& stream) const
{
    const uint64_t byte = stream.GetNext();
    return std::min(stream.GetSending<Steps>().overdue.NextPresent(byte),
                    inventory.FindNextAtHand(stream, stream.clock.GetDue(agenda.Now())));
}

double
StepStreamer::GetDriftCheck(const Stream& stream) const
{
    constexpr double HURRIED_STEP = 0.25; // seconds
    double check = UNLIMITED;
    for (const MemoryBuffer* buffer : memory.GetReadBy(stream.id))
    {
        if (stream.clock.GetSpeed() > 0)
        {
            return agenda.Now() + HURRIED_STEP;
        }
        // Until it is within reach, its prefetcher asks for what the buffer holds.
        check = stream.IsWithin(*buffer, agenda.Now()) ? check : stream.fetches.GetNextPlan();
    }
    return check;
}

void
StepStreamer::Send(Stream& stream, const Slice& slice)
{
    const ByteRange range = slice.frame.range;
    TraceSend(&stream, *slice.viewing, slice.frame);
    bool anyServed = false;
    for (const Listener& listener : stream.GetListeners())
    {
        if (listener.wanted.Front().begin == range.begin)
        {
            listener.transfer->peer.Send(Address(stream, listener, slice));
            anyServed = Serve(stream, listener, range) || anyServed;
        }
    }
    stream.GetSending<Steps>().overdue.Remove(range);
    Keep(stream,
         range,
         Pass(stream, slice.frame),
         stream.object.TimeAt(range.end) - stream.clock.GetLead());
    if (anyServed)
    {
        audience.RemoveIdle(stream, Stream::SERVED);
    }
}

void
StepStreamer::Prepare(Stream& stream)
{
    if (!stream.HasWork())
    {
        return;
    }
    const uint64_t due = stream.clock.GetDue(agenda.Now(), INSTANT);
    fetchPlanner.Plan(stream);
    // The next step ends where a listener begins or ends, or the cache wants a say.
    uint64_t stop = m_cache.GetNextDecision(stream.object.id, std::max(due, stream.GetNext()));
    for (const Listener& listener : stream.GetListeners())
    {
        const ByteRange run = listener.wanted.Front();
        stop = std::min(stop,
                        stream.clock.GetDueTime(run.begin) > agenda.Now() + 1e-3 ? run.begin
                                                                                 : run.end);
    }
    const double end = std::min(stream.clock.GetDueTime(stop), GetDriftCheck(stream));
    stream.alarm.Set(std::clamp(end, agenda.Now() + INSTANT, agenda.Now() + m_step));
}

} // namespace ns3::streaming
