// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "../report/html-page.h"
#include "studies.h"
#include "sweep-results.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

namespace ns3::streaming
{

namespace
{

const std::map<std::string, std::string> LABELS{
    {"backbone_saving", "backbone saving (share of viewed bytes)"},
    {"backbone_streams", "backbone load (streams)"},
    {"origin_saving", "origin's saving (share of viewed bytes)"},
    {"origin_streams", "origin's load (streams)"},
    {"parent_streams", "load of the link below the parent (streams)"},
    {"sibling_bytes", "traffic between edges (bytes)"},
    {"server_changes", "moves to another server, all viewings"},
    {"fullest_link_ratio", "load of the fullest link (share of its capacity)"},
    {"link_bytes", "traffic on all links together (bytes)"},
    {"byte_hit_ratio", "byte hit ratio (share of viewed bytes)"},
    {"delayed_start_ratio", "delayed starts (share of viewings)"},
    {"jitter_byte_ratio", "late bytes (share of viewed bytes)"},
    {"stall_seconds", "stall time, all viewings (s)"},
    {"startup_mean_s", "mean startup time (s)"},
    {"bitrate_mean_bps", "mean bit rate (bit/s)"},
    {"switch_count", "changes of encoding, all viewings"},
    {"qoe_mean", "score of a chunk"},
    {"sessions_failed", "failed viewings"},
    {"cached_objects_mean", "objects in the cache"},
    {"cache_threshold_mean", "popularity threshold (viewers)"},
    {"cache_fit_share", "videos that fit the model (share)"},
    {"cache_state_values", "state kept (values)"},
    {"client_channels_mean", "most streams heard at once"},
    {"client_channels_time_mean", "streams heard at once, over time"},
    {"client_storage_mean", "client storage (share of the object)"},
    {"client_waste_ratio", "client waste (share of bytes from others)"},
};

/// Where an axis's steps lie, if they are quantities of one kind.
struct Scale
{
    std::vector<double> positions;
    std::string unit;
};

std::optional<Scale>
FindScale(const Experiment::Axis& axis)
{
    using Reader = std::function<double(const std::string&)>;
    const std::vector<std::pair<std::string, Reader>> kinds{
        {"", ParseNumber},
        {" (%)",
         [](const std::string& text) {
             return ParseNumber(text == "0"          ? text
                                : text.back() == '%' ? text.substr(0, text.size() - 1)
                                                     : "");
         }},
        {" (s)", ParseSeconds},
        {" (Mbit/s)", [](const std::string& text) { return ParseBitRate(text) / 1e6; }},
        {" (MB)",
         [](const std::string& text) {
             return ParseSize(text.back() == '%' ? "" : text, 0) / 1e6;
         }},
    };
    for (auto kind = kinds.begin();
         axis.names.size() == 1 && axis.steps.size() > 1 && kind != kinds.end();
         ++kind)
    {
        try
        {
            Scale scale{{}, kind->first};
            for (const auto& step : axis.steps)
            {
                scale.positions.push_back(kind->second(step.front()));
            }
            return scale;
        }
        catch (const InputError&)
        {
            continue; // It may be of the next kind.
        }
    }
    return std::nullopt;
}

/// Lays a sweep's points out as curves: one axis runs along x, and the others tell curves apart.
class Curves
{
  public:
    explicit Curves(const SweepResults& results)
        : m_results(results),
          m_axes(results.GetExperiment().axes)
    {
        for (std::size_t i = 0; i < m_axes.size(); ++i)
        {
            if (const auto scale = FindScale(m_axes[i]); scale || !m_scale)
            {
                m_x = i;
                m_scale = scale;
            }
        }
    }

    /// @return how many plots a metric takes; with many curves, the first axis gets one a step
    std::size_t GetPanelCount() const
    {
        constexpr std::size_t MOST_CURVES = 7;
        const uint64_t curves =
            m_results.GetExperiment().GetPointCount() / m_axes[m_x].steps.size();
        return m_x > 0 && curves > MOST_CURVES && curves > m_axes[0].steps.size()
                   ? m_axes[0].steps.size()
                   : 1;
    }

    std::string GetCaption(std::size_t panel) const
    {
        return (GetPanelCount() > 1
                    ? Name(m_axes[0]) + "=" + Join(m_axes[0].steps[panel], "+") + ". "
                    : "") +
               "Error bars show the 95% interval.";
    }

