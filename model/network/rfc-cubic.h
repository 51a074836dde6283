// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RFC_CUBIC_H
#define STREAMING_RFC_CUBIC_H

#include "ns3/tcp-cubic.h"

#include <optional>

namespace ns3::streaming
{

/**
 * CUBIC with the congestion avoidance of RFC 9438. ns-3's own lacks the Reno-friendly region before
 * 3.41, and later has it only by chance in a socket that was accepted. Slow start, the cut after a
 * loss and all attributes are the base class's.
 */
class RfcCubic : public TcpCubic
{
  public:
    static TypeId GetTypeId();

    std::string GetName() const override;
    void PktsAcked(Ptr<TcpSocketState> state, uint32_t segments, const Time& roundTrip) override;
    void IncreaseWindow(Ptr<TcpSocketState> state, uint32_t segments) override;
    uint32_t GetSsThresh(Ptr<const TcpSocketState> state, uint32_t bytesInFlight) override;
    void CongestionStateSet(Ptr<TcpSocketState> state,
                            TcpSocketState::TcpCongState_t next) override;
    Ptr<TcpCongestionOps> Fork() override;

  private:
    /// The growth from one cut to the next. Windows are in segments.
    struct Epoch
    {
        double scale;       ///< the RFC's C
        double plateau;     ///< its W_max
        double toPlateau;   ///< its K
        double renoGain;    ///< its alpha
        double reno;        ///< its W_est
        double age{0};      ///< its t
        double fraction{0}; ///< of a segment, that the window has yet to grow by
    };

    void NotifyConstructionCompleted() override;
    /// @return whether the sender has filled its window within the last round trip
    bool UsesWindow(const TcpSocketState& state, uint32_t segments);
    Epoch BeginEpoch(double window) const;
    double GetNumber(const std::string& attribute) const;

    std::optional<Epoch> m_epoch;
    bool m_friendly{true};
    double m_plateau{0};
    double m_beforeCut{0}; ///< the RFC's cwnd_prior
    double m_roundTrip{0}; ///< smoothed
    double m_latestAck{0};
    std::optional<SequenceNumber32> m_usedUpTo; ///< what had been sent when the window was full
};

} // namespace ns3::streaming

#endif // STREAMING_RFC_CUBIC_H
