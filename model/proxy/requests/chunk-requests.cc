// SPDX-License-Identifier: GPL-2.0-only

#include "chunk-requests.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingChunkSender");

void
ChunkRequests::OnRequest(Peer& peer, const Message& request, bool isValid)
{
    Transfer* transfer = transfers.Find(peer, request.previous);
    if (transfer && (!isValid || &transfer->handler != this))
    {
        transfer->handler.Close(*transfer);
        transfer = nullptr;
    }
    if (!isValid)
    {
        return;
    }
    const bool switches = transfer && transfer->viewing.object.id != request.object;
    if (!transfer)
    {
        ServedViewing& viewing =
            viewings.Open(request, {GetArrival(request, agenda.Now())}, Viewings::SESSION);
        transfer = &transfers.Open(*this, viewing, peer, request);
        const bool delayed = !viewings.GetUncachedOpening(viewing, request.range).IsEmpty();
        traces.request({request.object, true, delayed});
    }
    else if (switches)
    {
        ServedViewing& viewing = transfer->viewing;
        transfers.Remove(*transfer);
        transfer = &transfers.Open(*this, viewings.Switch(viewing, request), peer, request);
    }
    else
    {
        transfers.Renumber(*transfer, request.transfer);
        transfer->Schedule(request, agenda.Now());
    }
    Serve(*transfer, request, switches);
    fetcher.FillStore(transfer->viewing);
}

void
ChunkRequests::OnMessage(Transfer& transfer, const Message& message)
{
    // Like a real proxy, it knows what it has sent, and not what has played.
    if (message.type == Message::STOP && message.Has(Message::PAUSED))
    {
        viewings.Pause(transfer.viewing);
    }
    else if (message.type == Message::STOP)
    {
        Close(transfer);
    }
    else if (message.type == Message::ABANDON)
    {
        fetcher.OnAbandon(transfer.viewing.object.id, message.range);
    }
}

void
ChunkRequests::Close(Transfer& transfer)
{
    transfers.EndViewing(transfer);
}

void
ChunkRequests::Serve(Transfer& transfer, const Message& request, bool switched)
{
    constexpr double LATEST_WEIGHT = 0.25; // of a request, in the steadiness
    ServedViewing& viewing = transfer.viewing;
    const ByteRange chunk = request.range.Intersect(viewing.object.GetRange());
    NS_LOG_INFO("Viewing " << viewing.id << " asks for " << chunk << " of object "
                           << viewing.object.id);
    std::optional<AdaptiveViewer>& adaptive = viewing.player.adaptive;
    const double before = adaptive ? adaptive->steadiness : 0;
    adaptive = {request.chunkLength,
                std::max(0.0, viewing.object.TimeAt(chunk.begin) - request.playhead),
                request.maxBuffer,
                adaptive ? before + LATEST_WEIGHT * (!switched - before) : 0};
    const std::vector<Stream*>& own = transfer.GetStreams();
    if (viewing.IsPaused() || own.empty() || own.front()->GetNext() != chunk.begin)
    {
        BeginPiece(transfer, chunk.begin);
    }
    LimitRate(transfer, request);
    own.front()->clock.AskUpTo(chunk.end, transfer.GetSchedule());
    agenda.Replan(*own.front());
    agenda.RequestReview(viewing.object.id);
}

void
ChunkRequests::BeginPiece(Transfer& transfer, uint64_t from)
{
    ServedViewing& viewing = transfer.viewing;
    if (viewing.CountPieces() > 0)
    {
        Viewings::EndPiece(viewing);
    }
    const ByteRange rest{from, viewing.object.size};
    viewing.NoteUnsent({{0, NO_BYTE}});
    viewings.BeginPiece(viewing, rest);
    viewings.Announce(viewing);
    Stream* old = transfer.GetStreams().empty() ? nullptr : transfer.GetStreams().front();
    Stream& stream = audience.Start(transfer, {rest});
    stream.clock.AskUpTo(from, transfer.GetSchedule());
    if (old)
    {
        audience.HandOver(transfer, *old, stream, old->GetWanted().Intersect(rest));
        audience.Drop(transfer, *old);
    }
}

void
ChunkRequests::LimitRate(Transfer& transfer, const Message& request) const
{
    const MediaObject& object = transfer.viewing.object;
    const double paced = options.chunkPacing > 0
                             ? options.chunkPacing * upstream->GetPath(object.id).bandwidth
                             : UNLIMITED;
    const double rate = std::min(paced, request.Has(Message::LIMITED) ? request.rate : UNLIMITED);
    if (rate != transfer.limits.GetDeclaredRate())
    {
        transfer.limits.SetRate(rate, object);
    }
}

} // namespace ns3::streaming