    Plot Make(const std::string& metric, std::size_t panel) const
    {
        const Experiment::Axis& axis = m_axes[m_x];
        Plot plot{metric + (GetPanelCount() > 1 ? "-" + std::to_string(panel + 1) : ""),
                  Name(axis) + (m_scale ? m_scale->unit : ""),
                  LABELS.at(metric),
                  Collect(metric, panel, m_scale ? Plot::ERROR_LINES : Plot::ERROR_POINTS)};
        if (m_scale)
        {
            const auto [least, most] =
                std::minmax_element(m_scale->positions.begin(), m_scale->positions.end());
            plot.logarithmicX = *least > 0 && *most > 20 * *least;
            const double pad = 0.04 * (*most - *least);
            plot.xRange = plot.logarithmicX ? std::pair(*least / 1.2, *most * 1.2)
                                            : std::pair(*least - pad, *most + pad);
        }
        for (std::size_t i = 0; !m_scale && i < axis.steps.size(); ++i)
        {
            plot.categories.push_back(Join(axis.steps[i], "+"));
        }
        if (metric == "backbone_saving")
        {
            AddReferences(plot, panel, "offline_bound", "offline bound");
            AddReferences(plot, panel, "model_saving", "closed form");
        }
        if (metric == "backbone_streams")
        {
            AddReferences(plot, panel, "model_streams", "closed form");
        }
        if (metric == "origin_streams" || metric == "parent_streams")
        {
            AddReferences(plot, panel, "model_" + metric, "closed form");
        }
        return plot;
    }

  private:
    static std::string Name(const Experiment::Axis& axis)
    {
        std::vector<std::string> names(axis.names.size());
        std::transform(axis.names.begin(), axis.names.end(), names.begin(), Shorten);
        return Join(names, "+");
    }

    std::vector<Plot::Series> Collect(const std::string& metric,
                                      std::size_t panel,
                                      Plot::Style style) const
    {
        const bool split = GetPanelCount() > 1;
        std::map<std::vector<std::size_t>, Plot::Series> curves;
        for (uint64_t point = 0; point < m_results.GetExperiment().GetPointCount(); ++point)
        {
            std::vector<std::size_t> steps = m_results.GetExperiment().GetSteps(point);
            if (split && steps[0] != panel)
            {
                continue;
            }
            const std::size_t step = std::exchange(steps[m_x], 0);
            std::vector<std::string> title;
            for (std::size_t i = split; i < m_axes.size(); ++i)
            {
                if (i != m_x && m_axes[i].steps.size() > 1)
                {
                    title.push_back((FindScale(m_axes[i]) ? Name(m_axes[i]) + "=" : "") +
                                    Join(m_axes[i].steps[steps[i]], "+"));
                }
            }
            Plot::Series& curve =
                curves.try_emplace(steps, Plot::Series{Join(title, ", "), style, {}}).first->second;
            if (const std::optional<Estimate> estimate = m_results.Get(point, metric))
            {
                curve.lines.resize(1);
                curve.lines[0].push_back({m_scale ? m_scale->positions[step] : step,
                                          estimate->mean,
                                          estimate->halfWidth.value_or(0)});
                std::sort(curve.lines[0].begin(),
                          curve.lines[0].end(),
                          [](const Plot::Point& a, const Plot::Point& b) { return a.x < b.x; });
            }
        }
        std::vector<Plot::Series> series;
        for (const auto& curve : curves)
        {
            series.push_back(curve.second);
        }
        return series;
    }

    /// Adds each different course of a reference, under one title.
    void AddReferences(Plot& plot,
                       std::size_t panel,
                       const std::string& metric,
                       const std::string& title) const
    {
        Plot::Series reference{title, Plot::REFERENCE, {}};
        for (const Plot::Series& curve : Collect(metric, panel, Plot::REFERENCE))
        {
            for (const Plot::Line& line : curve.lines)
            {
                const auto isSame = [&line](const Plot::Line& other) {
                    return std::equal(line.begin(),
                                      line.end(),
                                      other.begin(),
                                      other.end(),
                                      [](const Plot::Point& a, const Plot::Point& b) {
                                          return a.x == b.x && a.y == b.y;
                                      });
                };
                if (!m_scale)
                {
                    for (const Plot::Point& point : line)
                    {
                        reference.lines.push_back(
                            {{point.x - 0.3, point.y}, {point.x + 0.3, point.y}});
                    }
                }
                else if (std::none_of(reference.lines.begin(), reference.lines.end(), isSame))
                {
                    reference.lines.push_back(line);
                }
            }
        }
        plot.series.push_back(reference);
    }

