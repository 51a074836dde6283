// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_LOG_FORMATS_H
#define STREAMING_LOG_FORMATS_H

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::streaming
{

/// What a server's log says of one request. What it does not say is empty.
struct LogEntry
{
    int64_t time{0}; ///< microseconds from any fixed start
    std::string_view client;
    std::string_view method;
    std::string_view target; ///< a path or URL
    std::string_view status;
    std::string_view type; ///< of the content
    std::string range;     ///< `bytes=A-B`, or the first byte
    std::optional<uint64_t> sent;
    std::string_view host{};
};

/// Recognises and reads the combined format of nginx and Apache, and W3C's with `#Fields:`.
class LogParser
{
  public:
    /// Takes in a line that begins with `#`.
    void ReadDirective(std::string_view line);
    /// @return the request, which refers to `line`; nothing if the line is in neither format
    std::optional<LogEntry> Read(std::string_view line) const;

    /// @return whether directives have announced a W3C log of requests
    bool IsW3c() const
    {
        return !m_fields.empty();
    }

  private:
    std::optional<LogEntry> ReadW3c(std::string_view line) const;

    std::vector<std::string> m_fields;
};

} // namespace ns3::streaming

#endif // STREAMING_LOG_FORMATS_H
