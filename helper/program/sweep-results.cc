// SPDX-License-Identifier: GPL-2.0-only

#include "sweep-results.h"

#include "../../model/io/text-file.h"
#include "../metrics/result-files.h"
#include "run-inputs.h"

#include "ns3/streaming-units.h"

#include <cmath>
#include <filesystem>
#include <iomanip>
#include <ostream>

namespace ns3::streaming
{

namespace
{

using Table = std::vector<std::vector<std::string>>;

/// @return the decimals that show a figure of this size
int
GetDecimals(double size)
{
    return std::abs(size) >= 100 ? 0 : std::abs(size) >= 10 ? 1 : 3;
}

std::string
Show(const Estimate& estimate, int decimals)
{
    return FormatNumber(estimate.mean, decimals) +
           (estimate.halfWidth ? " +- " + FormatNumber(*estimate.halfWidth, decimals) : "");
}

std::string
Show(const Ratio& ratio)
{
    return FormatNumber(ratio.value, 3) +
           (ratio.interval ? " (" + FormatNumber(ratio.interval->first, 3) + " to " +
                                 FormatNumber(ratio.interval->second, 3) + ')'
                           : " (no interval)");
}

void
AddCells(std::vector<std::string>& row, const std::optional<Estimate>& estimate)
{
    row.push_back(estimate ? FormatNumber(estimate->mean, 9) : "");
    row.push_back(estimate && estimate->halfWidth ? FormatNumber(*estimate->halfWidth, 9) : "");
}

void
AddCells(std::vector<std::string>& row, const std::optional<Ratio>& ratio)
{
    const bool bounded = ratio && ratio->interval;
    row.push_back(ratio ? FormatNumber(ratio->value, 9) : "");
    row.push_back(bounded ? FormatNumber(ratio->interval->first, 9) : "");
    row.push_back(bounded ? FormatNumber(ratio->interval->second, 9) : "");
}

void
PrintTable(std::ostream& out, const Table& rows)
{
    std::vector<std::size_t> widths(rows[0].size());
    for (const auto& row : rows)
    {
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            widths[i] = std::max(widths[i], row[i].size());
        }
    }
    for (const auto& row : rows)
    {
        for (std::size_t i = 0; i + 1 < row.size(); ++i)
        {
            out << std::left << std::setw(widths[i] + 2) << row[i];
        }
        out << row.back() << '\n';
    }
}

} // namespace

SweepResults::SweepResults(const Experiment& experiment)
    : m_experiment(experiment),
      m_runs(experiment.GetPointCount())
{
    for (uint64_t point = 0; point < m_runs.size() && !experiment.baseline.empty(); ++point)
    {
        m_baselines.push_back(experiment.FindBaseline(point));
    }
}

std::string
Shorten(const std::string& name)
{
    return name.substr(name.rfind(':') + 1);
}

void
SweepResults::Add(uint64_t point, uint64_t run, const Row& row)
{
    for (const auto& [metric, value] : row)
    {
        if (std::find(m_metrics.begin(), m_metrics.end(), metric) == m_metrics.end())
        {
            m_metrics.push_back(metric);
        }
        m_runs.at(point)[run][metric] = value;
    }
}

std::map<uint64_t, double>
SweepResults::GetValues(uint64_t point, const std::string& metric) const
{
    std::map<uint64_t, double> values;
    for (const auto& [run, row] : m_runs.at(point))
    {
        if (const auto found = row.find(metric); found != row.end() && !found->second.empty())
        {
            values[run] = std::strtod(found->second.c_str(), nullptr);
        }
    }
    return values;
}

std::vector<double>
SweepResults::ListValues(uint64_t point, const std::string& metric) const
{
    std::vector<double> values;
    for (const auto& [run, value] : GetValues(point, metric))
    {
        values.push_back(value);
    }
    return values;
}

std::vector<double>
SweepResults::GetSorted(uint64_t point, const std::string& metric) const
{
    std::vector<double> values = ListValues(point, metric);
    std::sort(values.begin(), values.end());
    return values;
}

std::optional<SweepResults::Comparison>
SweepResults::Compare(uint64_t point, const std::string& metric) const
{
    if (m_baselines.empty() || m_baselines[point] == point || !Get(point, metric) ||
        !Get(m_baselines[point], metric))
    {
        return std::nullopt;
    }
    const std::map<uint64_t, double> theirs = GetValues(m_baselines[point], metric);
    std::vector<double> values;
    std::vector<double> baseline;
    for (const auto& [run, value] : GetValues(point, metric))
    {
        if (theirs.count(run) > 0)
        {
            values.push_back(value);
            baseline.push_back(theirs.at(run));
        }
    }
    if (values.empty())
    {
        return std::nullopt;
    }
    return {{EstimateDifference(values, baseline), EstimateRatio(values, baseline), values.size()}};
}

