// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_HTML_PAGE_H
#define STREAMING_HTML_PAGE_H

#include "plot.h"

#include <sstream>

namespace ns3::streaming
{

/// @return `text` as it can stand in HTML or SVG
std::string EscapeHtml(const std::string& text);

/// A self-contained report. All text that it is given stays text.
class HtmlPage
{
  public:
    /// Plots go into `folder`/plots, and the page into `folder`/report.html.
    HtmlPage(std::string folder, const std::string& title);

    void AddHeading(const std::string& text);
    void AddParagraph(const std::string& text);
    /// A list of labels, each with a phrase.
    void AddFacts(const std::vector<std::pair<std::string, std::string>>& facts);
    /// The first row is the header.
    void AddTable(const std::vector<std::vector<std::string>>& rows);
    void AddPlot(const Plot& plot, const std::string& caption);
    /// Shows an SVG element, and saves it as `name`.svg among the plots.
    void AddDrawing(const std::string& name, const std::string& svg, const std::string& caption);
    void Write();

  private:
    void AddFigure(const std::string& content, const std::string& caption);

    std::string m_folder;
    std::ostringstream m_html;
    bool m_lacksPlots{false};
};

} // namespace ns3::streaming

#endif // STREAMING_HTML_PAGE_H
