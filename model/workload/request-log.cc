// SPDX-License-Identifier: GPL-2.0-only

#include "request-log.h"

#include "../io/cell-values.h"
#include "../io/text-file.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <charconv>
#include <set>

namespace ns3::streaming
{

namespace
{

constexpr uint64_t UNPLACED = NO_BYTE; ///< as a request's beginning
constexpr uint64_t LARGEST = Catalog::MAX_OBJECT_SIZE + 1;

/// A range as a request or a reply spells it.
struct Span
{
    uint64_t first{0};
    std::optional<uint64_t> last{};
    uint64_t total{0}; ///< 0 if it does not say
};

/// Reads `bytes=A-B`, `bytes A-B/SIZE`, `A-` or `A`. @return nothing for any other, such as `-500`
std::optional<Span>
ReadSpan(std::string_view text)
{
    text.remove_prefix(BeginsWith(text, "bytes") ? std::min<std::size_t>(6, text.size()) : 0);
    const auto take = [&text](std::string_view mark) -> std::optional<uint64_t> {
        if (!BeginsWith(text, mark))
        {
            return std::nullopt;
        }
        uint64_t number = 0;
        const auto [end, error] =
            std::from_chars(text.data() + mark.size(), text.data() + text.size(), number);
        text.remove_prefix(end - text.data());
        return error == std::errc() ? std::optional(std::min(number, LARGEST)) : std::nullopt;
    };
    const std::optional<uint64_t> first = take("");
    const Span span{first.value_or(0), take("-"), take("/").value_or(0)};
    return first && (text.empty() || text == "*" || text == ".0") &&
                   span.last.value_or(*first) >= *first
               ? std::optional(span)
               : std::nullopt;
}

std::string
GetExtension(std::string_view path)
{
    const std::size_t point = path.find_last_of("./");
    return point != path.npos && path[point] == '.' ? ToLower(path.substr(point + 1)) : "";
}

bool
LooksLikeSegment(std::string_view path)
{
    const std::string extension = GetExtension(path);
    const std::string_view file = path.substr(path.rfind('/') + 1);
    return (extension == "ts" || extension == "m4s" || BeginsWith(extension, "cmf") ||
            BeginsWith(file, "seg") || BeginsWith(file, "chunk") || BeginsWith(file, "frag")) &&
           path.find_last_of("0123456789", path.rfind('.')) + 1 == path.rfind('.');
}

/// @return a number that the segments of one encoding have in common, whatever the pattern skips
uint32_t
IdentifyTrack(std::string_view url, std::string_view number)
{
    const std::hash<std::string_view> hash;
    const std::size_t at = number.data() - url.data();
    return (31 * hash(url.substr(0, at)) + hash(url.substr(at + number.size()))) % TraceDraft::NONE;
}

std::string
CountOf(std::size_t count, const std::string& one, const std::string& several)
{
    return std::to_string(count) + ' ' + (count == 1 ? one : several);
}

} // namespace

int
ReadStatus(std::string_view text, const TraceDraft& draft, std::size_t line)
{
    if (text.empty())
    {
        return 0;
    }
    const std::optional<long double> status =
        ReadNumber(text.substr(text.rfind('/') + 1), Convention::UNKNOWN);
    if (!status || *status < 0 || *status > 999)
    {
        draft.Refuse(line,
                     "the status '" + std::string(text.substr(0, 60)) + "' is not one such as 200");
    }
    // Some servers write 000 if the client left before any reply.
    return std::max(static_cast<int>(*status), 1);
}

bool
IsSuccess(int status)
{
    return status == 0 || status == 200 || status == 203 || status == 206;
}

RequestLog::RequestLog(TraceDraft& draft)
    : m_draft(draft),
      m_pattern(draft.options.urlPattern.empty()
                    ? std::nullopt
                    : std::optional(UrlPattern(draft.options.urlPattern))),
      m_hasSegments(m_pattern && m_pattern->HasSegments())
{
}

bool
RequestLog::IsMedia(std::string_view name, const LogEntry& entry) const
{
    static const std::set<std::string> extensions{
        "3gp",  "aac", "asf", "avi", "cmfa", "cmfv", "f4v", "flac", "flv",  "ismv",
        "m2ts", "m4a", "m4s", "m4v", "mkv",  "mov",  "mp3", "mp4",  "mpeg", "mpg",
        "mts",  "oga", "ogg", "ogv", "opus", "ts",   "wav", "webm", "wmv"};
    const std::string extension = GetExtension(GetUrlPath(name));
    static const std::set<std::string>
        others{"css", "html", "ico", "jpg", "js", "json", "m3u8", "mpd", "png", "txt", "vtt"};
    // A name that is neither a path nor a tunnel's host and port is an id, and says nothing of its
    // kind.
    return extensions.count(extension) > 0 || m_draft.FindListed(name) ||
           (others.count(extension) == 0 &&
            (BeginsWith(entry.type, "video/") || BeginsWith(entry.type, "audio/") ||
             name.find_first_of("/:") == name.npos));
}

std::optional<uint32_t>
RequestLog::Add(const LogEntry& entry, std::size_t line)
{
    const int status = ReadStatus(entry.status, m_draft, line);
    if (!IsSuccess(status) || entry.sent == 0U)
    {
        ++m_failed;
        return std::nullopt;
    }
    const std::string_view url = entry.target.substr(0, entry.target.find('?'));
    const auto match = m_pattern ? m_pattern->Find(url) : UrlPattern::Match{url};
    if (!match || (!m_pattern && !IsMedia(url, entry)) ||
        (!entry.method.empty() && entry.method != "GET"))
    {
        m_exampleOther = m_other++ == 0 || GetExtension(m_exampleOther) == "m3u8"
                             ? std::string(url.substr(0, 200))
                             : m_exampleOther;
        return std::nullopt;
    }
    // A server may answer a range with the whole.
    const bool isPartial = status == 0 ? !entry.range.empty() : status == 206;
    const std::optional<Span> span =
        isPartial && !entry.range.empty() ? ReadSpan(entry.range) : Span{};
    if (!span && entry.range.find(',') == std::string::npos && !BeginsWith(entry.range, "-") &&
        !BeginsWith(entry.range, "bytes=-"))
    {
        m_draft.Refuse(line,
                       "the range '" + entry.range.substr(0, 60) +
                           "' is not bytes=A-B, or the first byte");
    }
    if (!span)
    {
        ++m_oddRanges;
        return std::nullopt;
    }
    if (!entry.sent && !span->last)
    {
        m_draft.Refuse(line,
                       "the request has neither the end of its range nor the bytes sent; --columns "
                       "names those as sent");
    }
    const uint64_t bytes = std::min(entry.sent.value_or(LARGEST),
                                    span->last ? *span->last - span->first + 1 : LARGEST);
    const uint32_t object = m_draft.AddObject(match->object, line);
    if (!entry.host.empty())
    {
        m_hosts.Intern(entry.host);
    }
    ObjectFacts& facts = m_draft.objects[object];
    facts.size = m_hasSegments ? 0 : std::max<double>(facts.size, span->total);
    if (!m_pattern && LooksLikeSegment(url) && m_likeSegments++ == 0)
    {
        m_exampleSegment = url.substr(0, 200);
    }
    m_requests.push_back(
        {entry.time,
         m_hasSegments                      ? match->segment
         : isPartial && entry.range.empty() ? UNPLACED
                                            : span->first,
         bytes,
         object,
         entry.client.empty() ? TraceDraft::NONE : m_draft.clients.Intern(entry.client),
         m_hasSegments ? IdentifyTrack(url, match->number) : TraceDraft::NONE,
         static_cast<uint32_t>(line)});
    return object;
}

void
RequestLog::Place(Requests first, Requests end)
{
    const double size = m_draft.objects[first->object].size;
    const LoggedRequest* before = nullptr;
    for (auto request = first; request != end; ++request)
    {
        if (request->begin != UNPLACED)
        {
            continue;
        }
        ++m_unplaced;
        const bool follows = before && before->client == request->client &&
                             request->time - before->time <= LONGEST_IDLE_US;
        if (const std::vector<std::string> pairs =
                follows ? Split(m_draft.options.format.columns, ',') : std::vector<std::string>();
            follows && std::count(pairs.begin(), pairs.end(), "range:") == 0)
        {
            m_draft.Refuse(
                request->line,
                "this and line " + std::to_string(before->line) +
                    " are partial replies (status 206) without their ranges, so the reader cannot "
                    "tell where they lie; add the header Range to the log's format, as nginx's "
                    "\"$http_range\", or lay them end to end with --columns=range:" +
                    (m_draft.doubts.empty() ? "" : "; " + Join(m_draft.doubts, "; ")));
        }
        const uint64_t next = follows ? std::min(before->begin + before->bytes, LARGEST) : 0;
        request->begin = size > 0 && next >= size ? 0 : next;
        before = &*request;
    }
}

void
RequestLog::JoinBytes(Requests first, Requests end)
{
    ObjectFacts& object = m_draft.objects[first->object];
    const bool isSized = object.duration > 0 && object.bitRate > 0;
    const bool isListed = object.listed && object.listed->size > 0;
    object.size = isListed ? object.listed->size : isSized ? object.GetSize(0) : object.size;
    Place(first, end);
    for (auto request = first; request != end; ++request)
    {
        const double reached = request->begin + request->bytes;
        object.size = isListed || isSized ? object.size : std::max(object.size, reached);
        m_draft.counts[TraceDraft::CUT] += reached > object.size;
    }
    m_assumedRates += object.duration == 0 && object.bitRate == 0;
    m_assumedSizes += object.duration > 0 && !isListed && !isSized;
    object.duration = object.duration > 0 ? object.duration
                                          : object.GetLength(object.size, m_draft.options.bitRate);
    std::optional<RequestJoiner> joiner;
    for (auto request = first; request != end; ++request)
    {
        if (request == first || request->client != request[-1].client)
        {
            joiner.emplace(m_draft, object.duration / object.size);
        }
        joiner->Add(*request, request->begin + request->bytes);
    }
}

void
RequestLog::JoinSegments(Requests first, Requests end, uint64_t lowest)
{
    const double length = m_draft.options.segmentLength.value_or(Ladder::DEFAULT_CHUNK_LENGTH);
    const auto [least, most] =
        std::minmax_element(first, end, [](const LoggedRequest& a, const LoggedRequest& b) {
            return a.begin < b.begin;
        });
    // Numbers begin at 0 or 1. Of a title whose start nobody asked for, the others tell which.
    ObjectFacts& object = m_draft.objects[first->object];
    const uint64_t start = least->begin <= 1                        ? least->begin
                           : lowest <= 1                            ? lowest
                           : most->begin * length < object.duration ? 0
                                                                    : least->begin;
    object.duration = object.duration > 0 ? object.duration : (most->begin - start + 1) * length;
    double bytes = 0;
    double seconds = 0;
    std::optional<RequestJoiner> joiner;
    for (auto request = first; request != end; ++request)
    {
        if (request == first || request->client != request[-1].client)
        {
            joiner.emplace(m_draft, length);
        }
        request->begin -= start;
        const bool isNew = joiner->Add(*request, request->begin + 1);
        m_repeats += !isNew;
        m_draft.counts[TraceDraft::CUT] += request->begin * length >= object.duration;
        bytes += request->bytes;
        seconds += isNew ? std::clamp(object.duration - request->begin * length, 0.0, length) : 0;
    }
    object.size = object.listed ? object.listed->size : 0;
    object.bitRate = object.bitRate > 0 || seconds == 0 ? object.bitRate : 8 * bytes / seconds;
}

void
RequestLog::Finish()
{
    if (m_requests.empty())
    {
        throw InputError(m_draft.name + ": no request got media: " + std::to_string(m_failed) +
                         " failed or sent nothing, and " + std::to_string(m_other + m_oddRanges) +
                         " were left out" +
                         (m_other > 0 ? ", such as '" + m_exampleOther + "'" : "") +
                         (m_pattern ? "; does --urlPattern fit its paths?"
                                    : "; --catalog or --urlPattern says what counts as media"));
    }
    if (2 * m_likeSegments > m_requests.size() && m_draft.objects.size() > 2)
    {
        throw InputError(m_draft.name +
                         ": most requests seem to be for numbered segments, such as '" +
                         m_exampleSegment +
                         "'; say how the paths name them, as in "
                         "'--urlPattern=/vod/{object}/{encoding}/seg{segment}.ts' --chunk=4s, or "
                         "take each file as a video with '--urlPattern={object}'");
    }
    std::sort(
        m_requests.begin(),
        m_requests.end(),
        [this](const LoggedRequest& a, const LoggedRequest& b) {
            // Segments that are fetched side by side may end in either order.
            const auto key = [this](const LoggedRequest& r) {
                return std::tuple(r.object, r.client, r.time, m_hasSegments ? r.begin : 0, r.line);
            };
            return key(a) < key(b);
        });
    uint64_t lowest = NO_BYTE;
    for (const LoggedRequest& request : m_requests)
    {
        lowest = std::min(lowest, request.begin);
    }
    for (auto first = m_requests.begin(); first != m_requests.end();)
    {
        const auto end =
            std::find_if(first, m_requests.end(), [&first](const LoggedRequest& request) {
                return request.object != first->object;
            });
        if (ObjectFacts& object = m_draft.objects[first->object]; object.listed)
        {
            object.duration = object.duration > 0 ? object.duration : object.listed->duration;
            object.bitRate = object.bitRate > 0 ? object.bitRate : object.listed->bitRate;
        }
        m_hasSegments ? JoinSegments(first, end, lowest) : JoinBytes(first, end);
        first = end;
    }
    Report();
}

void
RequestLog::Report()
{
    std::vector<std::string> leftOut;
    for (const auto& [count, what] : {std::pair{m_failed, " that failed or sent nothing"},
                                      {m_other, " for other things"},
                                      {m_oddRanges, " for several ranges or one from the end"}})
    {
        if (count > 0)
        {
            leftOut.push_back(std::to_string(count) + what);
        }
    }
    const std::string account = "joined from " + CountOf(m_requests.size(), "request", "requests") +
                                (leftOut.empty() ? "" : ", leaving out " + Join(leftOut, ", "));
    if (m_draft.options.requests)
    {
        *m_draft.options.requests = account;
    }
    std::vector<std::string>& doubts = m_draft.doubts;
    if (!m_draft.options.requests && !leftOut.empty())
    {
        doubts.push_back(account);
    }
    if (m_unplaced > 0)
    {
        doubts.push_back(CountOf(m_unplaced,
                                 "partial reply (status 206) has",
                                 "partial replies (status 206) have") +
                         " no range, so the reader cannot tell where they lie; each client's are "
                         "laid end to end from the start");
    }
    if (m_repeats > 0)
    {
        doubts.push_back(CountOf(m_repeats, "segment", "segments") +
                         " that a viewing had in another encoding, counted in the bit rate alone");
    }
    if (m_hasSegments && !m_draft.options.segmentLength)
    {
        doubts.emplace_back("a segment is taken to last 4 s, which --chunk sets");
    }
    if (m_hasSegments && m_requests.size() > 5 && m_draft.sessions < m_requests.size() / 2 &&
        std::adjacent_find(m_requests.begin(),
                           m_requests.end(),
                           [](const LoggedRequest& a, const LoggedRequest& b) {
                               return b.begin == a.begin + 1;
                           }) == m_requests.end())
    {
        doubts.emplace_back("no segment follows the one before it; {segment} must count by ones, "
                            "and not be a time");
    }
    if (m_hosts.names.size() > 1)
    {
        doubts.emplace_back("it has several hosts, whose equal paths count as one object");
    }
    if (m_assumedSizes > 0)
    {
        doubts.push_back("no size or bit rate for " + CountOf(m_assumedSizes, "object", "objects") +
                         ", so the furthest byte sent is taken for the end, which makes the rate "
                         "too low unless someone got there");
    }
    if (m_assumedRates > 0)
    {
        doubts.push_back("no duration for " +
                         CountOf(m_assumedRates, "object, so it plays", "objects, so they play") +
                         " at " + FormatBitRate(m_draft.options.bitRate) +
                         "; --catalog or --bitrate sets that");
    }
}

} // namespace ns3::streaming
