// SPDX-License-Identifier: GPL-2.0-only

#include "child-requests.h"

#include "../fetching/keeper.h"
#include "../state/proxy-network.h"

namespace ns3::streaming
{

void
ChildRequests::OnRequest(Peer& peer, const Message& request)
{
    if (!upstream->CheckRoute(request.object))
    {
        Message refusal = Message::Make(Message::REFUSE, request.transfer);
        refusal.Set(Message::LOOP);
        peer.Send(refusal);
        return;
    }
    Transfer& transfer = transfers.Open(*this, FindViewing(peer, request), peer, request);
    const bool delayed = !viewings.GetUncachedOpening(transfer.viewing, request.range).IsEmpty();
    Serve(transfer, request, {request.range}, nullptr);
    traces.request({request.object, false, delayed});
}

ServedViewing&
ChildRequests::FindViewing(Peer& peer, const Message& request)
{
    if (request.token == 0)
    {
        return viewings.Open(request, {agenda.Now(), false}, Viewings::VIEWER);
    }
    const Name name{peer.GetOpener(), request.token, request.object};
    if (const auto known = m_ids.find(name); known != m_ids.end())
    {
        return m_named.at(known->second).viewing;
    }
    const bool forNobody = request.token == Purpose::NO_VIEWING;
    ServedViewing& viewing = viewings.Open(request,
                                           {std::min(request.arrival, agenda.Now()), false},
                                           forNobody ? Viewings::NOBODY : Viewings::VIEWER);
    m_ids[name] = viewing.id;
    m_named.emplace(viewing.id, Named{viewing, name, forNobody ? nullptr : &peer});
    if (!forNobody)
    {
        peer.Hold();
        viewing.unasked.emplace(traces.transitBytes);
        Message question = Message::Make(Message::FOLLOW);
        question.viewing = viewing.id;
        question.token = request.token;
        question.object = request.object;
        question.Set(Message::ENCODING, viewing.object.title != nullptr);
        peer.Send(question);
    }
    return viewing;
}

void
ChildRequests::Serve(Transfer& transfer,
                     const Message& request,
                     const RangeSet& bytes,
                     Transfer* from)
{
    ServedViewing& viewing = transfer.viewing;
    if (viewing.CountPieces() == 0)
    {
        viewings.BeginPiece(viewing, viewing.GetRange());
        viewings.Announce(viewing);
    }
    viewing.NoteUnsent(bytes);
    Stream& stream = audience.Start(transfer, bytes);
    audience.SetHeld(stream, request.Has(Message::STANDING));
    if (viewing.unasked)
    {
        const TransitBuffer::Step step(stream.transit);
        viewing.unasked->HandOver(stream.transit, bytes, bytes);
        viewing.unasked->DropCopies(bytes.GetSpan());
    }
    if (from)
    {
        audience.HandOver(*from, *from->GetStreams().front(), stream, bytes);
    }
    Follow(viewing);
    fetcher.FillStore(viewing);
}

void
ChildRequests::OnMessage(Transfer& transfer, const Message& message)
{
    if (message.type == Message::MOVE && !transfer.GetStreams().empty() &&
        message.object == transfer.viewing.object.id)
    {
        const RangeSet bytes = transfer.GetStreams().front()->GetWanted().Intersect(message.range);
        if (!bytes.IsEmpty())
        {
            ServedViewing& viewing = FindViewing(transfer.peer, message);
            Serve(transfers.Open(*this, viewing, transfer.peer, message),
                  message,
                  bytes,
                  &transfer);
        }
    }
    else if (message.type == Message::STOP)
    {
        Close(transfer);
    }
    else if (message.type == Message::SHORTEN)
    {
        audience.Drop(transfer, message.range);
    }
}

void
ChildRequests::OnNews(const Peer& child, const Message& news)
{
    const auto named = m_named.find(news.viewing);
    if (named == m_named.end() || named->second.child != &child)
    {
        return;
    }
    ServedViewing& viewing = named->second.viewing;
    if (news.type == Message::RESUMED)
    {
        viewing.NoteUnsent({{0, NO_BYTE}});
        viewings.BeginPiece(
            viewing,
            {std::min(news.range.begin, viewing.object.size), viewing.GetRange().end});
        viewings.Announce(viewing);
    }
    else if (news.type == Message::PLAYED)
    {
        viewings.AddEarlierPiece(viewing, news.range);
    }
    else if (news.type == Message::SUSPENDED)
    {
        viewings.Pause(viewing, news.range);
    }
    else if (news.type == Message::FINISHED)
    {
        End(named->second, news.range);
    }
}

void
ChildRequests::Follow(ServedViewing& viewing)
{
    uint64_t next = NO_BYTE;
    for (const Transfer* transfer : viewing.GetTransfers())
    {
        if (!transfer->IsUnhurried() && !transfer->GetStreams().empty())
        {
            next = std::min(next, transfer->GetStreams().front()->GetNext());
        }
    }
    if (next != NO_BYTE && next != viewing.GetReached() && !viewing.IsPaused())
    {
        viewings.MoveTo(viewing, next);
        keeper.ReleaseUnasked(viewing, next);
    }
}

void
ChildRequests::Relabel(Message& frame, const Stream& stream) const
{
    frame.stream = 0;
    frame.Set(Message::LAST, frame.range.end == stream.GetWanted().Front().end);
    frame.Set(Message::HELD,
              stream.fetches.ArePaced() ||
                  stream.clock.GetDueTime(frame.range.begin) >= agenda.Now() - INSTANT);
}

bool
ChildRequests::OnSending(Transfer& transfer, ByteRange range)
{
    // A child may drop these bytes unplayed, and it also fetches some that its viewer has passed.
    transfer.viewing.Forfeit(range);
    return !transfer.IsUnhurried() && range.Contains(transfer.viewing.GetReached());
}

bool
ChildRequests::HoldsItsStreams() const
{
    return true;
}

void
ChildRequests::OnStreamEnd(ServedViewing& starter, bool served)
{
    if (served)
    {
        Follow(starter);
    }
    const std::vector<Transfer*>& open = starter.GetTransfers();
    const auto isDone = [](const Transfer* transfer) { return transfer->GetStreams().empty(); };
    if (const auto done = std::find_if(open.begin(), open.end(), isDone); done != open.end())
    {
        Close(**done);
    }
}

void
ChildRequests::Close(Transfer& transfer)
{
    ServedViewing& viewing = transfer.viewing;
    transfers.Remove(transfer);
    Tidy(viewing);
}

void
ChildRequests::End(Named& named, std::optional<ByteRange> played)
{
    std::exchange(named.child, nullptr)->Release();
    agenda.RequestReview(named.viewing.object.id);
    keeper.CloseUnasked(named.viewing);
    viewings.End(named.viewing, Viewings::EndPiece(named.viewing, played));
    Tidy(named.viewing);
}

void
ChildRequests::Tidy(ServedViewing& viewing)
{
    const auto named = m_named.find(viewing.id);
    if (!viewing.GetTransfers().empty() || (named != m_named.end() && named->second.child))
    {
        return;
    }
    if (viewing.IsRunning())
    {
        viewings.End(viewing, Viewings::EndPiece(viewing));
    }
    if (named != m_named.end())
    {
        m_ids.erase(m_named.extract(named).mapped().name);
    }
    viewings.Remove(viewing);
}

void
ChildRequests::OnClosed(const Peer& child)
{
    for (auto next = m_named.begin(); next != m_named.end();)
    {
        if (Named& named = next++->second; named.child == &child)
        {
            End(named);
        }
    }
}

} // namespace ns3::streaming
