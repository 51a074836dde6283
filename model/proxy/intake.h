// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_INTAKE_H
#define STREAMING_INTAKE_H

#include "ns3/streaming-message.h"

#include <cmath>

namespace ns3::streaming
{

/// How much a player can receive at once, and how much of that is in use.
class Intake
{
  public:
    Intake() = default;

    Intake(const Message& request, const MediaObject& object)
        : m_channels(request.channels == 0 ? UNLIMITED : request.channels),
          m_measured(request.Has(Message::MEASURED))
    {
        if (request.Has(Message::LIMITED))
        {
            const double window = std::min(WINDOW, object.duration);
            m_streamRate =
                object.profile ? 8 * object.GetPeakBytes(window) / window : object.GetBitRate();
            m_rate = request.rate;
        }
    }

    /// Takes a newly measured rate, in bit/s.
    void SetRate(double rate)
    {
        m_rate = rate;
    }

    /// Notes media that is sent to it.
    void Charge(uint64_t bytes, double now)
    {
        m_busyUntil = std::max(m_busyUntil, now) + (IsKnown() ? 8 * bytes / m_rate : 0);
    }

    /// @return when all that it was sent has passed at its rate
    double GetBusyUntil() const
    {
        return m_busyUntil;
    }

    bool IsMeasured() const
    {
        return m_measured;
    }

    bool IsLimited() const
    {
        return m_rate != UNLIMITED;
    }

    /// @return the bit/s that it must not be sent more than, even if it then stalls
    double GetDeclaredRate() const
    {
        return m_measured || !IsKnown() ? UNLIMITED : m_rate;
    }

    double GetChannels() const
    {
        return m_channels;
    }

    /// @return its rate over that of a stream
    double GetSpeed() const
    {
        // An object's size is whole bytes, so its rate is not quite the one that was named.
        constexpr double ROUNDING = 1e-4;
        const double speed = IsKnown() ? m_rate / m_streamRate : 1;
        return std::max(speed, std::floor(speed + ROUNDING));
    }

    /// @return how many streams it can hear at once; 0 if it cannot keep up with one
    double GetStreams() const
    {
        return std::min(m_channels, std::floor(GetSpeed()));
    }

  private:
    static constexpr double WINDOW = 5; ///< seconds over which a variable bit rate counts

    bool IsKnown() const
    {
        return m_rate > 0;
    }

    double m_channels{UNLIMITED};
    bool m_measured{false};
    double m_rate{UNLIMITED};
    double m_streamRate{1};
    double m_busyUntil{0};
};

} // namespace ns3::streaming

#endif // STREAMING_INTAKE_H
