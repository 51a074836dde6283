// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-workload-generator.h"

#include "../common/ns3-versions.h"

#include "ns3/double.h"
#include "ns3/streaming-input-error.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <numeric>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(WorkloadGenerator);

namespace
{

/// Whole milliseconds survive being saved as a trace.
double
RoundTime(double seconds)
{
    return std::round(seconds * 1e3) / 1e3;
}

constexpr double SHORTEST_PIECE = 0.1;

} // namespace

TypeId
WorkloadGenerator::GetTypeId()
{
    using Self = WorkloadGenerator;
    static TypeId tid =
        TypeId("ns3::streaming::WorkloadGenerator")
            .SetParent<Object>()
            .SetGroupName("Streaming")
            .AddConstructor<Self>()
            .AddAttribute("Viewings",
                          "Number of viewings.",
                          UintegerValue(15188),
                          MakeUintegerAccessor(&Self::m_viewings),
                          MakeUintegerChecker<uint32_t>(1, 50'000'000))
            .AddAttribute(
                "Viewers",
                "If not 0, each viewing is by one of so many people at random, and each of "
                "them has one host; otherwise the hosts take turns.",
                UintegerValue(0),
                MakeUintegerAccessor(&Self::m_viewers),
                MakeUintegerChecker<uint32_t>(0, 10'000'000))
            .AddAttribute("Objects",
                          "Number of objects.",
                          UintegerValue(400),
                          MakeUintegerAccessor(&Self::m_objects),
                          MakeUintegerChecker<uint32_t>(1, 10'000'000))
            .AddAttribute("MinLength",
                          "Shortest object.",
                          StringValue("2min"),
                          MakeTimeAccessor(&Self::m_minLength),
                          MakeTimeChecker(Seconds(1)))
            .AddAttribute("MaxLength",
                          "Longest object.",
                          StringValue("120min"),
                          MakeTimeAccessor(&Self::m_maxLength),
                          MakeTimeChecker(Seconds(1)))
            .AddAttribute("LengthBias",
                          "Power of the uniform draw of a length; above 1 favours short objects.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Self::m_lengthBias),
                          MakeDoubleChecker<double>(0.01, 100))
            .AddAttribute("TotalLength",
                          "If not 0, lengths are scaled to add up to this.",
                          StringValue("0s"),
                          MakeTimeAccessor(&Self::m_totalLength),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("MinRate",
                          "Lowest bit rate of an object.",
                          StringValue("280kbps"),
                          MakeDataRateAccessor(&Self::m_minRate),
                          MakeDataRateChecker())
            .AddAttribute("MaxRate",
                          "Highest bit rate of an object.",
                          StringValue("280kbps"),
                          MakeDataRateAccessor(&Self::m_maxRate),
                          MakeDataRateChecker())
            .AddAttribute("MinPathRatio",
                          "Lowest rate of an object's path, over its bit rate; 0 with MaxPathRatio "
                          "0 for no limit.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_minPathRatio),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("MaxPathRatio",
                          "Highest rate of an object's path, over its bit rate.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_maxPathRatio),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("MeanGap",
                          "Mean time between requests.",
                          StringValue("4s"),
                          MakeTimeAccessor(&Self::m_meanGap),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("Skew",
                          "Exponent of the Zipf-like popularity.",
                          DoubleValue(0.47),
                          MakeDoubleAccessor(&Self::m_skew),
                          MakeDoubleChecker<double>(0, 20))
            .AddAttribute("BurstShare",
                          "Chance that a request draws another for the same object.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_burstShare),
                          MakeDoubleChecker<double>(0, 0.99))
            .AddAttribute("BurstGap",
                          "Mean time between the requests of a burst.",
                          StringValue("120s"),
                          MakeTimeAccessor(&Self::m_burstGap),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("DriftTime",
                          "Mean time until an object swaps ranks with another; 0 for never.",
                          StringValue("0s"),
                          MakeTimeAccessor(&Self::m_driftTime),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("FreshTime",
                          "If not 0, objects appear over the run, and interest in one fades with "
                          "this time constant.",
                          StringValue("0s"),
                          MakeTimeAccessor(&Self::m_freshTime),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("Watching",
                          "When viewers stop: complete, partial, enterprise or abandon.",
                          EnumValue(COMPLETE),
                          MakeEnumMemberAccessor(&Self::m_watching),
                          MakeEnumChecker(COMPLETE,
                                          "complete",
                                          PARTIAL,
                                          "partial",
                                          ENTERPRISE,
                                          "enterprise",
                                          ABANDON,
                                          "abandon"))
            .AddAttribute("StopShare",
                          "Share of partial viewers who stop early.",
                          DoubleValue(0.8),
                          MakeDoubleAccessor(&Self::m_stopShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("StopWithin",
                          "Share of the object within which they stop.",
                          DoubleValue(0.2),
                          MakeDoubleAccessor(&Self::m_stopWithin),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Kx",
                          "Position constant of abandon's k-transformed Zipf law.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&Self::m_kx),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("Ky",
                          "Popularity constant of abandon's k-transformed Zipf law.",
                          DoubleValue(200),
                          MakeDoubleAccessor(&Self::m_ky),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("OffsetShare",
                          "Share of viewings that start at a uniform position.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Self::m_offsetShare),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("PauseEvery",
                          "Mean playing time between pauses; 0 for none.",
                          StringValue("0s"),
                          MakeTimeAccessor(&Self::m_pauseEvery),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("PauseLength",
                          "Mean length of a pause.",
                          StringValue("30s"),
                          MakeTimeAccessor(&Self::m_pauseLength),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("SeekEvery",
                          "Mean playing time between jumps to a uniform position; 0 for none.",
                          StringValue("0s"),
                          MakeTimeAccessor(&Self::m_seekEvery),
                          MakeTimeChecker(Seconds(0)));
    return tid;
}

WorkloadGenerator::WorkloadGenerator()
{
    for (auto& random : m_random)
    {
        random = CreateObject<UniformRandomVariable>();
    }
}

int64_t
WorkloadGenerator::AssignStreams(int64_t stream)
{
    for (auto& random : m_random)
    {
        random->SetStream(stream++);
    }
    return ASPECTS;
}

double
WorkloadGenerator::Draw(Aspect aspect, double low, double high)
{
    return m_random[aspect]->GetValue(low, high);
}

double
WorkloadGenerator::DrawExponential(Aspect aspect, double mean)
{
    return -mean * std::log(Draw(aspect));
}

void
WorkloadGenerator::CheckAttributes() const
{
    if (m_minLength > m_maxLength)
    {
        throw InputError("the workload's MinLength is above its MaxLength");
    }
    if (m_minRate > m_maxRate || m_minRate.GetBitRate() < 1000)
    {
        throw InputError("the workload's MinRate must lie between 1kbps and its MaxRate");
    }
    if (m_minPathRatio > m_maxPathRatio || (m_minPathRatio == 0 && m_maxPathRatio > 0))
    {
        throw InputError(
            "the workload's MinPathRatio must be above 0 and at most its MaxPathRatio");
    }
    if (!m_totalLength.IsZero() &&
        (m_totalLength.GetSeconds() < m_objects * m_minLength.GetSeconds() ||
         m_totalLength.GetSeconds() > m_objects * m_maxLength.GetSeconds()))
    {
        throw InputError("the workload's Objects cannot add up to its TotalLength with lengths "
                         "between MinLength and MaxLength; a TotalLength of 0s lifts that");
    }
}

void
WorkloadGenerator::MakeCatalog(Catalog& catalog)
{
    const double shortest = m_minLength.GetSeconds();
    const double longest = m_maxLength.GetSeconds();
    std::vector<double> lengths(m_objects);
    for (double& length : lengths)
    {
        length = shortest + (longest - shortest) * std::pow(Draw(OBJECTS), m_lengthBias);
    }
    const double drawn = std::accumulate(lengths.begin(), lengths.end(), 0.0);
    const double total = m_totalLength.IsZero() ? drawn : m_totalLength.GetSeconds();
    // Moving every length towards one bound meets the total and keeps both bounds.
    const double bound = total < drawn ? shortest : longest;
    const double scale =
        total == drawn ? 1 : (total - m_objects * bound) / (drawn - m_objects * bound);
    for (uint32_t i = 0; i < m_objects; ++i)
    {
        MediaObject object;
        object.name = "v" + std::to_string(i + 1);
        object.duration = RoundTime(bound + (lengths[i] - bound) * scale);
        object.size = GetMediaSize(object.duration,
                                   Draw(OBJECTS, m_minRate.GetBitRate(), m_maxRate.GetBitRate()));
        object.origin = i;
        if (m_maxPathRatio > 0)
        {
            object.pathRate =
                std::ceil(object.GetBitRate() * Draw(PATHS, m_minPathRatio, m_maxPathRatio));
        }
        catalog.Add(std::move(object));
    }
}

void
WorkloadGenerator::MakeRequests(Workload& workload)
{
    std::vector<double> cumulative(m_objects);
    std::vector<ObjectId> ranked(m_objects);
    std::vector<double> appears(m_objects);
    const double gap = m_meanGap.GetSeconds() / (1 - m_burstShare);
    const double span = m_meanGap.GetSeconds() * m_viewings;
    const double fresh = m_freshTime.GetSeconds();
    const double burstGap = m_burstGap.GetSeconds();
    for (uint32_t i = 0; i < m_objects; ++i)
    {
        cumulative[i] = std::pow(i + 1, -m_skew) + (i > 0 ? cumulative[i - 1] : 0);
        ranked[i] = i;
        appears[i] = fresh > 0 ? Draw(DRIFT, 0, 0.9 * span) : 0;
    }
    m_zipfSum = cumulative.back();
    // One swap moves two objects. More than a few swaps an object between requests add nothing.
    const double swapGap = std::max(2 * m_driftTime.GetSeconds(), gap / 4) / m_objects;
    double nextSwap =
        m_driftTime.IsZero() || swapGap == 0 ? UNLIMITED : DrawExponential(DRIFT, swapGap);
    std::vector<std::pair<double, ObjectId>> requests;
    for (double clock = 0; requests.size() < m_viewings; clock += DrawExponential(ARRIVALS, gap))
    {
        for (; nextSwap < clock; nextSwap += DrawExponential(DRIFT, swapGap))
        {
            const uint32_t first = m_random[DRIFT]->GetInteger(0, m_objects - 1);
            std::swap(ranked[first], ranked[m_random[DRIFT]->GetInteger(0, m_objects - 1)]);
        }
        const ObjectId object = ranked[std::upper_bound(cumulative.begin(),
                                                        cumulative.end() - 1,
                                                        Draw(CHOICES, 0, cumulative.back())) -
                                       cumulative.begin()];
        double time = clock;
        if (fresh > 0)
        {
            // An exponential age, cut off at the end of the run.
            time = appears[object] -
                   fresh * std::log1p(Draw(DRIFT) * std::expm1((appears[object] - span) / fresh));
        }
        requests.emplace_back(time, object);
        while (m_burstShare > 0 && requests.size() < m_viewings && Draw(ARRIVALS) < m_burstShare)
        {
            time += DrawExponential(ARRIVALS, burstGap);
            requests.emplace_back(time, object);
        }
    }
    std::stable_sort(requests.begin(), requests.end(), [](const auto& a, const auto& b) {
        return a.first < b.first;
    });
    for (const auto& [time, object] : requests)
    {
        workload.viewings.push_back({RoundTime(time - requests.front().first),
                                     object,
                                     DrawPieces(workload.catalog->Get(object))});
    }
}

double
WorkloadGenerator::DrawWatch(const MediaObject& object)
{
    const double length = object.duration;
    const double kind = Draw(WATCHING);
    const double place = Draw(WATCHING);
    switch (m_watching)
    {
    case COMPLETE:
        break;
    case PARTIAL:
        return kind < m_stopShare ? place * m_stopWithin * length : length;
    case ENTERPRISE: {
        // 56% stop in the first tenth and 10% never. Of the rest, so many stop before ten minutes
        // that, with the objects shorter than that, 83% of all viewings are.
        const double tenth = 0.1 * length;
        const double tenMinutes = std::clamp(600.0, tenth, length);
        if (kind < 0.56)
        {
            return place * std::min(tenth, 600.0);
        }
        if (kind < 0.78)
        {
            return tenth + place * (tenMinutes - tenth);
        }
        const double from = tenMinutes < length ? tenMinutes : tenth;
        return kind < 0.9 ? from + place * (length - from) : length;
    }
    case ABANDON: {
        // Invert log yk = a log xk + b, laid through the object's expected viewers at its first
        // second and a tenth of them at its last.
        const double viewers = m_viewings * std::pow(object.id + 1, -m_skew) / m_zipfSum;
        const auto logY = [this](double y) { return std::log((y + m_ky - 1) / m_ky); };
        const double share = (logY(viewers) - logY(std::max(place, 0.1) * viewers)) /
                             (logY(viewers) - logY(0.1 * viewers));
        return m_kx * std::pow((length + m_kx - 1) / m_kx, share) - m_kx + 1;
    }
    }
    return length;
}

std::vector<Piece>
WorkloadGenerator::DrawPieces(const MediaObject& object)
{
    const auto drawPosition = [&] {
        return RoundTime(Draw(INTERACTION, 0, object.duration - 2 * SHORTEST_PIECE));
    };
    const auto drawWait = [this](const Time& mean) {
        return mean.IsZero() ? UNLIMITED
                             : std::max(SHORTEST_PIECE,
                                        RoundTime(DrawExponential(INTERACTION, mean.GetSeconds())));
    };
    double left = std::max(SHORTEST_PIECE, RoundTime(DrawWatch(object)));
    Piece next{m_offsetShare > 0 && Draw(INTERACTION) < m_offsetShare ? drawPosition() : 0, 0, 0};
    std::vector<Piece> pieces;
    while (true)
    {
        const double untilPause = drawWait(m_pauseEvery);
        const double untilSeek = drawWait(m_seekEvery);
        const double rest = RoundTime(std::min(left, object.duration - next.start));
        next.watch = std::min(untilPause, untilSeek);
        if (next.watch > rest - SHORTEST_PIECE)
        {
            pieces.push_back({next.start, rest, next.pause});
            return pieces;
        }
        pieces.push_back(next);
        left -= next.watch;
        next = untilPause < untilSeek
                   ? Piece{RoundTime(next.start + next.watch),
                           0,
                           RoundTime(DrawExponential(INTERACTION, m_pauseLength.GetSeconds()))}
                   : Piece{drawPosition(), 0, 0};
    }
}

Workload
WorkloadGenerator::Generate()
{
    CheckAttributes();
    Workload workload;
    MakeCatalog(*workload.catalog);
    MakeRequests(workload);
    // These draws come last, so that all else is the same without them.
    for (auto viewing = workload.viewings.begin();
         m_viewers > 0 && viewing != workload.viewings.end();
         ++viewing)
    {
        viewing->client = m_random[CHOICES]->GetInteger(0, m_viewers - 1);
    }
    return workload;
}

bool
WorkloadGenerator::IsPlainPoisson() const
{
    return m_watching == COMPLETE && m_burstShare == 0 && m_driftTime.IsZero() &&
           m_freshTime.IsZero() && m_offsetShare == 0 && m_pauseEvery.IsZero() &&
           m_seekEvery.IsZero();
}

} // namespace ns3::streaming
