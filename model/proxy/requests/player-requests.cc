// SPDX-License-Identifier: GPL-2.0-only

#include "player-requests.h"

namespace ns3::streaming
{

void
PlayerRequests::OnRequest(Peer& peer, const Message& request)
{
    Transfer* paused = transfers.Find(peer, request.previous);
    if (paused && &paused->handler == this && paused->IsPaused() &&
        paused->viewing.object.id == request.object)
    {
        // A client that takes a new number has let go of what came under the old one.
        transfers.Renumber(*paused, request.transfer);
        audience.Drop(*paused);
        paused->viewing.NoteUnsent({{0, NO_BYTE}});
        Play(*paused, request, false);
        return;
    }
    ServedViewing& viewing =
        viewings.Open(request, {GetArrival(request, agenda.Now())}, Viewings::VIEWER);
    Play(transfers.Open(*this, viewing, peer, request), request, true);
}

void
PlayerRequests::OnMessage(Transfer& transfer, const Message& message)
{
    if (message.type == Message::REQUEST && transfer.IsPaused())
    {
        Play(transfer, message, false);
    }
    else if (message.type == Message::STOP && message.Has(Message::PAUSED))
    {
        viewings.Pause(transfer.viewing, message.range);
    }
    else if (message.type == Message::STOP)
    {
        transfers.EndViewing(transfer, message.range);
    }
    else if (message.type == Message::RATE && transfer.limits.IsMeasured())
    {
        OnRate(transfer, message.rate);
    }
    else if (message.type == Message::DECLINE && streams.Find(message.stream))
    {
        audience.Detach(transfer, streams[message.stream]);
    }
}

void
PlayerRequests::Close(Transfer& transfer)
{
    transfers.EndViewing(transfer);
}

void
PlayerRequests::Play(Transfer& transfer, const Message& request, bool isFirst)
{
    ServedViewing& viewing = transfer.viewing;
    const MediaObject& object = viewing.object;
    downstream->Flush(object.id);
    const bool resumed = !isFirst || request.Has(Message::UNDER_WAY);
    const uint64_t pausedAt = viewing.GetRange().begin;
    // A viewer asks for the first byte that it lacks, and holds those from its playhead to there.
    const ByteRange asked = request.range.Intersect(object.GetRange());
    const uint64_t from = resumed || request.Has(Message::FEED)
                              ? std::min(object.ByteAt(request.playhead), asked.begin)
                              : asked.begin;
    viewing.NoteUnsent(request.ranges);
    viewings.BeginPiece(viewing, {from, asked.end}, asked.begin);
    viewing.NoteSent(transfer.elsewhere);
    transfer.Schedule(request, agenda.Now());
    transfer.limits = ReceiveLimits(request, object);
    transfer.repairable = transfer.repairable.Intersect(viewing.GetSent());
    const RangeSet uncached = viewings.GetUncachedOpening(viewing, asked);
    // One whose streams have all run on through a pause, hearing a target, need not hold them up.
    const auto isHeld = [](const Stream* stream) { return stream->clock.IsHeld(); };
    const std::vector<Stream*>& heard = transfer.GetStreams();
    if (resumed && (from != pausedAt || !Merges::HearsTarget(transfer) || transfer.GetFallback() ||
                    std::any_of(heard.begin(), heard.end(), isHeld)))
    {
        merges.Interrupt(transfer);
        pauses.Regroup(transfer, from);
    }
    viewings.Announce(viewing);
    const auto occasion = resumed ? DeliveryPlanner::RESUMPTION : DeliveryPlanner::ARRIVAL;
    const bool prompt = planner.Serve(transfer, from, occasion, uncached);
    // A new stream must know its target before it fetches.
    merges.Review(object.id);
    fetcher.FillStore(viewing);
    if (isFirst)
    {
        traces.request({object.id, viewing.cause.isViewer, !prompt});
    }
}

void
PlayerRequests::OnRate(Transfer& transfer, double rate)
{
    const ServedViewing& viewing = transfer.viewing;
    const MediaObject& object = viewing.object;
    const double before = transfer.limits.GetStreams();
    transfer.limits.SetRate(rate, object);
    const double after = transfer.limits.GetStreams();
    agenda.RequestReview(object.id);
    merges.Review(object.id);
    const double playhead = transfer.GetSchedule().GetPlayhead(agenda.Now());
    const uint64_t began = viewing.GetRange().begin;
    const std::size_t heard = transfer.GetStreams().size();
    if (after == before || heard == 0 || viewing.IsPaused() || playhead < object.TimeAt(began) ||
        Merges::HearsTarget(transfer) || !planner.CanShare())
    {
        return;
    }
    const std::vector<Stream*>& all = streams.Of(object.id);
    const auto ahead = std::count_if(all.begin(), all.end(), [&](const Stream* stream) {
        return stream->role.joinable && !stream->Find(transfer) &&
               stream->GetPlaying(agenda.Now()) >= playhead;
    });
    const bool hearsTooMany = after < before && after < heard;
    const bool couldHearMore =
        after > before && (before < 1 || (ahead > 0 && before < heard + ahead));
    if (hearsTooMany || couldHearMore)
    {
        PlanAgain(transfer);
    }
}

void
PlayerRequests::OnHeldUp(Transfer& transfer, Stream& stream)
{
    merges.Interrupt(transfer);
    audience.Detach(transfer, stream);
    PlanAgain(transfer);
}

void
PlayerRequests::PlanAgain(Transfer& transfer)
{
    const ServedViewing& viewing = transfer.viewing;
    const uint64_t playing =
        viewing.object.ByteAt(transfer.GetSchedule().GetPlayhead(agenda.Now()));
    const uint64_t from = std::clamp(playing, viewing.GetRange().begin, viewing.GetReached());
    merges.Interrupt(transfer);
    pauses.Regroup(transfer, from);
    planner.Serve(transfer, from, DeliveryPlanner::NEW_RATE);
    merges.Review(viewing.object.id);
}

} // namespace ns3::streaming
