// SPDX-License-Identifier: GPL-2.0-only

#include "rfc-cubic.h"

#include "../common/alarm.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(RfcCubic);

TypeId
RfcCubic::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::RfcCubic")
                            .SetParent<TcpCubic>()
                            .SetGroupName("Internet")
                            .AddConstructor<RfcCubic>();
    return tid;
}

void
RfcCubic::NotifyConstructionCompleted()
{
    TcpCubic::NotifyConstructionCompleted();
    // Read now, as the base class's copy would lose it. Before 3.41 there is no such attribute.
    BooleanValue friendly(true);
    GetAttributeFailSafe("TcpFriendliness", friendly);
    m_friendly = friendly;
}

std::string
RfcCubic::GetName() const
{
    return "RfcCubic";
}

Ptr<TcpCongestionOps>
RfcCubic::Fork()
{
    return CopyObject<RfcCubic>(this);
}

double
RfcCubic::GetNumber(const std::string& attribute) const
{
    DoubleValue value;
    GetAttribute(attribute, value);
    return value.Get();
}

void
RfcCubic::PktsAcked(Ptr<TcpSocketState> state, uint32_t segments, const Time& roundTrip)
{
    TcpCubic::PktsAcked(state, segments, roundTrip);
    m_roundTrip += (roundTrip.GetSeconds() - m_roundTrip) / (m_roundTrip > 0 ? 8 : 1);
}

bool
RfcCubic::UsesWindow(const TcpSocketState& state, uint32_t segments)
{
    const int64_t flight = int64_t{state.m_highTxMark.Get() - state.m_lastAckedSeq} +
                           int64_t{segments} * state.m_segmentSize;
    // Slow start doubles the window while a flight is acknowledged, so there half of it is enough.
    if ((state.m_cWnd < state.m_ssThresh ? 2 * flight : flight) + state.m_segmentSize >=
        state.m_cWnd.Get())
    {
        m_usedUpTo = state.m_highTxMark;
    }
    else if (m_usedUpTo && (state.m_lastAckedSeq > *m_usedUpTo || state.m_cWnd < state.m_ssThresh))
    {
        m_usedUpTo.reset();
    }
    return m_usedUpTo.has_value();
}

RfcCubic::Epoch
RfcCubic::BeginEpoch(double window) const
{
    const double scale = GetNumber("C");
    const double beta = GetNumber("Beta");
    const double plateau = std::max(m_plateau, window);
    return {scale,
            plateau,
            scale > 0 ? std::cbrt((plateau - window) / scale) : 0,
            3 * (1 - beta) / (1 + beta),
            window};
}

void
RfcCubic::IncreaseWindow(Ptr<TcpSocketState> state, uint32_t segments)
{
    const double now = GetNow();
    const double gap = now - std::exchange(m_latestAck, now);
    if (!UsesWindow(*state, segments))
    {
        return;
    }
    if (state->m_cWnd < state->m_ssThresh)
    {
        TcpCubic::IncreaseWindow(state, segments);
        return;
    }
    if (m_epoch)
    {
        // A longer gap was idle time, which the curve leaves out.
        m_epoch->age += std::min(gap, 2 * m_roundTrip);
    }
    else
    {
        m_epoch = BeginEpoch(state->GetCwndInSegments());
    }
    Epoch& epoch = *m_epoch;
    const auto curve = [&epoch](double age) {
        return epoch.scale * std::pow(age - epoch.toPlateau, 3) + epoch.plateau;
    };
    const double window = state->GetCwndInSegments() + epoch.fraction;
    epoch.reno += (epoch.reno < m_beforeCut ? epoch.renoGain : 1) * segments / window;
    const double target = std::clamp(curve(epoch.age + m_roundTrip), window, 1.5 * window);
    epoch.fraction += m_friendly && curve(epoch.age) < epoch.reno
                          ? std::max(epoch.reno - window, 0.0)
                          : (target - window) * std::min(segments / window, 1.0);
    const auto whole = static_cast<uint32_t>(epoch.fraction);
    epoch.fraction -= whole;
    state->m_cWnd += whole * state->m_segmentSize;
}

uint32_t
RfcCubic::GetSsThresh(Ptr<const TcpSocketState> state, uint32_t bytesInFlight)
{
    BooleanValue convergesFast;
    GetAttribute("FastConvergence", convergesFast);
    const double beta = GetNumber("Beta");
    m_beforeCut = state->GetCwndInSegments() + (m_epoch ? m_epoch->fraction : 0);
    m_plateau = m_beforeCut * (convergesFast && m_beforeCut < m_plateau ? (1 + beta) / 2 : 1);
    m_epoch.reset();
    return TcpCubic::GetSsThresh(state, bytesInFlight);
}

void
RfcCubic::CongestionStateSet(Ptr<TcpSocketState> state, TcpSocketState::TcpCongState_t next)
{
    TcpCubic::CongestionStateSet(state, next);
    if (next == TcpSocketState::CA_LOSS)
    {
        m_plateau = 0;
        m_epoch.reset();
    }
}

} // namespace ns3::streaming
