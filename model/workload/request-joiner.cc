// SPDX-License-Identifier: GPL-2.0-only

#include "request-joiner.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

int64_t
RequestJoiner::ToTime(uint64_t place) const
{
    return std::llround(std::min(place * m_unit, 2 * Catalog::MAX_DURATION) * 1e6);
}

int64_t
RequestJoiner::GetPlayTime(const Viewing& viewing, uint64_t place) const
{
    return m_draft.rows[viewing.row].time + ToTime(place) - ToTime(viewing.begin);
}

std::optional<std::size_t>
RequestJoiner::TakeContinued(const LoggedRequest& request)
{
    for (auto entry = m_byEnd.lower_bound(request.begin);
         entry != m_byEnd.end() && entry->first == request.begin;)
    {
        const std::size_t index = m_byEnd.extract(entry++).mapped();
        if (m_viewings[index].end == request.begin &&
            request.time - m_viewings[index].lastHeard <= LONGEST_IDLE_US)
        {
            return index;
        }
    }
    return std::nullopt;
}

bool
RequestJoiner::IsSecondTrack(const Viewing& viewing, const LoggedRequest& request) const
{
    constexpr int64_t LONGEST_LAG = 30'000'000; // microseconds, of one track behind another
    const std::vector<uint32_t>& had = viewing.encodings;
    if (request.begin >= viewing.end || viewing.end - request.begin > had.size() ||
        had[had.size() - (viewing.end - request.begin)] == request.encoding)
    {
        return false;
    }
    // A player may replace a segment that it has yet to play, and fetches sound beside the picture.
    const int64_t late = request.time - GetPlayTime(viewing, request.begin + 1);
    return late < 0 ||
           ((late < LONGEST_LAG || (request.begin > 0 && request.encoding == viewing.sideTrack)) &&
            std::count(had.begin(), had.end(), request.encoding) == 0);
}

void
RequestJoiner::BeginPiece(Viewing& viewing,
                          const LoggedRequest& request,
                          int64_t time,
                          uint32_t session)
{
    viewing.encodings.resize(request.begin == viewing.end ? viewing.encodings.size() : 0);
    viewing.row = m_draft.rows.size();
    viewing.begin = viewing.end = request.begin;
    m_draft.rows.push_back({time,
                            ToTime(request.begin) / 1e6,
                            0,
                            request.line,
                            request.object,
                            request.client,
                            session});
}

bool
RequestJoiner::Add(const LoggedRequest& request, uint64_t end)
{
    const std::optional<std::size_t> continued = TakeContinued(request);
    const bool isOpen =
        !m_viewings.empty() && request.time - m_viewings[m_latest].lastHeard <= LONGEST_IDLE_US;
    if (!continued && isOpen && IsSecondTrack(m_viewings[m_latest], request))
    {
        m_viewings[m_latest].sideTrack = request.encoding;
        return false;
    }
    if (!continued && (!isOpen || request.begin == 0))
    {
        m_latest = m_viewings.size();
        BeginPiece(m_viewings.emplace_back(), request, request.time, m_draft.sessions++);
    }
    m_latest = continued.value_or(m_latest);
    Viewing& viewing = m_viewings[m_latest];
    // All that was sent is taken to have played, so a seek waits for that.
    if (const int64_t dry = GetPlayTime(viewing, viewing.end);
        request.begin != viewing.end || request.time > dry)
    {
        BeginPiece(viewing,
                   request,
                   std::max(request.time, dry),
                   m_draft.rows[viewing.row].session);
    }
    viewing.end = end;
    viewing.lastHeard = request.time;
    if (request.encoding != TraceDraft::NONE)
    {
        viewing.encodings.push_back(request.encoding);
    }
    m_draft.rows[viewing.row].watch = (ToTime(end) - ToTime(viewing.begin)) / 1e6;
    m_byEnd.emplace(end, m_latest);
    return true;
}

} // namespace ns3::streaming
