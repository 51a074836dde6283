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

    struct Comparison
    {
        Estimate difference;
        std::optional<Ratio> ratio;
        std::size_t pairs;
    };

    explicit SweepResults(const Experiment& experiment);

    void Add(uint64_t point, uint64_t run, const Row& row);
    /// @return the mean of a metric over the runs that have it
    std::optional<Estimate> Get(uint64_t point, const std::string& metric) const;
    /// @return a metric's values, rising
    std::vector<double> GetSorted(uint64_t point, const std::string& metric) const;
    /// @return a point against its baseline, over the runs in which both have the metric
    std::optional<Comparison> Compare(uint64_t point, const std::string& metric) const;
    /// @return a sentence on the points whose runs are all the same, if there are any
    std::string DescribeIdenticalRuns() const;
    /// @return the main metrics that say something here
    std::vector<std::string> GetNotable() const;
    /// @return a header, and for each point its values and the means of `metrics`, for a person
    std::vector<std::vector<std::string>> Tabulate(const std::vector<std::string>& metrics) const;

    /// @return the same for the points that are no baseline, with differences and ratios
    std::vector<std::vector<std::string>> TabulateComparisons(const std::string& metric) const;

    /// @return the same with the quantiles of a metric over the runs
    std::vector<std::vector<std::string>> TabulateQuantiles(const std::string& metric) const;
    /// Writes runs.csv and study.csv.
    void WriteTables(const std::string& folder) const;
    void Print(std::ostream& out) const;

    const Experiment& GetExperiment() const
    {
        return m_experiment;
    }

  private:
    /// @return a metric's values, in the order of the runs
    std::vector<double> ListValues(uint64_t point, const std::string& metric) const;
    /// @return a metric by run
    std::map<uint64_t, double> GetValues(uint64_t point, const std::string& metric) const;
    std::vector<std::string> GetHeader(const std::string& count) const;

    const Experiment& m_experiment;
    std::vector<uint64_t> m_baselines; ///< of each point; empty if there are none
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
