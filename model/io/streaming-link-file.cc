// SPDX-License-Identifier: GPL-2.0-only

#include "mahimahi-file.h"
#include "sabre-files.h"
#include "streaming-rate-files.h"
#include "table-advice.h"
#include "table-reader.h"
#include "text-file.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <algorithm>
#include <filesystem>
#include <iostream>

namespace ns3::streaming
{

namespace
{

enum Column : std::size_t
{
    TIME,
    RATE,
    DURATION,
    BYTES,
};

void
WarnOfLatencies(const std::string& path, const std::vector<LinkPeriod>& periods)
{
    double lowest = UNLIMITED;
    double highest = 0;
    for (const LinkPeriod& period : periods)
    {
        lowest = std::min(lowest, period.latency.value_or(UNLIMITED));
        highest = std::max(highest, period.latency.value_or(0));
    }
    if (highest > 0)
    {
        std::cerr << "warning: " << path << ": its latencies of "
                  << (lowest < highest ? FormatNumber(1000 * lowest, 3) + " to " : "")
                  << FormatNumber(1000 * highest, 3)
                  << " ms are not used; a link has one delay each way, which --accessDelay or "
                     "--backboneDelay sets\n";
    }
}

/// Lets rows of one time share the tick of the clock that stamped them.
std::vector<RateStep>
ShareTicks(const std::vector<RateStep>& steps)
{
    double tick = steps.back().time > 0 ? UNLIMITED : 1;
    bool repeats = false;
    for (std::size_t i = 1; i < steps.size(); ++i)
    {
        const double gap = steps[i].time - steps[i - 1].time;
        repeats = repeats || gap == 0;
        tick = gap > 0 ? std::min(tick, gap) : tick;
    }
    std::vector<LinkPeriod> periods;
    for (auto first = steps.begin(); repeats && first != steps.end();)
    {
        const double time = first->time;
        const auto end = std::find_if(first, steps.end(), [time](const RateStep& step) {
            return step.time > time;
        });
        for (const double share = tick / (end - first); first != end; ++first)
        {
            periods.push_back({share, first->rate, {}});
        }
        periods.back().duration += end == steps.end() ? 0 : end->time - time - tick;
    }
    return repeats ? ToSteps(periods) : steps;
}

/// Lets each rate hold up to its time. @param first the time of the first row, as the file has it
std::vector<RateStep>
HoldUpTo(const std::vector<RateStep>& rows, double first)
{
    constexpr double MOST_STEPS = 10; // before the first row, of a clock that starts with the file
    double longest = 0;
    for (std::size_t i = 1; i < rows.size(); ++i)
    {
        longest = std::max(longest, rows[i].time - rows[i - 1].time);
    }
    if (longest == 0)
    {
        return ShareTicks(rows);
    }
    const auto findLater = [&rows](auto row) {
        return std::find_if(row, rows.end(), [&](const RateStep& next) {
            return next.time > row->time;
        });
    };
    std::vector<LinkPeriod> periods;
    double from =
        first >= 0 && first <= MOST_STEPS * longest ? -first : -findLater(rows.begin())->time;
    for (auto row = rows.begin(); row != rows.end();)
    {
        const auto end = findLater(row);
        const double share = (row->time - from) / (end - row);
        from = row->time;
        for (; row != end; ++row)
        {
            if (share > 0)
            {
                periods.push_back({share, row->rate, {}});
            }
        }
    }
    return ToSteps(periods);
}

/// Asks about a link that nothing could stream over, or that nobody has.
void
CheckRates(const std::vector<RateStep>& steps,
           const TableReader& table,
           const std::string& path,
           std::vector<std::string> doubts)
{
    double highest = 0;
    double mean = 0;
    for (const RateStep& step : steps)
    {
        highest = std::max(highest, step.rate);
        mean += step.rate / steps.size();
    }
    const bool hasUnit = !table.HasColumn(RATE) || table.GetUnit(RATE);
    const std::string finding = "its highest rate is " + FormatBitRate(highest);
    const std::string question =
        hasUnit ? ""
                : finding + ", since a rate without a unit is in bit/s; its rows have a mean of " +
                      ListReadings(ColumnSpec::RATE, mean, [&table](const std::string& unit) {
                          return table.SuggestUnit({RATE}, unit);
                      });
    if (highest == 0 || (hasUnit && highest < 1))
    {
        throw InputError(path + ": no row has a rate of 1 bit/s or more");
    }
    if (!hasUnit && highest < 1e3)
    {
        throw InputError(path + ": " + question);
    }
    for (std::string& doubt : table.GetDoubts())
    {
        doubts.push_back(std::move(doubt));
    }
    if (!hasUnit && highest < 1e6)
    {
        doubts.push_back(question);
    }
    else if (highest < 1e4 || highest > 1e11)
    {
        doubts.push_back(finding + "; is its unit right?");
    }
    const Column clock = table.HasColumn(TIME) && table.HasColumn(RATE) ? TIME : DURATION;
    if (steps.size() > 1 && steps.back().time >= 500.0 * (steps.size() - 1) &&
        !table.GetUnit(clock))
    {
        doubts.push_back("its rows are " + FormatNumber(steps.back().time / (steps.size() - 1), 0) +
                         " s apart; for milliseconds, say " + table.SuggestUnit({clock}, "ms"));
    }
    if (steps.size() > 2 && steps.back().time > 0 && steps.back().time < 0.5 &&
        !table.GetUnit(clock))
    {
        doubts.push_back("read as seconds, its rows span only " +
                         FormatDuration(steps.back().time) + "; a spreadsheet's dates need " +
                         table.SuggestUnit({clock}, "days"));
    }
    WarnOfFile(std::cerr, path, doubts);
}

/// Any column of rising whole numbers passes for one of Mahimahi's traces.
void
QuestionSparseTrace(const std::vector<LinkPeriod>& periods, const std::string& path)
{
    double seconds = 0;
    double bits = 0;
    for (const LinkPeriod& period : periods)
    {
        seconds += period.duration;
        bits += period.duration * period.rate;
    }
    if (bits / seconds < 5e4)
    {
        WarnOfFile(std::cerr,
                   path,
                   {"read as one of Mahimahi's traces, it carries only " +
                    FormatBitRate(bits / seconds) + "; rates need a column of times beside them"});
    }
}

/// Closes the gaps that are longer than `longest`, or without that asks about those that stand out.
void
CloseGaps(std::vector<RateStep>& steps,
          double longest,
          const std::string& path,
          std::vector<std::string>& doubts)
{
    constexpr double STANDS_OUT = 50; // usual steps
    std::vector<double> gaps;
    for (std::size_t i = 1; i < steps.size(); ++i)
    {
        gaps.push_back(steps[i].time - steps[i - 1].time);
    }
    std::vector<double> sorted;
    std::copy_if(gaps.begin(), gaps.end(), std::back_inserter(sorted), [longest](double gap) {
        return gap > 0 && (longest == 0 || gap <= longest);
    });
    std::sort(sorted.begin(), sorted.end());
    const double usual = sorted.empty() ? 0 : sorted[(sorted.size() - 1) / 2];
    if (longest == 0 && sorted.size() > 2 && sorted.back() > std::max(10.0, STANDS_OUT * usual))
    {
        doubts.push_back("its rows are usually " + FormatDuration(usual) +
                         " apart, but one rate holds through a gap of " +
                         FormatDuration(sorted.back()) +
                         "; --linkGap=10s would close all that are longer than that");
    }
    if (longest > 0 && sorted.empty() && !steps.empty() && steps.back().time > 0)
    {
        throw InputError(
            path + ": all its rows are further apart than --linkGap, so it has no usual step");
    }
    for (std::size_t i = 0; longest > 0 && i < gaps.size(); ++i)
    {
        steps[i + 1].time = steps[i].time + (gaps[i] > longest ? usual : gaps[i]);
    }
}

/// Moves to the next row that has all its values, and counts those that it passes.
bool
NextFilled(TableReader& table, const std::vector<Column>& columns, std::size_t& skipped)
{
    const auto isEmpty = [&table](Column column) {
        const std::string text = table.Has(column) ? ToLower(table.GetText(column)) : "";
        return text.empty() || text == "-" || text == "nan" || text == "na" || text == "n/a" ||
               text == "null";
    };
    for (; table.Next(); ++skipped)
    {
        if (std::none_of(columns.begin(), columns.end(), isEmpty))
        {
            return true;
        }
    }
    return false;
}

/// @param first is set to the first row's time, in microseconds
std::vector<RateStep>
ReadSteps(TableReader& table, int64_t& first, std::size_t& skipped)
{
    std::vector<RateStep> steps;
    while (NextFilled(table, {TIME, RATE}, skipped))
    {
        const int64_t moment = table.GetMoment(TIME);
        first = steps.empty() ? moment : first;
        const RateStep step{(moment - first) / 1e6, table.GetQuantity(RATE)};
        if (!steps.empty() && step.time < steps.back().time)
        {
            table.Refuse("the time is before that of the row above");
        }
        if (step.time > Catalog::MAX_DURATION)
        {
            table.Refuse("the time is past the limit of 366 days");
        }
        steps.push_back(step);
    }
    return steps;
}

/// Reads rows that each have a duration, and a rate or the bytes that came in it.
std::vector<RateStep>
ReadPeriods(TableReader& table, std::size_t& skipped)
{
    if (!table.HasColumn(DURATION))
    {
        table.Refuse("bytes need the duration in which they came, as in "
                     "--linkColumns=bytes:5,duration_ms:6");
    }
    std::vector<LinkPeriod> periods;
    double total = 0;
    double bytes = 0; // of a row with no duration, they go to the next
    while (NextFilled(table, {DURATION, table.HasColumn(RATE) ? RATE : BYTES}, skipped))
    {
        const double seconds = table.GetQuantity(DURATION);
        bytes += table.HasColumn(RATE) ? 0 : table.GetQuantity(BYTES);
        total += seconds;
        if (total > Catalog::MAX_DURATION)
        {
            table.Refuse("the time is past the limit of 366 days");
        }
        if (seconds > 0)
        {
            periods.push_back(
                {seconds,
                 table.HasColumn(RATE) ? table.GetQuantity(RATE) : 8 * bytes / seconds,
                 {}});
            bytes = 0;
        }
    }
    return periods.empty() ? std::vector<RateStep>() : ToSteps(periods);
}

std::vector<RateStep>
ReadUnscaled(const std::string& path, const TableFormat& format)
{
    std::string text = ReadTextFile(path);
    if (LooksLikeJson(text, path))
    {
        const std::vector<LinkPeriod> periods = ReadSabreLink(JsonFile(text, path));
        WarnOfLatencies(path, periods);
        return ToSteps(periods);
    }
    if (LooksLikeMahimahi(text))
    {
        const std::vector<LinkPeriod> periods = ReadMahimahi(text, path);
        QuestionSparseTrace(periods, path);
        return ToSteps(periods);
    }
    TableReader table(std::move(text),
                      path,
                      {{{"time", "timestamp"}, ColumnSpec::TIME, true, {DURATION}},
                       {{"rate", "bandwidth", "throughput", "bitrate", "capacity", ""},
                        ColumnSpec::RATE,
                        true,
                        {BYTES}},
                       {{"duration"}, ColumnSpec::TIME, false, {}, true},
                       {{"bytes"}, ColumnSpec::SIZE, false, {}, true}},
                      format,
                      "--linkColumns");
    const bool hasTimes = table.HasColumn(TIME) && table.HasColumn(RATE);
    int64_t first = 0;
    std::size_t skipped = 0;
    std::vector<RateStep> steps =
        hasTimes ? ReadSteps(table, first, skipped) : ReadPeriods(table, skipped);
    std::vector<std::string> doubts;
    if (skipped > 0)
    {
        doubts.push_back(std::to_string(skipped) + (skipped == 1 ? " row" : " rows") +
                         " with an empty cell, skipped");
    }
    if (hasTimes)
    {
        CloseGaps(steps, format.longestGap, path, doubts);
    }
    else if (format.longestGap > 0)
    {
        doubts.emplace_back("its rows have durations and no gaps, so --linkGap has no effect");
    }
    CheckRates(steps, table, path, doubts);
    return hasTimes && format.timesEnd ? HoldUpTo(steps, first / 1e6) : ShareTicks(steps);
}

} // namespace

std::vector<RateStep>
ReadLinkTrace(const std::string& path, const TableFormat& format)
{
    std::vector<RateStep> steps = ReadUnscaled(path, format);
    bool carries = false;
    for (RateStep& step : steps)
    {
        step.rate *= format.rateScale;
        carries = carries || step.rate >= 1;
    }
    if (!carries)
    {
        throw InputError(path +
                         ": with --linkTimes and --linkScale, no rate of 1 bit/s or more is left");
    }
    return steps;
}

std::vector<std::string>
ListInputFiles(const std::string& path)
{
    std::error_code error;
    if (!std::filesystem::is_directory(path, error))
    {
        return {path};
    }
    std::vector<std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(path, error))
    {
        const std::string name = ToLower(entry.path().filename().string());
        if (!entry.is_directory() && name.front() != '.' && name.rfind("readme", 0) != 0 &&
            name.rfind("licen", 0) != 0)
        {
            files.push_back(entry.path());
        }
    }
    if (files.empty())
    {
        throw InputError(
            path + ": " +
            (error ? "cannot open it: " + error.message() : "the folder has no files"));
    }
    std::sort(files.begin(), files.end());
    return files;
}

} // namespace ns3::streaming
