// SPDX-License-Identifier: GPL-2.0-only

#include "plot.h"

#include "../../model/io/text-file.h"

#include "ns3/streaming-units.h"

#include <algorithm>
#include <fcntl.h>
#include <filesystem>
#include <sstream>
#include <sys/wait.h>
#include <unistd.h>

namespace ns3::streaming
{

namespace
{

/// Leaves nothing that could end a gnuplot string, run a command, or be markup in the SVG.
std::string
Defuse(std::string text)
{
    std::replace_if(
        text.begin(),
        text.end(),
        [](unsigned char letter) {
            return letter < ' ' ||
                   std::string_view("\"\\`<>&").find(letter) != std::string_view::npos;
        },
        '?');
    return text;
}

/// Runs gnuplot without a shell, so that no path is ever interpreted.
bool
RunGnuplot(const std::string& folder, const std::string& script)
{
    const pid_t child = fork();
    if (child == 0)
    {
        const int nowhere = open("/dev/null", O_RDWR);
        for (int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        {
            dup2(nowhere, stream);
        }
        if (chdir(folder.c_str()) == 0)
        {
            execlp("gnuplot", "gnuplot", "--default-settings", script.c_str(), nullptr);
        }
        _exit(127);
    }
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

std::string
GetStyle(Plot::Style style, std::size_t number)
{
    // These colours also differ in lightness.
    static const char* const colours[] =
        {"#0b4f8a", "#d55e00", "#009e73", "#7b3294", "#b8860b", "#555555", "#56b4e9"};
    static const int marks[] = {7, 4, 9, 12, 2, 11, 6, 5};
    const std::string colour =
        std::string(" linecolor rgb \"") + colours[number % std::size(colours)] + '"';
    const std::string dashes = " dashtype " + std::to_string(number % 5 + 1);
    const std::string mark =
        " pointsize 0.8 pointtype " + std::to_string(marks[number % std::size(marks)]);
    const std::string styles[] = {
        "lines linewidth 1.5" + colour + dashes,
        "lines linewidth 5" + colour,
        "lines linewidth 2.5 linecolor rgb \"black\" dashtype (" +
            std::to_string(2 + 6 * (number % 3)) + ",4)",
        "yerrorlines linewidth 1.5" + colour + dashes + mark,
        "yerrorbars linewidth 1.5" + colour + mark,
        "boxes fillstyle solid 0.6" + colour,
        "filledcurves closed linecolor rgb \"#e0e0e0\"",
        "linespoints linewidth 0.7 pointsize 0.35 pointtype 7" + colour,
        "yerrorbars linewidth 2 pointsize 0.7 pointtype 7" + colour,
    };
    return styles[style];
}

void
WriteData(std::ostream& out, const Plot::Series& series)
{
    const bool errors = series.style == Plot::ERROR_LINES || series.style == Plot::ERROR_POINTS;
    for (const Plot::Line& line : series.lines)
    {
        for (const Plot::Point& point : line)
        {
            out << FormatNumber(point.x) << ' ' << FormatNumber(point.y)
                << (errors ? ' ' + FormatNumber(point.error) : "")
                << (series.style == Plot::STEMS ? " 0 " + FormatNumber(point.y) : "") << '\n';
        }
        out << '\n';
    }
    out << '\n';
}

} // namespace

std::optional<std::string>
Plot::Draw(const std::string& folder) const
{
    std::ostringstream script;
    std::ostringstream data;
    // ns-3's Gnuplot class has no lines with error bars, boxes or areas, so it does not serve.
    script
        << "set terminal svg size 860,380 dynamic noenhanced font \"sans-serif,14\" background "
           "\"white\"\n"
        << "set encoding utf8\nset output \"" << name << ".svg\"\n"
        << "set xlabel \"" << Defuse(xLabel) << "\"\nset ylabel \"" << Defuse(yLabel) << "\"\n"
        << "set key outside right top Left reverse samplen 3\nset border 3\nset tics nomirror out\n"
        << "set grid ytics linecolor rgb \"#bbbbbb\"\nset boxwidth 0.6\nset yrange [*<0:1e-9<*]\n";
    if (logarithmicX)
    {
        script << "set logscale x\n";
    }
    if (xRange)
    {
        script << "set xrange [" << FormatNumber(xRange->first) << ':'
               << FormatNumber(xRange->second) << "]\n";
    }
    for (std::size_t i = 0; i < categories.size(); ++i)
    {
        script << "set xtics " << (i == 0 ? "" : "add ") << "(\""
               << Join(Split(Defuse(categories[i]), '%'), "%%") << "\" " << i << ")\n";
    }
    if (!categories.empty())
    {
        script << "set xrange [-0.6:" << categories.size() - 0.4 << "]\n"
               << (categories.size() > 4 ? "set xtics rotate by 25 right\n" : "");
    }
    std::size_t drawn = 0;
    // Areas go first, or they would hide the lines.
    for (bool areas : {true, false})
    {
        for (std::size_t i = 0; i < series.size(); ++i)
        {
            if (series[i].lines.empty() || (series[i].style == AREAS) != areas)
            {
                continue;
            }
            script << (drawn == 0 ? "plot " : ", \\\n     ") << '"' << name << ".dat\" index "
                   << drawn << " title \"" << Defuse(series[i].title) << "\" with "
                   << GetStyle(series[i].style, i);
            WriteData(data, series[i]);
            ++drawn;
        }
    }
    WriteFile(folder + "/" + name + ".dat", [&data](std::ostream& out) { out << data.str(); });
    WriteFile(folder + "/" + name + ".plt",
              [&script](std::ostream& out) { out << script.str() << '\n'; });
    const std::string image = folder + "/" + name + ".svg";
    std::error_code ignored;
    std::filesystem::remove(image, ignored);
    if (drawn == 0 || !RunGnuplot(folder, name + ".plt"))
    {
        return std::nullopt;
    }
    const std::string svg = ReadTextFile(image);
    return svg.substr(std::min(svg.find("<svg"), svg.size()));
}

} // namespace ns3::streaming
