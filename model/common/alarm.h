// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ALARM_H
#define STREAMING_ALARM_H

#include "ns3/event-id.h"

#include <functional>
#include <limits>

namespace ns3::streaming
{

/// Times closer than this are the same instant; it covers the rounding of seconds to nanoseconds.
constexpr double INSTANT = 1e-6;

/// @return the simulation time in seconds
double GetNow();

/**
 * A timer that is cheap to move. Moving it later leaves its event where it is, so a deadline that
 * every packet pushes back costs no event a packet. The action may destroy the alarm.
 */
class Alarm
{
  public:
    explicit Alarm(std::function<void()> action)
        : m_action(std::move(action))
    {
    }

    Alarm(const Alarm&) = delete;
    ~Alarm();

    /// Rings at `time`, or at once if that has passed. An infinite time clears the alarm.
    void Set(double time);

    /// Rings at `time` unless it is set to ring earlier.
    void SetNoLater(double time)
    {
        if (time < m_time)
        {
            Set(time);
        }
    }

    void Clear()
    {
        m_time = NEVER;
    }

  private:
    static constexpr double NEVER = std::numeric_limits<double>::infinity();

    void Expire();

    std::function<void()> m_action;
    EventId m_event;
    double m_time{NEVER};
    double m_eventTime{NEVER};
};

} // namespace ns3::streaming

#endif // STREAMING_ALARM_H
