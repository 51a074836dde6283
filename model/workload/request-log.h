// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_REQUEST_LOG_H
#define STREAMING_REQUEST_LOG_H

#include "log-formats.h"
#include "request-joiner.h"
#include "url-pattern.h"

namespace ns3::streaming
{

/// Reads `206` or Squid's `TCP_MISS/200`. @return 0 for an empty text @throws InputError for any
/// other
int ReadStatus(std::string_view text, const TraceDraft& draft, std::size_t line);
/// @return whether a status is unknown, or that of a reply with a body
bool IsSuccess(int status);

/// Takes a server's requests, keeps those that got media, and finds out how large the objects are.
class RequestLog
{
  public:
    explicit RequestLog(TraceDraft& draft);

    /// @return the request's object, unless it is left out
    std::optional<uint32_t> Add(const LogEntry& entry, std::size_t line);
    /// Gives the draft its objects' extents and its rows.
    void Finish();

  private:
    using Requests = std::vector<LoggedRequest>::iterator;

    bool IsMedia(std::string_view name, const LogEntry& entry) const;
    /// Lays the partial replies of one object that lack their ranges end to end, if the user
    /// allows.
    void Place(Requests first, Requests end);
    void JoinBytes(Requests first, Requests end);
    /// @param lowest the lowest number of any segment in the log
    void JoinSegments(Requests first, Requests end, uint64_t lowest);
    void Report();

    TraceDraft& m_draft;
    const std::optional<UrlPattern> m_pattern;
    const bool m_hasSegments;
    std::vector<LoggedRequest> m_requests;
    Names m_hosts;
    std::size_t m_failed{0};
    std::size_t m_other{0};
    std::size_t m_oddRanges{0};
    std::size_t m_unplaced{0};
    std::size_t m_repeats{0};
    std::size_t m_likeSegments{0};
    std::size_t m_assumedRates{0};
    std::size_t m_assumedSizes{0};
    std::string m_exampleOther;
    std::string m_exampleSegment;
};

} // namespace ns3::streaming

#endif // STREAMING_REQUEST_LOG_H
