// SPDX-License-Identifier: GPL-2.0-only

#include "html-page.h"

#include "../../model/io/text-file.h"

#include <algorithm>
#include <iostream>

namespace ns3::streaming
{

namespace
{

const char* const STYLE =
    "body{font:16px/1.5 system-ui,sans-serif;max-width:56rem;margin:2rem auto;padding:0 "
    "1rem;color:#1a1a1a;background:#fff}"
    "code{display:inline-block;margin-right:.3em}"
    "p{overflow-wrap:anywhere}dl{display:grid;grid-template-columns:auto 1fr;gap:.3rem 1rem;"
    "padding:1rem;background:#f3f5f7}dt{font-weight:600}dd{margin:0}"
    "h2{margin-top:2.5rem}figure{margin:1rem 0}svg{width:100%;height:auto}"
    "figcaption{color:#444;font-size:.92rem;overflow-wrap:anywhere}div{overflow-x:auto}"
    "table{border-collapse:collapse;font-size:.92rem;font-variant-numeric:tabular-nums}"
    "th,td{padding:.2rem .7rem;border-bottom:1px solid #ccc;text-align:right}td{white-space:nowrap}"
    "th:first-child,td:first-child{text-align:left}";

const char* const HINT = "No plots: gnuplot is missing or failed. Install it (Debian: "
                         "gnuplot-nox), then run again or run gnuplot on the scripts in plots/.";

} // namespace

std::string
EscapeHtml(const std::string& text)
{
    std::string escaped;
    for (char letter : text)
    {
        const bool special = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
        escaped += special ? "&#" + std::to_string(letter) + ';' : std::string(1, letter);
    }
    return escaped;
}

HtmlPage::HtmlPage(std::string folder, const std::string& title)
    : m_folder(std::move(folder))
{
    PrepareFolder(m_folder + "/plots");
    m_html << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta "
              "name=\"viewport\" content=\"width=device-width\">\n<title>"
           << EscapeHtml(title) << "</title>\n<style>" << STYLE << "</style>\n</head>\n<body>\n<h1>"
           << EscapeHtml(title) << "</h1>\n";
}

void
HtmlPage::AddHeading(const std::string& text)
{
    m_html << "<h2>" << EscapeHtml(text) << "</h2>\n";
}

void
HtmlPage::AddParagraph(const std::string& text)
{
    std::vector<std::string> words = Split(EscapeHtml(text), ' ');
    for (std::string& word : words)
    {
        // A line would otherwise break within a flag, at a hyphen.
        if (word.rfind("--", 0) == 0)
        {
            word.insert(0, "<code>").append("</code>");
        }
    }
    m_html << "<p>" << Join(words, " ") << "</p>\n";
}

void
HtmlPage::AddFacts(const std::vector<std::pair<std::string, std::string>>& facts)
{
    m_html << "<dl>\n";
    for (const auto& [label, phrase] : facts)
    {
        m_html << "<dt>" << EscapeHtml(label) << "</dt><dd>" << EscapeHtml(phrase) << "</dd>\n";
    }
    m_html << "</dl>\n";
}

void
HtmlPage::AddTable(const std::vector<std::vector<std::string>>& rows)
{
    m_html << "<div><table>\n";
    for (const auto& row : rows)
    {
        const char* tag = &row == &rows.front() ? "th" : "td";
        m_html << "<tr>";
        for (const std::string& cell : row)
        {
            m_html << '<' << tag << '>' << EscapeHtml(cell) << "</" << tag << '>';
        }
        m_html << "</tr>\n";
    }
    m_html << "</table></div>\n";
}

void
HtmlPage::AddPlot(const Plot& plot, const std::string& caption)
{
    if (std::all_of(plot.series.begin(), plot.series.end(), [](const Plot::Series& series) {
            return series.lines.empty();
        }))
    {
        AddParagraph("There is nothing to plot.");
        return;
    }
    const std::optional<std::string> svg = plot.Draw(m_folder + "/plots");
    m_lacksPlots = m_lacksPlots || !svg;
    AddFigure(svg.value_or("<p>" + std::string(HINT) + "</p>\n"), caption);
}

void
HtmlPage::AddDrawing(const std::string& name, const std::string& svg, const std::string& caption)
{
    WriteFile(m_folder + "/plots/" + name + ".svg", [&svg](std::ostream& out) { out << svg; });
    AddFigure(svg, caption);
}

void
HtmlPage::AddFigure(const std::string& content, const std::string& caption)
{
    m_html << "<figure>\n"
           << content << "<figcaption>" << EscapeHtml(caption) << "</figcaption>\n</figure>\n";
}

void
HtmlPage::Write()
{
    WriteFile(m_folder + "/report.html",
              [this](std::ostream& out) { out << m_html.str() << "</body>\n</html>\n"; });
    if (m_lacksPlots)
    {
        std::cerr << "warning: " << HINT << '\n';
    }
}

} // namespace ns3::streaming
