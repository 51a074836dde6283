// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-zipf-cache.h"

#include "../common/read-at-start.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <numeric>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingZipfCache");
NS_OBJECT_ENSURE_REGISTERED(ZipfCache);

namespace
{

/// Without the transformation, no viewers would have no logarithm.
constexpr double FEWEST_VIEWERS = 0.1;

double
GetMean(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double
GetTransformedLog(double value, double k)
{
    return std::log(std::max(value + k - 1, FEWEST_VIEWERS) / k);
}

} // namespace

TypeId
ZipfCache::GetTypeId()
{
    using Self = ZipfCache;
    static const auto atStart = ReadAtStart::Of<CachePolicy>(&CachePolicy::IsAttached);
    static TypeId tid =
        TypeId("ns3::streaming::ZipfCache")
            .SetParent<PopularityCache>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("RecordSegments",
                          "Seconds of each object whose viewers are counted.",
                          UintegerValue(4),
                          atStart(MakeUintegerAccessor(&Self::m_recordSegments)),
                          MakeUintegerChecker<uint32_t>(3, 10000))
            .AddAttribute("GoodFit",
                          "The R squared below which an object's line is fitted again.",
                          DoubleValue(0.9),
                          MakeDoubleAccessor(&Self::m_goodFit),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
ZipfCache::OnAttach()
{
    PopularityCache::OnAttach();
    m_lines.resize(GetCatalog().GetN());
}

uint32_t
ZipfCache::GetExtraValues() const
{
    return PopularityCache::GetExtraValues() + 2;
}

std::vector<uint32_t>
ZipfCache::GetCountedSeconds(const MediaObject& object) const
{
    std::vector<uint32_t> seconds;
    for (uint64_t i = 0; i < m_recordSegments; ++i)
    {
        seconds.push_back(i * (CountSeconds(object) - 1) / (m_recordSegments - 1));
    }
    return seconds;
}

std::vector<double>
ZipfCache::GetLogPositions(ObjectId object, double kx) const
{
    std::vector<double> logs;
    logs.reserve(m_recordSegments);
    for (uint32_t second : GetSeconds(object))
    {
        logs.push_back(GetTransformedLog(second + 1.0, kx));
    }
    return logs;
}

std::vector<double>
ZipfCache::GetLogCounts(ObjectId object, double ky) const
{
    std::vector<double> logs;
    logs.reserve(m_recordSegments);
    for (uint32_t count : GetCounts(object))
    {
        logs.push_back(GetTransformedLog(count, ky));
    }
    return logs;
}

ZipfCache::Line
ZipfCache::Regress(const std::vector<double>& x, const std::vector<double>& y)
{
    const double meanX = GetMean(x);
    const double meanY = GetMean(y);
    double xx = 0;
    double xy = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        xx += (x[i] - meanX) * (x[i] - meanX);
        xy += (x[i] - meanX) * (y[i] - meanY);
    }
    // The model only falls, so that what it keeps is a prefix.
    const double slope = xx > 0 && xy < -1e-12 ? xy / xx : 0;
    return {slope, meanY - slope * meanX};
}

double
ZipfCache::GetGoodness(const Line& line, const std::vector<double>& x, const std::vector<double>& y)
{
    const double meanY = GetMean(y);
    double residual = 0;
    double total = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        const double error = y[i] - line.slope * x[i] - line.intercept;
        residual += error * error;
        total += (y[i] - meanY) * (y[i] - meanY);
    }
    return residual < 1e-20 ? 1 : total < 1e-20 ? 0 : 1 - residual / total;
}

void
ZipfCache::Estimate(ObjectId object, bool triggered)
{
    if (triggered && GetCounts(object).front() < GetThreshold())
    {
        return;
    }
    const std::vector<double> x = GetLogPositions(object, m_kx);
    const std::vector<double> y = GetLogCounts(object, m_ky);
    if (GetGoodness(m_lines[object], x, y) < m_goodFit)
    {
        m_lines[object] = Regress(x, y);
        NS_LOG_INFO("Object " << object << " fitted poorly, and gets the slope "
                              << m_lines[object].slope);
    }
}

void
ZipfCache::Transform(double kx, double ky)
{
    if (kx == m_kx && ky == m_ky)
    {
        return;
    }
    m_kx = kx;
    m_ky = ky;
    m_logThreshold.first = -1;
    for (ObjectId object : GetRecorded())
    {
        m_lines[object] = Regress(GetLogPositions(object, kx), GetLogCounts(object, ky));
    }
}

uint64_t
ZipfCache::CountAbove(ObjectId object, double threshold) const
{
    if (m_logThreshold.first != threshold)
    {
        m_logThreshold = {threshold, GetTransformedLog(threshold, m_ky)};
    }
    const Line& line = m_lines[object];
    const double margin = line.intercept - m_logThreshold.second;
    if (margin < 0)
    {
        return 0;
    }
    const MediaObject& media = GetMedia(object);
    return line.slope == 0
               ? media.size
               : media.ByteAt(std::floor(m_kx * std::exp(margin / -line.slope) - m_kx + 1));
}

std::map<std::string, double>
ZipfCache::GetStatistics() const
{
    double fitting = 0;
    double counted = 0;
    for (ObjectId object : GetRecorded())
    {
        const std::vector<double> x = GetLogPositions(object, m_kx);
        const std::vector<double> y = GetLogCounts(object, m_ky);
        counted += GetCounts(object).front() > 0;
        fitting += GetCounts(object).front() > 0 && GetGoodness(Regress(x, y), x, y) >= m_goodFit;
    }
    std::map<std::string, double> statistics = PopularityCache::GetStatistics();
    statistics["cache_fit_share"] = counted > 0 ? fitting / counted : 0;
    return statistics;
}

} // namespace ns3::streaming