std::string
SweepResults::DescribeIdenticalRuns() const
{
    const auto count = std::count_if(m_runs.begin(), m_runs.end(), [](const auto& runs) {
        const auto isLikeFirst = [&runs](const auto& run) {
            return run.second == runs.begin()->second;
        };
        return runs.size() > 1 && std::all_of(runs.begin(), runs.end(), isLikeFirst);
    });
    return count == 0 ? ""
                      : "All runs are identical at " + std::to_string(count) + " of " +
                            std::to_string(m_runs.size()) +
                            " points: nothing in them is random. Their intervals of 0 say nothing "
                            "about other workloads, and one run would do.";
}

std::optional<Estimate>
SweepResults::Get(uint64_t point, const std::string& metric) const
{
    const std::vector<double> values = ListValues(point, metric);
    // The bound of some runs is none on the mean of all.
    const bool partial = metric == "offline_bound" && values.size() < m_runs.at(point).size();
    return values.empty() || partial ? std::nullopt : std::optional(EstimateMean(values));
}

std::vector<std::string>
SweepResults::GetNotable() const
{
    const auto isEver = [this](const std::string& metric, double dull) {
        for (uint64_t point = 0; point < m_runs.size(); ++point)
        {
            if (const auto estimate = Get(point, metric); estimate && estimate->mean != dull)
            {
                return true;
            }
        }
        return false;
    };
    if (m_experiment.settings.DealsLinksToRuns() && isEver("bitrate_mean_bps", 0) &&
        !isEver("byte_hit_ratio", 0))
    {
        return {"qoe_mean", "bitrate_mean_bps", "stall_seconds", "switch_count"};
    }
    std::vector<std::string> notable{"backbone_saving"};
    // With several proxies, the backbone's is only what the edges save.
    if (isEver("proxies", 1))
    {
        notable = {"origin_saving", "backbone_saving", "fullest_link_ratio", "link_bytes"};
    }
    // The saving hides how the load grows with the demand.
    if (m_experiment.Varies("meanGap") && isEver("backbone_streams", 0))
    {
        notable.emplace_back("backbone_streams");
    }
    for (const std::string metric : {"origin_streams", "parent_streams"})
    {
        if (isEver("proxies", 1) && isEver("model_" + metric, 0))
        {
            notable.push_back(metric);
        }
    }
    if (isEver("bitrate_mean_bps", 0))
    {
        notable.insert(notable.begin(), {"qoe_mean", "bitrate_mean_bps", "switch_count"});
    }
    for (const char* metric : {"sibling_bytes",
                               "server_changes",
                               "sessions_failed",
                               "byte_hit_ratio",
                               "delayed_start_ratio",
                               "jitter_byte_ratio",
                               "stall_seconds",
                               "startup_mean_s",
                               "cached_objects_mean",
                               "cache_threshold_mean",
                               "cache_fit_share"})
    {
        if (isEver(metric, metric == std::string("delayed_start_ratio")))
        {
            notable.emplace_back(metric);
        }
    }
    if (isEver("cache_threshold_mean", 0))
    {
        notable.emplace_back("cache_state_values");
    }
    if (isEver("client_channels_mean", 1))
    {
        notable.insert(notable.end(),
                       {"client_channels_mean", "client_storage_mean", "client_waste_ratio"});
    }
    if (isEver("client_channels_mean", 1) && isEver("client_channels_time_mean", 0))
    {
        notable.emplace_back("client_channels_time_mean");
    }
    return notable;
}

std::vector<std::string>
SweepResults::GetHeader(const std::string& count) const
{
    std::vector<std::string> header = m_experiment.GetVariedNames();
    std::transform(header.begin(), header.end(), header.begin(), Shorten);
    header.push_back(count);
    return header;
}

Table
SweepResults::Tabulate(const std::vector<std::string>& metrics) const
{
    Table rows{GetHeader("runs")};
    rows[0].insert(rows[0].end(), metrics.begin(), metrics.end());
    for (uint64_t point = 0; point < m_runs.size(); ++point)
    {
        std::vector<std::string>& row = rows.emplace_back(m_experiment.GetVariedValues(point));
        row.push_back(std::to_string(m_runs[point].size()));
        for (const std::string& metric : metrics)
        {
            const std::optional<Estimate> estimate = Get(point, metric);
            row.push_back(estimate ? Show(*estimate, GetDecimals(estimate->mean)) : "-");
        }
    }
    return rows;
}

