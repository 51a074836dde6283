// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ZIPF_CACHE_H
#define STREAMING_ZIPF_CACHE_H

#include "ns3/streaming-popularity-cache.h"

namespace ns3::streaming
{

/// @addtogroup streaming-caches
/// @{

/// Fits log y = a log x + b to the viewers y of a few record seconds x of each object.
class ZipfCache : public PopularityCache
{
  public:
    static TypeId GetTypeId();

    std::map<std::string, double> GetStatistics() const override;

  protected:
    /// A straight line, in the logarithms.
    struct Line
    {
        double slope{0};
        double intercept{0};
    };

    /// @return log((x + kx - 1) / kx) for the object's record seconds
    std::vector<double> GetLogPositions(ObjectId object, double kx) const;
    /// @return log((y + ky - 1) / ky) for their viewers
    std::vector<double> GetLogCounts(ObjectId object, double ky) const;
    /// @return the line of least squares, or a level one if that would rise
    static Line Regress(const std::vector<double>& x, const std::vector<double>& y);
    /// @return 1 - SSres / SStot
    static double GetGoodness(const Line& line,
                              const std::vector<double>& x,
                              const std::vector<double>& y);
    /// Changes the transformation, and fits every object again.
    void Transform(double kx, double ky);

    void OnAttach() override;
    std::vector<uint32_t> GetCountedSeconds(const MediaObject& object) const override;
    void Estimate(ObjectId object, bool triggered) override;
    uint64_t CountAbove(ObjectId object, double threshold) const override;
    uint32_t GetExtraValues() const override;

  private:
    double m_kx{1};
    double m_ky{1};
    uint32_t m_recordSegments;
    double m_goodFit;
    std::vector<Line> m_lines;
    mutable std::pair<double, double> m_logThreshold{-1, 0}; ///< the last one, transformed
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_ZIPF_CACHE_H
