// SPDX-License-Identifier: GPL-2.0-only

#include "udp-connection.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr double REORDER_WAIT = 0.01;    ///< seconds before a gap counts as a loss
constexpr double FIRST_ROUND_TRIP = 0.1; ///< assumed until one is measured
constexpr double LONGEST_PROBE_WAIT = 2;
constexpr uint32_t PROBES_BEFORE_RESTART = 4;
constexpr uint32_t PROBING_TRAIN = 8; ///< packets between polls while the rate doubles

} // namespace

UdpConnection::UdpConnection(ConnectionOwner& owner,
                             InetSocketAddress remote,
                             const ConnectionOptions& options,
                             uint32_t number,
                             bool opener,
                             Ptr<Socket> socket)
    : Connection(owner, remote, options),
      m_number(number),
      m_opener(opener),
      m_sender(socket, remote),
      m_rate(options.packetSize)
{
}

bool
UdpConnection::CanTransmit() const
{
    return m_nextSend <= GetNow() + INSTANT && m_sent.size() < m_rate.GetWindow(m_roundTrip);
}

void
UdpConnection::AwaitRoom()
{
    // With a full window, the next acknowledgement drains.
    m_paced = m_sent.size() < m_rate.GetWindow(m_roundTrip);
    if (m_paced)
    {
        m_pacer.Set(m_nextSend);
    }
}

void
UdpConnection::Silence()
{
    m_pacer.Clear();
    m_probeAlarm.Clear();
    m_ackAlarm.Clear();
    m_sent.clear();
}

void
UdpConnection::Transmit(const Message& message)
{
    Emit(message, message.type == Message::MEDIA ? 0 : m_nextOrder++);
}

StreamingHeader
UdpConnection::MakeHeader() const
{
    StreamingHeader header;
    header.datagram.flags =
        DatagramFields::CONNECTED | (m_opener ? DatagramFields::FROM_OPENER : 0);
    header.datagram.connection = m_number;
    return header;
}

bool
UdpConnection::ShouldPoll(bool train) const
{
    const uint64_t unpolled = m_nextSequence + 1 - m_polledUpTo;
    return unpolled >= std::min(RateControl::ACK_INTERVAL, m_rate.GetWindow(m_roundTrip) / 2) ||
           (train && m_rate.IsProbing() && m_trainSincePoll >= PROBING_TRAIN && !IsAnswerDue());
}

void
UdpConnection::Emit(const Message& message, uint32_t order)
{
    const double now = GetNow();
    const bool media = message.type == Message::MEDIA;
    const bool train = media && m_paced && now <= m_nextSend + INSTANT;
    m_trainSincePoll += train;
    const bool poll = !media || ShouldPoll(train);
    StreamingHeader header = MakeHeader();
    header.message = message;
    DatagramFields& fields = header.datagram;
    fields.flags |= DatagramFields::SEQUENCED | (poll ? DatagramFields::POLL : 0) |
                    (train ? DatagramFields::TRAIN : 0);
    fields.sequence = m_nextSequence++;
    fields.outstanding = m_sent.size();
    fields.sentAt = std::llround(now * 1e6);
    fields.order = order;
    if (m_sent.empty())
    {
        Hold();
    }
    m_sent.push_back({message, now, order, poll, false});
    if (media)
    {
        m_paced = false;
        m_nextSend = std::max(now, m_nextSend) + message.range.GetSize() / m_rate.GetRate();
        m_usualGap += (std::min(now - m_lastSend, LONGEST_PROBE_WAIT) - m_usualGap) / 4;
        m_lastSend = now;
    }
    if (poll)
    {
        m_polledUpTo = m_nextSequence;
        m_trainSincePoll = 0;
    }
    SetProbeAlarm();
    m_sender.Send(header.ToPacket(), now);
}

void
UdpConnection::SetProbeAlarm()
{
    if (m_sent.empty())
    {
        m_probeAlarm.Clear();
        return;
    }
    const double wait = 2 * (m_roundTrip > 0 ? m_roundTrip : FIRST_ROUND_TRIP) + 2 * REORDER_WAIT;

    // A steady stream reveals a loss with its next packet; only a pause needs a probe.
    const double patience = IsAnswerDue() ? std::min(std::ldexp(wait, std::min(m_probes, 16U)),
                                                     std::max(wait, LONGEST_PROBE_WAIT))
                                          : wait + 0.2 + 3 * m_usualGap;
    m_probeAlarm.Set(m_sent.back().time + patience);
}