Table
SweepResults::TabulateComparisons(const std::string& metric) const
{
    Table rows{GetHeader("pairs")};
    rows[0].insert(rows[0].end(), {metric + ": difference", "ratio"});
    for (uint64_t point = 0; point < m_baselines.size(); ++point)
    {
        if (const std::optional<Comparison> paired = Compare(point, metric))
        {
            std::vector<std::string>& row = rows.emplace_back(m_experiment.GetVariedValues(point));
            row.push_back(std::to_string(paired->pairs));
            // A paired interval is often too narrow for the decimals of a mean.
            row.push_back(Show(paired->difference, GetDecimals(paired->difference.mean) + 1));
            row.push_back(paired->ratio ? Show(*paired->ratio) : "-");
        }
    }
    return rows;
}

Table
SweepResults::TabulateQuantiles(const std::string& metric) const
{
    Table rows{GetHeader("runs")};
    rows[0].insert(rows[0].end(), {metric + ": 5%", "25%", "median", "75%", "95%"});
    for (uint64_t point = 0; point < m_runs.size(); ++point)
    {
        const std::vector<double> values = GetSorted(point, metric);
        std::vector<std::string>& row = rows.emplace_back(m_experiment.GetVariedValues(point));
        row.push_back(std::to_string(values.size()));
        for (double share : {0.05, 0.25, 0.5, 0.75, 0.95})
        {
            const double value = values.empty() ? 0 : GetQuantile(values, share);
            row.push_back(values.empty() ? "-" : FormatNumber(value, GetDecimals(value)));
        }
    }
    return rows;
}

void
SweepResults::WriteTables(const std::string& folder) const
{
    const auto quote = [](std::vector<std::string> fields) {
        std::transform(fields.begin(), fields.end(), fields.begin(), QuoteCsv);
        return fields;
    };
    std::vector<std::vector<std::string>> runs{m_experiment.GetVariedNames()};
    std::vector<std::vector<std::string>> study = runs;
    runs[0].emplace_back("run");
    const bool namesLinks = m_experiment.settings.DealsLinksToRuns();
    if (namesLinks)
    {
        runs[0].emplace_back("link");
    }
    study[0].emplace_back("runs");
    for (const std::string& metric : m_metrics)
    {
        // The flag --sessions can be varied, and has a metric's name.
        runs[0].push_back(m_experiment.Varies(metric) ? metric + "_started" : metric);
        study[0].insert(study[0].end(), {metric + "_mean", metric + "_ci95"});
        for (const char* ending :
             {"_diff_mean", "_diff_ci95", "_ratio", "_ratio_low", "_ratio_high"})
        {
            if (!m_baselines.empty())
            {
                study[0].push_back(metric + ending);
            }
        }
    }
    for (uint64_t point = 0; point < m_runs.size(); ++point)
    {
        const std::vector<std::string> values = quote(m_experiment.GetVariedValues(point));
        for (const auto& [run, columns] : m_runs[point])
        {
            std::vector<std::string>& row = runs.emplace_back(values);
            const Settings settings = m_experiment.GetSettings(point, run);
            row.push_back(settings.Get("RngRun"));
            if (namesLinks)
            {
                row.push_back(QuoteCsv(
                    std::filesystem::path(ListAccessFiles(settings).front()).filename().string()));
            }
            for (const std::string& metric : m_metrics)
            {
                row.push_back(columns.count(metric) > 0 ? columns.at(metric) : "");
            }
        }
        std::vector<std::string>& row = study.emplace_back(values);
        row.push_back(std::to_string(m_runs[point].size()));
        for (const std::string& metric : m_metrics)
        {
            AddCells(row, Get(point, metric));
            if (!m_baselines.empty())
            {
                const std::optional<Comparison> paired = Compare(point, metric);
                AddCells(row, paired ? std::optional(paired->difference) : std::nullopt);
                AddCells(row, paired ? paired->ratio : std::nullopt);
            }
        }
    }
    for (auto* table : {&runs, &study})
    {
        table->front() = quote(table->front());
        for (std::vector<std::string>& row : *table)
        {
            row.emplace_back(&row == &table->front() ? "format" : RESULT_FORMAT);
        }
    }
    WriteTable(folder + "/runs.csv", runs);
    WriteTable(folder + "/study.csv", study);
}

void
SweepResults::Print(std::ostream& out) const
{
    constexpr std::size_t MOST_METRICS = 4;
    std::vector<std::string> metrics = GetNotable();
    metrics.resize(std::min(metrics.size(), MOST_METRICS));
    PrintTable(out, Tabulate(metrics));
    if (!m_baselines.empty())
    {
        out << "\nAgainst " << m_experiment.baseline << ", run by run:\n";
        for (const std::string& metric : metrics)
        {
            out << '\n';
            PrintTable(out, TabulateComparisons(metric));
        }
    }
    if (const std::string note = DescribeIdenticalRuns(); !note.empty())
    {
        out << '\n' << note << '\n';
    }
}

} // namespace ns3::streaming
