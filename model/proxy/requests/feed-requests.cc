// SPDX-License-Identifier: GPL-2.0-only

#include "feed-requests.h"

namespace ns3::streaming
{

void
FeedRequests::Open(Peer& peer, const Message& request)
{
    Plan(transfers.Open(*this, childViewings.Find(peer, request), peer, request), request, true);
}

void
FeedRequests::Plan(Transfer& transfer, const Message& request, bool isFirst)
{
    ServedViewing& viewing = transfer.viewing;
    RangeSet own = isFirst ? RangeSet{} : transfer.GetStored();
    for (const Stream* stream : transfer.GetStreams())
    {
        own.Add(stream->Find(transfer)->wanted);
    }
    own.Add(request.ranges);
    transfer.elsewhere = own.GetGaps(viewing.object.GetRange());
    Play(transfer, request, isFirst);
    keeper.ReleaseUnasked(viewing, NO_BYTE);
    AskToStore(transfer);
}

void
FeedRequests::AskToStore(const Transfer& transfer) const
{
    const MediaObject& object = transfer.viewing.object;
    const double position = transfer.GetSchedule().GetPlayhead(agenda.Now());
    Message store = Message::Make(Message::STORE, transfer.GetNumber());
    RangeSet early;
    for (const Stream* stream : transfer.GetStreams())
    {
        const double gap = stream->GetPlaying(agenda.Now()) - position;
        if (gap > INSTANT)
        {
            early.Add(stream->Find(transfer)->wanted);
            store.stream = gap > store.buffer ? stream->id : store.stream;
            store.buffer = std::max(store.buffer, gap);
        }
    }
    store.buffer =
        std::min({store.buffer, object.GetTotalLength(early), transfer.limits.GetStorage()});
    transfer.peer.Send(store);
}

void
FeedRequests::Shorten(Transfer& transfer, ByteRange range)
{
    transfer.elsewhere.Add(range.Intersect(transfer.viewing.object.GetRange()));
    transfer.viewing.NoteSent({range});
    transfer.repairable.Remove(range);
    for (Stream* stream : transfer.GetStreams())
    {
        // Or the child would stay in the group for bytes that it does not want.
        if (const Listener& listener = *stream->Find(transfer);
            listener.group.IsInvited() && range.Contains(listener.wanted.Front().begin))
        {
            Audience::Dismiss(listener, *stream);
        }
    }
    audience.Drop(transfer, range);
}

void
FeedRequests::OnMessage(Transfer& transfer, const Message& message)
{
    if (message.type == Message::REQUEST && message.Has(Message::FEED))
    {
        Plan(transfer, message, false);
    }
    else if (message.type == Message::SHORTEN)
    {
        Shorten(transfer, message.range);
    }
    else if (message.type == Message::STOP && message.Has(Message::PAUSED))
    {
        viewings.Pause(transfer.viewing, message.range);
    }
    else if (message.type == Message::STOP)
    {
        Close(transfer);
    }
}

void
FeedRequests::Close(Transfer& transfer)
{
    childViewings.Close(transfer);
}

bool
FeedRequests::OnSending(Transfer& transfer, ByteRange range)
{
    // The child may drop these bytes unplayed.
    transfer.viewing.Forfeit(range);
    return true;
}

} // namespace ns3::streaming
