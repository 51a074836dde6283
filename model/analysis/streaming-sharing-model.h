// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SHARING_MODEL_H
#define STREAMING_SHARING_MODEL_H

namespace ns3::streaming
{

/// @addtogroup streaming-analysis
/// @{

/**
 * Closed forms for the backbone load of one object, in streams: multiples of its bit rate. They
 * assume Poisson requests and complete viewing. Times are seconds.
 */
struct SharingModel
{
    double length{0};
    double requestRate{0}; ///< requests a second
    double prefix{0};      ///< the cached length

    double GetUnicastLoad() const;
    double GetBatchingLoad(double window) const;
    /// Formula 1 of Zhao and Zhao; at a threshold of 0 it is their formula 2.
    double GetThresholdLoad(double threshold) const;
    /// @return the threshold with the lowest load
    double GetOptimalThreshold() const;
    /// @return the published threshold, at which patching is no better than not patching
    double GetBreakEvenThreshold() const;
    double GetGraceLoad(double clientBuffer) const;
    /// For a client buffer no shorter than the prefix.
    double GetGreedyLoad(double clientBuffer) const;
    /// For clients without limits; no scheme that starts at once and stores no more does better.
    double GetOptimalLoad() const;
    /**
     * Without a prefix, for clients that receive `speed` times the bit rate, catch up with the
     * latest full stream and then join it, at the best threshold.
     */
    double GetCatchUpLoad(double speed) const;
    /// Without a prefix: Eager, Vernon and Zahorjan's estimate for such clients. It is no bound.
    double GetMergingLoad(double speed) const;
    /// For running buffers of one length, with ample memory.
    double GetRunningBufferLoad(double bufferLength) const;
    /// For interval caching, when the memory holds just the intervals up to `longest`.
    double GetIntervalLoad(double longest) const;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SHARING_MODEL_H
