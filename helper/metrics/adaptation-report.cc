// SPDX-License-Identifier: GPL-2.0-only

#include "adaptation-report.h"

#include "ns3/streaming-units.h"

namespace ns3::streaming
{

namespace
{

void
AddShares(HtmlPage& page, const Recording& recording, const ChunkLog& chunks)
{
    std::map<double, double> seconds;
    double total = 0;
    for (const auto& [viewing, entries] : chunks.GetViewings())
    {
        for (const ChunkLog::Entry& entry : entries)
        {
            seconds[entry.chunk.rate] += entry.chunk.played;
            total += entry.chunk.played;
        }
    }
    if (total == 0)
    {
        return;
    }
    // An encoding that nobody played is worth seeing too.
    if (const auto& title = recording.workload->catalog->Get(recording.diagram.object).title)
    {
        for (double rate : title->ladder.GetRates())
        {
            seconds.emplace(rate, 0);
        }
    }
    Plot plot{"encodings", "encoding (kbit/s)", "playing time (%)", {{"", Plot::BARS, {{}}}}};
    for (const auto& [rate, played] : seconds)
    {
        plot.series[0].lines[0].push_back(
            {static_cast<double>(plot.categories.size()), 100 * played / total});
        plot.categories.push_back(FormatNumber(rate / 1000, 0));
    }
    page.AddPlot(plot, "The share of each encoding in all that adaptive players played.");
}

void
AddViewing(HtmlPage& page, const Recording& recording, const std::vector<ChunkEvent>& chunks)
{
    const Title& title = *recording.workload->catalog->Get(chunks.front().object).title;
    const double ceiling = 2 * title.ladder.GetRates().back();
    const double start = chunks.front().requested;
    Plot::Line encoding;
    Plot::Line throughput;
    Plot::Line buffer;
    bool isCut = false;
    for (const ChunkEvent& chunk : chunks)
    {
        const double asked = chunk.requested - start;
        const double arrived = chunk.arrived - start;
        if (!encoding.empty())
        {
            encoding.push_back({asked, encoding.back().y});
        }
        encoding.push_back({asked, chunk.rate / 1e6});
        throughput.push_back({arrived, std::min(chunk.GetThroughput(), ceiling) / 1e6});
        isCut = isCut || chunk.GetThroughput() > ceiling;
        const double before = std::max(0.0, chunk.buffer - chunk.length);
        if (!buffer.empty() && before == 0 && buffer.back().x + buffer.back().y < arrived)
        {
            buffer.push_back({buffer.back().x + buffer.back().y, 0});
        }
        buffer.push_back({arrived, before});
        buffer.push_back({arrived, chunk.buffer});
    }
    encoding.push_back({throughput.back().x, encoding.back().y});
    const std::string time = "time from the viewing's request (s)";
    page.AddPlot({"adaptation",
                  time,
                  "rate (Mbit/s)",
                  {{"encoding asked for", Plot::LINES, {encoding}},
                   {"throughput of each chunk", Plot::LINES, {throughput}}}},
                 "Of the longest viewings of “" + title.name +
                     "”, the one with most switches. It arrived at " + FormatNumber(start, 1) +
                     " s." +
                     (isCut ? " Throughput is cut off at twice the top encoding's rate." : ""));
    page.AddPlot({"buffer", time, "buffered media (s)", {{"", Plot::LINES, {buffer}}}},
                 "The same viewing's buffer, which rises with each whole chunk. At 0, play waits.");
}

} // namespace

void
AddAdaptation(HtmlPage& page, const Recording& recording)
{
    if (!recording.chunks || recording.chunks->GetViewings().empty())
    {
        return;
    }
    page.AddHeading("Adaptive bit rate");
    AddShares(page, recording, *recording.chunks);
    const auto& title = recording.workload->catalog->Get(recording.diagram.object).title;
    if (const auto chunks =
            title ? recording.chunks->GetLongest(*title) : std::vector<ChunkEvent>();
        !chunks.empty())
    {
        AddViewing(page, recording, chunks);
    }
}

} // namespace ns3::streaming
