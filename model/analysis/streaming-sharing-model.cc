// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-sharing-model.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

double
SharingModel::GetUnicastLoad() const
{
    return requestRate * (length - prefix);
}

double
SharingModel::GetBatchingLoad(double window) const
{
    return GetUnicastLoad() / (1 + requestRate * window);
}

double
SharingModel::GetThresholdLoad(double threshold) const
{
    const double g = std::clamp(threshold, 0.0, length - prefix);
    return requestRate * (requestRate * g * g / 2 + length - prefix) /
           (1 + requestRate * (prefix + g));
}

double
SharingModel::GetOptimalThreshold() const
{
    const double d = 1 + requestRate * prefix;
    return (std::sqrt(d * d + 2 * requestRate * (length - prefix)) - d) / requestRate;
}

double
SharingModel::GetBreakEvenThreshold() const
{
    return 2 * (length - prefix) / (1 + requestRate * prefix);
}

double
SharingModel::GetGraceLoad(double clientBuffer) const
{
    const double window = std::min(clientBuffer, length);
    return window >= prefix ? GetThresholdLoad(window - prefix) : GetBatchingLoad(window);
}

double
SharingModel::GetGreedyLoad(double clientBuffer) const
{
    // A cycle is one full stream. A request at gap t fetches t - v itself if t is within the
    // buffer or the stream's last B, and otherwise all but that last B.
    const double b = std::min(clientBuffer, length);
    const double suffix = length - prefix;
    const double lastFrom = std::max(b, length - b);
    const auto ramp = [this](double from, double to) {
        return (to - from) * ((to + from) / 2 - prefix);
    };
    const double patches = ramp(prefix, b) + (lastFrom - b) * (suffix - b) + ramp(lastFrom, length);
    return requestRate * (suffix + requestRate * patches) / (1 + requestRate * length);
}

double
SharingModel::GetOptimalLoad() const
{
    return std::log((1 + requestRate * length) / (1 + requestRate * prefix));
}

double
SharingModel::GetCatchUpLoad(double speed) const
{
    const double requests = requestRate * length;
    const double cost = speed / (speed - 1);
    return speed > 1 ? std::sqrt(cost * cost + 2 * cost * requests) - cost : requests;
}

double
SharingModel::GetMergingLoad(double speed) const
{
    const double requests = requestRate * length;
    if (speed <= 1)
    {
        return requests;
    }
    // The left side of eta (1 - (eta / (eta + 1))^speed) = 1 rises with eta.
    double low = 1;
    double high = 1e9;
    while (high > low * (1 + 1e-9))
    {
        const double eta = std::sqrt(low * high);
        (-eta * std::expm1(-speed * std::log1p(1 / eta)) < 1 ? low : high) = eta;
    }
    return low * std::log1p(requests / low);
}

double
SharingModel::GetRunningBufferLoad(double bufferLength) const
{
    return GetBatchingLoad(bufferLength);
}

double
SharingModel::GetIntervalLoad(double longest) const
{
    // A request that follows another by t fetches what lies between the prefix and t.
    const double reach = std::min(longest, length);
    const double alone = std::exp(-requestRate * reach);
    const double between =
        reach <= prefix
            ? 0
            : (std::exp(-requestRate * prefix) - alone) / requestRate - (reach - prefix) * alone;
    return requestRate * (between + alone * (length - prefix));
}

} // namespace ns3::streaming