void
UdpConnection::Probe()
{
    if (++m_probes == PROBES_BEFORE_RESTART)
    {
        m_rate.Restart();
    }
    Emit(Message(), 0);
}

void
UdpConnection::OnAck(const DatagramFields& ack)
{
    const uint64_t oldest = m_nextSequence - m_sent.size();
    if (ack.received.IsEmpty() || ack.received.Back().end <= oldest ||
        ack.received.Back().end > m_nextSequence)
    {
        return;
    }
    const uint64_t count = ack.received.Back().end - oldest;
    const Sent& latest = m_sent[count - 1];
    const double lostBefore = latest.time - REORDER_WAIT;
    if (latest.polled && !latest.settled)
    {
        const double sample = GetNow() - latest.time;
        m_roundTrip = m_roundTrip > 0 ? m_roundTrip + (sample - m_roundTrip) / 4 : sample;
    }
    uint32_t acked = 0;
    std::vector<Sent> lost;
    for (uint64_t i = 0; i < count; ++i)
    {
        Sent& sent = m_sent[i];
        const bool arrived = ack.received.Contains(oldest + i);
        if (sent.settled || (!arrived && sent.time > lostBefore))
        {
            continue;
        }
        sent.settled = true;
        acked += arrived;
        if (!arrived && sent.message.type != Message::NONE)
        {
            lost.push_back(sent);
        }
    }
    // What an outage swallowed says nothing about the rate that the path takes now.
    m_rate.OnAck(ack, acked, m_probes >= PROBES_BEFORE_RESTART ? 0 : lost.size(), m_roundTrip);
    m_probes = 0;
    while (!m_sent.empty() && m_sent.front().settled)
    {
        m_sent.pop_front();
    }
    if (m_sent.empty())
    {
        Release();
    }
    for (auto sent = lost.rbegin(); sent != lost.rend(); ++sent)
    {
        if (sent->message.type == Message::MEDIA)
        {
            Resend(sent->message);
        }
        else
        {
            Emit(sent->message, sent->order);
        }
    }
    SetProbeAlarm();
    if (m_nextSequence - m_sent.size() < ack.received.Back().end)
    {
        m_probeAlarm.SetNoLater(GetNow() + REORDER_WAIT);
    }
    Drain();
}

void
UdpConnection::Receive(const StreamingHeader& header)
{
    NoteHeard();
    if (header.datagram.Has(DatagramFields::RESET))
    {
        Fail();
    }
    else if (header.datagram.Has(DatagramFields::ACK))
    {
        OnAck(header.datagram);
    }
    else if (header.datagram.Has(DatagramFields::SEQUENCED))
    {
        OnSequenced(header);
    }
}

void
UdpConnection::OnSequenced(const StreamingHeader& header)
{
    const DatagramFields& fields = header.datagram;
    const uint64_t expected = m_received.IsEmpty() ? 0 : m_received.Back().end;
    if (m_received.Add({fields.sequence, fields.sequence + 1}) == 0)
    {
        return;
    }
    if (m_received.GetRunCount() > 1)
    {
        m_received.Add({0, fields.sequence - fields.outstanding});
    }
    m_meter.OnPacket(fields, header.GetPayloadSize(), GetNow());
    if (fields.Has(DatagramFields::POLL))
    {
        Acknowledge();
    }
    else if (fields.sequence > expected)
    {
        m_ackAlarm.SetNoLater(GetNow() + 2 * REORDER_WAIT);
    }
    if (header.message.type == Message::MEDIA || header.message.type == Message::NONE)
    {
        Deliver(header.message);
        return;
    }
    if (fields.order >= m_expectedOrder)
    {
        m_early.emplace(fields.order, header.message);
    }
    while (!m_early.empty() && m_early.begin()->first == m_expectedOrder)
    {
        ++m_expectedOrder;
        Deliver(m_early.extract(m_early.begin()).mapped());
    }
}

void
UdpConnection::Acknowledge()
{
    m_ackAlarm.Clear();
    StreamingHeader header = MakeHeader();
    header.datagram.flags |= DatagramFields::ACK;
    const std::size_t runs =
        std::min<std::size_t>(m_received.GetRunCount(), StreamingHeader::MAX_RANGES);
    header.datagram.received =
        m_received.Intersect(ByteRange{(m_received.end() - runs)->begin, NO_BYTE});
    m_meter.Report(header.datagram);
    m_sender.Send(header.ToPacket(), GetNow());
}

} // namespace ns3::streaming