    const SweepResults& m_results;
    const std::vector<Experiment::Axis>& m_axes;
    std::size_t m_x{0};
    std::optional<Scale> m_scale;
};

void
AddDistributions(HtmlPage& page, const SweepResults& results)
{
    const Experiment& experiment = results.GetExperiment();
    page.AddHeading("From link to link");
    for (const std::string metric : {"bitrate_mean_bps", "stall_seconds", "qoe_mean"})
    {
        Plot plot{metric + "-links", LABELS.at(metric), "links at or below it (%)"};
        for (uint64_t point = 0; point < experiment.GetPointCount(); ++point)
        {
            const std::vector<double> values = results.GetSorted(point, metric);
            Plot::Line steps;
            for (std::size_t i = 0; i < values.size(); ++i)
            {
                steps.push_back({values[i], 100.0 * i / values.size()});
                steps.push_back({values[i], 100.0 * (i + 1) / values.size()});
            }
            if (!steps.empty())
            {
                plot.series.push_back(
                    {Join(experiment.GetVariedValues(point), ", "), Plot::LINES, {steps}});
            }
        }
        if (!plot.series.empty())
        {
            page.AddPlot(plot, "The distribution of " + metric + " over the links.");
            page.AddTable(results.TabulateQuantiles(metric));
        }
    }
}

} // namespace

void
WriteSweepReport(const std::string& folder, const SweepResults& results)
{
    const Experiment& experiment = results.GetExperiment();
    const Study* study = FindStudy(experiment.study);
    HtmlPage page(folder, study ? "Study: " + study->name : "Streaming sweep");
    if (study)
    {
        page.AddParagraph(study->description + experiment.remarks);
    }
    page.AddParagraph(
        (experiment.axes.empty()
             ? ""
             : "Varied: " + Join(Split(Join(Split(experiment.GetSweep(), ','), ", "), ';'), "; ") +
                   ". ") +
        "Runs of each point: " + std::to_string(experiment.GetRunCount()) + '.');
    page.AddParagraph(experiment.settings.DescribeChanges());
    for (const std::string& reading : experiment.readings)
    {
        page.AddParagraph("Read " + reading + '.');
    }
    if (!experiment.otherVersions.empty())
    {
        page.AddParagraph("These runs are from " + experiment.otherVersions +
                          ", and this page is from " + GetVersions() + '.');
    }
    page.AddParagraph(
        "Means over the runs of each point, with the half-width of the 95% interval by Student's "
        "t. All settings are in config.txt, and all metrics in study.csv.");
    if (const std::string note = results.DescribeIdenticalRuns(); !note.empty())
    {
        page.AddParagraph(note);
    }
    const std::vector<std::string> metrics = results.GetNotable();
    for (auto metric = metrics.begin(); experiment.GetPointCount() > 1 && metric != metrics.end();
         ++metric)
    {
        std::string heading = LABELS.at(*metric).substr(0, LABELS.at(*metric).find(" ("));
        heading.front() = static_cast<char>(std::toupper(heading.front()));
        page.AddHeading(heading);
        const Curves curves(results);
        for (std::size_t panel = 0; panel < curves.GetPanelCount(); ++panel)
        {
            page.AddPlot(curves.Make(*metric, panel),
                         curves.GetCaption(panel) + " The column is " + *metric + '.');
        }
    }
    page.AddHeading("Table");
    page.AddTable(results.Tabulate(metrics));
    if (!experiment.baseline.empty())
    {
        page.AddHeading("Against " + experiment.baseline);
        page.AddParagraph(
            "Each run is compared with the baseline's run on the same workload, so the chance that "
            "both share drops out. The difference is this point's figure less the baseline's, and "
            "the ratio is the one mean over the other. Both have 95% intervals. A ratio has none "
            "if the baseline's mean could be 0.");
        for (const std::string& metric : metrics)
        {
            page.AddTable(results.TabulateComparisons(metric));
        }
    }
    if (experiment.settings.DealsLinksToRuns())
    {
        AddDistributions(page, results);
    }
    page.Write();
}

} // namespace ns3::streaming
