// SPDX-License-Identifier: GPL-2.0-only

#include "child-viewings.h"

namespace ns3::streaming
{

ServedViewing&
ChildViewings::Find(Peer& peer, const Message& request)
{
    const Cause cause{request.token == 0 ? agenda.Now() : GetArrival(request, agenda.Now()),
                      false,
                      request.Has(Message::SIBLING)};
    if (request.token == 0)
    {
        return viewings.Open(request, cause, Viewings::VIEWER);
    }
    const Name name{peer.GetOpener(), request.token, request.object};
    if (const auto known = m_ids.find(name); known != m_ids.end())
    {
        // A feed has a position of its own, so a second one cannot share the viewing.
        ServedViewing& viewing = m_named.at(known->second).viewing;
        return request.Has(Message::FEED) && IsFed(viewing)
                   ? viewings.Open(request, cause, Viewings::NOBODY)
                   : viewing;
    }
    const bool forNobody = request.token == Purpose::NO_VIEWING;
    ServedViewing& viewing =
        viewings.Open(request, cause, forNobody ? Viewings::NOBODY : Viewings::VIEWER);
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
ChildViewings::Announce(ServedViewing& viewing)
{
    if (viewing.CountPieces() == 0)
    {
        viewings.BeginPiece(viewing, viewing.GetRange());
        viewings.Announce(viewing);
    }
}

void
ChildViewings::Follow(ServedViewing& viewing)
{
    uint64_t next = NO_BYTE;
    for (const Transfer* transfer : viewing.GetTransfers())
    {
        if (transfer->GetKind() == Transfer::ASKED && !transfer->IsUnhurried() &&
            !transfer->GetStreams().empty())
        {
            next = std::min(next, transfer->GetStreams().front()->GetNext());
        }
    }
    if (next != NO_BYTE && next != viewing.GetReached() && !viewing.IsPaused() && !IsFed(viewing))
    {
        viewings.MoveTo(viewing, next);
        keeper.ReleaseUnasked(viewing, next);
    }
}

void
ChildViewings::OnNews(const Peer& child, const Message& news)
{
    const auto found = m_named.find(news.viewing);
    if (found == m_named.end() || found->second.child != &child)
    {
        return;
    }
    // A feed pauses and resumes by itself, as its stream may run on for the child's other viewers.
    Named& named = found->second;
    ServedViewing& viewing = named.viewing;
    named.isPaused =
        news.type == Message::SUSPENDED || (named.isPaused && news.type != Message::RESUMED);
    if (news.type == Message::RESUMED && !IsFed(viewing))
    {
        Resume(viewing, news.range.begin);
    }
    else if (news.type == Message::SUSPENDED && !IsFed(viewing))
    {
        viewings.Pause(viewing, news.range);
    }
    else if (news.type == Message::PLAYED || news.type == Message::SUSPENDED)
    {
        viewings.AddEarlierPiece(viewing, news.range);
    }
    else if (news.type == Message::FINISHED)
    {
        End(named, news.range);
    }
}

void
ChildViewings::Resume(ServedViewing& viewing, uint64_t next)
{
    viewing.NoteUnsent({{0, NO_BYTE}});
    viewings.BeginPiece(viewing, {std::min(next, viewing.object.size), viewing.GetRange().end});
    viewings.Announce(viewing);
}

void
ChildViewings::Close(Transfer& transfer)
{
    ServedViewing& viewing = transfer.viewing;
    const bool wasFeed = transfer.GetKind() == Transfer::FEED;
    transfers.Remove(transfer);
    if (const auto named = m_named.find(viewing.id);
        wasFeed && viewing.IsPaused() && named != m_named.end() && !named->second.isPaused)
    {
        Resume(viewing, viewing.GetReached());
    }
    Tidy(viewing);
}

void
ChildViewings::End(Named& named, std::optional<ByteRange> played)
{
    ServedViewing& viewing = named.viewing;
    std::exchange(named.child, nullptr)->Release();
    agenda.RequestReview(viewing.object.id);
    keeper.CloseUnasked(viewing);
    if (IsFed(viewing))
    {
        viewings.AddEarlierPiece(viewing, played.value_or(ByteRange{}));
    }
    viewings.End(viewing, IsFed(viewing) ? ByteRange{} : Viewings::EndPiece(viewing, played));
    Tidy(viewing);
}

void
ChildViewings::Tidy(ServedViewing& viewing)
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
ChildViewings::OnClosed(const Peer& child)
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
