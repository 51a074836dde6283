// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RECEIVE_LIMITS_H
#define STREAMING_RECEIVE_LIMITS_H

#include "../../network/send-schedule.h"

namespace ns3::streaming
{

/// How much a player can receive at once and store, and how much of its rate is in use.
class ReceiveLimits
{
  public:
    ReceiveLimits() = default;

    ReceiveLimits(const Message& request, const MediaObject& object)
        : m_channels(request.channels == 0 ? UNLIMITED : request.channels),
          m_storage(GetClientBuffer(request)),
          m_measured(request.Has(Message::MEASURED))
    {
        if (request.Has(Message::LIMITED))
        {
            SetRate(request.rate, object);
        }
    }

    /// @param rate bit/s; 0 if it is not known, which counts as just enough for one stream
    void SetRate(double rate, const MediaObject& object)
    {
        m_speed = rate > 0 ? object.GetSpeed(rate) : 1;
        m_rate = rate > 0 ? rate : object.GetBitRate();
        m_known = rate > 0;
    }

    /// Notes media that is sent to it.
    void Charge(uint64_t bytes, double now)
    {
        m_busyUntil = std::max(m_busyUntil, now) + 8 * bytes / m_rate;
    }

    /// Likewise for a stream's next packet.
    void ChargePacket(uint64_t bytes, double now)
    {
        m_packet = std::max(m_packet, bytes);
        Charge(bytes, now);
    }

    /// @return the seconds that media would wait at its rate, beyond what a few packets explain
    double GetBacklog(double now) const
    {
        constexpr double USUAL_PACKETS = 3;
        return std::max(0.0, m_busyUntil - now - USUAL_PACKETS * 8 * m_packet / m_rate);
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

    bool IsKnown() const
    {
        return m_known;
    }

    /// @return the bit/s that it must not be sent more than, even if it then stalls
    double GetDeclaredRate() const
    {
        return m_measured ? UNLIMITED : m_rate;
    }

    /// @return the seconds of media that it stores beyond its playout buffer
    double GetStorage() const
    {
        return m_storage;
    }

    double GetChannels() const
    {
        return m_channels;
    }

    /// @return its rate over that of a stream
    double GetSpeed() const
    {
        return m_speed;
    }

    /// @return how many streams it can hear at once; 0 if it cannot keep up with one
    double GetStreams() const
    {
        return std::min(m_channels, std::floor(m_speed));
    }

  private:
    double m_channels{UNLIMITED};
    double m_storage{UNLIMITED};
    bool m_measured{false};
    bool m_known{true};
    double m_rate{UNLIMITED};
    double m_speed{UNLIMITED};
    double m_busyUntil{0};
    uint64_t m_packet{0}; ///< the largest
};

} // namespace ns3::streaming

#endif // STREAMING_RECEIVE_LIMITS_H
