// SPDX-License-Identifier: GPL-2.0-only

#include "playback.h"

namespace ns3::streaming
{

Playback::Playback(PlaybackHost& host,
                   Itinerary itinerary,
                   MediaObject timeline,
                   double startup,
                   double patience)
    : m_itinerary(itinerary),
      m_timeline(std::move(timeline)),
      m_playout(m_timeline, startup, m_itinerary.record),
      m_application(host),
      m_patience(patience)
{
}

void
Playback::Start()
{
    BeginPiece(m_itinerary.TakePiece());
    Proceed(GetNow());
}

void
Playback::Proceed(double now)
{
    const uint64_t playable = GetPlayable();
    if (const auto stall = m_playout.TryToPlay(playable, m_cutBy.has_value(), now))
    {
        m_application.OnStall(*stall);
    }
    if (!m_playout.IsPaused())
    {
        m_alarm.Set(m_playout.GetEndTime(playable, m_cutBy ? 0 : m_patience));
    }
}

void
Playback::Pause(double seconds)
{
    m_playout.Pause();
    m_alarm.Set(GetNow() + seconds);
}

void
Playback::OnAlarm()
{
    if (m_playout.IsPaused())
    {
        Start();
        return;
    }
    Advance(GetNow());
    if (!HasPlayedPiece())
    {
        End(m_cutBy ? ViewingRecord::FAILED : ViewingRecord::GAVE_UP,
            m_cutBy.value_or(Failure::PATIENCE));
    }
    else if (const std::optional<double> pause = m_itinerary.GetNextPause())
    {
        Pause(*pause);
    }
    else
    {
        End(ViewingRecord::COMPLETED, Failure::NONE);
    }
}

void
Playback::OnRefusal(const Message& refusal)
{
    Cut(refusal.Has(Message::CUT_OFF) ? Failure::UPSTREAM_LOST
        : refusal.Has(Message::LOOP)  ? Failure::PROXY_LOOP
                                      : Failure::UNKNOWN_OBJECT);
}

void
Playback::Cut(Failure failure)
{
    m_cutBy = m_cutBy.value_or(failure);
    m_isServed = false;
    Abandon();
    Advance(GetNow());
    Proceed(GetNow());
}

void
Playback::Rejoin()
{
    m_isServed = false;
    m_hasMoved = true;
    Abandon();
    Advance(GetNow());
    if (!m_cutBy)
    {
        AskAnew();
    }
}

void
Playback::Request(Message request)
{
    request.Set(Message::UNDER_WAY, std::exchange(m_hasMoved, false));
    request.arrival = m_itinerary.record.time;
    m_isServed = true;
    m_application.Send(*this, request);
}

void
Playback::Tell(const Message& message)
{
    if (m_isServed)
    {
        m_application.Send(*this, message);
    }
}

void
Playback::End(ViewingRecord::Outcome outcome, Failure failure)
{
    if (const auto stall = m_playout.CountStall(m_itinerary.record, GetNow()))
    {
        m_application.OnStall(*stall);
    }
    Leave();
    m_itinerary.record.failure = failure;
    m_application.OnEnd(Close(m_itinerary.record, outcome));
}

ViewingRecord
Playback::Snapshot(ViewingRecord::Outcome outcome)
{
    Advance(GetNow());
    ViewingRecord record = m_itinerary.record;
    m_playout.CountStall(record, GetNow());
    return Close(record, outcome);
}

ViewingRecord
Playback::Close(ViewingRecord record, ViewingRecord::Outcome outcome) const
{
    record.outcome = outcome;
    record.end = GetNow();
    Complete(record);
    return record;
}

} // namespace ns3::streaming
