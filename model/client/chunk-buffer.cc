// SPDX-License-Identifier: GPL-2.0-only

#include "chunk-buffer.h"

#include <cmath>

namespace ns3::streaming
{

ByteRange
ChunkBuffer::Await(const MediaObject& encoding, double now)
{
    const ByteRange range = m_title.GetChunkRange(encoding, m_next);
    ChunkEvent event;
    event.viewing = m_record.index;
    event.object = encoding.id;
    event.chunk = m_next;
    event.encoding = encoding.id - m_title.lowest;
    event.rate = m_title.ladder.GetRates()[event.encoding];
    event.bytes = range.GetSize();
    event.requested = now;
    event.firstBit = UNLIMITED;
    event.length = m_title.GetChunkStart(m_next + 1) - m_title.GetChunkStart(m_next);
    m_awaited = {event, &encoding, range, m_nextBase};
    m_isAwaiting = true;
    return range;
}

bool
ChunkBuffer::Add(const Message& frame, double now)
{
    Held& chunk = m_awaited;
    if (!m_isAwaiting || frame.range.begin < chunk.range.begin || frame.range.end > chunk.range.end)
    {
        return false;
    }
    ChunkEvent& event = chunk.event;
    const uint64_t size = frame.range.GetSize();
    Message placed = frame;
    placed.range.begin = chunk.base + frame.range.begin - chunk.range.begin;
    placed.range.end = placed.range.begin + size;
    const uint64_t fresh = m_reception.Add(placed, 0);
    m_reception.NotePeak();
    event.firstBit = std::min(event.firstBit, now);
    chunk.lastArrival = fresh > 0 ? now : chunk.lastArrival;
    chunk.received += fresh;
    chunk.firstBytes += now == event.firstBit ? fresh : 0;
    event.cacheBytes += frame.source == Source::CACHE && !frame.Has(Message::PAID) ? fresh : 0;
    return chunk.received == event.bytes;
}

ChunkEvent
ChunkBuffer::Admit(double lateBefore, double now)
{
    constexpr double SHORTEST = 1e-6; // seconds, so that no throughput is infinite
    Held& chunk = m_awaited;
    ChunkEvent& event = chunk.event;
    // A packet is handed over with its last bit. Its first is taken to have come as much earlier as
    // the rate of the others suggests, or else large packets would seem to be faster.
    const uint64_t rest = event.bytes - chunk.firstBytes;
    const double duration = rest > 0 ? (now - event.firstBit) * event.bytes / rest : UNLIMITED;
    event.arrived = std::max(now, event.requested + SHORTEST);
    event.firstBit = std::max(event.requested, now - std::max(duration, SHORTEST));
    chunk.lateBefore = chunk.Locate(lateBefore);

    ++m_next;
    m_nextBase += event.bytes;
    event.buffer = GetPlayable() - m_position;
    m_held.push_back(chunk);
    m_isAwaiting = false;
    return event;
}

ChunkProgress
ChunkBuffer::GetProgress(double now) const
{
    const Held& chunk = m_awaited;
    const ChunkEvent& event = chunk.event;
    // Whole packets give the rate up to the latest. Since then, no more than one can have come.
    const auto getRate = [&event](uint64_t bytes, double until) {
        return until > event.firstBit ? 8 * bytes / (until - event.firstBit) : UNLIMITED;
    };
    const double rate = std::min(getRate(chunk.received - chunk.firstBytes, chunk.lastArrival),
                                 getRate(chunk.received, now));
    // Without the part of a packet that is on its way, a large one would seem a delay.
    const uint64_t coming =
        rate == UNLIMITED
            ? 0
            : std::min<double>(rate * (now - chunk.lastArrival) / 8, chunk.firstBytes);
    const uint64_t received = std::min(chunk.received + coming, event.bytes);
    return {event.encoding, received, event.bytes - received, now - event.requested, rate};
}

ChunkEvent
ChunkBuffer::Drop(double now)
{
    ChunkEvent part = m_awaited.event;
    part.bytes = m_awaited.received;
    part.arrived = now;
    const double rate = GetProgress(now).rate;
    part.firstBit =
        rate == UNLIMITED ? part.requested : std::max(part.requested, now - 8 * part.bytes / rate);
    part.buffer = GetPlayable() - m_position;
    // Its place in the reception is used again.
    m_reception.DropFrom(m_nextBase);
    m_isAwaiting = false;
    return part;
}

void
ChunkBuffer::Score(const ChunkEvent& chunk)
{
    if (const double before = std::exchange(m_lastRate, chunk.rate); before > 0)
    {
        ++m_record.scoredChunks;
        m_record.switchCount += chunk.rate != before;
        m_gains += chunk.rate - std::abs(chunk.rate - before);
    }
}

void
ChunkBuffer::PlayTo(double position)
{
    while (!m_held.empty() && m_position < position)
    {
        Held& chunk = m_held.front();
        if (chunk.event.played == 0)
        {
            Score(chunk.event);
        }
        const double end = GetChunkEnd();
        const uint64_t from = chunk.Locate(m_position);
        const double seconds = std::min(position, end) - m_position;
        m_position = std::min(position, end);
        chunk.event.played += seconds;
        m_record.playedSeconds += seconds;
        m_record.meanBitRate +=
            (chunk.event.rate - m_record.meanBitRate) * seconds / m_record.playedSeconds;
        const ByteRange played{from,
                               m_position == end ? chunk.base + chunk.event.bytes
                                                 : chunk.Locate(m_position)};
        m_record.lateBytes += played.Intersect({0, chunk.lateBefore}).GetSize();
        // Bytes that play again after a step back have come only once, and so count once.
        m_reception.Play(played);
        if (m_position == end)
        {
            DropFront();
        }
    }
}

void
ChunkBuffer::DropFront()
{
    if (m_held.front().event.played > 0)
    {
        m_onPlayed(m_held.front().event);
    }
    m_held.pop_front();
    m_reception.Seek(m_held.empty() ? m_nextBase : m_held.front().base);
}

bool
ChunkBuffer::Reaches(double position) const
{
    const uint32_t target = m_title.GetChunkAt(position);
    return target <= m_next && target + m_held.size() >= m_next;
}

void
ChunkBuffer::Seek(double position)
{
    const uint32_t target = m_title.GetChunkAt(position);
    const bool keeps = Reaches(position);
    while (!m_held.empty() && (!keeps || m_held.front().event.chunk < target))
    {
        DropFront();
    }
    m_next = keeps ? m_next : target;
    m_position = position;

    for (Held& chunk : m_held)
    {
        chunk.lateBefore = 0;
    }
}

void
ChunkBuffer::Finish()
{
    while (!m_held.empty())
    {
        DropFront();
    }
}

} // namespace ns3::streaming
