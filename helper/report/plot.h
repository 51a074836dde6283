// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLOT_H
#define STREAMING_PLOT_H

#include <optional>
#include <string>
#include <vector>

namespace ns3::streaming
{

/// A figure for gnuplot. Its series differ in dashes and marks, so it can be printed in grey.
struct Plot
{
    struct Point
    {
        double x;
        double y;
        double error{0};
    };

    using Line = std::vector<Point>;

    enum Style
    {
        LINES,
        THICK_LINES,
        REFERENCE, ///< a limit or a model, drawn in black
        ERROR_LINES,
        ERROR_POINTS,
        BARS,
        AREAS, ///< each line is an outline
        LINKS, ///< thin lines with a dot at each end
        STEMS, ///< each point is a dot on a line from the x axis
    };

    struct Series
    {
        std::string title;
        Style style;
        std::vector<Line> lines;
    };

    /**
     * Writes NAME.dat and NAME.plt into a folder, and has gnuplot draw NAME.svg.
     * @return the SVG element, if gnuplot is there and succeeds
     */
    std::optional<std::string> Draw(const std::string& folder) const;

    std::string name;
    std::string xLabel;
    std::string yLabel;
    std::vector<Series> series{};
    std::vector<std::string> categories{}; ///< labels for x = 0, 1, 2...
    std::optional<std::pair<double, double>> xRange{};
    bool logarithmicX{false};
};

} // namespace ns3::streaming

#endif // STREAMING_PLOT_H
