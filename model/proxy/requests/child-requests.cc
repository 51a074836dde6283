// SPDX-License-Identifier: GPL-2.0-only

#include "child-requests.h"

#include "../fetching/keeper.h"
#include "../state/proxy-network.h"

namespace ns3::streaming
{

void
ChildRequests::OnRequest(Peer& peer, const Message& request)
{
    Transfer& transfer = transfers.Open(*this, childViewings.Find(peer, request), peer, request);
    const bool delayed = !viewings.GetUncachedOpening(transfer.viewing, request.range).IsEmpty();
    Serve(transfer, request, {request.range}, nullptr);
    traces.request({request.object, false, delayed});
}

void
ChildRequests::Serve(Transfer& transfer,
                     const Message& request,
                     const RangeSet& bytes,
                     Transfer* from)
{
    ServedViewing& viewing = transfer.viewing;
    childViewings.Announce(viewing);
    viewing.NoteUnsent(IsFed(viewing) ? RangeSet{} : bytes);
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
    for (Transfer* other : viewing.GetTransfers())
    {
        if (other->GetKind() == Transfer::NOTICE && !other->GetStreams().empty())
        {
            TakeOver(*other, stream);
        }
    }
    childViewings.Follow(viewing);
    fetcher.FillStore(viewing);
}

void
ChildRequests::TakeOver(Transfer& notice, Stream& stream)
{
    Stream& ahead = *notice.GetStreams().front();
    if (const RangeSet bytes = ahead.GetWanted().Intersect(stream.GetWanted()); !bytes.IsEmpty())
    {
        // A child's fetch begins where its packets have got to, and would never catch up on a
        // stall.
        if (stream.clock.CanPace() && !stream.clock.IsHeld() && !ahead.clock.IsHeld())
        {
            stream.clock.HurryFor(notice.GetSchedule());
        }
        audience.HandOver(notice, ahead, stream, bytes);
    }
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
            ServedViewing& viewing = childViewings.Find(transfer.peer, message);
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
    else if (message.type == Message::ABANDON)
    {
        fetcher.OnAbandon(transfer.viewing.object.id, message.range);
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
    return !transfer.IsUnhurried() && !IsFed(transfer.viewing) &&
           range.Contains(transfer.viewing.GetReached());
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
        childViewings.Follow(starter);
    }
    const std::vector<Transfer*>& open = starter.GetTransfers();
    const auto isDone = [this](const Transfer* transfer) {
        return &transfer->handler == this && transfer->GetStreams().empty();
    };
    if (const auto done = std::find_if(open.begin(), open.end(), isDone); done != open.end())
    {
        Close(**done);
    }
}

void
ChildRequests::Close(Transfer& transfer)
{
    childViewings.Close(transfer);
}

} // namespace ns3::streaming
