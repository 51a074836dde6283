// SPDX-License-Identifier: GPL-2.0-only

#include "player.h"

namespace ns3::streaming
{

namespace
{

constexpr double REPAIR_WAIT = 0.05;  ///< seconds for stragglers, and to gather losses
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
      m_subscriptions(
          host,
          m_object,
          [this](const Message& frame) { OnMedia(frame); },
          [this](ByteRange range) { Miss(m_lost, range); })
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
    Message request =
        MoveTo(piece, GetTransfer() == 0 ? m_host.OpenTransfer(*this) : GetTransfer(), GetNow());
    if (m_options.measuresRate)
    {
        request.Set(Message::LIMITED);
        request.Set(Message::MEASURED);
        request.rate = m_host.GetMeasuredRate();
    }
    m_playout.Begin(m_piece, GetNow());
    // A viewing that has lost its server tries again, unless the rest of the object is here.
    if (!m_cutBy || !request.range.IsEmpty())
    {
        m_cutBy.reset();
        m_host.Send(request);
    }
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
    if (!m_cutBy)
    {
        m_host.Send(MakeStop(true));
    }
    Playback::Pause(seconds);
}

void
Player::Leave()
{
    Abandon();
    if (!m_cutBy)
    {
        m_host.Send(MakeStop(false));
    }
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
        m_host.Send(MakeStop(false));
        OnRefusal(message);
    }
    else if (message.type == Message::MEDIA)
    {
        m_subscriptions.OnCopy(message);
        OnMedia(message);
    }
    else if (message.type == Message::LISTEN && !m_cutBy &&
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
        // The group's packets can overtake this word, and must not keep their channel.
        const uint64_t heard = m_subscriptions.Remove(message.stream, message.range.end);
        Finish(message.stream, std::max(heard, message.range.end));
        Miss(m_lost, message.range);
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
        m_host.Send(Message::Make(Message::DECLINE, GetTransfer(), verdict.lost));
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
        Miss(m_refused, frame.range);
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
            Miss(m_refused, dropped);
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
    m_lost.Clear();
    m_refused.Clear();
    m_repairAlarm.Clear();
}

void
Player::Miss(RangeSet& list, ByteRange range)
{
    if (list.Add(range) > 0 && !m_cutBy)
    {
        m_repairAlarm.SetNoLater(GetNow() + REPAIR_WAIT);
    }
}

void
Player::AskForRepairs()
{
    Advance(GetNow());
    for (RangeSet* list : {&m_refused, &m_lost})
    {
        RangeSet lacking = m_reception.GetLacking(std::exchange(*list, {}));
        while (!lacking.IsEmpty())
        {
            Message repair = Message::Make(Message::REPAIR, GetTransfer());
            repair.Set(Message::NO_ROOM, list == &m_refused);
            repair.playhead = m_object.TimeAt(m_reception.GetPosition());
            for (auto run = lacking.begin();
                 run != lacking.end() && repair.ranges.GetRunCount() < StreamingHeader::MAX_RANGES;
                 ++run)
            {
                repair.ranges.Add(*run);
            }
            lacking.Remove(repair.ranges);
            m_host.Send(repair);
        }
    }
}

} // namespace ns3::streaming
