// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-rate-schedule.h"

#include "../common/alarm.h"

#include "ns3/point-to-point-net-device.h"
#include "ns3/streaming-input-error.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

/// Runs just before the device works out how long the packet takes.
void
SetRate(std::shared_ptr<const RateSchedule> schedule,
        PointToPointNetDevice* device,
        Ptr<const Packet> packet)
{
    const double now = GetNow();
    const double bits = 8.0 * packet->GetSize();
    const double seconds = std::max(schedule->GetFinishTime(now, bits) - now, 1e-9);
    device->SetDataRate(DataRate(static_cast<uint64_t>(std::ceil(bits / seconds))));
}

} // namespace

RateSchedule::RateSchedule(const std::vector<RateStep>& steps)
    : m_times{0},
      m_bits{0}
{
    double length = 1;
    for (std::size_t i = 0; i < steps.size(); ++i)
    {
        length = i + 1 < steps.size() ? steps[i + 1].time - steps[i].time : length;
        if (!(length > 0 && steps[i].rate >= 0))
        {
            throw InputError("a rate schedule needs rising times and rates of 0 or more");
        }
        m_times.push_back(m_times.back() + length);
        m_bits.push_back(m_bits.back() + length * steps[i].rate);
    }
    if (m_bits.back() == 0)
    {
        throw InputError("a rate schedule needs a rate above 0");
    }
}

double
RateSchedule::GetBitsUntil(double time) const
{
    const double rounds = std::floor(time / m_times.back());
    time -= rounds * m_times.back();
    const std::size_t i =
        std::upper_bound(m_times.begin() + 1, m_times.end() - 1, time) - m_times.begin();
    return rounds * m_bits.back() + m_bits[i - 1] +
           (m_bits[i] - m_bits[i - 1]) * (time - m_times[i - 1]) / (m_times[i] - m_times[i - 1]);
}

double
RateSchedule::GetMeanRate(double from, double to) const
{
    return (GetBitsUntil(to) - GetBitsUntil(from)) / (to - from);
}

double
RateSchedule::GetFinishTime(double from, double bits) const
{
    const double total = GetBitsUntil(from) + bits;
    const double rounds = std::ceil(total / m_bits.back()) - 1;
    const double rest = std::clamp(total - rounds * m_bits.back(), 1e-9 * bits, m_bits.back());
    const std::size_t i =
        std::lower_bound(m_bits.begin() + 1, m_bits.end() - 1, rest) - m_bits.begin();
    return rounds * m_times.back() + m_times[i - 1] +
           (m_times[i] - m_times[i - 1]) * (rest - m_bits[i - 1]) / (m_bits[i] - m_bits[i - 1]);
}

void
RateSchedule::Install(Ptr<NetDevice> device) const
{
    const auto link = DynamicCast<PointToPointNetDevice>(device);
    if (!link)
    {
        throw InputError("only a point-to-point link can follow a rate schedule");
    }
    link->TraceConnectWithoutContext("PhyTxBegin",
                                     MakeBoundCallback(&SetRate,
                                                       std::make_shared<const RateSchedule>(*this),
                                                       PeekPointer(link)));
}

} // namespace ns3::streaming
