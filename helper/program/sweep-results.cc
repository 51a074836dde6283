// SPDX-License-Identifier: GPL-2.0-only

#include "sweep-results.h"

#include "../../model/io/text-file.h"
#include "../metrics/result-files.h"

#include "ns3/streaming-units.h"

#include <cmath>
#include <iomanip>
#include <ostream>

namespace ns3::streaming
{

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

std::optional<Estimate>
SweepResults::Get(uint64_t point, const std::string& metric) const
{
    std::vector<double> values;
    for (const auto& [run, row] : m_runs.at(point))
    {
        if (const auto found = row.find(metric); found != row.end() && !found->second.empty())
        {
            values.push_back(std::strtod(found->second.c_str(), nullptr));
        }
    }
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
    std::vector<std::string> notable{"backbone_saving"};
    for (const char* metric : {"sessions_failed",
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
    return notable;
}

std::vector<std::vector<std::string>>
SweepResults::Tabulate(const std::vector<std::string>& metrics) const
{
    std::vector<std::vector<std::string>> rows{m_experiment.GetVariedNames()};
    std::transform(rows[0].begin(), rows[0].end(), rows[0].begin(), Shorten);
    rows[0].emplace_back("runs");
    rows[0].insert(rows[0].end(), metrics.begin(), metrics.end());
    for (uint64_t point = 0; point < m_runs.size(); ++point)
    {
        std::vector<std::string>& row = rows.emplace_back(m_experiment.GetVariedValues(point));
        row.push_back(std::to_string(m_runs[point].size()));
        for (const std::string& metric : metrics)
        {
            const std::optional<Estimate> estimate = Get(point, metric);
            const int decimals = !estimate || std::abs(estimate->mean) >= 100 ? 0
                                 : std::abs(estimate->mean) >= 10             ? 1
                                                                              : 3;
            row.push_back(!estimate
                              ? "-"
                              : FormatNumber(estimate->mean, decimals) +
                                    (estimate->halfWidth
                                         ? " +- " + FormatNumber(*estimate->halfWidth, decimals)
                                         : ""));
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
    study[0].emplace_back("runs");
    for (const std::string& metric : m_metrics)
    {
        // The flag --sessions can be varied, and has a metric's name.
        runs[0].push_back(m_experiment.Varies(metric) ? metric + "_started" : metric);
        study[0].insert(study[0].end(), {metric + "_mean", metric + "_ci95"});
    }
    for (uint64_t point = 0; point < m_runs.size(); ++point)
    {
        const std::vector<std::string> values = quote(m_experiment.GetVariedValues(point));
        for (const auto& [run, columns] : m_runs[point])
        {
            std::vector<std::string>& row = runs.emplace_back(values);
            row.push_back(m_experiment.GetSettings(point, run).Get("RngRun"));
            for (const std::string& metric : m_metrics)
            {
                row.push_back(columns.count(metric) > 0 ? columns.at(metric) : "");
            }
        }
        std::vector<std::string>& row = study.emplace_back(values);
        row.push_back(std::to_string(m_runs[point].size()));
        for (const std::string& metric : m_metrics)
        {
            const std::optional<Estimate> estimate = Get(point, metric);
            row.push_back(estimate ? FormatNumber(estimate->mean, 9) : "");
            row.push_back(estimate && estimate->halfWidth ? FormatNumber(*estimate->halfWidth, 9)
                                                          : "");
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
    const auto rows = Tabulate(metrics);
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

} // namespace ns3::streaming
