// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_IDEAL_MODEL_H
#define STREAMING_IDEAL_MODEL_H

#include <cstdint>

namespace ns3::streaming
{

/// @addtogroup streaming-analysis
/// @{

/// A value of the model, and the bounds that integrals of the Zipf law put on it.
struct Bounded
{
    double value;
    double lower;
    double upper;
};

/**
 * Hyper Proxy's model of a cache that always holds the most popular objects: equal lengths,
 * Zipf-like popularity and complete viewing.
 */
struct IdealModel
{
    uint32_t objects{0};
    double skew{0};
    double cacheSize{0};       ///< in objects
    double startupShare{0.05}; ///< of an object; above 0 and below 1
    double reservedShare{0.1}; ///< of the cache, for startup lengths

    /// @return the chance that a request is for one of the `count` most popular objects
    Bounded GetTopShare(double count) const;
    Bounded GetLazyHitRatio() const;
    Bounded GetLazyDelayedRatio() const;
    Bounded GetExponentialHitRatio() const;
    Bounded GetExponentialDelayedRatio() const;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_IDEAL_MODEL_H
