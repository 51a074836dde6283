// SPDX-License-Identifier: GPL-2.0-only

#include "run-report.h"

#include "../report/html-page.h"
#include "adaptation-report.h"
#include "network-report.h"
#include "plain-words.h"

#include "ns3/streaming-units.h"

#include <filesystem>

namespace ns3::streaming
{

namespace
{

using Pairs = std::vector<std::pair<double, double>>;

/// A unit of time that keeps an axis readable.
struct TimeAxis
{
    explicit TimeAxis(double span)
        : seconds(span > 5 * 86400  ? 86400
                  : span > 5 * 3600 ? 3600
                  : span > 1800     ? 60
                                    : 1)
    {
    }

    std::string GetLabel(const std::string& quantity) const
    {
        return quantity + (seconds == 1      ? " (s)"
                           : seconds == 60   ? " (min)"
                           : seconds == 3600 ? " (h)"
                                             : " (days)");
    }

    double seconds;
};

Plot::Line
Scale(const Pairs& points, double xUnit, double yUnit)
{
    Plot::Line line;
    for (const auto& [x, y] : points)
    {
        line.push_back({x / xUnit, y / yUnit});
    }
    return line;
}

void
AddLoad(HtmlPage& page, const Recording& recording, bool hasSeveral)
{
    const std::vector<LoadSample> load = recording.GetLoad();
    if (load.empty())
    {
        return;
    }
    const TimeAxis axis(recording.GetEndTime());
    Pairs media;
    Pairs wire;
    Pairs capacity;
    double peak = 0;
    for (const LoadSample& sample : load)
    {
        media.emplace_back(sample.time, sample.media);
        wire.emplace_back(sample.time, sample.wire.value_or(0));
        if (sample.capacity)
        {
            capacity.emplace_back(sample.time, *sample.capacity);
        }
        peak = std::max({peak, sample.media, sample.wire.value_or(0)});
    }
    Plot plot{"backbone",
              axis.GetLabel("time"),
              "load (Mbit/s)",
              {{"media", Plot::LINES, {Scale(media, axis.seconds, 1e6)}}}};
    if (!recording.ideal && load.front().wire)
    {
        plot.series.push_back({"all bytes", Plot::LINES, {Scale(wire, axis.seconds, 1e6)}});
    }
    std::string caption = (hasSeveral ? "What reached all edges from upstream, in means over "
                                      : "What reached the proxy from upstream, in means over ") +
                          FormatNumber(load.size() > 1 ? load[1].time : 1) + " s.";
    // A capacity far above the load would flatten the curves.
    if (!capacity.empty() && capacity.front().second > 10 * peak)
    {
        caption += " The capacity, " + FormatNumber(capacity.front().second / 1e6) +
                   " Mbit/s, is off the scale.";
    }
    else if (!capacity.empty())
    {
        plot.series.push_back({"capacity", Plot::REFERENCE, {Scale(capacity, axis.seconds, 1e6)}});
    }
    page.AddHeading(hasSeveral ? "The edges' load" : "Backbone load");
    page.AddPlot(plot, caption);
}

Plot
MakeDistribution(const std::string& name, const std::string& quantity, std::vector<double> values)
{
    constexpr std::size_t MOST_STEPS = 500;
    Plot plot{name, quantity + " (s)", "viewings with at most that (%)", {{"", Plot::LINES, {}}}};
    std::sort(values.begin(), values.end());
    const std::size_t steps = std::min(values.size(), MOST_STEPS);
    Plot::Line line;
    for (std::size_t step = 1; step <= steps; ++step)
    {
        const std::size_t count = step * values.size() / steps;
        line.push_back({values[count - 1], line.empty() ? 0 : line.back().y});
        line.push_back({values[count - 1], 100.0 * count / values.size()});
    }
    if (!line.empty())
    {
        plot.xRange = {0, std::max(1.05 * values.back(), 0.1)};
        line.push_back({plot.xRange->second, 100});
        plot.series[0].lines = {line};
    }
    return plot;
}

/// Draws each stalled viewing by itself, since a few among hundreds vanish in a distribution.
void
AddStalls(HtmlPage& page, const std::string& folder, const std::vector<ViewingRecord>& viewings)
{
    constexpr std::size_t MOST_DRAWN = 500;
    Pairs stalled;
    for (const ViewingRecord& viewing : viewings)
    {
        if (viewing.stallCount > 0)
        {
            stalled.emplace_back(viewing.stallSeconds, viewing.time);
        }
    }
    page.AddHeading("Stalls");
    if (stalled.empty())
    {
        page.AddParagraph("No viewing stalled.");
        // An earlier run's plot would pass for this one's.
        for (const char* file : {"/plots/stalls.svg", "/plots/stalls.dat", "/plots/stalls.plt"})
        {
            std::error_code ignored;
            std::filesystem::remove(folder + file, ignored);
        }
        return;
    }
    std::sort(stalled.rbegin(), stalled.rend());
    const std::string caption =
        "A line for each of the " + std::to_string(stalled.size()) + " viewings that stalled, of " +
        std::to_string(viewings.size()) + '.' +
        (stalled.size() > MOST_DRAWN
             ? " Only the worst " + std::to_string(MOST_DRAWN) + " are drawn."
             : "");
    stalled.resize(std::min(stalled.size(), MOST_DRAWN));
    const double span = std::max(viewings.back().time, 1.0);
    const TimeAxis axis(span);
    Plot plot{"stalls",
              axis.GetLabel("the viewing's arrival"),
              "its time in stalls (s)",
              {{"", Plot::STEMS, {}}}};
    plot.xRange = {-0.02 * span / axis.seconds, 1.02 * span / axis.seconds};
    Plot::Line& tops = plot.series[0].lines.emplace_back();
    for (const auto& [seconds, arrival] : stalled)
    {
        tops.push_back({arrival / axis.seconds, seconds});
    }
    page.AddPlot(plot, caption);
}

void
AddStartups(HtmlPage& page, const std::vector<ViewingRecord>& viewings)
{
    std::vector<double> startups;
    for (const ViewingRecord& viewing : viewings)
    {
        if (viewing.startup >= 0)
        {
            startups.push_back(viewing.startup);
        }
    }
    page.AddHeading("Startup");
    page.AddPlot(MakeDistribution("startup", "startup time", startups),
                 "From the request to the first played byte.");
}

void
AddColumns(HtmlPage& page, const Summary& summary)
{
    std::vector<std::vector<std::string>> rows{{"column", "value"}};
    for (const auto& [name, value] : summary.GetColumns())
    {
        if (!value.empty())
        {
            rows.push_back({name, FormatColumn(name, value)});
        }
    }
    page.AddHeading("All figures");
    page.AddParagraph("These are the columns of summary.csv, which has every digit. The manual's "
                      "page on metrics defines them.");
    page.AddTable(rows);
}

void
AddSources(HtmlPage& page, const Summary& summary)
{
    Plot plot{"sources",
              "source",
              "viewed bytes (%)",
              {{"", Plot::BARS, {{}}}},
              {"cache", "buffer", "shared", "origin"}};
    Plot::Line& bars = plot.series[0].lines[0];
    for (uint64_t bytes :
         {summary.cacheBytes, summary.bufferBytes, summary.sharedBytes, summary.originBytes})
    {
        bars.push_back({static_cast<double>(bars.size()),
                        100.0 * bytes / std::max<uint64_t>(summary.viewedBytes, 1)});
    }
    page.AddHeading("Where the bytes came from");
    page.AddPlot(plot, "Each viewed byte counts once.");
}

void
AddContent(HtmlPage& page, const Recording& recording)
{
    const double end = recording.GetEndTime();
    const TimeAxis axis(end);
    Plot bytes{"cache",
               axis.GetLabel("time"),
               "held (MB)",
               {{"cache", Plot::LINES, {}}, {"buffers", Plot::LINES, {}}}};
    Plot objects{"objects", axis.GetLabel("time"), "objects in the cache", {{"", Plot::LINES, {}}}};
    for (const ProxyRecording& proxy : recording.proxies)
    {
        bytes.series[0].lines.push_back(Scale(proxy.cachedBytes.GetCourse(end), axis.seconds, 1e6));
        if (proxy.memoryBytes.GetPeak() > 0)
        {
            bytes.series[1].lines.push_back(
                Scale(proxy.memoryBytes.GetCourse(end), axis.seconds, 1e6));
        }
        objects.series[0].lines.push_back(
            Scale(proxy.cachedObjects.GetCourse(end), axis.seconds, 1));
    }
    page.AddHeading("Cache content");
    page.AddPlot(bytes, "Bytes that have arrived, with a line for each proxy.");
    page.AddPlot(objects, "Objects of which anything is cached.");
}

/// @return the beginning of the stretch of `span` seconds in which most streams start
double
FindBusiest(const ObjectDiagram& diagram, double span)
{
    std::vector<double> starts;
    for (const auto& [id, track] : diagram.streams)
    {
        starts.push_back(track.lines.front().front().first);
    }
    std::sort(starts.begin(), starts.end());
    std::pair<std::ptrdiff_t, double> busiest{0, 0};
    for (auto start = starts.begin(); start != starts.end(); ++start)
    {
        const std::ptrdiff_t count = std::upper_bound(start, starts.end(), *start + span) - start;
        if (count > busiest.first)
        {
            busiest = {count, *start};
        }
    }
    return busiest.second;
}

void
AddDiagram(HtmlPage& page, const Recording& recording)
{
    const ObjectDiagram& diagram = recording.diagram;
    if (diagram.streams.empty())
    {
        return;
    }
    const MediaObject& object = recording.workload->catalog->Get(diagram.object);
    const double from = FindBusiest(diagram, 2 * object.duration);
    const double to =
        std::clamp(recording.GetEndTime(), from + object.duration, from + 3 * object.duration);
    const TimeAxis axis(to - from);
    Plot plot{"diagram",
              axis.GetLabel("time"),
              axis.GetLabel("media position"),
              {{"full stream", Plot::LINES, {}},
               {"patch", Plot::LINES, {}},
               {"own stream", Plot::LINES, {}},
               {"stall", Plot::THICK_LINES, {}},
               {"buffer", Plot::AREAS, {}},
               {"merge", Plot::LINKS, {}}}};
    plot.xRange = {from / axis.seconds, to / axis.seconds};
    const auto add = [&](std::size_t series, const Pairs& line, double first, double last) {
        if (last >= from && first <= to)
        {
            plot.series[series].lines.push_back(Scale(line, axis.seconds, axis.seconds));
        }
    };
    for (const auto& [id, track] : diagram.streams)
    {
        for (const Pairs& line : track.lines)
        {
            add(track.kind == StreamKind::FULL    ? 0
                : track.kind == StreamKind::PATCH ? 1
                                                  : 2,
                line,
                line.front().first,
                line.back().first);
        }
    }
    for (const Pairs& line : diagram.stalls)
    {
        add(3, line, line.front().first, line.back().first);
    }
    for (const Pairs& line : diagram.merges)
    {
        add(5, line, line.front().first, line.back().first);
    }
    for (const auto& [id, window] : diagram.buffers)
    {
        Pairs outline = window.head;
        outline.insert(outline.end(), window.tail.rbegin(), window.tail.rend());
        add(4, outline, window.head.front().first, window.head.back().first);
    }
    page.AddHeading("Streams of one object");
    page.AddPlot(plot,
                 "What the proxy sent of the object “" + object.name +
                     "”, in its busiest stretch. A stall is drawn where its viewer stood." +
                     (diagram.merges.empty() ? ""
                                             : " A merge leads from the end of a stream to the one "
                                               "that its viewers go on with."));
}

} // namespace

void
WriteRunReport(const std::string& folder,
               const Recording& recording,
               const Summary& summary,
               const std::vector<ViewingRecord>& viewings,
               const std::vector<LinkSummary>& links)
{
    HtmlPage page(folder, "Streaming run");
    for (const std::string& paragraph : recording.description)
    {
        page.AddParagraph(paragraph);
    }
    page.AddFacts(GetHeadlines(summary));
    page.AddParagraph(
        std::string(recording.ideal ? "This run used the ideal network, so it has no timing."
                                    : "Timing and load were measured from packets.") +
        (recording.warmup > 0
             ? " The figures leave out a warm-up of " + FormatNumber(recording.warmup) + " s."
             : ""));
    const bool hasSeveral = summary.CountProxies() > 1;
    if (hasSeveral)
    {
        AddNetwork(page, recording, links);
    }
    AddLoad(page, recording, hasSeveral);
    if (!recording.ideal)
    {
        AddStalls(page, folder, viewings);
        AddStartups(page, viewings);
    }
    AddAdaptation(page, recording);
    AddSources(page, summary);
    AddContent(page, recording);
    // The scraps that adaptive players take of one encoding would say nothing.
    if (std::any_of(viewings.begin(), viewings.end(), [](const ViewingRecord& viewing) {
            return !viewing.adaptive;
        }))
    {
        AddDiagram(page, recording);
    }
    if (!hasSeveral)
    {
        AddNetwork(page, recording, links);
    }
    AddColumns(page, summary);
    page.Write();
}

} // namespace ns3::streaming
