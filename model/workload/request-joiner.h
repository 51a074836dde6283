// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_REQUEST_JOINER_H
#define STREAMING_REQUEST_JOINER_H

#include "trace-draft.h"

namespace ns3::streaming
{

/// A request that got media. Its place is in bytes, or in segments.
struct LoggedRequest
{
    int64_t time; ///< microseconds
    uint64_t begin;
    uint64_t bytes;
    uint32_t object;
    uint32_t client;
    uint32_t encoding;
    uint32_t line;
};

constexpr int64_t LONGEST_IDLE_US = 30LL * 60 * 1'000'000; ///< after which a viewing is closed

/// Joins the requests of one client for one object into viewings, and adds their pieces to a draft.
class RequestJoiner
{
  public:
    /// @param unit the seconds that a byte or a segment plays
    RequestJoiner(TraceDraft& draft, double unit)
        : m_draft(draft),
          m_unit(unit)
    {
    }

    /// Takes the requests in order of time. @param end where this one ends
    /// @return false if it is for a segment that its viewing has in another encoding
    bool Add(const LoggedRequest& request, uint64_t end);

  private:
    struct Viewing
    {
        std::size_t row; ///< of its latest piece
        uint64_t begin;  ///< of that
        uint64_t end;
        int64_t lastHeard;
        std::vector<uint32_t> encodings{};    ///< of the segments since its latest seek
        uint32_t sideTrack{TraceDraft::NONE}; ///< the encoding that last repeated one of those
    };

    int64_t ToTime(uint64_t place) const;
    /// @return when play reaches a place of the latest piece
    int64_t GetPlayTime(const Viewing& viewing, uint64_t place) const;
    /// @return the open viewing that ends where the request begins, and has waited longest
    std::optional<std::size_t> TakeContinued(const LoggedRequest& request);
    bool IsSecondTrack(const Viewing& viewing, const LoggedRequest& request) const;
    void BeginPiece(Viewing& viewing, const LoggedRequest& request, int64_t time, uint32_t session);

    TraceDraft& m_draft;
    const double m_unit;
    std::vector<Viewing> m_viewings;
    std::multimap<uint64_t, std::size_t> m_byEnd; ///< may name an end that a viewing has left
    std::size_t m_latest{0};
};

} // namespace ns3::streaming

#endif // STREAMING_REQUEST_JOINER_H
