// SPDX-License-Identifier: GPL-2.0-only

#include "udp-connection.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

namespace
{

constexpr double REORDER_WAIT = 0.01;    ///< seconds before a gap counts as a loss
constexpr double FIRST_ROUND_TRIP = 0.1; ///< assumed until one is measured
constexpr double LONGEST_PROBE_WAIT = 2;
constexpr uint32_t PROBES_BEFORE_RESTART = 4;
/// Packets between acknowledgements: when the window is ample, and the least and most when it is
/// not.
constexpr uint32_t CALM_INTERVAL = 64;
constexpr uint32_t SHORTEST_INTERVAL = 4;
constexpr uint32_t BUSY_INTERVAL = 32;
constexpr uint32_t BUSY_BYTES = BUSY_INTERVAL * 9000; ///< larger packets get more answers
constexpr uint32_t GAP_INTERVAL = 16;                 ///< packets between two reports of gaps
constexpr double LONGEST_GAP_WAIT = 0.25;             ///< seconds

} // namespace

UdpConnection::UdpConnection(const ConnectionSetup& setup, Sender send)
    : Connection(setup),
      m_send(std::move(send))
{
}

uint32_t
UdpConnection::GetBusyInterval() const
{
    // The round trip changes most as a queue begins to build.
    const uint64_t wanted = m_window->IsInSlowStart() ? m_window->Get() / 8 : m_busySpell / 2;
    // After a cut the queue drains, and the link idles until an answer shows the shorter round
    // trip.
    const uint64_t most = std::min(BUSY_INTERVAL, BUSY_BYTES / m_options.packetSize);
    return std::max<uint64_t>(std::min(wanted, most), SHORTEST_INTERVAL);
}

bool
UdpConnection::HasRoom() const
{
    // Like TCP's handshake, a first answer gives the round trip and lets ARP resolve the way.
    if (m_roundTrip == 0 || !m_window)
    {
        return m_roundTrip > 0 || m_sent.empty();
    }
    return m_busyUnsettled < m_window->Get() + GetBusyInterval() &&
           m_sent.size() < 2 * (m_window->Get() + CALM_INTERVAL);
}

bool
UdpConnection::CanTransmit() const
{
    return m_nextSend <= GetNow() + INSTANT && HasRoom();
}

