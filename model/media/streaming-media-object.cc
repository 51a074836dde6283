// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-media-object.h"

#include "ns3/abort.h"
#include "ns3/streaming-ladder.h"

#include <cmath>

namespace ns3::streaming
{

namespace
{

/// Maps `x` through the repeating piecewise-linear function with the corners (from, to).
double
Interpolate(const std::vector<double>& from, const std::vector<double>& to, double x)
{
    NS_ABORT_MSG_IF(from.size() < 2, "A rate profile needs at least one segment");
    const double rounds = std::floor(x / from.back());
    x -= rounds * from.back();
    const std::size_t i = std::upper_bound(from.begin() + 1, from.end() - 1, x) - from.begin();
    return rounds * to.back() + to[i - 1] +
           (x - from[i - 1]) * (to[i] - to[i - 1]) / (from[i] - from[i - 1]);
}

} // namespace

void
RateProfile::Append(double seconds, double bytes)
{
    NS_ABORT_MSG_UNLESS(seconds > 0 && bytes > 0, "A segment needs a length and a size");
    m_times.push_back(m_times.back() + seconds);
    m_bytes.push_back(m_bytes.back() + bytes);
}

double
RateProfile::BytesAt(double seconds) const
{
    return Interpolate(m_times, m_bytes, seconds);
}

double
RateProfile::TimeAt(double bytes) const
{
    return Interpolate(m_bytes, m_times, bytes);
}

double
RateProfile::GetPeakBytes(double seconds) const
{
    // The fullest stretch begins or ends at a segment boundary.
    double peak = 0;
    for (std::size_t i = 0; i < m_times.size(); ++i)
    {
        peak = std::max({peak,
                         BytesAt(m_times[i] + seconds) - m_bytes[i],
                         m_bytes[i] - BytesAt(m_times[i] - seconds)});
    }
    return peak;
}

uint64_t
MediaObject::ByteAt(double seconds) const
{
    if (seconds <= 0)
    {
        return 0;
    }
    if (seconds >= duration)
    {
        return size;
    }
    const double share =
        profile ? profile->BytesAt(seconds) / profile->BytesAt(duration) : seconds / duration;
    return std::llround(share * size);
}

double
MediaObject::TimeAt(uint64_t byte) const
{
    if (byte >= size)
    {
        return duration;
    }
    const double share = static_cast<double>(byte) / size;
    return profile ? profile->TimeAt(share * profile->BytesAt(duration)) : share * duration;
}

uint64_t
MediaObject::GetPeakBytes(double seconds) const
{
    if (!profile || seconds <= 0 || seconds >= duration)
    {
        return ByteAt(seconds);
    }
    const double share = profile->GetPeakBytes(seconds) / profile->BytesAt(duration);
    return std::llround(std::min(share, 1.0) * size);
}

double
MediaObject::GetTotalLength(const RangeSet& bytes) const
{
    double length = 0;
    for (ByteRange run : bytes)
    {
        length += GetLength(run);
    }
    return length;
}

double
MediaObject::GetSpeed(double rate) const
{
    const double window = std::min(5.0, duration);
    const double speed = rate / (profile ? 8 * GetPeakBytes(window) / window : GetBitRate());
    // The size is whole bytes, so the bit rate is not quite the one that was named.
    constexpr double ROUNDING = 1e-4;
    return std::max(speed, std::floor(speed + ROUNDING));
}

ObjectId
MediaObject::GetLowest() const
{
    return title ? title->lowest : id;
}

} // namespace ns3::streaming
