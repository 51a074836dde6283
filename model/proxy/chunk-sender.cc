// SPDX-License-Identifier: GPL-2.0-only

#include "chunk-sender.h"

#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingChunkSender");

void
ChunkSender::Serve(Transfer& transfer, const Message& request, bool switched)
{
    constexpr double LATEST_WEIGHT = 0.25; // of a request, in the steadiness
    ServedViewing& viewing = transfer.viewing;
    const ByteRange chunk = request.range.Intersect(viewing.object.GetRange());
    NS_LOG_INFO("Viewing " << viewing.id << " asks for " << chunk << " of object "
                           << viewing.object.id);
    const double before = viewing.adaptive ? viewing.adaptive->steadiness : 0;
    viewing.adaptive = {request.startup,
                        std::max(0.0, viewing.object.TimeAt(chunk.begin) - request.playhead),
                        request.buffer,
                        viewing.adaptive ? before + LATEST_WEIGHT * (!switched - before) : 0};
    if (viewing.paused || transfer.streams.empty() ||
        transfer.streams.front()->GetNext() != chunk.begin)
    {
        BeginPiece(transfer, chunk.begin);
    }
    LimitRate(transfer, request);
    Stream& stream = *transfer.streams.front();
    stream.schedule = transfer.schedule;
    stream.askedUpTo = chunk.end;
    m_state.Replan(stream);
    m_state.Touch(viewing.object.id);
}

void
ChunkSender::BeginPiece(Transfer& transfer, uint64_t from)
{
    ServedViewing& viewing = transfer.viewing;
    if (viewing.pieces++ > 0)
    {
        m_viewings.EndPiece(viewing, viewing.GetSentPiece());
    }
    m_pauses.SetPaused(viewing, false);
    viewing.range = {from, viewing.object.size};
    viewing.sent.Clear();
    m_viewings.Play(viewing);
    Stream* old = transfer.streams.empty() ? nullptr : transfer.streams.front();
    Stream& stream = m_audience.Start(transfer, StreamKind::PRIVATE, {viewing.range});
    stream.askedUpTo = from;
    if (old)
    {
        m_audience.HandOver(transfer, *old, stream, old->GetWanted().Intersect(viewing.range));
        m_audience.Drop(transfer, *old);
    }
}

void
ChunkSender::LimitRate(Transfer& transfer, const Message& request) const
{
    const MediaObject& object = transfer.viewing.object;
    const double paced = m_state.chunkPacing > 0
                             ? m_state.chunkPacing * m_state.upstream->GetPath(object.id).bandwidth
                             : UNLIMITED;
    const double rate = std::min(paced, request.Has(Message::LIMITED) ? request.rate : UNLIMITED);
    if (rate != transfer.intake.GetDeclaredRate())
    {
        transfer.intake.SetRate(rate, object);
    }
}

} // namespace ns3::streaming
