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
    const double position = m_state.now - session.anchor;
    if (resumed)
    {
        const uint64_t playout = object.ByteAt(position + session.lead);
        request.arranged = {{session.sent.Intersect(ByteRange{0, playout}), 0},
                            {session.sent.Intersect(ByteRange{playout, NO_BYTE}), UNLIMITED}};
    }
    for (Stream* stream : session.streams)
    {
        if (stream != session.spare)
        {
            request.arranged.push_back({Audience::Find(*stream, session)->wanted,
                                        stream->GetPlaying(m_state.now) - position});
        }
    }
    for (const ArrangedBytes& arranged : request.arranged)
    {
        request.local.Add(arranged.bytes);
    }
    if (!m_state.sharing->Shares() && m_state.memory->GetBuffers(object.id).empty())
    {
        return request;
    }
    for (const Stream* stream : state.streams)
    {
        // A stream runs ahead of play, so what it has just sent is still to be had. What it
        // borrowed is not: passing that on would turn the transit buffers into a cache.
        RangeSet remaining = stream->wanted;
        remaining.Remove(stream->borrowed);
        remaining.Add(stream->GetRecent(m_state.now));
        if (stream->joinable && (!remaining.IsEmpty() || stream->isReader))
        {
            request.streams.push_back(
                {stream->id,
                 stream->kind,
                 stream->GetPlaying(m_state.now) - position,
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
    const bool allLocal = request.local.Covers(session.range);
    const std::optional<BufferId> buffer =
        allLocal ? std::nullopt : m_state.buffer->Find(object.id, session.range.begin, m_state.now);
    if (buffer)
    {
        request.local.Add(m_supply.GetPromise(m_state.memory->Get(*buffer), nullptr));
        lacking.Remove(m_state.memory->Get(*buffer).content);
    }
    DeliveryPlan plan(object, std::move(request));
    if (!plan.GetOpen().IsEmpty())
    {
        m_state.sharing->Join(plan);
        m_state.buffer->Join(plan, buffer);
        m_state.sharing->Start(plan);
    }
    session.anchor += plan.GetDelay();

    // What has been fetched for the viewing is not taken from others as well.
    Stream* spare = std::exchange(session.spare, nullptr);
    RangeSet own = spare ? spare->transit : RangeSet{};
    if (spare)
    {
        own.Add(spare->asked);
        own.Add(spare->borrowed.Intersect(session.paid));
    }
    const bool reads =
        std::any_of(session.streams.begin(),
                    session.streams.end(),
                    [&session](const Stream* stream) {
                        return stream->isReader && stream->starter == session.viewing.id;
                    });
    const RangeSet extra = JoinShares(session, plan, own, lacking);
    Stream* last = nullptr;
    for (Stream* stream : StartStreams(session, plan, extra))
    {
        stream->borrowed = extra.Intersect(stream->wanted);
        stream->borrowed.Remove(own);
        if (spare && !spare->listeners.empty())
        {
            m_audience.HandOver(session, *spare, *stream, stream->wanted.Intersect(spare->wanted));
        }
        last = !last || stream->wanted.Back().end > last->wanted.Back().end ? stream : last;
    }
    if (spare)
    {
        m_audience.Leave(session, *spare);
    }
    if (last && !allLocal && m_state.buffer->Buffers() && (buffer || !reads))
    {
        last->isReader = true;
        m_state.memory->SetMargin(session.lead + Memory::SLACK,
                                  m_state.IsIdeal() ? 0 : 2 * m_state.packetSize);
        m_state.buffer->OnStart({last->id, object.id, session.range.begin}, buffer, m_state.now);
    }
    return lacking.IsEmpty();
}

RangeSet
Planner::JoinShares(Session& session,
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
        lacking.Remove(stream.transit.Intersect(share.bytes));
        if (!share.bytes.IsEmpty())
        {
            m_audience.Listen(session, stream, share.bytes);
        }
    }
    lacking.Remove(extra);
    return extra;
}

std::vector<Stream*>
Planner::StartStreams(Session& session, const DeliveryPlan& plan, const RangeSet& extra)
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
                              wish.bytes.Back().end < session.range.end;
        Stream& stream =
            m_audience.Start(session, cutShort ? StreamKind::PATCH : wish.kind, wish.bytes);
        stream.joinable = true;
        if (!plan.GetShares().empty() && session.clientBuffer != UNLIMITED)
        {
            stream.maxLag = session.lead;
        }
        started.push_back(&stream);
    }
    return started;
}

} // namespace ns3::streaming
