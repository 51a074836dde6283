// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SWEEP_RESULTS_H
#define STREAMING_SWEEP_RESULTS_H

#include "experiment.h"

#include "ns3/streaming-statistics.h"

#include <iosfwd>

namespace ns3::streaming
{

/// The summaries of a sweep's runs, and their means.
class SweepResults
{
  public:
    using Row = std::vector<std::pair<std::string, std::string>>;

    explicit SweepResults(const Experiment& experiment)
        : m_experiment(experiment),
          m_runs(experiment.GetPointCount())
    {
    }

    void Add(uint64_t point, uint64_t run, const Row& row);
    /// @return the mean of a metric over the runs that have it
    std::optional<Estimate> Get(uint64_t point, const std::string& metric) const;
    /// @return the main metrics that say something here
    std::vector<std::string> GetNotable() const;
    /// @return a header, and for each point its values and the means of `metrics`, for a person
    std::vector<std::vector<std::string>> Tabulate(const std::vector<std::string>& metrics) const;

    /// Writes runs.csv and study.csv.
    void WriteTables(const std::string& folder) const;
    void Print(std::ostream& out) const;

    const Experiment& GetExperiment() const
    {
        return m_experiment;
    }

  private:
    const Experiment& m_experiment;
    std::vector<std::string> m_metrics;
    /// By point, run and metric.
    std::vector<std::map<uint64_t, std::map<std::string, std::string>>> m_runs;
};

/// @return the last part of an attribute's name, or a flag's whole name
std::string Shorten(const std::string& name);
/// Writes a sweep's report.html and its plots.
void WriteSweepReport(const std::string& folder, const SweepResults& results);

} // namespace ns3::streaming

#endif // STREAMING_SWEEP_RESULTS_H