void
UdpConnection::AwaitRoom()
{
    // With a full window, the next acknowledgement drains.
    if (HasRoom())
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
UdpConnection::Restart()
{
    if (!m_sent.empty())
    {
        Release();
    }
    Silence();
    m_nextSequence = m_polledUpTo = m_gapReportedAt = 0;
    m_nextOrder = m_expectedOrder = m_probes = 0;
    m_received.Clear();
    m_early.clear();
}

void
UdpConnection::Redirect()
{
    Emit(Message(), 0);
}

bool
UdpConnection::AwaitsOnlySignsOfLife() const
{
    return !m_sent.empty() && std::all_of(m_sent.begin(), m_sent.end(), [](const Sent& sent) {
        const Message::Type type = sent.message.type;
        return type == Message::NONE || type == Message::PING || type == Message::PONG;
    });
}

double
UdpConnection::GetOverdue() const
{
    // Each try of another address is a probe, so on a very long path one would lead to the next.
    const double allowed = FIRST_ROUND_TRIP + (AwaitsOnlySignsOfLife() ? m_roundTrip : 0);
    return m_sent.empty() ? 0 : GetNow() - m_sent.front().time - allowed;
}

void
UdpConnection::CheckRoute(const Ipv4Route& route)
{
    // The peer answers to where it last heard from, which may be out of its reach now.
    const Ipv4Address before = std::exchange(m_source, route.GetSource());
    if (before != m_source && !before.IsAny())
    {
        Redirect();
    }
}

void
UdpConnection::Transmit(const Message& message)
{
    // If nobody needs the peer, waiting for the answer to one ping is no reason for another.
    if (message.type != Message::PING || GetHolds() > 1 || !AwaitsOnlySignsOfLife())
    {
        Emit(message, message.type == Message::MEDIA ? 0 : m_nextOrder++);
    }
}

void
UdpConnection::PresumeArrivals(double now)
{
    const uint64_t oldest = m_nextSequence - m_sent.size();
    for (m_presumedUpTo = std::max(m_presumedUpTo, oldest);
         m_presumedUpTo < m_nextSequence &&
         m_sent[m_presumedUpTo - oldest].time < now - m_roundTrip - 2 * REORDER_WAIT;
         ++m_presumedUpTo)
    {
        const Sent& sent = m_sent[m_presumedUpTo - oldest];
        if (sent.busy && !sent.settled && m_window->IsRecent(m_presumedUpTo))
        {
            m_window->Grow(1);
        }
    }
}

bool
UdpConnection::Pace(uint64_t bytes, double now)
{
    if (!m_window)
    {
        m_window.emplace(m_node);
    }
    if (m_busyUnsettled > 0 && !m_window->IsInSlowStart())
    {
        PresumeArrivals(now);
    }
    const double packets = static_cast<double>(bytes) / m_options.packetSize;
    m_nextSend = std::max(now, m_nextSend) + m_roundTrip * packets / m_window->GetPace();
    m_usualGap += (std::min(now - m_lastSend, LONGEST_PROBE_WAIT) - m_usualGap) / 4;
    m_lastSend = now;

    const std::size_t half = m_window->Get() / 2;
    if (m_sent.size() < half || m_sent[m_sent.size() - half].time < now - m_roundTrip)
    {
        return false;
    }
    m_busySpell = m_nextSequence > m_lastBusy + 4 * CALM_INTERVAL ? 1 : m_busySpell + 1;
    m_lastBusy = m_nextSequence;
    ++m_busyUnsettled;
    return true;
}

void
UdpConnection::Emit(const Message& message, uint32_t order)
{
    const double now = GetNow();
    const bool media = message.type == Message::MEDIA;
    const bool busy = media && Pace(message.range.GetSize(), now);
    // No next packet would reveal the loss of a repair.
    const bool isRepair =
        message.stream == 0 && !message.Has(Message::ON_PATH) && message.Has(Message::LAST);
    const bool poll =
        !media || isRepair || std::exchange(m_doubtful, false) ||
        m_nextSequence + 1 - m_polledUpTo >= (busy ? GetBusyInterval() : CALM_INTERVAL);
    StreamingHeader header = MakeHeader();
    header.message = message;
    DatagramFields& fields = header.datagram;
    fields.flags |= DatagramFields::SEQUENCED | (poll ? DatagramFields::POLL : 0);
    fields.sequence = m_nextSequence++;
    fields.outstanding = m_sent.size();
    fields.order = order;
    if (m_sent.empty())
    {
        Hold();
    }
    m_sent.push_back({message, now, order, poll, busy, false});
    m_polledUpTo = poll ? m_nextSequence : m_polledUpTo;
    SetProbeAlarm();
    SendDatagram(header, now);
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
    ++m_probes;
    Emit(Message(), 0);
}

std::vector<UdpConnection::Sent>
UdpConnection::Settle(const RangeSet& received, uint64_t count)
{
    const uint64_t oldest = m_nextSequence - m_sent.size();
    const double lostBefore = m_sent[count - 1].time - REORDER_WAIT;
    std::vector<Sent> lost;
    uint32_t growth = 0;
    bool congested = false;
    for (uint64_t i = 0; i < count; ++i)
    {
        Sent& sent = m_sent[i];
        const bool arrived = received.Contains(oldest + i);
        if (sent.settled || (!arrived && sent.time > lostBefore))
        {
            continue;
        }
        sent.settled = true;
        m_busyUnsettled -= sent.busy;
        const bool counts = sent.message.type == Message::MEDIA && m_window->IsRecent(oldest + i);
        growth += counts && arrived && sent.busy && !congested && oldest + i >= m_presumedUpTo;
        congested = congested || (counts && !arrived);
        if (!arrived && sent.message.type != Message::NONE)
        {
            lost.push_back(sent);
        }
    }
    if (growth > 0)
    {
        m_window->Grow(growth);
    }
    if (congested && m_probes >= PROBES_BEFORE_RESTART)
    {
        m_window->OnSilence(m_nextSequence);
    }
    else if (congested)
    {
        m_window->OnLoss(m_nextSequence);
    }
    return lost;
}

void
UdpConnection::OnRoundTrip(double sample, uint64_t arrived)
{
    // Packets that waited out an outage give samples that must not set the pace for long.
    m_doubtful = m_probes > 0 || sample > 2 * m_roundTrip || 2 * sample < m_roundTrip;
    // A queue that has drained makes the pace jump, and will soon be back; only answers show that.
    if (2 * sample < m_roundTrip)
    {
        m_busySpell = std::min<uint64_t>(m_busySpell, BUSY_INTERVAL / 2);
    }
    m_roundTrip = m_doubtful ? sample : (m_roundTrip + sample) / 2;
    if (m_window)
    {
        m_nextSend = std::min(m_nextSend, GetNow() + m_roundTrip / m_window->Get());
        m_window->OnRoundTrip(sample, arrived, m_nextSequence);
    }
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
    if (const Sent& latest = m_sent[count - 1]; latest.polled && !latest.settled)
    {
        OnRoundTrip(std::max(GetNow() - latest.time, INSTANT), oldest + count);
    }
    const std::vector<Sent> lost = Settle(ack.received, count);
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
UdpConnection::Receive(const StreamingHeader& header, Ipv4Address from)
{
    NoteHeard();
    // A packet leaves with the address of its link, which therefore works.
    if (from != GetRemote().GetIpv4() && m_options.roams && HasRouteTo(from))
    {
        SetRemote(from);
    }
    if (header.datagram.Has(DatagramFields::RESET))
    {
        OnReset();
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
    if (fields.Has(DatagramFields::POLL))
    {
        Acknowledge();
    }
    else if (fields.sequence > expected || m_gapUnreported)
    {
        // A full queue drops several packets in a row, and only the first is news.
        m_gapUnreported = fields.sequence < m_gapReportedAt + GAP_INTERVAL && m_gapReportedAt > 0;
        m_gapReportedAt = m_gapUnreported ? m_gapReportedAt : fields.sequence;
        m_ackAlarm.SetNoLater(GetNow() + (m_gapUnreported ? LONGEST_GAP_WAIT : 2 * REORDER_WAIT));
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
    m_gapUnreported = false;
    StreamingHeader header = MakeHeader();
    header.datagram.flags |= DatagramFields::ACK;
    const std::size_t runs =
        std::min<std::size_t>(m_received.GetRunCount(), StreamingHeader::MAX_RANGES);
    header.datagram.received =
        m_received.Intersect(ByteRange{(m_received.end() - runs)->begin, NO_BYTE});
    SendDatagram(header, GetNow());
}

void
UdpConnection::SendDatagram(const StreamingHeader& header, double now)
{
    const Ptr<Packet> packet = header.ToPacket();
    TracePacket(m_traces.sent, packet);
    m_send(packet, GetRemote(), now);
}

} // namespace ns3::streaming
