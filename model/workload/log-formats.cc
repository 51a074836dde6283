// SPDX-License-Identifier: GPL-2.0-only

#include "log-formats.h"

#include "../io/cell-values.h"
#include "../io/text-file.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ns3::streaming
{

namespace
{

/// Takes the text before `end` off `rest`, and that mark too.
std::string_view
TakeUpTo(std::string_view& rest, std::string_view end)
{
    const std::string_view taken = rest.substr(0, rest.find(end));
    rest.remove_prefix(std::min(taken.size() + end.size(), rest.size()));
    return taken;
}

std::optional<uint64_t>
ReadCount(std::string_view text)
{
    uint64_t count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(count)
                                                                    : std::nullopt;
}

std::optional<int64_t>
ReadMoment(const std::string& text)
{
    const std::optional<DateTime> date = ReadDateTime(text);
    const std::optional<long double> seconds =
        date ? date->ToEpoch(Convention::UNKNOWN) : std::nullopt;
    return seconds ? std::optional<int64_t>(std::llround(*seconds * 1e6L)) : std::nullopt;
}

/// Reads `03/Mar/2025:20:00:00 +0100`.
std::optional<int64_t>
ReadStamp(std::string_view text)
{
    const std::string day(TakeUpTo(text, "/"));
    const std::string_view name = TakeUpTo(text, "/");
    const std::size_t month = std::string_view("JanFebMarAprMayJunJulAugSepOctNovDec").find(name);
    std::string iso(TakeUpTo(text, ":"));
    iso.append("-")
        .append(std::to_string(month / 3 + 1))
        .append("-")
        .append(day)
        .append(" ")
        .append(text);
    return name.size() == 3 && month % 3 == 0 && month < 36 ? ReadMoment(iso) : std::nullopt;
}

std::optional<LogEntry>
ReadCombined(std::string_view line)
{
    LogEntry entry;
    // Apache may put the virtual host before the client, the identity and the user.
    std::string_view who = Trim(TakeUpTo(line, " ["));
    const bool hasHost = std::count(who.begin(), who.end(), ' ') == 3;
    entry.client = TakeUpTo(who, " ");
    if (hasHost && entry.client.find(':') != entry.client.npos && !BeginsWith(who, "- "))
    {
        entry.host = entry.client.substr(0, entry.client.rfind(':'));
        entry.client = TakeUpTo(who, " ");
    }
    const std::optional<int64_t> time = ReadStamp(TakeUpTo(line, "] \""));
    std::size_t close = line.find("\" ");
    while (close != line.npos && close > 0 && line[close - 1] == '\\')
    {
        close = line.find("\" ", close + 1);
    }
    if (!time || close == line.npos)
    {
        return std::nullopt;
    }
    entry.time = *time;
    std::string_view request = line.substr(0, close);
    entry.method = TakeUpTo(request, " ");
    entry.target = request.substr(0, request.rfind(" HTTP/"));
    line.remove_prefix(close + 2);
    entry.status = TakeUpTo(line, " ");
    const std::string_view sent = TakeUpTo(line, " ");
    entry.sent = sent == "-" ? 0 : ReadCount(sent);
    // Operators add the request's range as a further field.
    for (std::size_t at = line.find("bytes"); at != line.npos; at = line.find("bytes", at + 1))
    {
        if ((at == 0 || line[at - 1] == '"' || line[at - 1] == ' ' ||
             BeginsWith(line.substr(at - std::min<std::size_t>(at, 6)), "range=")) &&
            line.find_first_of("0123456789-", at) == at + 6)
        {
            entry.range = line.substr(at, line.find_first_not_of("0123456789-,/*", at + 6) - at);
        }
    }
    return entry.sent && ReadCount(entry.status) ? std::optional(entry) : std::nullopt;
}

} // namespace

void
LogParser::ReadDirective(std::string_view line)
{
    std::string lower = ToLower(line);
    std::replace_if(
        lower.begin(),
        lower.end(),
        [](char letter) { return letter == '\t' || letter == ':'; },
        ' ');
    const auto has = [padded = lower + ' '](const char* part) {
        return padded.find(part) != padded.npos;
    };
    if (BeginsWith(lower, "#fields ") && has(" date ") && has(" time ") && has(" cs-uri"))
    {
        m_fields = Split(lower.substr(lower.find(' ')), ' ');
        m_fields.erase(std::remove(m_fields.begin(), m_fields.end(), ""), m_fields.end());
    }
}

std::optional<LogEntry>
LogParser::Read(std::string_view line) const
{
    return IsW3c() ? ReadW3c(line) : ReadCombined(line);
}

std::optional<LogEntry>
LogParser::ReadW3c(std::string_view line) const
{
    LogEntry entry;
    std::string_view date;
    std::string_view time;
    std::string_view sent;
    std::string_view length;
    std::string_view range;
    std::string_view first;
    std::string_view last;
    const std::pair<std::string_view, std::string_view*> places[] = {
        {"date", &date},
        {"time", &time},
        {"c-ip", &entry.client},
        {"cs-method", &entry.method},
        {"cs-uri-stem", &entry.target},
        {"cs-uri", &entry.target},
        {"sc-status", &entry.status},
        {"sc-bytes", &sent},
        {"sc-content-len", &length},
        {"sc-content-type", &entry.type},
        {"cs(range)", &range},
        {"range", &range},
        {"cs(host)", &entry.host},
        {"sc-range-start", &first},
        {"sc-range-end", &last}};
    const std::string_view gap = line.find('\t') == line.npos ? " " : "\t";
    for (const std::string& field : m_fields)
    {
        if (line.empty())
        {
            return std::nullopt;
        }
        const std::string_view value = Trim(TakeUpTo(line, gap));
        for (const auto& [name, place] : places)
        {
            *place = name == field && value != "-" ? value : *place;
        }
    }
    const std::optional<int64_t> moment = ReadMoment(std::string(date).append(" ").append(time));
    entry.time = moment.value_or(0);
    entry.range = first.empty() ? std::string(range) : std::string(first).append("-").append(last);
    // The bytes sent include the headers.
    entry.sent = ReadCount(length) && ReadCount(sent) ? std::min(ReadCount(length), ReadCount(sent))
                                                      : ReadCount(sent);
    return moment && (entry.sent || !entry.range.empty()) ? std::optional(entry) : std::nullopt;
}

} // namespace ns3::streaming
