// SPDX-License-Identifier: GPL-2.0-only

#include "delivery-planner.h"

namespace ns3::streaming
{

DeliveryRequest
DeliveryPlanner::Describe(const Transfer& transfer, bool resumed) const
{
    const MediaObject& object = transfer.viewing.object;
    const ObjectState& state = m_state.objects[object.id];
    const ByteRange range = transfer.viewing.range;
    const RangeSet& cached = m_state.store->GetCached(object.id);
    constexpr double ANY_NUMBER = 1000;
    const double streams = transfer.intake.GetStreams();
    const uint32_t channels = streams >= ANY_NUMBER ? 0 : std::max(streams, 1.0);
    DeliveryRequest
        request{range, m_state.now, resumed, transfer.clientBuffer, channels, cached, {}};
    request.local.Add(state.demanded);
    const double position = m_state.now - transfer.schedule.timeZero;
    if (resumed)
    {
        const uint64_t playout = object.ByteAt(position + transfer.schedule.lead);
        request.arranged = {
            {transfer.viewing.sent.Intersect(ByteRange{0, playout}), 0},
            {transfer.viewing.sent.Intersect(ByteRange{playout, NO_BYTE}), UNLIMITED}};
    }
    for (Stream* stream : transfer.streams)
    {
        if (stream != transfer.fallback)
        {
            request.arranged.push_back(
                {stream->Find(transfer)->wanted, stream->GetPlaying(m_state.now) - position});
        }
    }
    for (const ArrangedBytes& arranged : request.arranged)
    {
        request.local.Add(arranged.bytes);
    }
    // A client that cannot keep up with a stream would hold up the others on it.
    if (streams < 1 ||
        (!m_state.sharing->Shares() && m_state.memory->GetBuffers(object.id).empty()))
    {
        return request;
    }
    for (const Stream* stream : state.streams)
    {
        // A stream runs ahead of play, so what it has just sent is still to be had. Its
        // copies are not: passing those on would turn the transit buffers into a cache.
        RangeSet remaining = stream->GetWanted().Without(stream->transit.GetCopies());
        remaining.Add(stream->GetRecent(m_state.now));
        // One that has left the pace of play would come at a time or a rate that no plan expects.
        if (stream->joinable && stream->merging.target == 0 &&
            (!remaining.IsEmpty() || stream->outlook.isReader))
        {
            request.streams.push_back(
                {stream->id,
                 stream->kind,
                 stream->GetPlaying(m_state.now) - position,
                 std::move(remaining),
                 stream->GetListeners().empty() ? NO_BYTE : stream->GetJoinPoint(m_state.now)});
        }
    }
    std::stable_sort(request.streams.begin(),
                     request.streams.end(),
                     [](const RunningStream& a, const RunningStream& b) { return a.gap < b.gap; });
    return request;
}

bool
DeliveryPlanner::Serve(Transfer& transfer, Occasion occasion, RangeSet lacking)
{
    const MediaObject& object = transfer.viewing.object;
    DeliveryRequest request = Describe(transfer, occasion != ARRIVAL);
    const bool allLocal = request.local.Covers(transfer.viewing.range);
    const std::optional<BufferId> buffer =
        allLocal ? std::nullopt
                 : m_state.buffer->Find(object.id, transfer.viewing.range.begin, m_state.now);
    if (buffer)
    {
        request.local.Add(m_fetchPlanner.GetPromise(m_state.memory->Get(*buffer), nullptr));
        lacking.Remove(m_state.memory->Get(*buffer).content);
    }
    DeliveryPlan plan(object, std::move(request));
    if (!plan.GetOpen().IsEmpty())
    {
        m_state.sharing->Join(plan);
        m_state.buffer->Join(plan, buffer);
        m_state.sharing->Start(plan);
    }
    transfer.schedule.timeZero += plan.GetDelay();

    // What has been fetched for the viewing is not taken from others as well.
    Stream* fallback = std::exchange(transfer.fallback, nullptr);
    RangeSet own = fallback ? fallback->transit.GetFetched() : RangeSet{};
    if (fallback)
    {
        // A first measurement comes just after the first fetches, which may be for the whole.
        own.Add(occasion == NEW_RATE ? RangeSet{} : fallback->fetches.GetOwed());
        own.Add(fallback->transit.GetCopies().Intersect(transfer.viewing.fetched));
    }
    const auto isOwnReader = [&transfer](const Stream* stream) {
        return stream->outlook.isReader && stream->starter == transfer.viewing.id;
    };
    const bool reads = std::any_of(transfer.streams.begin(), transfer.streams.end(), isOwnReader);
    const RangeSet extra = JoinShares(transfer, plan, own, lacking);
    Stream* last = nullptr;
    for (Stream* stream : StartStreams(transfer, plan, extra))
    {
        stream->transit.PutCopies(extra.Intersect(stream->GetWanted()).Without(own));
        if (fallback && !fallback->GetListeners().empty())
        {
            const RangeSet bytes = stream->GetWanted().Intersect(fallback->GetWanted());
            m_audience.HandOver(transfer, *fallback, *stream, bytes);
        }
        last =
            !last || stream->GetWanted().Back().end > last->GetWanted().Back().end ? stream : last;
    }
    if (fallback)
    {
        m_audience.Drop(transfer, *fallback);
    }
    if (last && !allLocal && m_state.buffer->Buffers() && (buffer || !reads))
    {
        last->outlook.isReader = true;
        m_state.memory->SetMargin(transfer.schedule.lead + Memory::SLACK,
                                  m_state.downstream->bufferMargin);
        m_state.buffer->OnStart({last->id, object.id, transfer.viewing.range.begin},
                                buffer,
                                m_state.now);
    }
    return lacking.IsEmpty();
}

RangeSet
DeliveryPlanner::JoinShares(Transfer& transfer,
                            const DeliveryPlan& plan,
                            const RangeSet& own,
                            RangeSet& lacking)
{
    RangeSet extra;
    for (DeliveryPlan::Share share : plan.GetShares())
    {
        Stream& stream = m_state.streams.at(share.stream);
        extra.Add(share.bytes.Intersect(stream.GetRecent(m_state.now)));
        extra.Add(share.bytes.Intersect(own));
        share.bytes.Remove(extra);
        lacking.Remove(stream.transit.GetFetched().Intersect(share.bytes));
        if (!share.bytes.IsEmpty())
        {
            m_audience.Listen(transfer, stream, share.bytes);
        }
    }
    lacking.Remove(extra);
    return extra;
}

std::vector<Stream*>
DeliveryPlanner::StartStreams(Transfer& transfer, const DeliveryPlan& plan, const RangeSet& extra)
{
    // The request's own stream sends what is still open.
    std::vector<DeliveryPlan::NewStream> wishes = plan.GetNewStreams();
    if (!plan.GetOpen().IsEmpty() || (wishes.empty() && !extra.IsEmpty()))
    {
        wishes.push_back(
            {plan.GetShares().empty() ? StreamKind::PRIVATE : StreamKind::PATCH, plan.GetOpen()});
    }
    if (!extra.IsEmpty())
    {
        wishes.back().bytes.Add(extra);
    }
    std::vector<Stream*> started;
    for (const DeliveryPlan::NewStream& wish : wishes)
    {
        // If the viewing has the end from elsewhere, its stream is no full one for others to join.
        const bool cutShort = plan.GetRequest().resumed && wish.kind == StreamKind::FULL &&
                              wish.bytes.Back().end < transfer.viewing.range.end;
        Stream& stream = m_audience.Start(transfer,
                                          cutShort ? StreamKind::PATCH : wish.kind,
                                          wish.bytes,
                                          transfer.intake.GetStreams() >= 1);
        if (!plan.GetShares().empty() && transfer.clientBuffer != UNLIMITED)
        {
            stream.schedule.maxLag = transfer.schedule.lead;
        }
        started.push_back(&stream);
    }
    return started;
}

} // namespace ns3::streaming
