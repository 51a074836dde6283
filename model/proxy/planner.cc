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
        if (stream->joinable && !stream->wanted.IsEmpty())
        {
            request.streams.push_back(
                {stream->id,
                 stream->kind,
                 stream->GetPlaying(m_state.now) - (m_state.now - session.anchor),
                 stream->wanted,
                 stream->GetJoinPoint(m_state.now)});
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
    plan.Start(plan.GetShares().empty() ? StreamKind::PRIVATE : StreamKind::PATCH, session.range);
    session.anchor += plan.GetDelay();

    // A stream runs ahead of play, so a joiner has missed more than its gap. That part is still
    // in the stream's history, and need not be fetched again.
    RangeSet recent;
    for (const DeliveryPlan::Share& share : plan.GetShares())
    {
        Stream& stream = m_state.streams.at(share.stream);
        recent.Add(stream.history.Intersect(
            ByteRange{object.ByteAt(stream.GetPlaying(m_state.now)), NO_BYTE}));
        lacking.Remove(stream.transit.Intersect(share.bytes));
        m_audience.Listen(session, stream, share.bytes);
    }
    lacking.Remove(recent);
    Stream* last = nullptr;
    for (const DeliveryPlan::NewStream& wish : plan.GetNewStreams())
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
