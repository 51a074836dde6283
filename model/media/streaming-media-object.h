// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_MEDIA_OBJECT_H
#define STREAMING_MEDIA_OBJECT_H

#include "ns3/streaming-range-set.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3::streaming
{

struct Title;

/// @addtogroup streaming-media
/// @{

/// An object's place in its catalog.
using ObjectId = uint32_t;

/// An unlimited time, length or rate.
constexpr double UNLIMITED = std::numeric_limits<double>::infinity();

/// The segment sizes of a variable-bit-rate encoding. It repeats past its end.
class RateProfile
{
  public:
    /// Adds a segment; both arguments must be positive.
    void Append(double seconds, double bytes);
    /// @return the bytes that the first `seconds` hold
    double BytesAt(double seconds) const;
    /// @return the media time that the first `bytes` hold
    double TimeAt(double bytes) const;
    /// @return the most bytes that any stretch of `seconds` holds
    double GetPeakBytes(double seconds) const;

    /// @return the seconds after which it repeats
    double GetLength() const
    {
        return m_times.back();
    }

  private:
    std::vector<double> m_times{0}; ///< cumulative
    std::vector<double> m_bytes{0}; ///< cumulative
};

/**
 * A video: its size, and the mapping between media time and bytes.
 *
 * Media times, and the times that schemes compute with, are seconds in a double. ns3::Time is kept
 * for attributes: its arithmetic is slow, and before the simulation runs ns-3 registers every
 * instance, which a trace of millions of rows cannot afford.
 */
struct MediaObject
{
    ObjectId id{0}; ///< set by the catalog
    std::string name;
    double duration{0};
    uint64_t size{0};
    uint32_t origin{0};         ///< which of a proxy's upstream servers has it, modulo their number
    double pathRate{UNLIMITED}; ///< bit/s of media that an origin gives each viewing
    std::shared_ptr<const RateProfile> profile; ///< scaled to `size`; null for a constant rate
    std::shared_ptr<const Title> title{}; ///< that it is an encoding of, if any; set by the catalog

    /// @return the offset that plays at `seconds`, kept within the object
    uint64_t ByteAt(double seconds) const;
    /// @return the media time at which `byte` starts to play
    double TimeAt(uint64_t byte) const;
    /// @return the most bytes that any stretch of `seconds` holds
    uint64_t GetPeakBytes(double seconds) const;

    /// @return the playing time of `range`
    double GetLength(ByteRange range) const
    {
        return range.IsEmpty() ? 0 : TimeAt(range.end) - TimeAt(range.begin);
    }

    /// @return the playing time of all of `bytes`
    double GetTotalLength(const RangeSet& bytes) const;

    /// @return the mean rate in bit/s
    double GetBitRate() const
    {
        return 8.0 * size / duration;
    }

    /// @return how many streams of it `rate` carries, in its fullest five seconds
    double GetSpeed(double rate) const;

    /// @return its title's lowest encoding, or without a title itself
    ObjectId GetLowest() const;

    ByteRange GetRange() const
    {
        return {0, size};
    }
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_MEDIA_OBJECT_H
