// SPDX-License-Identifier: GPL-2.0-only

#include "planner.h"

namespace ns3::streaming
{

DeliveryRequest
Planner::Describe(const Session& session, uint32_t channels, bool resumed) const
{
    const MediaObject& object = m_state.catalog->Get(session.viewing.object);
    const ObjectState& state = m_state.objects[object.id];
    DeliveryRequest request{session.range,
                            m_state.now,
                            resumed,
                            session.clientBuffer,
                            channels,
                            m_state.store->GetCached(object.id),
                            {}};
    request.local.Add(state.demanded);
    if (!m_state.sharing->Shares() && m_state.memory->GetBuffers(object.id).empty())
    {
        return request;
    }
    for (const Stream* stream : state.streams)
    {
        // A stream runs ahead of play, so what it has just sent is still to be had. What it
        // borrowed
        // is not: passing that on would turn the transit buffers into a cache.
        RangeSet remaining = stream->wanted;
        remaining.Remove(stream->borrowed);
        remaining.Add(stream->GetRecent(m_state.now));
        if (stream->joinable && (!remaining.IsEmpty() || stream->isReader))
        {
            request.streams.push_back(
                {stream->id,
                 stream->kind,
                 stream->GetPlaying(m_state.now) - (m_state.now - session.anchor),
                 std::move(remaining),
                 stream->listeners.empty() ? NO_BYTE : stream->GetJoinPoint(m_state.now)});
        }
    }
    std::stable_sort(request.streams.begin(),
                     request.streams.end(),
                     [](const RunningStream& a, const RunningStream& b) { return a.gap < b.gap; });
    return request;
}

bool
Planner::Serve(Session& session, uint32_t channels, bool resumed, const RangeSet& opening)
{
    const MediaObject& object = m_state.catalog->Get(session.viewing.object);
    RangeSet lacking = opening;
    if (!session.isViewer)
    {
        m_audience.Start(session, StreamKind::PRIVATE, {session.range});
        return lacking.IsEmpty();
    }
    DeliveryRequest request = Describe(session, channels, resumed);
    const bool allCached = request.local.Covers(session.range);
    const std::optional<BufferId> buffer =
        allCached ? std::nullopt
                  : m_state.buffer->Find(object.id, session.range.begin, m_state.now);
    if (buffer)
    {
        request.local.Add(m_supply.GetPromise(m_state.memory->Get(*buffer), nullptr));
        lacking.Remove(m_state.memory->Get(*buffer).content);
    }
    DeliveryPlan plan(object, std::move(request));
    m_state.sharing->Join(plan);
    m_state.buffer->Join(plan, buffer);
    m_state.sharing->Start(plan);
    session.anchor += plan.GetDelay();

    RangeSet recent;
    for (DeliveryPlan::Share share : plan.GetShares())
    {
        Stream& stream = m_state.streams.at(share.stream);
        const RangeSet sent = share.bytes.Intersect(stream.GetRecent(m_state.now));
        recent.Add(sent);
        share.bytes.Remove(sent);
        lacking.Remove(stream.transit.Intersect(share.bytes));
        if (!share.bytes.IsEmpty())
        {
            m_audience.Listen(session, stream, share.bytes);
        }
    }
    lacking.Remove(recent);
    // The request's own stream sends what is still open, and what the others have just sent.
    std::vector<DeliveryPlan::NewStream> wishes = plan.GetNewStreams();
    if (!plan.GetOpen().IsEmpty() || (wishes.empty() && !recent.IsEmpty()))
    {
        wishes.push_back(
            {plan.GetShares().empty() ? StreamKind::PRIVATE : StreamKind::PATCH, plan.GetOpen()});
    }
    if (!recent.IsEmpty())
    {
        wishes.back().bytes.Add(recent);
    }
    Stream* last = nullptr;
    for (const DeliveryPlan::NewStream& wish : wishes)
    {
        Stream& stream = m_audience.Start(session, wish.kind, wish.bytes);
        stream.joinable = true;
        stream.borrowed = recent.Intersect(wish.bytes);
        if (!plan.GetShares().empty() && session.clientBuffer != UNLIMITED)
        {
            stream.maxLag = session.lead;
        }
        last = !last || wish.bytes.Back().end > last->wanted.Back().end ? &stream : last;
    }
    if (last && !allCached && m_state.buffer->Buffers())
    {
        last->isReader = true;
        m_state.buffer->OnStart({last->id, object.id, session.range.begin}, buffer, m_state.now);
    }
    return lacking.IsEmpty();
}

} // namespace ns3::streaming
