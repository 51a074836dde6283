// SPDX-License-Identifier: GPL-2.0-only

#include "mahimahi-file.h"

#include "csv-scanner.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-input-error.h"

namespace ns3::streaming
{

namespace
{

bool
IsStamp(const CsvScanner& row)
{
    const std::string& field = row.GetFields().front();
    return row.GetFields().size() == 1 && !field.empty() && field.size() < 19 &&
           field.find_first_not_of("0123456789") == field.npos;
}

CsvScanner
Scan(std::string_view text)
{
    CsvScanner scanner(text, CsvScanner::WHITE_SPACE);
    scanner.SkipComments();
    return scanner;
}

} // namespace

bool
LooksLikeMahimahi(std::string_view text)
{
    CsvScanner scanner = Scan(text);
    return scanner.Next() && IsStamp(scanner) && (!scanner.Next() || IsStamp(scanner));
}

std::vector<LinkPeriod>
ReadMahimahi(std::string_view text, const std::string& name)
{
    constexpr double BITS = 8 * 1500;
    std::vector<std::pair<int64_t, double>> chances{{0, 0}}; // at each millisecond that has any
    for (CsvScanner scanner = Scan(text); scanner.Next();)
    {
        const int64_t stamp = IsStamp(scanner) ? std::stoll(scanner.GetFields().front()) : -1;
        if (stamp < chances.back().first || stamp > 1000 * Catalog::MAX_DURATION)
        {
            throw InputError(
                name + ":" + std::to_string(scanner.GetLine()) +
                ": the file seems to be one of Mahimahi's link traces, but this line is " +
                (stamp < 0                      ? "not a whole number of milliseconds"
                 : stamp < chances.back().first ? "earlier than the one before"
                                                : "past the limit of 366 days"));
        }
        if (stamp > chances.back().first)
        {
            chances.emplace_back(stamp, 0);
        }
        ++chances.back().second;
    }
    if (chances.size() == 1)
    {
        throw InputError(name + ": a Mahimahi trace must last for at least a millisecond");
    }
    // One round's end is the next one's time 0.
    chances.back().second += chances.front().second;
    std::vector<LinkPeriod> periods;
    for (std::size_t i = 1; i < chances.size(); ++i)
    {
        const double seconds = (chances[i].first - chances[i - 1].first) / 1e3;
        periods.push_back({seconds, BITS * chances[i].second / seconds, {}});
    }
    return periods;
}

} // namespace ns3::streaming
