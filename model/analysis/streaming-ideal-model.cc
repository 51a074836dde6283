// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ideal-model.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

namespace
{

/// @return the sum of i^-skew up to `count`, between the integrals below and above its steps
Bounded
GetZipfSum(uint32_t count, double skew)
{
    const auto integralTo = [skew](double x) {
        return skew == 1 ? std::log(x) : (std::pow(x, 1 - skew) - 1) / (1 - skew);
    };
    double sum = 0;
    for (uint32_t i = 1; i <= count; ++i)
    {
        sum += std::pow(i, -skew);
    }
    return {sum, integralTo(count + 1.0), count == 0 ? 0 : 1 + integralTo(count)};
}

Bounded
Complement(const Bounded& share)
{
    return {1 - share.value, 1 - share.upper, 1 - share.lower};
}

} // namespace

Bounded
IdealModel::GetTopShare(double count) const
{
    const Bounded top = GetZipfSum(std::min<double>(std::floor(count + 1e-9), objects), skew);
    const Bounded all = GetZipfSum(objects, skew);
    return {top.value / all.value, top.lower / all.upper, std::min(top.upper / all.lower, 1.0)};
}

Bounded
IdealModel::GetLazyHitRatio() const
{
    return GetTopShare(cacheSize);
}

Bounded
IdealModel::GetLazyDelayedRatio() const
{
    return Complement(GetLazyHitRatio());
}

Bounded
IdealModel::GetExponentialHitRatio() const
{
    const Bounded heads = GetTopShare(reservedShare * cacheSize / startupShare);
    const Bounded rests = GetTopShare((1 - reservedShare) * cacheSize / (1 - startupShare));
    const auto mix = [this](double head, double rest) {
        return startupShare * head + (1 - startupShare) * rest;
    };
    return {mix(heads.value, rests.value),
            mix(heads.lower, rests.lower),
            mix(heads.upper, rests.upper)};
}

Bounded
IdealModel::GetExponentialDelayedRatio() const
{
    return Complement(GetTopShare(reservedShare * cacheSize / startupShare));
}

} // namespace ns3::streaming
