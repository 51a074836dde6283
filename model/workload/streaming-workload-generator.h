// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_WORKLOAD_GENERATOR_H
#define STREAMING_WORKLOAD_GENERATOR_H

#include "ns3/data-rate.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"
#include "ns3/streaming-workload.h"

#include <map>

namespace ns3::streaming
{

/// @addtogroup streaming-workloads
/// @{

/**
 * Draws a synthetic workload. Its attributes' defaults are the `web` workload; the other named
 * workloads are presets of them.
 *
 * Each aspect has a random stream of its own, so a change to how people watch leaves the catalog,
 * the arrivals and the choice of objects as they were.
 */
class WorkloadGenerator : public Object
{
  public:
    /// When viewers stop.
    enum Watching
    {
        COMPLETE,
        PARTIAL,
        ENTERPRISE,
        ABANDON,
    };

    /// Attribute values by name.
    using Preset = std::map<std::string, std::string>;

    static TypeId GetTypeId();
    static std::vector<std::string> GetPresetNames();
    /// @throws InputError listing the known names
    static const Preset& GetPreset(const std::string& name);
    /// @return a generator of a named workload, on fixed random streams
    static Ptr<WorkloadGenerator> FromPreset(const std::string& name);

    WorkloadGenerator();

    /// @throws InputError if the attributes contradict each other
    Workload Generate();
    /// Fixes its random streams, from `stream` on. @return how many it used
    int64_t AssignStreams(int64_t stream);
    /// @return whether each object has Poisson requests at a steady rate, all played whole
    bool IsPlainPoisson() const;

  private:
    enum Aspect
    {
        OBJECTS,
        PATHS,
        ARRIVALS,
        CHOICES,
        DRIFT,
        WATCHING,
        INTERACTION,
        ASPECTS,
    };

    double Draw(Aspect aspect, double low = 0, double high = 1);
    double DrawExponential(Aspect aspect, double mean);
    void CheckAttributes() const;
    void MakeCatalog(Catalog& catalog);
    void MakeRequests(Workload& workload);
    double DrawWatch(const MediaObject& object);
    std::vector<Piece> DrawPieces(const MediaObject& object);

    uint32_t m_viewings;
    uint32_t m_viewers;
    uint32_t m_objects;
    Time m_minLength;
    Time m_maxLength;
    double m_lengthBias;
    Time m_totalLength;
    DataRate m_minRate;
    DataRate m_maxRate;
    double m_minPathRatio;
    double m_maxPathRatio;

    Time m_meanGap;
    double m_skew;
    double m_burstShare;
    Time m_burstGap;
    Time m_driftTime;
    Time m_freshTime;
    Watching m_watching;
    double m_stopShare;
    double m_stopWithin;
    double m_kx;
    double m_ky;
    double m_offsetShare;
    Time m_pauseEvery;
    Time m_pauseLength;
    Time m_seekEvery;
    double m_zipfSum{1}; ///< of all objects' weights
    Ptr<UniformRandomVariable> m_random[ASPECTS];
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_WORKLOAD_GENERATOR_H
