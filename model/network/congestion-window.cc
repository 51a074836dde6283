// SPDX-License-Identifier: GPL-2.0-only

#include "congestion-window.h"

#include "../common/ns3-versions.h"
#include "rfc-cubic.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/object-factory.h"
#include "ns3/tcp-l4-protocol.h"

namespace ns3::streaming
{

namespace
{

constexpr uint32_t SEGMENT = 1000;      ///< what a packet counts as, since TCP reckons in bytes
constexpr uint32_t INITIAL_WINDOW = 10; ///< packets, as in RFC 6928
constexpr uint32_t LEAST_WINDOW = 2;
constexpr uint32_t SAMPLES_PER_ACK = 4;
constexpr uint32_t PACKETS_PER_ACK = 2; ///< TCP's pace, by which Reno grows

Ptr<TcpCongestionOps>
MakeAlgorithm(Ptr<Node> node)
{
    TypeIdValue own;
    const auto tcp = node->GetObject<TcpL4Protocol>();
    if (tcp && tcp->GetAttributeFailSafe("SocketType", own) &&
        (own.Get().GetName() == "ns3::TcpLinuxReno" || own.Get().GetName() == "ns3::TcpNewReno"))
    {
        return ObjectFactory(own.Get().GetName()).Create<TcpCongestionOps>();
    }
    return CreateObject<RfcCubic>();
}

SequenceNumber32
ToSequence(uint64_t packet)
{
    return SequenceNumber32(static_cast<uint32_t>(packet * SEGMENT));
}

} // namespace

CongestionWindow::CongestionWindow(Ptr<Node> node)
    : m_algorithm(MakeAlgorithm(node)),
      m_state(CreateObject<TcpSocketState>())
{
    m_state->m_segmentSize = SEGMENT;
    m_state->m_cWnd = INITIAL_WINDOW * SEGMENT;
    m_state->m_ssThresh = std::numeric_limits<uint32_t>::max();
    SetWindowLimited(*m_state, 0);
    m_algorithm->Init(m_state);
    Read();
}

void
CongestionWindow::OnRoundTrip(double seconds, uint64_t arrived, uint64_t next)
{
    m_state->m_lastAckedSeq = ToSequence(arrived);
    m_state->m_highTxMark = ToSequence(next);
    // CUBIC leaves slow start on a rising delay only after several samples, and ours are rare.
    for (uint32_t i = 0; i < (m_slowStart ? SAMPLES_PER_ACK : 1); ++i)
    {
        m_algorithm->PktsAcked(m_state, 1, Seconds(seconds));
    }
    Read();
}

void
CongestionWindow::Grow(uint32_t packets)
{
    for (m_uncounted += packets; m_uncounted >= PACKETS_PER_ACK; m_uncounted -= PACKETS_PER_ACK)
    {
        // The caller has found that the window is in use, which CUBIC tells by what is in flight.
        const SequenceNumber32 sent = m_state->m_highTxMark;
        m_state->m_highTxMark =
            std::max(sent, m_state->m_lastAckedSeq + static_cast<int32_t>(m_state->m_cWnd));
        m_algorithm->IncreaseWindow(m_state, PACKETS_PER_ACK);
    }
    Read();
}

void
CongestionWindow::OnLoss(uint64_t next)
{
    Cut(TcpSocketState::CA_RECOVERY, next);
}

void
CongestionWindow::OnSilence(uint64_t next)
{
    Cut(TcpSocketState::CA_LOSS, next);
}

void
CongestionWindow::Cut(TcpSocketState::TcpCongState_t state, uint64_t next)
{
    m_cutAt = next;
    m_state->m_ssThresh =
        std::max(m_algorithm->GetSsThresh(m_state, m_state->m_cWnd), LEAST_WINDOW * SEGMENT);
    m_algorithm->CongestionStateSet(m_state, state);
    m_state->m_cWnd =
        state == TcpSocketState::CA_LOSS ? LEAST_WINDOW * SEGMENT : m_state->m_ssThresh.Get();
    Read();
}

void
CongestionWindow::Read()
{
    m_packets = m_state->GetCwndInSegments();
    m_slowStart = m_state->m_cWnd < m_state->m_ssThresh;
}

} // namespace ns3::streaming
