// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_RATE_SCHEDULE_H
#define STREAMING_RATE_SCHEDULE_H

#include "ns3/net-device.h"
#include "ns3/streaming-rate-files.h"

namespace ns3::streaming
{

/// @addtogroup streaming-network
/// @{

/// A link's rate over time. It repeats; the last step lasts as long as the one before it.
class RateSchedule
{
  public:
    /// @param steps in order of time, from 0, and not all of rate 0
    explicit RateSchedule(const std::vector<RateStep>& steps);

    /// @return the mean rate between two times, in bit/s
    double GetMeanRate(double from, double to) const;

    /// @return the mean rate of one round
    double GetMeanRate() const;

    /// @return the seconds of one round
    double GetLength() const;

    /// @return the schedule that is at `offset` of this one at time 0
    RateSchedule StartAt(double offset) const;

    /// @return when `bits` have been carried, if sending begins at `from`
    double GetFinishTime(double from, double bits) const;

    /**
     * Makes what a point-to-point device sends follow the schedule. Each packet takes as long as
     * the schedule needs to carry it, so packets wait out a rate of 0 in the device's queue.
     * @throws InputError for another kind of device
     */
    void Install(Ptr<NetDevice> device) const;

  private:
    double GetBitsUntil(double time) const;

    struct Course
    {
        std::vector<double> times{0}; ///< of the steps, and the end
        std::vector<double> bits{0};  ///< carried until then
    };

    std::shared_ptr<const Course> m_course; ///< shared, as each host's link holds a copy
    double m_offset{0};
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_RATE_SCHEDULE_H
