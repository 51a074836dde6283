// SPDX-License-Identifier: GPL-2.0-only

#include "url-pattern.h"

#include "../io/text-file.h"
#include "trace-draft.h"

#include "ns3/streaming-input-error.h"

#include <charconv>

namespace ns3::streaming
{

namespace
{

bool
Fit(std::string_view pattern, std::string_view text, UrlPattern::Match& match)
{
    constexpr std::size_t MOST_DIGITS = 9;
    const std::size_t plain = std::min(pattern.find_first_of("{*"), pattern.size());
    if (!BeginsWith(text, pattern.substr(0, plain)) || plain == pattern.size())
    {
        return pattern == text;
    }
    pattern.remove_prefix(plain);
    text.remove_prefix(plain);
    const std::string_view part = pattern.substr(0, pattern[0] == '*' ? 1 : pattern.find('}') + 1);
    const std::string_view rest = pattern.substr(part.size());
    if (part == "{segment}")
    {
        const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
        std::from_chars(text.data(), text.data() + digits, match.segment);
        match.number = text.substr(0, digits);
        return digits > 0 && digits <= MOST_DIGITS && Fit(rest, text.substr(digits), match);
    }
    // Only an object's name may span folders.
    const std::size_t longest =
        std::min(part == "{object}" ? text.npos : text.find('/'), text.size());
    for (std::size_t size = part == "*" ? 0 : 1; size <= longest; ++size)
    {
        if (Fit(rest, text.substr(size), match))
        {
            match.object = part == "{object}" ? text.substr(0, size) : match.object;
            return true;
        }
    }
    return false;
}

} // namespace

UrlPattern::UrlPattern(std::string pattern)
    : m_pattern(std::move(pattern))
{
    std::string rest = m_pattern;
    for (const std::string part : {"{object}", "{encoding}", "{segment}"})
    {
        rest.erase(std::min(rest.find(part), rest.size()), part.size());
    }
    if (m_pattern.find("{object}") == m_pattern.npos || rest.find_first_of("{}") != rest.npos ||
        (!HasSegments() && m_pattern.find("{encoding}") != m_pattern.npos))
    {
        throw InputError(
            "--urlPattern: '" + m_pattern +
            "' needs {object}, and may have {segment} and with that {encoding}, each once");
    }
}

bool
UrlPattern::HasSegments() const
{
    return m_pattern.find("{segment}") != m_pattern.npos;
}

std::optional<UrlPattern::Match>
UrlPattern::Find(std::string_view url) const
{
    constexpr std::size_t LONGEST = 2000; // bytes, as the search may go back and forth
    Match match;
    url = m_pattern.find("://") == m_pattern.npos ? GetUrlPath(url) : url;
    return url.size() <= LONGEST && Fit(m_pattern, url, match) ? std::optional(match)
                                                               : std::nullopt;
}

} // namespace ns3::streaming
