// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-rate-schedule.h"

#include "../common/alarm.h"
#include "devices.h"

#include "ns3/point-to-point-net-device.h"
#include "ns3/streaming-input-error.h"

#include <cmath>
#include <utility>

namespace ns3::streaming
{

namespace
{

/// Runs just before the device works out how long the packet takes.
void
SetRate(const RateSchedule* schedule, PointToPointNetDevice* device, Ptr<const Packet> packet)
{
    const double now = GetNow();
    const double bits = 8.0 * packet->GetSize();
    const double seconds = std::max(schedule->GetFinishTime(now, bits) - now, 1e-9);
    device->SetDataRate(DataRate(static_cast<uint64_t>(std::ceil(bits / seconds))));
}

} // namespace

RateSchedule::RateSchedule(const std::vector<RateStep>& steps)
{
    Course course;
    auto& [times, carried] = course;
    double length = 1;
    for (std::size_t i = 0; i < steps.size(); ++i)
    {
        length = i + 1 < steps.size() ? steps[i + 1].time - steps[i].time : length;
        if (!(length > 0 && steps[i].rate >= 0))
        {
            throw InputError("a rate schedule needs rising times and rates of 0 or more");
        }
        times.push_back(times.back() + length);
        carried.push_back(carried.back() + length * steps[i].rate);
    }
    if (carried.back() == 0)
    {
        throw InputError("a rate schedule needs a rate above 0");
    }
    m_course = std::make_shared<const Course>(std::move(course));
}

double
RateSchedule::GetMeanRate() const
{
    return m_course->bits.back() / m_course->times.back();
}

double
RateSchedule::GetLength() const
{
    return m_course->times.back();
}

RateSchedule
RateSchedule::StartAt(double offset) const
{
    RateSchedule shifted = *this;
    shifted.m_offset = std::fmod(m_offset + offset, GetLength());
    return shifted;
}

double
RateSchedule::GetBitsUntil(double time) const
{
    time += m_offset;
    const auto& [times, carried] = *m_course;
    const double rounds = std::floor(time / times.back());
    time -= rounds * times.back();
    const std::size_t i =
        std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
    return rounds * carried.back() + carried[i - 1] +
           (carried[i] - carried[i - 1]) * (time - times[i - 1]) / (times[i] - times[i - 1]);
}

double
RateSchedule::GetMeanRate(double from, double to) const
{
    return (GetBitsUntil(to) - GetBitsUntil(from)) / (to - from);
}

double
RateSchedule::GetFinishTime(double from, double bits) const
{
    const auto& [times, carried] = *m_course;
    const double total = GetBitsUntil(from) + bits;
    const double rounds = std::ceil(total / carried.back()) - 1;
    const double rest = std::clamp(total - rounds * carried.back(), 1e-9 * bits, carried.back());
    const std::size_t i =
        std::lower_bound(carried.begin() + 1, carried.end() - 1, rest) - carried.begin();
    return rounds * times.back() - m_offset + times[i - 1] +
           (times[i] - times[i - 1]) * (rest - carried[i - 1]) / (carried[i] - carried[i - 1]);
}

void
RateSchedule::Install(Ptr<NetDevice> device) const
{
    const auto link = DynamicCast<PointToPointNetDevice>(device);
    if (!link)
    {
        throw InputError("only a point-to-point link can follow a rate schedule");
    }
    if (const auto earlier = link->GetObject<ScheduledRate>())
    {
        earlier->schedule = *this;
        return;
    }
    const auto scheduled = CreateObject<ScheduledRate>(*this);
    link->AggregateObject(scheduled);
    link->TraceConnectWithoutContext(
        "PhyTxBegin",
        MakeBoundCallback(&SetRate, &std::as_const(scheduled->schedule), PeekPointer(link)));
}

} // namespace ns3::streaming
