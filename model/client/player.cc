// SPDX-License-Identifier: GPL-2.0-only

#include "player.h"

namespace ns3::streaming
{

namespace
{

constexpr uint64_t SPARE_PACKETS = 4; ///< that the playout buffer holds beyond its length

} // namespace

Player::Player(PlayerHost& host,
               const Workload& workload,
               uint64_t index,
               uint32_t hostNumber,
               const ViewerOptions& options)
    : Playback(host,
               {workload, index, hostNumber},
               workload.catalog->Get(workload.viewings[index].object),
               options.startup,
               options.patience),
      Viewer(m_timeline, options, m_itinerary.record),
      m_host(host),
      m_subscriptions(*this, host.GetGroups(), m_object)
{
    // The playout buffer holds the lead, and as much again that a stream catches up after a delay.
    if (options.buffer != UNLIMITED)
    {
        m_capacity = m_object.GetPeakBytes(options.buffer + 2 * options.lead);
    }
}

void
Player::BeginPiece(const Piece& piece)
{
    const Message request =
        MoveTo(piece, GetTransfer() == 0 ? m_host.OpenTransfer(*this) : GetTransfer(), GetNow());
    m_playout.Begin(m_piece, GetNow());
    Ask(request);
}

void
Player::AskAnew()
{
    const uint32_t lost = GetTransfer();
    // No server knows what it has stored ahead, so none could plan within its buffer.
    if (m_capacity != NO_BYTE)
    {
        m_reception.DropFrom(m_reception.GetPlayable());
    }
    m_host.CloseTransfer(lost);
    const Message request = MakeRequest(m_host.OpenTransfer(*this));
    if (!m_playout.IsPaused())
    {
        Ask(request);
    }
}

void
Player::Ask(Message request)
{
    if (m_options.measuresRate)
    {
        request.Set(Message::LIMITED);
        request.Set(Message::MEASURED);
        request.rate = m_host.GetMeasuredRate();
    }
    // A viewing that has lost its server tries again, unless the rest of the object is here.
    if (m_isServed || !request.range.IsEmpty())
    {
        m_cutBy.reset();
        Request(request);
    }
}

bool
Player::IsOverdue() const
{
    const double empty = m_playout.GetPlayTime(m_object.TimeAt(GetPlayable()));
    return m_isServed && !m_playout.IsPaused() && GetPlayable() < m_piece.end &&
           (empty == UNLIMITED || empty <= GetNow() + m_options.startup);
}

void
Player::Advance(double now)
{
    m_reception.PlayTo(m_playout.Advance(m_reception.GetPlayable(), now));
}

uint64_t
Player::GetPlayable() const
{
    return m_reception.GetPlayable();
}

bool
Player::HasPlayedPiece() const
{
    return m_reception.GetPosition() >= m_piece.end;
}

void
Player::Pause(double seconds)
{
    Tell(MakeStop(true));
    Playback::Pause(seconds);
}

void
Player::Leave()
{
    Abandon();
    Tell(MakeStop(false));
    m_host.CloseTransfer(GetTransfer());
}

void
Player::Complete(ViewingRecord& record) const
{
    CountChannels(record);
}

void
Player::OnMessage(const Message& message)
{
    if (message.type == Message::REFUSE)
    {
        // A later request may have crossed the refusal, and opened the transfer again.
        m_host.Send(*this, MakeStop(false));
        OnRefusal(message);
    }
    else if (message.type == Message::MEDIA)
    {
        m_subscriptions.OnCopy(message);
        OnMedia(message);
    }
    else if (message.type == Message::LISTEN && m_isServed &&
             Tune(message.stream, {message.range.begin, message.range.begin}, false))
    {
        m_subscriptions.Add(message);
    }
    else if (message.type == Message::PACE)
    {
        m_subscriptions.OnPace(message);
    }
    else if (message.type == Message::ENDED)
    {
        Finish(message.stream, m_subscriptions.OnEnded(message));
    }
}

bool
Player::Tune(StreamId stream, ByteRange range, bool last)
{
    const Tuner::Verdict verdict = m_tuner.Hear(stream, range, last);
    if (verdict.lost != 0)
    {
        m_subscriptions.Remove(verdict.lost);
    }
    if (verdict.isNews)
    {
        Tell(Message::Make(Message::DECLINE, GetTransfer(), verdict.lost));
    }
    return verdict.accepted;
}

void
Player::OnMedia(const Message& frame)
{
    if (frame.range.end > m_object.size)
    {
        return;
    }
    if (m_options.measuresRate)
    {
        m_host.OnMedia(frame.range.GetSize(),
                       !frame.Has(Message::HELD) &&
                           m_tuner.IsNext(frame.stream, frame.range.begin));
    }
    if (!Tune(frame.stream, frame.range, frame.Has(Message::LAST)))
    {
        m_subscriptions.Refuse(frame.range);
        return;
    }
    const double now = GetNow();
    Advance(now);
    Take(frame, m_playout.GetLateBefore(now), now);
    if (m_capacity != NO_BYTE)
    {
        m_largestFrame = std::max(m_largestFrame, frame.range.GetSize());
        for (ByteRange dropped : m_reception.Limit(m_capacity + SPARE_PACKETS * m_largestFrame))
        {
            m_subscriptions.Refuse(dropped);
        }
    }
    m_reception.NotePeak();
    Proceed(now);
}

void
Player::Abandon()
{
    m_subscriptions.Clear();
    m_tuner.Reset();
}

void
Player::Report(Message message)
{
    message.transfer = GetTransfer();
    Tell(message);
}

Ipv4Address
Player::GetServer() const
{
    return m_host.GetServer(*this);
}

void
Player::OnGroupMedia(const Message& frame, uint64_t)
{
    OnMedia(frame);
}

RangeSet
Player::GetLacking(RangeSet bytes)
{
    Advance(GetNow());
    return m_reception.GetLacking(std::move(bytes));
}

double
Player::GetPlayhead() const
{
    return m_object.TimeAt(m_reception.GetPosition());
}

} // namespace ns3::streaming
