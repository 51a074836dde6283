// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_URL_PATTERN_H
#define STREAMING_URL_PATTERN_H

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::streaming
{

/// How paths name the segments of titles, as in `/vod/{object}/{encoding}/seg{segment}.ts`.
class UrlPattern
{
  public:
    struct Match
    {
        std::string_view object;
        uint32_t segment{0};
        std::string_view number{}; ///< the segment's, within the URL
    };

    /// @throws InputError
    explicit UrlPattern(std::string pattern);

    bool HasSegments() const;
    /// @return the parts of `url`, if it fits
    std::optional<Match> Find(std::string_view url) const;

  private:
    std::string m_pattern;
};

} // namespace ns3::streaming

#endif // STREAMING_URL_PATTERN_H
