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

/// @return when a step must end for a reader that may move into or out of a buffer's reach
double
GetDriftCheck(const ProxyState& state, const Stream& stream)
{
    constexpr double HURRIED_STEP = 0.25; // seconds
    double check = UNLIMITED;
    for (BufferId id : state.memory->GetBuffers(stream.object.id))
    {
        const MemoryBuffer& buffer = state.memory->Get(id);
        if (!buffer.HasReader(stream.id))
        {
            continue;
        }
        if (stream.schedule.course.speed > 0)
        {
            return state.now + HURRIED_STEP;
        }
        // Until it is within reach, its prefetcher asks for what the buffer holds.
        check = stream.IsWithin(buffer, state.now) ? check : stream.outlook.nextPlan;
    }
    return check;
}

} // namespace

StepStreamer::StepStreamer(ProxyEngine& engine, double step)
    : Streamer(engine),
      m_step(step)
{
    engine.Start(*this, *this);
}

void
StepStreamer::Open(const Purpose& purpose, ByteRange range)
{
    fetcher.Accept(purpose, range);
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
    return stream.GetDue(state.now, INSTANT);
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
    if (!state.followsBytes)
    {
        state.Replan(stream);
    }
}

RangeSet
StepStreamer::OnEvict(Stream& stream, const RangeSet& lost)
{
    if (stream.GetStage() == Stream::SETTING_UP || stream.schedule.IsHeld())
    {
        return {};
    }
    // A stream between two steps has passed some of these bytes while they were cached.
    RangeSet passed =
        stream.GetWanted().Intersect(lost.Intersect(ByteRange{0, stream.GetDue(state.now)}));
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
    if (state.sharing->Shares() || state.buffer->Buffers())
    {
        stream.GetSending<Steps>().last = -1;
        Flush(stream.object.id);
        return;
    }
    Advance(stream);
    Prepare(stream);
}

void
StepStreamer::Flush(ObjectId object)
{
    if (state.objects[object].streams.empty() || std::exchange(m_flushing, true))
    {
        return;
    }
    // Those ahead go first, as they put into buffers and the store what the others take out.
    std::vector<Stream*> streams;
    for (Stream* stream : state.objects[object].streams)
    {
        if (stream->GetStage() != Stream::SETTING_UP &&
            stream->GetSending<Steps>().last != state.now)
        {
            streams.push_back(stream);
        }
    }
    std::sort(streams.begin(), streams.end(), [](const Stream* a, const Stream* b) {
        return std::tuple(a->schedule.timeZero, a->GetNext(), a->id) <
               std::tuple(b->schedule.timeZero, b->GetNext(), b->id);
    });
    for (Stream* stream : streams)
    {
        Advance(*stream);
    }
    state.memory->Slide(object);
    for (Stream* stream : streams)
    {
        Prepare(*stream);
    }
    m_flushing = false;
}

void
StepStreamer::Advance(Stream& stream)
{
    Steps& steps = stream.GetSending<Steps>();
    steps.last = state.now;
    const uint64_t due = stream.GetDue(state.now, INSTANT);
    // A step fills a buffer before it slides, so the buffer holds too much meanwhile.
    const uint64_t position = stream.GetDue(state.now);
    while (stream.HasWork() && stream.GetNext() < due)
    {
        const uint64_t next = stream.GetNext();
        const uint64_t limit = std::min(due, state.cache->GetNextDecision(stream.object.id, next));
        std::optional<Location> location = Look(steps.overdue, next, Source::CACHE);
        if (const uint64_t fetched = stream.transit.GetFetched().NextPresent(next);
            location && fetched > next)
        {
            location->end = std::min(location->end, fetched);
        }
        else
        {
            location = Locate(stream, position);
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
    uint64_t next = std::min({stream.transit.GetFetched().NextPresent(byte),
                              stream.transit.GetCopies().NextPresent(byte),
                              stream.GetSending<Steps>().overdue.NextPresent(byte),
                              state.store->GetCached(stream.object.id).NextPresent(byte)});
    for (BufferId id : state.memory->GetBuffers(stream.object.id))
    {
        const MemoryBuffer& buffer = state.memory->Get(id);
        if (buffer.HasReader(stream.id) &&
            stream.GetDue(state.now) + buffer.size >= buffer.window.end)
        {
            next = std::min(next, buffer.content.NextPresent(byte));
        }
    }
    return next;
}

void
StepStreamer::Send(Stream& stream, const Piece& piece)
{
    const ByteRange range = piece.frame.range;
    state.TraceSend(&stream, *piece.viewing, piece.frame);
    bool anyServed = false;
    for (const Listener& listener : stream.GetListeners())
    {
        if (listener.wanted.Front().begin == range.begin)
        {
            listener.transfer->peer.Send(Address(stream, listener, piece));
            anyServed = Serve(stream, listener, range) || anyServed;
        }
    }
    stream.GetSending<Steps>().overdue.Remove(range);
    Keep(stream,
         range,
         Pass(stream, piece.frame),
         stream.object.TimeAt(range.end) - stream.schedule.lead);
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
    const uint64_t due = stream.GetDue(state.now, INSTANT);
    fetchPlanner.Plan(stream);
    stream.transit.Report();
    // The next step ends where a listener begins or ends, or the cache wants a say.
    uint64_t stop = state.cache->GetNextDecision(stream.object.id, std::max(due, stream.GetNext()));
    for (const Listener& listener : stream.GetListeners())
    {
        const ByteRange run = listener.wanted.Front();
        stop =
            std::min(stop, stream.GetDueTime(run.begin) > state.now + 1e-3 ? run.begin : run.end);
    }
    const double end = std::min(stream.GetDueTime(stop), GetDriftCheck(state, stream));
    stream.alarm.Set(std::clamp(end, state.now + INSTANT, state.now + m_step));
}

} // namespace ns3::streaming
