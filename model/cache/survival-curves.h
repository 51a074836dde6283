// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SURVIVAL_CURVES_H
#define STREAMING_SURVIVAL_CURVES_H

#include "ns3/streaming-media-object.h"

#include <array>
#include <map>

namespace ns3::streaming
{

/**
 * Estimates how far into an object viewers get. Running viewings count for as far as they have
 * come. An object's own viewers refine what objects of a similar length suggest.
 */
class SurvivalCurves
{
  public:
    struct Point
    {
        double reach{1};  ///< the chance that a viewer gets this far
        double played{0}; ///< the mean time played before here, by all viewers
    };

    void Reset(std::size_t objects)
    {
        m_curves.assign(objects, {});
    }

    /// @return the stretch of an object that holds a media time; they are shortest at the start
    static std::size_t GetBin(const MediaObject& object, double position);
    void CountEntry(const MediaObject& object, std::size_t bin);
    void CountStop(const MediaObject& object, std::size_t bin);
    /// Brings an object's curve up to date with the counts.
    void Refresh(const MediaObject& object);
    Point Get(const MediaObject& object, double position) const;

  private:
    static constexpr std::size_t BINS = 24;

    struct Counts
    {
        std::array<float, BINS> entries{};
        std::array<float, BINS> stops{};
    };

    struct Curve
    {
        Counts counts;
        std::array<float, BINS + 1> reach{};
        std::array<float, BINS + 1> played{}; ///< as a share of the object
    };

    Counts& GetPeers(const MediaObject& object);

    std::vector<Curve> m_curves;
    std::map<int, Counts> m_peers; ///< by the logarithm of the length
    Counts m_all;
};

} // namespace ns3::streaming

#endif // STREAMING_SURVIVAL_CURVES_H
