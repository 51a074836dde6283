// SPDX-License-Identifier: GPL-2.0-only

#include "notice-requests.h"

namespace ns3::streaming
{

void
NoticeRequests::OnRequest(Peer& peer, const Message& request)
{
    Renew(transfers.Open(*this, childViewings.Find(peer, request), peer, request), request);
}

void
NoticeRequests::Renew(Transfer& transfer, const Message& request)
{
    ServedViewing& viewing = transfer.viewing;
    transfer.Schedule(request, agenda.Now());
    childViewings.Announce(viewing);
    // A fetch on another connection may have overtaken it.
    RangeSet bytes = request.ranges.Intersect(viewing.object.GetRange()).Without(viewing.GetSent());
    for (const Transfer* other : viewing.GetTransfers())
    {
        for (const Stream* stream : other->GetStreams())
        {
            bytes.Remove(stream->GetWanted());
        }
    }
    Stream* old = transfer.GetStreams().empty() ? nullptr : transfer.GetStreams().front();
    const RangeSet kept = old ? old->GetWanted() : RangeSet{};
    bytes.Add(kept);
    if (!bytes.IsEmpty())
    {
        const uint64_t start =
            std::min(viewing.object.ByteAt(request.playhead), bytes.Front().begin);
        Stream& stream = audience.Start(transfer, bytes, Stream::Role{start});
        if (old)
        {
            audience.HandOver(transfer, *old, stream, kept);
        }
    }
    fetcher.FillStore(viewing);
}

void
NoticeRequests::OnMessage(Transfer& transfer, const Message& message)
{
    if (message.type == Message::REQUEST && message.Has(Message::NOTICE))
    {
        Renew(transfer, message);
    }
    else if (message.type == Message::SHORTEN)
    {
        audience.Drop(transfer, message.range);
    }
    else if (message.type == Message::STOP && !message.Has(Message::PAUSED))
    {
        Close(transfer);
    }
    else if (message.type == Message::STOP && !transfer.GetStreams().empty())
    {
        audience.SetHeld(*transfer.GetStreams().front(), true);
    }
}

void
NoticeRequests::Close(Transfer& transfer)
{
    childViewings.Close(transfer);
}

bool
NoticeRequests::HoldsItsStreams() const
{
    return true;
}

} // namespace ns3::streaming
